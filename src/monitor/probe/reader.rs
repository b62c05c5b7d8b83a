//! Reads a frame of raw words under a given wiring: its DE, its samples and its picture.

use super::frame::{Frame, Raster};
use crate::monitor::Shot;
use crate::monitor::capture::widened;
use crate::monitor::search::{Change, Mapping, PORTS, Samples, Wiring, search};
use crate::spec::{ClockPattern, Depth, Format, Lane, Link, SLOTS};

/// The search reads fewer, but passes over flat ones.
const RUNS: usize = 1600;
pub const PATTERNS: [ClockPattern; 2] = [ClockPattern::FourHigh, ClockPattern::ThreeHigh];

/// The bit at which words start, and whether the pair is swapped, if this is `pattern`'s clock.
fn word_start(clock_word: u8, pattern: ClockPattern) -> Option<(usize, bool)> {
    let twice = u16::from(clock_word) << SLOTS | u16::from(clock_word);
    let ways = (0..SLOTS).flat_map(|start| [(start, false), (start, true)]);
    ways.into_iter().find(|&(start, is_swapped)| {
        ((twice >> start) as u8 ^ (0x7f * u8::from(is_swapped))) & 0x7f == pattern as u8
    })
}

/// Where words may start, the likelier first. Each pattern is the other upside down, half a word on.
pub fn word_starts(clock_word: u8) -> Vec<usize> {
    let starts = PATTERNS
        .iter()
        .filter_map(|&pattern| word_start(clock_word, pattern));
    starts.map(|(start, _)| start).collect()
}

pub struct Reader<'a> {
    frame: &'a Frame,
    pub link: Link,
    /// For each port, the bit at which its clock's word starts.
    starts: Vec<usize>,
    widest: Depth,
}

/// Port 1's lines, and for each port the bit at which its word starts, from a clock before theirs.
pub type InStep = (Raster, usize, [u32; PORTS]);

impl<'a> Reader<'a> {
    pub fn new(frame: &'a Frame, pattern: ClockPattern) -> Option<Self> {
        let clocks = frame
            .clock_words
            .iter()
            .map(|&word| word_start(word, pattern));
        let clocks: Vec<(usize, bool)> = clocks.collect::<Option<_>>()?;
        let ports = || 0..clocks.len();
        let moves =
            |depth: &Depth| ports().any(|p| frame.moves((p, Lane::ALL[depth.data_lanes() - 1])));
        Some(Self {
            frame,
            link: Link {
                clock_pattern: pattern,
                swapped_pairs: ports()
                    .filter(|&p| clocks[p].1)
                    .map(|p| (p, Lane::Clock))
                    .collect(),
                ..Link::plain(clocks.len())
            },
            starts: clocks.iter().map(|&(start, _)| start).collect(),
            widest: [Depth::Ten, Depth::Eight]
                .into_iter()
                .find(moves)
                .unwrap_or(Depth::Six),
        })
    }

    fn straight(&self) -> Wiring {
        Wiring::of(&self.link, Format::Vesa, self.widest)
    }

    /// The lines that a port's DE marks. They start a clock early, as a lane may be.
    fn raster(&self, wiring: &Wiring, port: usize) -> Option<Raster> {
        let (de, bit) = (Lane::C as usize, self.de_bit(wiring, port));
        self.frame
            .raster(wiring.pairs[port][de], bit, wiring.inverted[port][de])
    }

    pub fn de_bit(&self, wiring: &Wiring, port: usize) -> usize {
        let slot = if wiring.mirrored { SLOTS - 1 } else { 0 };
        let late = wiring.late[port][Lane::C as usize];
        (SLOTS + self.starts[port] + slot).saturating_add_signed(late as isize)
    }

    /// How many ports have a DE in the first or last slot of some lane, either way up.
    pub fn likely_des(&self) -> usize {
        let has_de = |&port: &usize| {
            let lanes = [Lane::C, Lane::A, Lane::B, Lane::D, Lane::E].into_iter();
            let mut ways =
                lanes.flat_map(|lane| [(0, false), (0, true), (6, false)].map(|way| (lane, way)));
            ways.any(|(lane, (slot, is_inverted))| {
                let raster = self
                    .frame
                    .raster((port, lane), self.starts[port] + slot, is_inverted);
                raster.is_some_and(|raster| 2 * raster.active_clocks >= raster.line_clocks)
            })
        };
        (0..self.starts.len()).filter(has_de).count()
    }

