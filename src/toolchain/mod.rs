//! Finds and runs outside tools.

mod process;
pub mod setup;
mod tool;

pub use process::{cache_folder, run};
pub use tool::Tool;
