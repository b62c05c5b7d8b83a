//! A frame buffer between a source that can do anything and a panel that checks every frame.

use std::cell::Cell;
use std::collections::VecDeque;
use std::rc::Rc;

use quadlink::designs::Design;
use quadlink::emit::Selection;
use quadlink::model::Picture;
use quadlink::model::stereo::side_by_side;
use quadlink::model::stored_frame::{shown, woven};
use quadlink::monitor::BufferState;
use quadlink::parts::frame_buffer::{Buffering, MemoryMhz, Scaling, plan};
use quadlink::parts::stereo::Packing;
use quadlink::simulate::Blanking;
use quadlink::simulate::bridge::BridgeBench;
use quadlink::simulate::panel_end::Received;
use quadlink::simulate::parts::{RgbDriver, buffer_state};
use quadlink::simulate::pictures::LinkSettings;
use quadlink::simulate::with_memory::WithMemory;
use quadlink::spec::{Board, Depth, Eye, Format, Panel, Range};

use crate::support::{compiled, tiny};

/// Four ports and 3D, whose memory is about as scarce as an LG panel's. Its frames have 124 to 150 lines.
pub fn four_ports() -> Selection {
    let mut panel = tiny(&[
        ("width", "256"),
        ("height", "108"),
        ("clock_mhz", "{ min = 70.0, typ = 74.25, max = 78.0 }"),
        ("h_blank_clocks", "{ min = 8, typ = 14, max = 20 }"),
        ("v_blank_lines", "{ min = 16, typ = 26, max = 42 }"),
    ]);
    panel.top_row_eye = Some(Eye::Left);
    buffered(panel, None).with(MemoryMhz(120.0))
}

/// One port of an odd width, on 16 data pins.
pub fn one_port() -> Selection {
    let panel = tiny(&[
        ("width", "139"),
        ("height", "80"),
        ("depth", "8"),
        ("ports", "1"),
        ("port_order", "[1]"),
        ("clock_mhz", "{ min = 60.0, typ = 72.0, max = 78.0 }"),
        ("h_blank_clocks", "{ min = 8, typ = 25, max = 40 }"),
        ("v_blank_lines", "{ min = 8, typ = 16, max = 30 }"),
    ]);
    buffered(panel, Some(Board::load("ulx3s").unwrap()))
}

fn buffered(panel: Panel, board: Option<Board>) -> Selection {
    Selection {
        extras: vec!["frame-buffer"],
        without: vec!["dimmer", "dither"],
        board,
        ..Selection::new(panel, Design::FromRgb)
    }
}

/// Noise of a strength that changes from row to row, so that every width of code is used.
/// Patches of it repeat every two pixels or rows.
pub fn picture([width, height]: [u32; 2], seed: u64) -> Picture {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut row = [(0, 0); 3];
    let mut levels = Picture::from_fn(width, height, |x, _| {
        if x == 0 {
            let strength = random.u32(..10);
            row = row.map(|_| {
                (
                    random.u16(..256),
                    1_u16 << random.u32(strength / 2..=strength),
                )
            });
        }
        row.map(|(base, spread)| {
            (base + random.u16(..spread))
                .saturating_sub(spread / 2)
                .min(255)
                << 2
        })
    });
    for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
        let back = match () {
            () if y % 7 == 3 && x >= 2 && (x + y) % 19 < 12 => 2,
            () if x % 50 < 12 && y >= 2 && (y + seed as u32) % 17 < 11 => 2 * width,
            () => 0,
        };
        let here = y * width + x;
        levels.pixels[here as usize] = levels.pixels[(here - back) as usize];
    }
    levels.at_depth(Depth::Eight)
}

/// A frame of the panel's, and when the frame of the source that it shows whole began.
pub struct Seen {
    pub frame: Received,
    pub sent_ns: Option<f64>,
}

/// The settings that change the picture.
#[derive(Debug, Clone, Copy, Default)]
pub struct View {
    pub scaling: Scaling,
    pub packing: Option<Packing>,
    pub is_exchanged: bool,
}

impl View {
    pub fn scaling(self) -> Scaling {
        self.packing.map_or(self.scaling, |_| Scaling::Fill)
    }

    fn of(self, sent: &Picture, block_words: u32, panel: &Panel) -> Picture {
        let size = [panel.width, panel.height];
        let place = self.scaling().place([sent.width, sent.height], panel);
        let plain = || shown(sent, &place, block_words, size);
        match self.packing {
            None => plain(),
            Some(Packing::SideBySide) => side_by_side(&plain(), self.is_exchanged),
            Some(Packing::TopAndBottom) => woven(sent, block_words, size, self.is_exchanged),
        }
    }
}

pub struct Rig {
    pub bench: BridgeBench,
    pub plan: Buffering,
    pub memory_speed: Rc<Cell<f64>>,
    /// The last few frames of the source, and the plans that have run lately.
    sent: VecDeque<(Picture, f64)>,
    plans: VecDeque<([u32; 2], u32)>,
    /// The present one, and the one before.
    views: [View; 2],
    seed: u64,
}

impl Rig {
    pub fn new(selection: &Selection) -> Self {
        let design = selection.print(&selection.video_block().unwrap()).unwrap();
        Self::around(selection, |plan| {
            let model = Box::new(compiled(&design));
            WithMemory::new(model, &plan.sdram, ("clk", plan.clock_mhz)).unwrap()
        })
    }

