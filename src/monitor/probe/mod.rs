//! Finds out what an unknown link carries, through a board that holds the probe.

mod figures;
mod frame;
mod layout;
mod panel_text;
mod reader;

use anyhow::{Result, bail};

pub use frame::Frame;
pub use layout::{Layout, Unreadable};
pub use panel_text::panel_text;

use super::packet::unpacked;
use super::search::DATA_LANES;
use super::{Finding, Session, StripRequest};
use crate::parts::probe::TRIGGER;
use crate::protocol::message::{RAW_STRIP_CLOCKS, Strips};
use crate::spec::{Lane, SLOTS};
use figures::Figures;

/// What the ECP5's PLL and inputs can follow.
const CLOCKS_MHZ: [f64; 2] = [10.0, 114.3];
/// The trigger's value that names no bit.
const NO_BIT: u8 = 63;
/// Five frames at 20 Hz.
const SETTLING_SECONDS: f64 = 0.25;
/// Marks that are further apart than this are not those of lines.
const LONGEST_LINE_CLOCKS: u32 = 1 << 15;
/// A frame at 20 Hz, and some. Until a vertical blanking has passed, the board marks lines.
const FRAME_SECONDS: f64 = 0.06;
/// What panels take.
const FRAME_HZ: std::ops::RangeInclusive<f64> = 20.0..=500.0;
/// This many strips are taken twice, to see whether the picture moves.
const RETAKEN_STRIPS: u32 = 256;

/// What the probe found.
pub struct Survey {
    pub clock_mhz: f64,
    pub layout: Layout,
}

/// Hears how far a probe has come.
pub trait Progress {
    fn doing(&self, what: &str, steps: usize);
    fn step_done(&self);
}

struct Probe<'a> {
    session: &'a mut Session,
    notes: Vec<Finding>,
}

/// Port 1's bits that may mark frames, as lane and slot, the likeliest first. HSYNC would mark lines.
fn triggers() -> impl Iterator<Item = (Lane, usize)> {
    let of = |lanes: &'static [Lane], slots: &'static [usize]| {
        (lanes.iter()).flat_map(move |&lane| slots.iter().map(move |&slot| (lane, slot)))
    };
    const OTHERS: &[Lane] = &[Lane::A, Lane::B, Lane::D, Lane::E];
    let likely = of(&[Lane::C], &[0, 6]).chain(of(OTHERS, &[0]));
    likely.chain(of(&[Lane::C], &[1, 5, 3, 4, 2]))
}

