//! PLL settings that stay within the ECP5's limits.

use super::{InputError, Panel, Range};

const VCO_MHZ: [f64; 2] = [400.0, 800.0];
const MIN_DETECTOR_MHZ: f64 = 10.0;
const MAX_DIVIDER: u32 = 128;

/// Oscillators that the PLL can take as its reference.
pub const OSCILLATOR_MHZ: [f64; 2] = [MIN_DETECTOR_MHZ, 200.0];

/// The VCO runs at reference / `input_divider` * `multiplier`, which is `slowdown` times the bit rate.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct PllSettings {
    pub input_divider: u32,
    pub multiplier: u32,
    pub slowdown: u32,
}

/// The pixel clocks that one ratio covers.
fn band(slowdown: u32) -> [f64; 2] {
    VCO_MHZ.map(|vco| (vco / f64::from(7 * slowdown)).max(MIN_DETECTOR_MHZ))
}

/// The highest pixel clock that a speed grade's I/O cells take. Their rates are assumed.
pub fn fastest_clock_mhz(speed_grade: u32) -> f64 {
    let megabits = match speed_grade {
        6 => 624.0,
        7 => 700.0,
        _ => 800.0,
    };
    megabits / 7.0
}

fn clock_error(panel: &Panel, cause: String, fix: String) -> InputError {
    InputError::new(cause, fix).at(format!("`clock_mhz` of the panel {}", panel.name))
}

impl PllSettings {
    pub fn pixel_mhz(self, reference_mhz: f64) -> f64 {
        self.vco_mhz(reference_mhz) / f64::from(7 * self.slowdown)
    }

    fn vco_mhz(self, reference_mhz: f64) -> f64 {
        reference_mhz * f64::from(self.multiplier) / f64::from(self.input_divider)
    }

    /// One setting that follows the link's clock over the panel's whole range.
    pub fn following(panel: &Panel, speed_grade: u32) -> Result<Self, InputError> {
        let Range { min, typ, max } = panel.timing.clock_mhz;
        let fastest = fastest_clock_mhz(speed_grade);
        let bands = (1..=6).map(|slowdown| (slowdown, band(slowdown).map(|mhz| mhz.min(fastest))));
        let covering =
            |low: f64, high: f64| bands.clone().find(|(_, b)| b[0] <= low && high <= b[1]);
        if let Some((slowdown, _)) = covering(min, max) {
            return Ok(Self {
                input_divider: 1,
                multiplier: 7 * slowdown,
                slowdown,
            });
        }
        let [low, high] = covering(typ, typ).map_or([MIN_DETECTOR_MHZ, fastest], |(_, band)| band);
        let (low, high) = ((low * 100.0).ceil() / 100.0, (high * 100.0).floor() / 100.0);
        Err(clock_error(
            panel,
            format!(
                "an ECP5 of speed grade {speed_grade} cannot follow a clock of {min} to {max} MHz \
                 with one PLL setting"
            ),
            format!("narrow the range to within {low} to {high} MHz"),
        ))
    }

    /// The setting that comes closest to `pixel_mhz` from an oscillator, of those whose rate `fits`.
    fn closest(oscillator_mhz: f64, pixel_mhz: f64, fits: impl Fn(f64) -> bool) -> Option<Self> {
        let dividers = 1..=(oscillator_mhz / MIN_DETECTOR_MHZ) as u32;
        let all = dividers.flat_map(|input_divider| {
            (1..=MAX_DIVIDER).flat_map(move |multiplier| {
                (1..=MAX_DIVIDER / 7).map(move |slowdown| Self {
                    input_divider,
                    multiplier,
                    slowdown,
                })
            })
        });
        let error = |pll: &Self| (pll.pixel_mhz(oscillator_mhz) - pixel_mhz).abs();
        all.filter(|pll| (VCO_MHZ[0]..=VCO_MHZ[1]).contains(&pll.vco_mhz(oscillator_mhz)))
            .filter(|pll| fits(pll.pixel_mhz(oscillator_mhz)))
            .min_by(|a, b| error(a).total_cmp(&error(b)))
    }

    /// A clock for the no-signal picture. It is no faster than the logic is built for.
    pub fn spare(panel: &Panel, oscillator_mhz: f64) -> Self {
        let clock = panel.timing.clock_mhz;
        let limit = clock.max.max(MIN_DETECTOR_MHZ);
        Self::closest(oscillator_mhz, clock.typ, |mhz| mhz <= limit)
            .expect("every allowed oscillator can make 10 MHz or less")
    }

    /// A clock to send with, which keeps the panel within its table.
    pub fn sending(
        panel: &Panel,
        oscillator_mhz: f64,
        speed_grade: u32,
    ) -> Result<Self, InputError> {
        let Range { min, typ, max } = panel.timing.clock_mhz;
        let fastest = fastest_clock_mhz(speed_grade);
        let fits = |mhz: f64| mhz <= fastest && panel.allows_clock(mhz);
        if let Some(pll) = Self::closest(oscillator_mhz, typ, fits) {
            return Ok(pll);
        }
        let closest = Self::closest(oscillator_mhz, typ, |mhz| mhz <= fastest);
        Err(clock_error(
            panel,
            format!(
                "from a {oscillator_mhz} MHz oscillator, an ECP5 of speed grade {speed_grade} \
                 makes no clock that keeps the panel within {min} to {max} MHz and its rates"
            ),
            format!(
                "the closest is {:.3} MHz, and the highest {fastest:.2}; widen the table if the panel allows",
                closest.map_or(0.0, |pll| pll.pixel_mhz(oscillator_mhz))
            ),
        ))
    }
}
