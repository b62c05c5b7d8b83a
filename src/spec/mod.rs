//! What users describe: panels and the bit mapping, with their validation and limits.

mod backlight;
mod balls;
mod board;
mod board_file;
pub mod catalog;
pub mod chip;
mod connector;
pub mod dimming;
mod error;
pub mod import;
mod mapping;
pub mod message;
mod panel;
mod panel_file;
mod pattern;
mod pll;
mod range;
mod signal;
pub mod source;

pub use backlight::{Backlight, BacklightKind, Duty};
pub use board::{Board, OutputStandard, Pad, PortPads};
pub use connector::Connector;
pub use error::{InputError, choose, suggest};
pub use mapping::{Colour, Depth, Format, LANES_PER_PORT, Lane, SLOTS, Slot};
pub use panel::{ClockPattern, Link, Mode, Panel, Timing};
pub use pattern::{Look, Pattern};
pub use pll::PllSettings;
pub use range::Range;
pub use signal::Signal;
