//! The bit layouts of the cores' `lanes` and `pixels`.

use crate::model::{Lanes, MAX_PORTS, Pixel};

/// The `lanes` bus of four ports.
pub fn pack_lanes(lanes: &Lanes) -> [u8; 21] {
    let port = |p: usize| (lanes[p].iter()).rfold(0_u64, |bits, &lane| bits << 7 | u64::from(lane));
    let [first, second, third, fourth] = [0, 1, 2, 3].map(|p| u128::from(port(p)));
    let mut bytes = [0; 21];
    let low = first | second << 42 | third << 84 | fourth << 126;
    bytes[..16].copy_from_slice(&low.to_le_bytes());
    bytes[16..].copy_from_slice(&(fourth >> 2).to_le_bytes()[..5]);
    bytes
}

/// Ports that the bus does not have are 0.
pub fn unpack_lanes(bus: &[u8]) -> Lanes {
    let mut bytes = [0; 22];
    bytes[..bus.len()].copy_from_slice(bus);
    let mut lanes = Lanes::default();
    for (index, lane) in lanes.as_flattened_mut().iter_mut().enumerate() {
        let (byte, bit) = (7 * index / 8, 7 * index % 8);
        *lane = (u16::from_le_bytes([bytes[byte], bytes[byte + 1]]) >> bit) as u8 & 0x7f;
    }
    lanes
}

pub fn pack_pixels(pixels: &[Pixel]) -> u128 {
    let levels = pixels.iter().rev().flatten();
    levels.fold(0, |bus, &level| bus << 10 | u128::from(level))
}

pub fn unpack_pixels(bus: u128) -> [Pixel; MAX_PORTS] {
    let mut pixels = [[0; 3]; MAX_PORTS];
    for (k, pixel) in pixels.iter_mut().enumerate() {
        let bits = (bus >> (30 * k)) as u32;
        *pixel = [
            (bits >> 20) as u16 & 1023,
            (bits >> 10) as u16 & 1023,
            bits as u16 & 1023,
        ];
    }
    pixels
}
