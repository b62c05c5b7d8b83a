//! Tiny panels, the two simulators side by side, and the commands.

mod command;
mod cores;
mod late;
mod lockstep;
mod pins;
mod power_up;
mod served;
pub mod table;

pub use command::{Outcome, Sandbox};
pub use cores::{tcon, tx, tx_video};
pub use late::with_late_synchronisers;
pub use lockstep::{Lockstep, compiled, printed, punctual, refusal, verilated};
pub use pins::Pins;
pub use power_up::without_initial_values;
use quadlink::protocol::Register;
use quadlink::spec::Panel;
use quadlink::spec::source::Source;
pub use served::{Served, opened};

/// A panel of 32 x 6 pixels, whose frames take 160 to 400 clocks.
pub const TINY: &str = include_str!("tiny.toml");

/// `text` with the first line of each key replaced by `key = value`.
pub fn edited(text: &str, changes: &[(&str, &str)]) -> String {
    let mut lines: Vec<String> = text.lines().map(String::from).collect();
    for (key, value) in changes {
        let line = lines
            .iter_mut()
            .find(|line| line.starts_with(&format!("{key} = ")));
        *line.unwrap_or_else(|| panic!("no key {key}")) = format!("{key} = {value}");
    }
    lines.join("\n") + "\n"
}

/// The seeds of a random test: `usual` of them, times `QUADLINK_EFFORT` if that is set.
pub fn cases(usual: u64) -> std::ops::Range<u64> {
    let effort = std::env::var("QUADLINK_EFFORT").map_or(1, |text| text.parse().unwrap());
    0..usual * effort
}

pub fn tiny(changes: &[(&str, &str)]) -> Panel {
    Panel::parse(&Source::new("tiny.toml", &edited(TINY, changes))).unwrap()
}

pub fn register(name: &str) -> &'static Register {
    let mut all = quadlink::designs::all_registers().into_iter();
    all.find(|register| register.name == name).unwrap()
}

/// Tiny panels that between them use every setting.
pub fn assorted_panels() -> Vec<Panel> {
    vec![
        tiny(&[]),
        tiny(&[
            ("width", "30"),
            ("port_order", "[3, 1, 4, 2]"),
            ("swapped_pairs", r#"["1A", "2CLK", "3C", "4E"]"#),
            ("mirrored", "true"),
        ]),
        tiny(&[
            ("width", "17"),
            ("depth", "8"),
            ("ports", "2"),
            ("port_order", "[2, 1]"),
            ("clock_pattern", r#""1100001""#),
        ]),
        tiny(&[
            ("width", "9"),
            ("depth", "6"),
            ("ports", "1"),
            ("port_order", "[1]"),
        ]),
    ]
}
