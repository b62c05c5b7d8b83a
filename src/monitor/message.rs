//! Finds whole status messages in a stream of bytes.

use crc::{CRC_16_MCRF4XX, Crc};

use crate::spec::message::{ALIVE, SYNC, VERSION};

const CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_MCRF4XX);

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Message {
    pub oscillator_hz: u32,
    /// The pixel clock runs, and comes from the link. If not, the rest says nothing of the link.
    pub has_clock: bool,
    pub oscillator_ticks: u32,
    pub jeida: bool,
    pub ten_bit: bool,
    pub signal_ok: bool,
    pub pixel_clocks: u32,
    pub line_clocks: u32,
    pub lines: u32,
    pub frame_clocks: u32,
    pub frames: u32,
    pub crc: u32,
    pub ports: Vec<PortRecord>,
    /// A loopback's counts.
    pub counts: Vec<u32>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct PortRecord {
    pub clock_word: u8,
    pub tap: u32,
    pub eye_taps: u32,
    pub trained: bool,
    pub locked: bool,
    pub offset: u32,
    pub delay: u32,
    /// Bit l is set if lane l moved.
    pub moved: u32,
    pub clock_errors: u32,
    pub beats: u32,
    /// Two words in a row.
    pub sample: [u64; 2],
}

/// Takes little-endian fields from the front of a message.
struct Fields<'a>(&'a [u8]);

impl Fields<'_> {
    fn wide(&mut self, count: usize) -> Option<u128> {
        let bytes = self.0.split_off(..count)?;
        Some(
            bytes
                .iter()
                .rfold(0, |value, &byte| value << 8 | u128::from(byte)),
        )
    }

    fn take(&mut self, count: usize) -> Option<u32> {
        self.wide(count).map(|value| value as u32)
    }

    fn port(&mut self) -> Option<PortRecord> {
        let [clock_word, tap, eye, alignment] = self.take(4)?.to_le_bytes();
        Some(PortRecord {
            clock_word,
            tap: tap.into(),
            eye_taps: u32::from(eye & 0x7f),
            trained: eye >> 7 == 1,
            locked: alignment & 1 == 1,
            offset: u32::from(alignment >> 1 & 7),
            delay: u32::from(alignment >> 4 & 3),
            moved: self.take(1)?,
            clock_errors: self.take(1)?,
            beats: self.take(2)?,
            sample: self
                .wide(9)
                .map(|both| [both, both >> 35].map(|word| word as u64 & ((1 << 35) - 1)))?,
        })
    }
}

impl Message {
    /// From the bytes between the length and the CRC.
    fn parse(bytes: &[u8]) -> Option<Self> {
        let mut fields = Fields(bytes);
        let ports = fields.take(1).filter(|ports| [1, 2, 4].contains(ports))?;
        let oscillator_hz = fields.take(4)?;
        let (on_link, oscillator_ticks) = (fields.take(1)? & 1 == 1, fields.take(4)?);
        let is_alive = fields.take(2)? == u32::from(u16::from_le_bytes(ALIVE));
        let flags = fields.take(1)?;
        Some(Self {
            oscillator_hz,
            has_clock: on_link && is_alive,
            oscillator_ticks,
            jeida: flags & 1 != 0,
            ten_bit: flags & 2 != 0,
            signal_ok: flags & 4 != 0,
            pixel_clocks: fields.take(4)?,
            line_clocks: fields.take(2)?,
            lines: fields.take(2)?,
            frame_clocks: fields.take(4)?,
            frames: fields.take(2)?,
            crc: fields.take(4)?,
            ports: (0..ports).map(|_| fields.port()).collect::<Option<_>>()?,
            counts: std::iter::from_fn(|| fields.take(2)).collect(),
        })
    }
}

/// It may join anywhere, and passes over noise.
#[derive(Debug, Default)]
pub struct Decoder {
    pending: Vec<u8>,
    /// Bytes that belonged to no whole message.
    pub skipped_bytes: u64,
    /// A whole message had this version, which is not ours.
    pub other_version: Option<u8>,
}

impl Decoder {
    /// The messages that these bytes complete.
    pub fn push(&mut self, bytes: &[u8]) -> Vec<Message> {
        self.pending.extend(bytes);
        let (mut messages, mut rest) = (Vec::new(), self.pending.as_slice());
        while let [first, second, version, length, ..] = *rest {
            let length = usize::from(length);
            if [first, second] == SYNC && length >= 6 {
                let Some(whole) = rest.get(..length) else {
                    break;
                };
                let (covered, crc) = whole.split_at(length - 2);
                if CRC.checksum(covered).to_le_bytes() == crc {
                    match version {
                        VERSION => messages.extend(Message::parse(&covered[4..])),
                        other => self.other_version = Some(other),
                    }
                    rest = &rest[length..];
                    continue;
                }
            }
            self.skipped_bytes += 1;
            rest = &rest[1..];
        }
        self.pending = rest.to_vec();
        messages
    }
}
