//! What a probe's reply says of the link.

use super::reader::word_starts;
use crate::monitor::Reply;
use crate::protocol::message::{CLOCK_UNIT, CLOCK_WINDOW};

pub struct Figures {
    oscillator_hz: f64,
    /// The clocks that the bitstream's PLL follows.
    pub band_mhz: [f64; 2],
    /// In the last window.
    pub clock_mhz: f64,
    pub windows: u16,
    pub frame_clocks: u32,
    steady_frames: u32,
    pub on_link: bool,
    pub ports: Vec<PortFigures>,
}

pub struct PortFigures {
    pub clock_word: u8,
    trained: bool,
    /// Bit l is set if data lane l has moved.
    pub moved: u32,
}

impl PortFigures {
    pub fn has_clock(&self) -> bool {
        self.trained && !word_starts(self.clock_word).is_empty()
    }
}

impl Figures {
    pub fn of(reply: &Reply) -> Option<Self> {
        let (
            &[
                low_hz,
                high_hz,
                lowest,
                highest,
                count,
                windows,
                clocks,
                flags,
            ],
            ports,
        ) = reply.figures.split_first_chunk()?;
        let oscillator_hz = f64::from(high_hz << 16 | low_hz);
        let port = |&word: &u32| PortFigures {
            clock_word: word as u8 & 0x7f,
            trained: word >> 7 & 1 == 1,
            moved: word >> 8,
        };
        (ports.len() == reply.ports && oscillator_hz > 0.0).then(|| Self {
            oscillator_hz,
            band_mhz: [lowest, highest].map(|clock| f64::from(clock) / 100.0),
            clock_mhz: f64::from(count * CLOCK_UNIT) / f64::from(CLOCK_WINDOW) * oscillator_hz
                / 1e6,
            windows: windows as u16,
            frame_clocks: (flags & 0xff) << 16 | clocks,
            steady_frames: flags >> 8 & 15,
            on_link: flags >> 12 & 1 == 1,
            ports: ports.iter().map(port).collect(),
        })
    }

    /// By the board's oscillator, so that a slow simulation is waited for.
    pub fn seconds_since(&self, earlier: &Self) -> f64 {
        let windows = self.windows.wrapping_sub(earlier.windows);
        // A count that was read as it changed may be out by 256 either way.
        let windows = if windows >= 0x8000 { 0 } else { windows };
        f64::from(windows) * f64::from(CLOCK_WINDOW) / self.oscillator_hz
    }

    /// The marks come evenly. They may still be those of lines.
    pub fn has_frames(&self) -> bool {
        self.steady_frames >= 2 && (32..1 << 23).contains(&self.frame_clocks)
    }
}
