//! The bit mapping, written out slot by slot. Slot 0 is sent first; `x` is spare.

use quadlink::model::Pixel;
use quadlink::spec::{Depth, Format};

const LOW_SIX: [&str; 3] = [
    "G0 R5 R4 R3 R2 R1 R0",
    "B1 B0 G5 G4 G3 G2 G1",
    "DE VS HS B5 B4 B3 B2",
];
const VESA_D: &str = "x B7 B6 G7 G6 R7 R6";
const VESA_E: &str = "x B9 B8 G9 G8 R9 R8";
const JEIDA_8: [&str; 4] = [
    "G2 R7 R6 R5 R4 R3 R2",
    "B3 B2 G7 G6 G5 G4 G3",
    "DE VS HS B7 B6 B5 B4",
    "x B1 B0 G1 G0 R1 R0",
];
const JEIDA_10: [&str; 5] = [
    "G4 R9 R8 R7 R6 R5 R4",
    "B5 B4 G9 G8 G7 G6 G5",
    "DE VS HS B9 B8 B7 B6",
    "x B3 B2 G3 G2 R3 R2",
    "x B1 B0 G1 G0 R1 R0",
];

pub const MODES: [(Format, Depth); 6] = [
    (Format::Jeida, Depth::Six),
    (Format::Vesa, Depth::Six),
    (Format::Jeida, Depth::Eight),
    (Format::Vesa, Depth::Eight),
    (Format::Jeida, Depth::Ten),
    (Format::Vesa, Depth::Ten),
];

/// One colour bit on its own.
pub struct WalkingOne {
    pub name: &'static str,
    /// A port's words with DE and this bit set; bit 0 is first in time.
    pub lanes: [u8; 6],
    /// The pixel at ten bits.
    pub pixel: Pixel,
}

/// A port's words in the blanking.
pub const BLANK: [u8; 6] = [0, 0, 0, 0, 0, 0b110_0011];

pub fn walking_ones(format: Format, depth: Depth) -> Vec<WalkingOne> {
    let rows = match (format, depth) {
        (_, Depth::Six) => LOW_SIX.to_vec(),
        (Format::Vesa, Depth::Eight) => [&LOW_SIX[..], &[VESA_D]].concat(),
        (Format::Vesa, Depth::Ten) => [&LOW_SIX[..], &[VESA_D, VESA_E]].concat(),
        (Format::Jeida, Depth::Eight) => JEIDA_8.to_vec(),
        (Format::Jeida, Depth::Ten) => JEIDA_10.to_vec(),
    };
    let levels: &[u16] = match depth {
        Depth::Six => &[0x010, 0x020, 0x041, 0x082, 0x104, 0x208],
        Depth::Eight => &[0x004, 0x008, 0x010, 0x020, 0x040, 0x080, 0x101, 0x202],
        Depth::Ten => &[1, 2, 4, 8, 16, 32, 64, 128, 256, 512],
    };
    let mut ones = Vec::new();
    for (lane, row) in rows.into_iter().enumerate() {
        for (slot, name) in row.split(' ').enumerate() {
            if let Some(colour) = "RGB".find(&name[..1]) {
                let (mut lanes, mut pixel) = (BLANK, [0; 3]);
                lanes[2] |= 1;
                lanes[lane] |= 1 << slot;
                pixel[colour] = levels[name[1..].parse::<usize>().unwrap()];
                ones.push(WalkingOne { name, lanes, pixel });
            }
        }
    }
    assert_eq!(ones.len(), 3 * depth.bits());
    ones
}
