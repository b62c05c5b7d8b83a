//! From a frame of raw words to the link's wiring, its timing and its picture.

use std::fmt;

use super::frame::Frame;
use super::reader::{InStep, PATTERNS, Reader};
use crate::monitor::advice::{Advice, cannot_tell, link_lines, listed};
use crate::monitor::lanes::{Lanes, dead};
use crate::monitor::search::{Change, DATA_LANES, Verdict, Wiring, search};
use crate::monitor::{Finding, Shot};
use crate::spec::{Depth, Format, Lane, Link, SLOTS};

/// A run has room for ports that are this far apart, and a receiver for less.
const MOST_SKEW_BITS: usize = 42;
const RECEIVERS_SKEW_BITS: usize = 14;

/// What a frame shows of its link.
#[derive(Debug, Clone)]
pub struct Layout {
    pub link: Link,
    pub picture: Shot,
    pub blank_clocks: usize,
    pub blank_lines: usize,
    pub frame_clocks: usize,
    /// Which of port 1's bits is its DE, as a probe's trigger counts them.
    pub de_bit: Option<u8>,
    /// The keys of the panel file whose value this picture cannot tell.
    pub unknown: Vec<&'static str>,
    pub findings: Vec<Finding>,
}

/// Why a frame gives no picture, and what to do.
#[derive(Debug)]
pub struct Unreadable(String);

impl fmt::Display for Unreadable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Unreadable {}

/// Whether the halves of a picture fit each other better the other way round.
fn halves_are_exchanged(picture: &Shot) -> bool {
    let width = picture.width as usize;
    let seam = |left: usize, right: usize| -> u64 {
        let step = |row: &[[u16; 3]]| {
            (0..3)
                .map(|c| u64::from(row[left][c].abs_diff(row[right][c])))
                .sum::<u64>()
        };
        picture.pixels.chunks(width).map(step).sum()
    };
    seam(width - 1, 0) < seam(width / 2 - 1, width / 2)
}

impl Layout {
    pub fn of(frame: &Frame) -> Result<Self, Unreadable> {
        let mut readers: Vec<Reader<'_>> = PATTERNS
            .iter()
            .filter_map(|&p| Reader::new(frame, p))
            .collect();
        readers.sort_by_cached_key(|reader| std::cmp::Reverse(reader.likely_des()));
        let no_de = || {
            Unreadable(
                "the frame has no DE on lane C of every port, and no change of the wiring gives one\n  \
                 fix: check lane C and the clock of each port, and show a bright, colourful photograph"
                    .to_owned(),
            )
        };
        let mut found = readers
            .iter()
            .filter_map(|reader| Some((reader, reader.find_de()?)));
        let (reader, (start, mut changes)) = found.next().ok_or_else(no_de)?;
        let in_step = reader.in_step(&start).ok_or_else(no_de)?;
        let skew = |(_, _, starts): &InStep| {
            starts
                .iter()
                .max()
                .zip(starts.iter().min())
                .map_or(0, |(a, b)| (a - b) as usize)
        };
        if skew(&in_step) > MOST_SKEW_BITS {
            return Err(Unreadable(format!(
                "the ports are {} bit times apart\n  fix: check that they are of one link",
                skew(&in_step)
            )));
        }

        let moves = |port: usize| {
            std::array::from_fn::<_, DATA_LANES, _>(|lane| frame.moves(start.pairs[port][lane]))
        };
        let advice = Advice {
            link: &reader.link,
            from: start,
        };
        let mut lanes = Lanes::new(
            (0..start.ports).map(moves).collect(),
            reader.picture_samples(start, &in_step),
            advice,
        );
        let (idle, has_detail) = (lanes.idle(), lanes.has_detail());
        let stuck = lanes.stuck();
        (stuck.iter()).for_each(|&(port, _)| lanes.samples.left_out[port] = true);
        let mut findings: Vec<Finding> = stuck.iter().map(|&lane| dead(&[lane])).collect();
        if has_detail {
            findings.extend(idle.iter().map(|&lane| dead(&lanes.on_every_port(lane))));
        }
        let verdict = search(lanes.samples, start).filter(|verdict| !verdict.is_rough);
        let mut wiring = verdict.as_ref().map_or(start, |verdict| verdict.wiring);
        let in_step = reader.in_step(&wiring).ok_or_else(no_de)?;
        let mut picture = reader.picture(wiring, &in_step);
        if wiring.halves && halves_are_exchanged(&picture) {
            wiring.order[..wiring.ports].rotate_left(wiring.ports / 2);
            picture = reader.picture(wiring, &in_step);
        }

        let link = Link {
            de_on_first_port: wiring.de_ports == 1,
            ..wiring.applied_to(&reader.link)
        };
        changes.extend(verdict.iter().flat_map(|verdict| &verdict.changes));
        findings.extend(wiring_findings(
            &lanes.advice,
            &changes,
            verdict.as_ref(),
            &wiring,
        ));
        if skew(&in_step) > RECEIVERS_SKEW_BITS {
            let text = format!(
                "The ports are {} bit times apart, and a receiver takes 14.",
                skew(&in_step)
            );
            findings.push(Finding::other(
                "not-accepted",
                text,
                "Match the cables' lengths.",
            ));
        }
        let unknown = unknown_keys(verdict.as_ref(), !idle.is_empty(), &picture, &link);
        let keys: Vec<String> = unknown.iter().map(|key| format!("`{key}`")).collect();
        findings.extend((!unknown.is_empty()).then(|| cannot_tell(&listed(&keys))));
        let raster = in_step.0;
        let (de_port, de_lane) = wiring.pairs[0][Lane::C as usize];
        let de_bit = SLOTS * de_lane as usize + reader.de_bit(&wiring, 0) % SLOTS;
        Ok(Self {
            link,
            picture,
            blank_clocks: raster.line_clocks - raster.active_clocks,
            blank_lines: (frame.clocks + raster.line_clocks / 2) / raster.line_clocks
                - raster.starts.len(),
            frame_clocks: frame.clocks,
            de_bit: (de_port == 0).then_some(de_bit as u8),
            unknown,
            findings,
        })
    }
}

