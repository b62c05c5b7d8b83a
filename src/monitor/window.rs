//! Gathers messages for one reading.

use std::collections::VecDeque;
use std::path::Path;

use super::{Decoder, Message, Reading};
use crate::spec::{InputError, Panel};

const MOST_MESSAGES: usize = 2000;

/// The latest messages from a stream of bytes.
#[derive(Default)]
pub struct Window {
    decoder: Decoder,
    messages: VecDeque<Message>,
}

impl Window {
    pub fn push(&mut self, bytes: &[u8]) {
        self.messages.extend(self.decoder.push(bytes));
        self.messages
            .drain(..self.messages.len().saturating_sub(MOST_MESSAGES));
    }

    /// No more bytes will come, so a false start near the end must not wait for them.
    pub fn end(&mut self) {
        if self.decoder.skipped_bytes > 0 {
            self.push(&[0; 255]);
        }
    }

    /// What the messages since the last call say, or why there were none.
    pub fn take(&mut self, source: &Path, panel: &Panel) -> Result<Reading, InputError> {
        let messages: Vec<Message> = self.messages.drain(..).collect();
        let (cause, fix) = match (
            self.decoder.other_version.take(),
            std::mem::take(&mut self.decoder.skipped_bytes),
        ) {
            (Some(_), _) => (
                "the messages are of another version",
                "use the quadlink that built the bitstream",
            ),
            (None, 0) => (
                "no bytes came",
                "check that the board is loaded, and `uart_tx` and ground are wired",
            ),
            (None, _) => (
                "no whole message came",
                "check that this is the board's `uart_tx`, at 1,000,000 baud",
            ),
        };
        Reading::of(&messages, panel)
            .ok_or_else(|| InputError::new(cause, fix).at(source.display()))
    }
}
