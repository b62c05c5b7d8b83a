//! What users describe: panels and the bit mapping, with their validation and limits.

mod backlight;
pub mod catalog;
mod error;
pub mod import;
mod mapping;
mod panel;
mod panel_file;
mod range;
pub mod source;

pub use backlight::{Backlight, BacklightKind, Duty};
pub use error::{InputError, choose, suggest};
pub use mapping::{Colour, Depth, Format, LANES_PER_PORT, Lane, SLOTS, Slot};
pub use panel::{ClockPattern, Link, Mode, Panel, Timing};
pub use range::Range;
