//! Finds and runs outside tools.

pub mod block_rams;
pub mod build;
mod multipliers;
mod one_clock_pair;
pub mod placement;
mod process;
mod report;
pub mod setup;
mod slew;
mod tool;

pub use process::{cache_folder, run, unwritable_cache};
pub use report::{Clock, Report};
pub use tool::Tool;