impl Probe<'_> {
    fn figures(&mut self) -> Result<Figures> {
        let figures = Figures::of(self.session.ask()?);
        Ok(figures.ok_or_else(|| {
            self.session
                .unfit("is another version's probe", "build it again")
        })?)
    }

    /// The first figures that are `wanted`, or those after this much of the board's time.
    fn wait(&mut self, seconds: f64, mut wanted: impl FnMut(&Figures) -> bool) -> Result<Figures> {
        let (first, mut was_over) = (self.figures()?, false);
        loop {
            let now = self.figures()?;
            // One reading of the time may have been torn.
            let is_over = now.seconds_since(&first) > seconds;
            if wanted(&now) || (std::mem::replace(&mut was_over, is_over) && is_over) {
                return Ok(now);
            }
        }
    }

    /// The link's clock, if this bitstream can follow it.
    fn clock_mhz(&mut self) -> Result<f64> {
        let mut windows: Vec<(u16, f64)> = Vec::new();
        let figures = self.wait(f64::INFINITY, |now| {
            if windows.last().is_none_or(|last| last.0 != now.windows) {
                windows.push((now.windows, now.clock_mhz));
            }
            windows.len() > 3
        })?;
        // The first may be from before the board had counted, and any one may have been torn.
        windows[1..].sort_by(|a, b| a.1.total_cmp(&b.1));
        let (mhz, [low, high]) = (windows[2].1, figures.band_mhz);
        let is_within = |[low, high]: [f64; 2]| (low - 0.02..=high + 0.02).contains(&mhz);
        if mhz < 0.1 {
            bail!(
                "the link has no clock\n  fix: check that the source is on, and that port 1's clock \
                 also goes to the PLL's pair"
            );
        } else if !is_within(CLOCKS_MHZ) {
            bail!(
                "the link's clock is {mhz:.2} MHz, and an ECP5 follows only 10 to 114\n  fix: check \
                 that the clock's pair, and not a data lane, goes to the PLL's"
            );
        } else if !is_within(figures.band_mhz) {
            bail!(
                "the link's clock is {mhz:.2} MHz, and this bitstream follows {low} to {high}\n  \
                 fix: with the same `--board`, run `quadlink build --design probe --clock {mhz:.2}`, \
                 and load that"
            );
        }
        Ok(mhz)
    }

    /// Port 1's, once it has been trained.
    fn first_clock_word(&mut self) -> Result<u8> {
        let has_clock = |now: &Figures| now.on_link && now.ports[0].has_clock();
        let figures = self.wait(4.0 * SETTLING_SECONDS, has_clock)?;
        if !has_clock(&figures) {
            bail!(
                "a clock reaches the PLL, but port 1's clock lane has none that is steady\n  fix: \
                 check the wires of lane 1CLK, and that the source is a 7:1 link"
            );
        }
        Ok(figures.ports[0].clock_word)
    }

    /// The clock word of each port that the link uses. After some frames, all have been trained.
    fn clock_words(&mut self, figures: &Figures) -> Result<Vec<u8>> {
        let last = figures.ports.iter().rposition(|port| port.has_clock());
        let ports = &figures.ports[..(last.unwrap_or(0) + 1).next_power_of_two()];
        if let Some(dead) = ports.iter().position(|port| !port.has_clock()) {
            let number = dead + 1;
            bail!(
                "port {number} has no clock, and others have\n  fix: check the wires of lane \
                 {number}CLK; if two ports share a clock, wire it to both"
            );
        }
        if figures
            .ports
            .get(ports.len())
            .is_some_and(|port| port.moved & 7 == 7)
        {
            let number = ports.len() + 1;
            self.notes.push(Finding::note(
                "no-clock",
                format!("Port {number}'s data lanes move, but it has no clock, so it is left out."),
                "Open inputs may do that. If the port shares a clock, wire it to both ports.",
            ));
        }
        Ok(ports.iter().map(|port| port.clock_word).collect())
    }

    /// Makes the board mark frames by this bit. `None` if the marks do not become steady.
    fn mark_frames(&mut self, bit: u8) -> Result<Option<Figures>> {
        self.session.set(&TRIGGER, Some(NO_BIT.into()))?;
        self.session.set(&TRIGGER, Some(bit.into()))?;
        let is_sure = |now: &Figures| now.has_frames() && now.frame_clocks > LONGEST_LINE_CLOCKS;
        let mut figures = self.wait(FRAME_SECONDS, is_sure)?;
        if !is_sure(&figures) {
            figures = self.wait(SETTLING_SECONDS - FRAME_SECONDS, Figures::has_frames)?;
        }
        if !figures.has_frames() && figures.ports.iter().all(|port| port.moved == 0) {
            bail!("there is a clock, but no data lane moves\n  fix: start the source's video");
        }
        Ok(figures.has_frames().then_some(figures))
    }

    /// Finds a bit that marks frames, and reads one of them.
    fn layout(&mut self, clock_word: u8, progress: &dyn Progress) -> Result<Layout> {
        let (starts, mut unreadable) = (reader::word_starts(clock_word), None);
        for (start, (lane, slot)) in starts.iter().flat_map(|&s| triggers().map(move |t| (s, t))) {
            let bit = (SLOTS * lane as usize + (start + slot) % SLOTS) as u8;
            progress.doing("Looking for frames", 0);
            let Some(figures) = self.mark_frames(bit)? else {
                continue;
            };
            self.notes.clear();
            let frame = self.capture(&figures, progress)?;
            progress.doing("Searching for the wiring", 0);
            // HSYNC marks lines for good, and a line's colours can look like a small picture's DE.
            match Layout::of(&frame) {
                read if figures.frame_clocks > LONGEST_LINE_CLOCKS => return Ok(read?),
                Err(error) => unreadable = Some(error),
                Ok(layout) => {
                    let clocks = match layout.de_bit.filter(|&de| de != bit) {
                        Some(de) => self.mark_frames(de)?.map(|by_de| by_de.frame_clocks),
                        None => Some(figures.frame_clocks),
                    };
                    if clocks == Some(figures.frame_clocks) {
                        return Ok(layout);
                    }
                }
            }
        }
        match unreadable {
            Some(error) => Err(error.into()),
            None => bail!(
                "no bit of port 1 marks frames of one length\n  fix: check lane 1C, and that the \
                 source sends progressive video"
            ),
        }
    }

    /// Strips fit together only if the link is still as it was before them.
    fn check_unchanged(&mut self, frame: &Frame) -> Result<()> {
        let now = self.figures()?;
        let mut words = now.ports.iter().zip(&frame.clock_words);
        let is_in_step = words.all(|(port, &word)| port.has_clock() && port.clock_word == word);
        if !(is_in_step && now.has_frames() && now.frame_clocks as usize == frame.clocks) {
            bail!(
                "the link changed during the capture\n  fix: let the source settle in one mode, \
                 and probe again"
            );
        }
        Ok(())
    }

    /// The words of these lanes, by their number among all data lanes, in these strips.
    fn words(
        &mut self,
        lanes: &[usize],
        strips: std::ops::Range<u32>,
        on_strip: &dyn Fn(),
    ) -> Result<Vec<Vec<u8>>> {
        let request = StripRequest {
            dropped_bits: 0,
            step: 1,
            fields: lanes.iter().map(|lane| 1 << lane).sum(),
            bytes: RAW_STRIP_CLOCKS * SLOTS * lanes.len() / 8,
        };
        let mut words = vec![Vec::new(); lanes.len()];
        let bytes = self.session.fetch(request, strips, on_strip)?;
        for (index, word) in unpacked(&bytes, SLOTS).enumerate() {
            words[index % lanes.len()].push(word as u8);
        }
        Ok(words)
    }

    fn capture(&mut self, figures: &Figures, progress: &dyn Progress) -> Result<Frame> {
        let clock_words = self.clock_words(figures)?;
        let moves = |&n: &usize| figures.ports[n / DATA_LANES].moved >> (n % DATA_LANES) & 1 == 1;
        // A lane that rests is taken too if it moves on another port, or lies below one that does.
        let ports = clock_words.len();
        let highest = (0..DATA_LANES * ports)
            .filter(moves)
            .map(|n| n % DATA_LANES)
            .max();
        let is_taken = |n: &usize| n % DATA_LANES <= highest.unwrap_or(0).max(Lane::C as usize);
        let lanes: Vec<usize> = (0..DATA_LANES * ports).filter(is_taken).collect();
        let strips = figures.frame_clocks.div_ceil(RAW_STRIP_CLOCKS as u32);
        progress.doing("Capturing a frame", strips as usize);
        let words = self.words(&lanes, 0..strips, &|| progress.step_done())?;
        let middle = strips.saturating_sub(RETAKEN_STRIPS) / 2;
        let again = self.words(&lanes, middle..strips.min(middle + RETAKEN_STRIPS), &|| {})?;

        let mut frame = Frame::new(clock_words, figures.frame_clocks as usize);
        self.check_unchanged(&frame)?;
        let mut changed = [false; DATA_LANES];
        for ((lane, mut words), again) in lanes.into_iter().zip(words).zip(again) {
            words.truncate(figures.frame_clocks as usize);
            let mut pairs = words[middle as usize * RAW_STRIP_CLOCKS..]
                .iter()
                .zip(again);
            changed[lane % DATA_LANES] |= pairs.any(|(&first, second)| first != second);
            frame.words[lane / DATA_LANES][lane % DATA_LANES] = words;
        }
        self.note_changes(changed, &mut frame);
        Ok(frame)
    }

    /// `changed` has the lanes on which a second capture differed.
    fn note_changes(&mut self, changed: [bool; DATA_LANES], frame: &mut Frame) {
        if changed[..3].contains(&true) {
            self.notes.push(Finding::note(
                "moved",
                "The picture moved, so its strips are from different frames.".to_owned(),
                "For an exact picture, pause the source.",
            ));
        } else if let Some(lane) = changed.iter().position(|&has_changed| has_changed) {
            let name = Lane::ALL[lane].name();
            let text = format!(
                "Lane {name} changes from frame to frame, while lanes A to C stand still. It is taken \
                 for an open input, and left out."
            );
            let fix = "If it is wired, turn the source's temporal dithering off.";
            self.notes.push(Finding::note("noisy-lane", text, fix));
            (frame.words.iter_mut()).for_each(|port| port[lane..].iter_mut().for_each(Vec::clear));
        }
    }
}

/// Measures the link, captures a frame, and reads it.
pub fn survey(session: &mut Session, progress: &dyn Progress) -> Result<Survey> {
    if session.reply.strips != Strips::Words {
        Err(session.unfit(
            "is not the probe",
            "load a bitstream built with `--design probe`",
        ))?;
    }
    let mut probe = Probe {
        session,
        notes: Vec::new(),
    };
    progress.doing("Measuring the clock", 0);
    let clock_mhz = probe.clock_mhz()?;
    let clock_word = probe.first_clock_word()?;
    let mut layout = probe.layout(clock_word, progress)?;
    layout.findings.extend(probe.notes);
    let hz = clock_mhz * 1e6 / layout.frame_clocks as f64;
    layout.findings.extend((!FRAME_HZ.contains(&hz)).then(|| {
        Finding::note(
            "odd-rate",
            format!("{hz:.0} frames a second is not a rate that panels take."),
            "Unless the link is a small simulated one, check the picture before you use the file.",
        )
    }));
    Ok(Survey { clock_mhz, layout })
}
