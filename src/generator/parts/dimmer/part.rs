//! The dimmer in a design: its ports, its settings and the pins of its link.

use anyhow::Result;

use super::plan::Strength;
use super::{Dimmer, DimmingPlan};
use crate::emit::{Core, Part, Top};
use crate::gateware::kit::Net;
use crate::parts::choices::{self, BRIGHTNESS, DIMMING, DimmingMode, REVERSE};
use crate::parts::motion;
use crate::parts::panel_power::{Power, Pwm};
use crate::protocol::{Register, Settings, Value, Values};
use crate::spec::dimming::Strobe;
use crate::spec::{InputError, Panel};

pub const PART: &dyn Part = &Dimming { is_alone: false };
/// For a design whose whole job is dimming. It assumes zones where the panel file names none.
pub const ALONE: &dyn Part = &Dimming { is_alone: true };

pub static STRENGTH: Register = Register::new(
    20,
    "dim_strength",
    "Of `dimming=on`: a higher one saves more power, and clips more",
    "4, as the panel file has it",
)
.of(3, Values::Number)
.starting_at(Strength::USUAL.0 as u16);

/// Refuses `faithful` for a design with these registers, unless it can do that.
///
/// Older bitstreams keep one bit of `dimming`, and would take it for `off`. Those that know it are
/// those that have [`STRENGTH`].
pub fn check_faithful(settings: &Settings, known: &[Register]) -> Result<(), InputError> {
    let faithful = Value::Number(DimmingMode::Faithful as u16);
    match settings.find(&DIMMING) {
        Some(choice) if choice.value == faithful && !known.contains(&STRENGTH) => Err(choice
            .error(
                "this design has no `faithful` dimming: it is `tx`, or an older quadlink built it",
                "use `on` or `off`, or build `tcon`, `bridge` or `from-rgb` with this version",
            )),
        _ => Ok(()),
    }
}

pub const LINK_PINS: [&str; 6] = [
    "dim_vsync",
    "dim_sclk",
    "dim_sdata",
    "dim_latch",
    "dim_blank",
    "dim_power",
];

/// Thousands of LUTs of the smallest chip that has block RAM for every memory of the dimmer.
const ROOMY_CHIP: u32 = 45;

struct Dimming {
    is_alone: bool,
}

impl Part for Dimming {
    fn name(&self) -> &'static str {
        "dimmer"
    }

    fn registers(&self) -> Vec<&'static Register> {
        vec![&DIMMING, &BRIGHTNESS, &REVERSE, &STRENGTH]
    }

    fn complete(&self, panel: Panel) -> Panel {
        if self.is_alone {
            panel.with_assumed_zones()
        } else {
            panel
        }
    }

    fn add_to_core(&self, core: &mut Core<'_>) -> Result<()> {
        let mut panel = core.selection.panel.clone();
        panel.video = core.video().format;
        let mut plan = DimmingPlan::new(&panel);
        plan.spares_block_rams =
            (core.selection.board.as_ref()).is_none_or(|it| it.device.size < ROOMY_CHIP);
        let dimmer = Dimmer::planned(&panel, plan).flashing(&panel, motion::flashes(core));
        let dimmer = core.add_stage("dimmer", dimmer);
        core.has_new_pixels = true;
        core.expose(
            &dimmer,
            &["dim_enable", "brightness", "reverse", "keep_backlight"],
        );
        let strength = core.setting(&STRENGTH);
        core.wire(dimmer.pin("strength"), strength);
        if core.is_for_board {
            core.port("dim_faithful", dimmer.pin("faithful"), "");
        } else {
            let is_faithful = choices::dimming_mode(core.selection) == DimmingMode::Faithful;
            if is_faithful {
                core.obeys(&[&DIMMING]);
            }
            core.wire(dimmer.pin("faithful"), is_faithful);
        }
        core.expose(&dimmer, &["backlight_status", "backlight_pwm"]);
        core.expose(&dimmer, &LINK_PINS);
        if self.is_alone && !panel.dimming.link.framing.has_select() {
            core.close_input("backlight_status", false);
            core.close_output("dim_power");
        }
        Ok(())
    }

    fn add_to_top(&self, top: &mut Top<'_>) -> Result<()> {
        let (on, core, power) = (top.pixel_domain(), top.core.clone(), top.offered::<Power>());
        let striking = power.as_ref().map_or(Net::LOW, |it| it.striking(top));
        let [is_on, is_faithful] = choices::dimming(top);
        let enable = is_on & !striking.clone();
        let (reverse, mut brightness) = (choices::reverse(top), choices::brightness(top));
        if striking != Net::LOW {
            brightness = brightness | Net::bus(1, vec![striking; 8]);
        }
        top.feed(
            &core,
            [
                ("dim_enable", enable),
                ("dim_faithful", is_faithful),
                ("reverse", reverse),
                ("brightness", brightness),
            ],
        );
        add_dimming_link(top);

        // Driver chips are set up each time that they get power. An open Status pin reads high.
        let has_chips = top.panel.dimming.link.framing.has_select();
        let Some(power) = power else {
            let keep = choices::has_started(top);
            top.feed_core("keep_backlight", keep);
            top.expose(&core, &["backlight_pwm"]);
            if has_chips {
                let status = top.pin(
                    &on,
                    "backlight_status",
                    "High or open while the LED drivers have no power.",
                );
                top.feed_core("backlight_status", status);
            }
            return Ok(());
        };
        top.offer(Pwm(core.pin("backlight_pwm")));
        top.ground(&core, &["keep_backlight", "backlight_status"]);
        if has_chips {
            let has_status = top.panel.connector.signals.contains_key("backlight_status");
            let pin = top.read("backlight_status").filter(|_| has_status);
            let fault = pin.map_or(Net::LOW, |pin| top.synchronised(&on, "fault", pin));
            let is_dark = !power.is_lit(top) | fault;
            top.feed_core("backlight_status", is_dark);
        }
        Ok(())
    }
}

/// Makes pins of those of the core's [`LINK_PINS`] that this panel's link has. They are low while
/// the backlight has no supply, so that they do not feed a driver that is off.
pub fn add_dimming_link(top: &mut Top<'_>) {
    let strobe = top.panel.dimming.link.framing.strobe;
    let pins = [
        (true, "The dimming link's V-sync."),
        (true, "Its clock."),
        (true, "Its data."),
        (
            strobe != Strobe::None,
            "The latch pulse, such as a TLC5947's XLAT, or chip select, active low.",
        ),
        (strobe == Strobe::Latch, "BLANK for a TLC5947."),
        (
            strobe == Strobe::Select,
            "The enable pin of a driver with a chip select.",
        ),
    ];
    let supply = top
        .offered::<Power>()
        .map_or(Net::HIGH, |it| it.pin("backlight_supply"));
    top.ignore_core(&LINK_PINS);
    for (name, (_, doc)) in LINK_PINS.into_iter().zip(pins).filter(|(_, pin)| pin.0) {
        let level = top.core.pin(name) & supply.clone();
        top.output(name, level, doc);
    }
}
