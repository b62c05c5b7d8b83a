//! The backlight's PWM, judged by the datasheets' limits.

use quadlink::gateware::backlight::{BacklightPwm, PwmMeter};
use quadlink::simulate::Simulator;
use quadlink::spec::Panel;
use quadlink::verilog::{self, Prefix};

use super::parse;
use crate::lint::assert_clean;
use crate::support::{Lockstep, Pins, verilated};

/// The PWM block, with each period's first clock and high clocks.
struct Scope {
    pins: Pins,
    clock: u64,
    periods: Vec<(u64, u64)>,
}

impl Scope {
    fn new(simulator: impl Simulator + 'static) -> Self {
        let mut pins = Pins(Box::new(simulator));
        pins.set(&[("rst", 1)]).run(4).set(&[("rst", 0)]);
        Self {
            pins,
            clock: 0,
            periods: Vec::new(),
        }
    }

    fn frame(&mut self, level: u8, clocks: u64) {
        self.pins.set(&[("level", level.into())]);
        let simulator = &mut *self.pins.0;
        let [clk, frame_start, period_start, pwm] =
            ["clk", "frame_start", "period_start", "pwm"].map(|name| simulator.port(name).unwrap());
        for clock in 0..clocks {
            simulator.set(frame_start, (clock == 0).into());
            simulator.tick(clk);
            self.clock += 1;
            if simulator.get(period_start) == 1 {
                self.periods.push((self.clock, 0));
            }
            if simulator.get(pwm) == 1 {
                let (start, high) = self.periods.last_mut().unwrap();
                assert_eq!(*start + *high, self.clock, "a second pulse in one period");
                *high += 1;
            }
        }
    }

    /// Each finished period's length and duty in percent.
    fn duties(&self) -> Vec<(u64, f64)> {
        let pairs = self.periods.windows(2);
        let lengths = pairs.map(|pair| (pair[1].0 - pair[0].0, pair[0].1));
        (lengths.map(|(length, high)| (length, (100 * high) as f64 / length as f64))).collect()
    }
}

fn is_allowed(is_lamp: bool, percent: f64) -> bool {
    match is_lamp {
        true => (30.0..=80.0).contains(&percent),
        false => (1.0..=99.0).contains(&percent) || percent == 0.0 || percent == 100.0,
    }
}

fn tiny_panels() -> [(bool, Panel); 2] {
    [(false, ""), (true, "[backlight]\nkind = \"EEFL\"")]
        .map(|(is_lamp, table)| (is_lamp, parse(&[], table).unwrap()))
}

#[test]
fn one_period_a_frame_at_100_and_120_hz() {
    let led = [(0, 0.0), (1, 1.0), (128, 50.2), (254, 99.0), (255, 100.0)];
    let lamp = [(0, 30.0), (128, 50.2), (255, 80.0)];
    for (name, table) in [("lc470eud", &led[..]), ("lc320wud", &lamp[..])] {
        let mut scope = Scope::new(verilated(&BacklightPwm::new(&Panel::load(name).unwrap())));
        for frame in [550 * 1125, 550 * 1350] {
            (0..2).for_each(|_| scope.frame(128, frame));
            for &(level, percent) in table {
                let start = scope.clock;
                (0..2).for_each(|_| scope.frame(level, frame));
                let (length, duty) = *scope.duties().last().unwrap();
                assert_eq!(scope.periods.last().unwrap().0, start + frame + 4);
                assert_eq!(length, frame);
                assert!((duty - percent).abs() < 0.01, "{name} {level}: {duty}");
                assert!(is_allowed(name == "lc320wud", duty), "{name}: {duty}");
            }
        }
    }
}

#[test]
fn no_frame_length_or_level_gives_a_forbidden_duty_and_the_step_returns() {
    for (is_lamp, panel) in tiny_panels() {
        let mut scope = Scope::new(Lockstep::new(BacklightPwm::new(&panel)));
        let mut random = fastrand::Rng::with_seed(4);
        for _ in 0..60 {
            let mut level = || [0, 1, 77, 204, 254, 255, random.u8(..)][random.usize(..7)];
            let levels = [level(), level(), level(), level()];
            for &level in &levels[..3] {
                let clocks = [1..20, 154..397, 154..397, 400..1500][random.usize(..4)].clone();
                scope.frame(level, random.u64(clocks));
            }
            let frame = random.u64(154..=396);
            (0..6).for_each(|_| scope.frame(levels[3], frame));
            assert_eq!(scope.periods.last().unwrap().0, scope.clock - frame + 4);
            assert_eq!(scope.duties().last().unwrap().0, frame);
        }
        for (length, duty) in scope.duties() {
            assert!(is_allowed(is_lamp, duty), "{duty} % of {length} clocks");
        }
    }
}

#[test]
fn the_pwm_goes_on_when_frames_stop() {
    for (_, panel) in tiny_panels() {
        let mut scope = Scope::new(verilated(&BacklightPwm::new(&panel)));
        scope.frame(153, 5000);
        let duties = scope.duties();
        assert!(duties.len() >= 10);
        assert!(
            duties[2..]
                .iter()
                .all(|(_, duty)| (duty - 60.0).abs() < 0.5)
        );
    }
}

#[test]
fn the_pwm_is_lint_clean() {
    let built_in = ["lc470eud", "lc320wud"].map(|name| Panel::load(name).unwrap());
    for panel in tiny_panels().map(|(_, p)| p).into_iter().chain(built_in) {
        let block = BacklightPwm::new(&panel);
        assert_clean(&verilog::print(&block, &Prefix::default(), "a test").unwrap());
    }
}

#[test]
fn the_meter_reads_the_systems_pwm_and_ignores_its_jitter() {
    // At 1 MHz, so that a period of 1 kHz to 50 Hz is 1000 to 20000 clocks.
    let meter = PwmMeter::new(&parse(&[("clock_mhz", "1")], "").unwrap());
    assert_clean(&verilog::print(&meter, &Prefix::default(), "a test").unwrap());
    let mut pins = Pins(Box::new(Lockstep::new(meter)));
    pins.set(&[("rst", 1)]).run(4).set(&[("rst", 0)]);
    assert_eq!(pins.get("brightness"), 255);
    let mut read = |high: usize, low: usize| {
        for _ in 0..2 {
            pins.set(&[("pwm", 1)])
                .run(high)
                .set(&[("pwm", 0)])
                .run(low);
        }
        pins.get("brightness")
    };
    for (high, low, level) in [
        (400, 600, 102),
        (10, 990, 3),
        (988, 12, 252),
        (16000, 4000, 204),
    ] {
        assert_eq!(read(high, low), level, "{high} of {}", high + low);
    }
    // 50 % lies between two levels.
    let settled = read(2500, 2500);
    assert!([127, 128].contains(&settled));
    assert_eq!([read(2496, 2504), read(2504, 2496)], [settled; 2]);
    assert_eq!([read(0, 14_000), read(14_000, 0)], [0, 255]);
}
