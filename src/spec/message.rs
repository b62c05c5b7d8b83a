//! What the status block and `quadlink monitor` agree on.

/// Twelve, 25 and 30 MHz all divide to it, and USB serial adapters take it.
pub const BAUD: u32 = 1_000_000;

/// The first bytes of a message.
pub const SYNC: [u8; 2] = [0xa5, 0x5a];

pub const VERSION: u8 = 1;

/// The first bytes of the pixel side's record. They differ, so a stopped clock cannot send both.
pub const ALIVE: [u8; 2] = [0xc3, 0x3c];

/// The nominal step of the input delay, the unit of taps and eyes.
pub const TAP_PS: f64 = 25.0;

/// The bytes of a receiver's message. A loopback's is longer.
pub fn length(ports: usize) -> usize {
    37 + 17 * ports
}
