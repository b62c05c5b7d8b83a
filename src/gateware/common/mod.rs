//! Small blocks that several designs use.

mod memory;
mod synchroniser;

pub use memory::{Memory, Storage};
pub use synchroniser::Synchroniser;
