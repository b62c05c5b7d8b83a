//! A validated panel, and the figures that follow from it.

use super::dimming::Dimming;
use super::{Backlight, Connector, Depth, Format, Lane, Range};

/// An LCD panel and the way its link is wired.
#[derive(Debug, Clone, PartialEq)]
pub struct Panel {
    pub name: String,
    pub description: Option<String>,
    pub width: u32,
    pub height: u32,
    /// The most bits a colour. A 10-bit panel also takes 8.
    pub depth: Depth,
    pub link: Link,
    pub timing: Timing,
    pub connector: Connector,
    /// Frames that each colour of the no-signal pattern lasts.
    pub agp_frames: u32,
    pub backlight: Backlight,
    pub dimming: Dimming,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Link {
    /// For each pixel of a beat from the left, the port that carries it, counted from 0.
    pub port_order: Vec<usize>,
    /// Pairs whose two wires are exchanged, as port and lane.
    pub swapped_pairs: Vec<(usize, Lane)>,
    /// Data lanes send slot 6 first.
    pub mirrored: bool,
    pub clock_pattern: ClockPattern,
    /// The format where no select pin or flag chooses one.
    pub format: Format,
}

/// The clock lane's word, with the first bit sent in bit 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ClockPattern {
    /// 1100011
    FourHigh = 0b110_0011,
    /// 1100001
    ThreeHigh = 0b100_0011,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Timing {
    pub clock_mhz: Range<f64>,
    pub h_blank_clocks: Range<u32>,
    pub line_khz: Option<Range<f64>>,
    /// At least one. The first is the typical mode.
    pub modes: Vec<Mode>,
}

/// One frame rate of the panel's table.
#[derive(Debug, Clone, PartialEq)]
pub struct Mode {
    pub v_blank_lines: Range<u32>,
    pub frame_hz: Option<Range<f64>>,
}

impl Link {
    pub fn is_swapped(&self, port: usize, lane: Lane) -> bool {
        self.swapped_pairs.contains(&(port, lane))
    }

    /// For each lane of the cores' `lanes` bus, all ones if its pair is swapped.
    pub fn inversions(&self) -> impl Iterator<Item = u8> {
        let ports = 0..self.port_order.len();
        ports.flat_map(|port| Lane::ALL.map(|lane| 0x7f * u8::from(self.is_swapped(port, lane))))
    }
}

impl Panel {
    pub fn ports(&self) -> usize {
        self.link.port_order.len()
    }

    /// Whether the link may run at this depth.
    pub fn takes(&self, depth: Depth) -> bool {
        depth == self.depth || (depth, self.depth) == (Depth::Eight, Depth::Ten)
    }

    /// The pairs that must be wired, as port and lane.
    pub fn wired_lanes(&self) -> impl Iterator<Item = (usize, Lane)> + use<> {
        let depth = self.depth;
        (0..self.ports()).flat_map(move |port| depth.lanes().map(move |lane| (port, lane)))
    }

    /// Whether the typical blanking at this clock keeps every rate within the table.
    pub fn allows_clock(&self, mhz: f64) -> bool {
        let line_khz = mhz * 1e3 / f64::from(self.line_clocks().typ);
        let frame_hz =
            |mode: &Mode| line_khz * 1e3 / f64::from(self.height + mode.v_blank_lines.typ);
        let within = |range: Option<Range<f64>>, rate: f64| range.is_none_or(|r| r.contains(rate));
        self.timing.clock_mhz.contains(mhz)
            && within(self.timing.line_khz, line_khz)
            && (self.timing.modes.iter()).all(|mode| within(mode.frame_hz, frame_hz(mode)))
    }

    /// The same timing and format on this many ports, wired straight, for a loopback.
    pub fn looped(&self, ports: usize) -> Self {
        let mut panel = self.clone();
        panel.width = self.beats() * ports as u32;
        panel.link.port_order = (0..ports).collect();
        panel.link.swapped_pairs.clear();
        panel.connector = Connector::default();
        panel
    }

    /// Active clocks a line. The last beat may hold pixels beyond the right edge.
    pub fn beats(&self) -> u32 {
        self.width.div_ceil(self.ports() as u32)
    }

    /// Clocks from one line's start to the next.
    pub fn line_clocks(&self) -> Range<u32> {
        let blank = self.timing.h_blank_clocks;
        Range {
            min: self.beats() + blank.min,
            typ: self.beats() + blank.typ,
            max: self.beats() + blank.max,
        }
    }

    /// Blank lines a frame: the typical mode's, and the extremes of all modes.
    pub fn v_blank_lines(&self) -> Range<u32> {
        let modes = &self.timing.modes;
        modes
            .iter()
            .fold(modes[0].v_blank_lines, |all, mode| Range {
                min: all.min.min(mode.v_blank_lines.min),
                typ: all.typ,
                max: all.max.max(mode.v_blank_lines.max),
            })
    }

    /// Clocks a frame at the typical timing.
    pub fn frame_clocks(&self) -> u64 {
        u64::from(self.line_clocks().typ) * u64::from(self.height + self.v_blank_lines().typ)
    }

    /// Frames a second at the typical timing.
    pub fn frame_hz(&self) -> f64 {
        self.timing.clock_mhz.typ * 1e6 / self.frame_clocks() as f64
    }

    /// The shortest time that DE is low between two frames, in clocks.
    pub fn shortest_frame_gap(&self) -> u32 {
        self.v_blank_lines().min * self.line_clocks().min + self.timing.h_blank_clocks.min
    }

    /// Size, ports, depth and rate in a few words.
    pub fn summary(&self) -> String {
        let ports = self.ports();
        format!(
            "{} x {}, {ports} port{}, {} bits, {:.0} Hz",
            self.width,
            self.height,
            if ports == 1 { "" } else { "s" },
            self.depth.bits(),
            self.frame_hz(),
        )
    }
}