    /// `None` unless every port that should have a DE has the same.
    pub fn in_step(&self, wiring: &Wiring) -> Option<InStep> {
        let first = self.raster(wiring, 0)?;
        let (word, ring) = (SLOTS as isize, (SLOTS * self.frame.clocks) as isize);
        let mut behind = Vec::new();
        for port in 0..self.starts.len() {
            let phase = self.starts[port] as isize - self.starts[0] as isize;
            let has_de =
                port < wiring.de_ports && self.frame.moves(wiring.pairs[port][Lane::C as usize]);
            // Without a DE, take the port to be within half a word of the first.
            let (bits, period) = match has_de {
                true => {
                    let own = self
                        .raster(wiring, port)
                        .filter(|own| own.size() == first.size())?;
                    (
                        phase + word * (own.starts[0] as isize - first.starts[0] as isize),
                        ring,
                    )
                }
                false => (phase, word),
            };
            behind.push(
                (bits + period / 2).rem_euclid(period) - period / 2 + self.starts[0] as isize,
            );
        }
        let clocks = behind.iter().min()?.div_euclid(word);
        let start = |port: usize| (behind[port.min(behind.len() - 1)] + word * (1 - clocks)) as u32;
        let offset = clocks.rem_euclid(self.frame.clocks as isize) as usize;
        Some((first, offset, std::array::from_fn(start)))
    }

    fn samples(
        &self,
        clocks: impl Iterator<Item = usize>,
        starts: [u32; PORTS],
        groups: usize,
    ) -> Samples {
        let mut clocks: Vec<usize> = clocks.collect();
        fastrand::Rng::with_seed(0).shuffle(&mut clocks);
        Samples {
            runs: clocks
                .iter()
                .take(RUNS)
                .map(|&clock| self.frame.run(clock))
                .collect(),
            starts,
            groups,
            has_margin: true,
            in_step: None,
            widest: self.widest,
            left_out: [false; PORTS],
            ignored: Vec::new(),
        }
    }

    /// The changes after which every port has its DE.
    pub fn find_de(&self) -> Option<(Wiring, Vec<Change>)> {
        let straight = self.straight();
        let only_first = |wiring: Wiring| Wiring {
            de_ports: 1,
            ..wiring
        };
        if self.in_step(&straight).is_some() {
            return Some((straight, Vec::new()));
        }
        let starts =
            std::array::from_fn(|port| (SLOTS + self.starts.get(port).unwrap_or(&0)) as u32);
        let groups = Samples::groups_within(128 / SLOTS, &starts);
        let samples = self.samples((0..self.frame.clocks).step_by(groups), starts, groups);
        let mut changes = search(samples, straight).map_or(Vec::new(), |verdict| verdict.changes);
        // The others are judged better once the ports are in step.
        changes.retain(|change| change.moves_de(&straight));
        let found = changes
            .iter()
            .fold(straight, |wiring, &change| wiring.with(change));
        let others_have_none =
            (1..self.starts.len()).all(|port| self.raster(&found, port).is_none());
        let ways = [Some(found), others_have_none.then(|| only_first(found))];
        let wiring = ways
            .into_iter()
            .flatten()
            .find(|wiring| self.in_step(wiring).is_some())?;
        Some((wiring, changes))
    }

    /// Runs from the active part of the frame.
    pub fn picture_samples(&self, wiring: Wiring, (raster, offset, starts): &InStep) -> Samples {
        let groups = Samples::groups_within(128 / SLOTS, starts).min(raster.active_clocks);
        let along = |&line: &usize| {
            (0..raster.active_clocks / groups).map(move |n| line + offset + n * groups)
        };
        Samples {
            in_step: Some(wiring),
            ..self.samples(raster.starts.iter().flat_map(along), *starts, groups)
        }
    }

    pub fn picture(&self, wiring: Wiring, in_step: &InStep) -> Shot {
        let (samples, (raster, offset, _)) = (self.picture_samples(wiring, in_step), in_step);
        let (mapping, depth) = (Mapping::of(&wiring, self.widest), self.widest);
        let strips = samples.strips(&wiring);
        let mut pixels = Vec::new();
        for line in &raster.starts {
            let clocks = (0..raster.active_clocks).step_by(samples.groups);
            let read = clocks
                .map(|n| samples.pixels(&self.frame.run(line + offset + n), &wiring, &mapping));
            let read: Vec<_> = read.collect();
            for strip in &strips {
                for clock in 0..raster.active_clocks {
                    let each = strip
                        .iter()
                        .map(|&port| read[clock / samples.groups][port][clock % samples.groups]);
                    pixels.extend(each.map(|pixel| {
                        [20, 10, 0].map(|at| widened((pixel >> at) as u16 & 1023, depth))
                    }));
                }
            }
        }
        Shot {
            width: (raster.active_clocks * wiring.ports) as u32,
            height: raster.starts.len() as u32,
            depth,
            pixels,
        }
    }
}