    pub fn around(selection: &Selection, core: impl FnOnce(&Buffering) -> WithMemory) -> Self {
        let plan = plan(selection).unwrap();
        let core = core(&plan);
        let source = selection
            .panel
            .carrying(&selection.video().unwrap().arriving);
        let bus = RgbDriver::boxed(&core, &source).unwrap();
        let settings = LinkSettings {
            format: Format::Vesa,
            depth: Depth::Eight,
            skew_bits: Vec::new(),
            blanking: Blanking::typical(&source),
        };
        let ends = [&source, &plan.panel];
        Self {
            memory_speed: core.speed.clone(),
            bench: BridgeBench::new(Box::new(core), Some(bus), ends, &settings, plan.clock_mhz)
                .unwrap(),
            plan,
            sent: VecDeque::new(),
            plans: VecDeque::new(),
            views: Default::default(),
            seed: 0,
        }
    }

    pub fn line_ns(&self) -> f64 {
        1e3 * self.plan.line_microseconds()
    }

    /// The source's size, and its frame's length in the panel's lines.
    pub fn set_mode(&mut self, [width, height]: [u32; 2], lines: f64) {
        let blanking = Blanking {
            clocks: width / 6,
            lines: 2 + height / 16,
        };
        let clocks = (width + blanking.clocks) * (height + blanking.lines);
        self.bench.period_ns = lines * self.line_ns() / f64::from(clocks);
        self.bench.blanking = blanking;
        let source = &mut self.bench.source;
        (source.width, source.height) = (width, height);
        source.timing.clock_mhz = Range::exactly(1e3 / self.bench.period_ns);
        source.timing.h_blank_clocks = Range::exactly(blanking.clocks);
        source.timing.modes[0].v_blank_lines = Range::exactly(blanking.lines);
    }

    pub fn set_view(&mut self, view: View) {
        self.views = [view, self.views[0]];
        let core = &mut self.bench.end.simulator;
        core.set_named("scaling", view.scaling as u128).unwrap();
        if self.plan.panel.top_row_eye.is_some() {
            core.set_named("stereo", view.packing.map_or(0, |it| it as u128))
                .unwrap();
            core.set_named("exchange_eyes", view.is_exchanged.into())
                .unwrap();
        }
    }

    pub fn state(&mut self) -> BufferState {
        buffer_state(&mut *self.bench.end.simulator).unwrap()
    }

    /// From here on, a frame under an earlier plan is garbage.
    pub fn forget_old_plans(&mut self) {
        self.plans.clear();
        let state = self.state();
        self.plans.push_front((state.source, state.block_words));
    }

    /// Sends frames that all differ. Returns what the panel got meanwhile.
    pub fn send(&mut self, frames: usize) -> Vec<Seen> {
        (0..frames).flat_map(|_| self.send_rows(u32::MAX)).collect()
    }

    /// The first rows of a frame.
    pub fn send_rows(&mut self, rows: u32) -> Vec<Seen> {
        self.send_part(rows, u32::MAX)
    }

    /// The same, with one row of half the length.
    pub fn send_part(&mut self, rows: u32, short_row: u32) -> Vec<Seen> {
        self.seed += 1;
        let picture = picture(
            [self.bench.source.width, self.bench.source.height],
            self.seed,
        );
        let lines = picture.rows().zip(0..rows);
        let lines = lines.map(|(row, y)| &row[..row.len() >> u32::from(y == short_row)]);
        let start_ns = self.bench.send_lines(lines);
        self.sent.push_front((picture, start_ns));
        self.sent.truncate(5);
        let state = self.state();
        if state.bits_per_pixel.is_some()
            && !self.plans.contains(&(state.source, state.block_words))
        {
            self.plans.push_front((state.source, state.block_words));
            self.plans.truncate(4);
        }
        self.seen()
    }

    /// Panics at a frame that is not one frame of the source up to some pixel, and black from there.
    pub fn seen(&mut self) -> Vec<Seen> {
        self.bench.end.check().unwrap();
        let frames = std::mem::take(&mut self.bench.end.frames);
        frames
            .into_iter()
            .map(|frame| self.identify(frame))
            .collect()
    }

    fn identify(&self, frame: Received) -> Seen {
        let (got, panel) = (&frame.picture.pixels, &self.plan.panel);
        let lit = got
            .iter()
            .rposition(|pixel| *pixel != [0; 3])
            .map_or(0, |last| last + 1);
        let compared = if frame.is_from_source { got.len() } else { lit };
        if compared == 0 {
            return Seen {
                frame,
                sent_ns: None,
            };
        }
        let mut longest = 0;
        for &([width, height], block_words) in &self.plans {
            for (sent, start_ns) in self.sent.iter().filter(|it| it.0.width == width) {
                // A frame's height shows only at its end, so a new one may start under the old plan.
                let mut sent = sent.clone();
                sent.height = height;
                sent.pixels.resize((width * height) as usize, [0; 3]);
                for view in self.views {
                    let meant = view.of(&sent, block_words, panel);
                    // A row that is cut short shows in two.
                    let is_doubled =
                        view.packing == Some(Packing::SideBySide) && !frame.is_from_source;
                    let spared = if is_doubled {
                        2 * panel.width as usize
                    } else {
                        0
                    };
                    let same = meant
                        .pixels
                        .iter()
                        .zip(got)
                        .take_while(|(a, b)| a == b)
                        .count();
                    if same + spared >= compared {
                        let sent_ns = frame.is_from_source.then_some(*start_ns);
                        return Seen { frame, sent_ns };
                    }
                    longest = longest.max(same as u32);
                }
            }
        }
        let (x, y) = (longest % panel.width, longest / panel.width);
        panic!(
            "a frame is garbage from ({x}, {y}) on, under one of {:?}",
            self.plans
        );
    }
}
