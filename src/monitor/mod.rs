//! Reads a board's status messages, and says what is wrong with its link.

mod diagnosis;
mod finding;
mod message;
mod picture;
mod port;
mod summary;
mod table;
mod window;

pub use diagnosis::diagnose;
pub use finding::{Fault, Finding};
pub use message::{Decoder, Message};
pub use port::Port;
pub use summary::Summary;
pub use table::table;
pub use window::Window;

use serde::Serialize;

use crate::spec::Panel;

/// What some messages say together.
#[derive(Debug, Clone, Serialize)]
pub struct Reading {
    #[serde(flatten)]
    pub summary: Summary,
    pub findings: Vec<Finding>,
}

impl Reading {
    /// `None` if there are no messages.
    pub fn of(messages: &[Message], panel: &Panel) -> Option<Self> {
        let summary = Summary::of(messages)?;
        Some(Self {
            findings: diagnose(&summary, panel),
            summary,
        })
    }
}
