//! Small blocks that several designs use.

mod synchroniser;

pub use synchroniser::Synchroniser;
