//! The stage that corrects a panel's gamma and white, by a curve for each of red, green and blue.

pub mod cal_file;
mod curve;
pub mod curves;
mod loader;
mod places;
mod stage;

use anyhow::Result;

use crate::emit::{Core, Part, Selection, Top};
use crate::gateware::kit::{Mailbox, Net};
use crate::protocol::{Register, Values};
use crate::spec::InputError;
use curves::{LEVELS, Response};
use stage::LOADER_PORTS;
pub use stage::stage;

pub const PART: &dyn Part = &Colour;

// A board only remembers these two. Whoever sets them also loads the curves that they give.
pub static GAMMA: Register = Register::new(16, "gamma", "The gamma to show", "The panel's own")
    .of(8, Values::Steps([100, 350, 1]));
pub static WHITE_POINT: Register = Register::new(
    17,
    "white_point",
    "The white to show: daylight of this many kelvin",
    "The panel's own",
)
.of(8, Values::Steps([400_000, 1_200_000, 5_000]));
pub static COLOUR_TABLE: Register = Register::new(
    18,
    "colour_table",
    "Measured curves, in place of those two",
    "Those two",
)
.of(12, Values::File(3 * LEVELS, "`.cal` file", cal_file::read));
/// The reply's figures begin with this level and its three entries. The panel's response follows.
pub static ASKED_LEVEL: Register = Register::new(19, "asked_level", "The level to read back", "0")
    .of(10, Values::Number)
    .internal();
pub static SETTINGS: [&Register; 3] = [&GAMMA, &WHITE_POINT, &COLOUR_TABLE];

/// The curves at power-up.
pub fn curves_of(selection: &Selection) -> Result<Vec<u16>, InputError> {
    Response::of(&selection.panel).curves(&selection.option())
}

struct Colour;

impl Part for Colour {
    fn name(&self) -> &'static str {
        "colour"
    }

    fn registers(&self) -> Vec<&'static Register> {
        [&SETTINGS[..], &[&ASKED_LEVEL]].concat()
    }

    fn check_settings(&self, selection: &Selection) -> Result<(), InputError> {
        curves_of(selection).map(drop)
    }

    fn add_to_core(&self, core: &mut Core<'_>) -> Result<()> {
        if !core.may_change(&SETTINGS) {
            return Ok(());
        }
        core.obeys(&SETTINGS);
        let (selection, can_load) = (core.selection, core.is_for_board);
        let all = curves_of(selection)?;
        let curves = std::array::from_fn(|colour| {
            let own = all[colour * LEVELS..][..LEVELS].iter().map(|&it| it.into());
            selection.preset(&format!("curve {colour}"), 12, own.collect())
        });
        let block = stage(&core.video().format, &curves, can_load);
        let block = core.add_stage("colour", block);
        core.has_new_pixels = true;
        if can_load {
            core.expose_as("curve_", &block, &LOADER_PORTS);
            core.expose_as("curve_", &block, &["entries"]);
        }
        Ok(())
    }

    fn add_to_top(&self, top: &mut Top<'_>) -> Result<()> {
        let (on, osc, core) = (top.pixel_domain(), top.osc.clone(), top.core.clone());
        let pin = |port: &str| core.pin(&format!("curve_{port}"));
        for register in [&GAMMA, &WHITE_POINT] {
            top.setting(&osc, register, |_| Net::LOW);
        }
        let writer = (top.table(&on, &COLOUR_TABLE)).expect("a design with this part has a UART");
        top.wire(writer.pin("ready"), pin("ready"));
        for port in ["is_waiting", "write", "address", "data"] {
            let bits = core.width(&format!("curve_{port}"));
            top.wire(pin(port), writer.pin(port).bits(0..bits));
        }

        // The reply has the level first, and once that is the one asked for, the entries stay.
        let asked = top.setting(&on, &ASKED_LEVEL, |_| Net::LOW);
        top.wire(pin("asked"), asked);
        let entry = |colour: usize| (pin("entries").bits(12 * colour..12 * colour + 12), 12);
        let words = Net::words([(pin("level"), 10)].into_iter().chain((0..3).map(entry)));
        let found = top.add("curve_entries", Mailbox::<16>::new(4));
        top.feed(
            &found,
            [
                ("in_clk", on.clk),
                ("send", pin("is_read")),
                ("in_data", words),
            ],
        );
        top.feed(&found, [("clk", osc.clk), ("take", Net::HIGH)]);
        top.discard(&found, &["is_empty", "is_full"]);
        let words = (0..4).map(|word| found.pin("data").bits(16 * word..16 * word + 16));
        let response = Response::of(&top.selection.panel).words();
        top.console.figures = words.chain(response.into_iter().map(Net::number)).collect();
        Ok(())
    }
}