/// The faults of single lanes. The format, the order of bits and that of ports are just the link's.
fn wiring_findings(
    advice: &Advice<'_>,
    changes: &[Change],
    verdict: Option<&Verdict>,
    wiring: &Wiring,
) -> Vec<Finding> {
    let ties = verdict.map_or(&[][..], |verdict| &verdict.ties);
    let of_lanes = changes
        .iter()
        .filter(|change| !change.lanes(wiring.ports).is_empty());
    let mut findings: Vec<Finding> = of_lanes
        .map(|&change| advice.finding(change, wiring, ties))
        .collect();
    if !advice.link.swapped_pairs.is_empty() {
        let [swapped, ..] = link_lines(&wiring.applied_to(advice.link));
        let finding = advice.swapped_clocks();
        findings.push(Finding {
            settings: vec![swapped],
            ..finding
        });
    }
    for finding in &mut findings {
        finding.fix = format!(
            "The panel file has `{}`, so no wire need move.",
            finding.settings.concat()
        );
    }
    findings.extend(verdict.and_then(Advice::uneven));
    findings
}

fn unknown_keys(
    verdict: Option<&Verdict>,
    has_idle_lanes: bool,
    picture: &Shot,
    link: &Link,
) -> Vec<&'static str> {
    let is_open =
        |is: fn(&Change) -> bool| verdict.is_none_or(|verdict| verdict.open.iter().any(is));
    // In VESA the further lanes carry the top bits, so a dark picture leaves them idle. It then
    // seems to be a brighter one of fewer bits, which seldom just reaches its white.
    let is_bright = picture
        .pixels
        .as_flattened()
        .iter()
        .any(|&level| level >= 960);
    let may_be_deeper = picture.depth < Depth::Ten && link.format == Format::Vesa;
    let ports = link.port_order.len();
    let keys = [
        (
            "depth",
            has_idle_lanes || verdict.is_none() || (may_be_deeper && !is_bright),
        ),
        (
            "format",
            picture.depth > Depth::Six && is_open(|c| matches!(c, Change::Mapping(..))),
        ),
        (
            "port_order",
            ports > 1 && is_open(|c| matches!(c, Change::Arrange(..))),
        ),
        (
            "swapped_pairs",
            has_idle_lanes || is_open(|c| matches!(c, Change::Invert(..))),
        ),
        (
            "exchanged_lanes",
            is_open(|c| matches!(c, Change::Exchange(..) | Change::Cross(..))),
        ),
        ("late_lanes", is_open(|c| matches!(c, Change::Late(..)))),
    ];
    keys.into_iter()
        .filter_map(|(key, is_unknown)| is_unknown.then_some(key))
        .collect()
}
