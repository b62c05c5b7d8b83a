//! From figures to causes. Each step trusts the ones before it, so the first that objects is the last.

use std::collections::BTreeSet;

use super::summary::PortSummary;
use super::table::rows;
use super::{Fault, Finding, Summary, picture};
use crate::spec::{Lane, Panel, SLOTS};

/// The share of a bit time that the datasheets promise to be valid: 720 ps at 74.25 MHz.
const NARROWEST_EYE_UI: f64 = 0.375;

pub fn diagnose(summary: &Summary, panel: &Panel) -> Vec<Finding> {
    let panel = match summary.losses {
        Some(_) => &panel.looped(summary.ports.len()),
        None => panel,
    };
    let steps = [bitstream, clocks, lanes, size, picture::judge];
    let mut findings = (steps.iter().map(|step| step(summary, panel)))
        .find(|findings| !findings.is_empty())
        .unwrap_or_default();
    // These leave the picture as it is, or explain why it is wrong.
    if summary.has_clock && summary.ports.len() == panel.ports() {
        let has_shape = findings
            .iter()
            .all(|finding| !finding.is_fault || picture::is_about(finding));
        findings.extend(has_shape.then(|| rates(summary, panel)).flatten());
        findings.extend(signal_quality(summary, panel));
    }
    findings.sort_by_key(|finding| !finding.is_fault);
    findings
}

fn bitstream(summary: &Summary, panel: &Panel) -> Vec<Finding> {
    let (found, wanted) = (summary.ports.len(), panel.ports());
    if found != wanted {
        let text = format!(
            "The bitstream has {found} port(s), and {} has {wanted}.",
            panel.name
        );
        return vec![Finding::other(
            "other-panel",
            text,
            "Give `--panel` as it was given to `build`.",
        )];
    }
    if !summary.has_clock {
        return vec![Finding::fault(
            Fault::NoClock,
            "No clock reaches the PLL, or its rate is far from the panel's.".to_owned(),
            "Check that the source is on, and that port 1's clock also goes to the PLL's pair.",
        )];
    }
    Vec::new()
}

/// The share of a port's clock words whose number of ones lies within `ones`.
fn share(port: &PortSummary, ones: std::ops::RangeInclusive<u32>) -> f64 {
    let matching = port
        .clock_words
        .iter()
        .filter(|word| ones.contains(&word.count_ones()));
    matching.count() as f64 / port.clock_words.len().max(1) as f64
}

fn clocks(summary: &Summary, panel: &Panel) -> Vec<Finding> {
    let (mut findings, mut dead) = (Vec::new(), Vec::new());
    for (index, port) in summary
        .ports
        .iter()
        .enumerate()
        .filter(|(_, port)| !port.locked)
    {
        let pattern = (panel.link.clock_pattern as u8).count_ones();
        let ones = if panel.link.is_swapped(index, Lane::Clock) {
            7 - pattern
        } else {
            pattern
        };
        let (number, lane) = (index + 1, Lane::Clock.on(index));
        if share(port, 7 - ones..=7 - ones) > 0.6 {
            findings.push(Finding::fault(
                Fault::SwappedClock,
                format!("Port {number}'s clock is upside down, or has the other pattern."),
                format!("Exchange the wires of lane {lane}, or change `swapped_pairs` for \"{lane}\", or `clock_pattern`."),
            ));
        } else if share(port, ones - 1..=ones + 1) > 0.95 {
            findings.push(narrow_eye(index, "is too unsteady to lock on".to_owned()));
        } else {
            dead.push(number);
        }
    }
    if dead == [3, 4] {
        let text = "Ports 3 and 4 have no clock, and they share a connector.".to_owned();
        findings.push(Finding::fault(
            Fault::DeadConnector,
            text,
            "Plug in the second cable, and check that the source sends four ports.",
        ));
    } else {
        findings.extend(dead.iter().map(|number| {
            let fix =
                format!("Check the wires of lane {number}CLK, and that the source uses this port.");
            Finding::fault(Fault::DeadPort, format!("Port {number} has no clock."), fix)
        }));
    }
    findings
}

fn narrow_eye(port: usize, what: String) -> Finding {
    Finding::fault(
        Fault::NarrowEye,
        format!("Port {}'s clock {what}.", port + 1),
        "Shorten the cable and any stub, keep each pair together, and join the grounds.",
    )
}

/// The words that samples show on a lane of these ports.
fn words(summary: &Summary, lane: Lane) -> Vec<u64> {
    let all = summary.samples.iter().flatten().flatten();
    all.map(|word| word >> (SLOTS * lane as usize) & 0x7f)
        .collect()
}

fn lanes(summary: &Summary, panel: &Panel) -> Vec<Finding> {
    let ports = &summary.ports;
    if ports
        .iter()
        .all(|port| !port.moves(Lane::C) && port.active_clocks.is_none())
    {
        return vec![Finding::other(
            "no-video",
            "There is a clock, but DE never moves.".to_owned(),
            "Start the source's video, and check lane C.",
        )];
    }
    let depth = picture::selected_depth(summary, panel);
    let data_lanes = &Lane::ALL[..depth.data_lanes()];
    // A plain picture leaves lanes idle by itself.
    let is_rich = |lane: &&Lane| {
        words(summary, **lane)
            .into_iter()
            .collect::<BTreeSet<u64>>()
            .len()
            >= 12
    };
    let has_detail = data_lanes.iter().filter(is_rich).count() >= 2;
    let mut findings = Vec::new();
    for &lane in data_lanes {
        let idle: Vec<usize> = (0..ports.len())
            .filter(|&port| !ports[port].moves(lane))
            .collect();
        let words = words(summary, lane);
        let is_busy = 20
            * words
                .iter()
                .filter(|word| ![0, 0x7f].contains(word))
                .count()
            > words.len();
        if idle.len() == ports.len() && lane == Lane::E && has_detail {
            findings.push(Finding::fault(
                Fault::LaneEIdle,
                "Ten bits are selected, but lane E is idle. Unless the picture is very dark, the source sends eight.".to_owned(),
                "Pull Bit Select low, or wire lane E.",
            ));
        } else if lane == Lane::C || is_busy || (idle.len() == ports.len() && has_detail) {
            findings.extend(idle.iter().map(|&port| {
                let text = format!("Lane {} never moves, while others do.", lane.on(port));
                Finding::fault(
                    Fault::DeadLane,
                    text,
                    "Check both of its wires. A bright, colourful picture should move every lane.",
                )
            }));
        }
    }
    for (index, port) in ports.iter().enumerate() {
        let low_clocks = summary
            .line_clocks
            .zip(port.active_clocks)
            .and_then(|(line, high)| line.checked_sub(high));
        if low_clocks == Some(panel.beats()) && port.active_clocks != low_clocks {
            let lane = Lane::C.on(index);
            findings.push(Finding::fault(
                Fault::SwappedDe,
                format!(
                    "Port {}'s DE is high in the blanking and low in the picture.",
                    index + 1
                ),
                format!(
                    "Exchange the wires of lane {lane}, or change `swapped_pairs` for \"{lane}\"."
                ),
            ));
        }
    }
    findings
}

fn size(summary: &Summary, panel: &Panel) -> Vec<Finding> {
    let (Some(beats), Some(lines)) = (summary.active_clocks, summary.active_lines) else {
        let text = "No whole frame has been measured yet.".to_owned();
        return vec![Finding::note(
            "no-frame",
            text,
            "If this stays, check that the source's DE has vertical blanking.",
        )];
    };
    let ports = panel.ports() as u32;
    let table = panel.timing.h_blank_clocks;
    let blank_is_undivided = (summary.blank_clocks)
        .is_some_and(|blank| blank > table.max && table.contains(blank / ports));
    let fix = format!(
        "Set the source's clock, active and blank clocks to 1/{ports} of the whole panel's."
    );
    vec![if ports > 1 && beats == panel.width {
        let text =
            format!("Each port carries {beats} active clocks a line, which is the whole width.");
        Finding::fault(Fault::UndividedTiming, text, fix)
    } else if (beats, lines) != (panel.beats(), panel.height) {
        Finding::fault(
            Fault::WrongResolution,
            format!(
                "The picture is {} x {lines}, and the panel is {} x {}.",
                beats * ports,
                panel.width,
                panel.height
            ),
            "Set the source to the panel's size, or build for a panel file of this size.",
        )
    } else if blank_is_undivided
        && (summary.blank_clocks)
            .is_some_and(|blank| blank.is_multiple_of(ports) && blank >= ports * table.typ)
    {
        Finding::fault(
            Fault::UndividedTiming,
            format!("The horizontal blanking is {ports} times one that fits the table."),
            fix,
        )
    } else if !summary.signal_ok {
        Finding::other(
            "not-accepted",
            "Port 1 has the right size, but the core does not accept the signal.".to_owned(),
            "Bring the ports within 14 bit times of each other, and the blanking near the table.",
        )
    } else {
        return Vec::new();
    }]
}

fn rates(summary: &Summary, panel: &Panel) -> Option<Finding> {
    let outside: Vec<String> = (rows(summary, panel).into_iter().filter(|row| !row.fits))
        .map(|row| {
            format!(
                "{} is {}, not {}",
                row.name.to_lowercase(),
                row.measured,
                row.allowed
            )
        })
        .collect();
    (!outside.is_empty()).then(|| {
        let text = format!(
            "The timing is outside the panel's table: {}.",
            outside.join("; ")
        );
        Finding::fault(
            Fault::WrongRate,
            text,
            "Set the source's clock and blanking from the table.",
        )
    })
}

fn signal_quality(summary: &Summary, panel: &Panel) -> Vec<Finding> {
    let bit_ps = 1e6 / SLOTS as f64 / summary.clock_mhz.unwrap_or(panel.timing.clock_mhz.typ);
    // The delay line cannot measure all of a slow link's eye.
    let narrowest = (NARROWEST_EYE_UI * bit_ps).min(1000.0);
    let mut findings = Vec::new();
    for (index, port) in summary.ports.iter().enumerate() {
        if port.locked && f64::from(port.eye_ps) < narrowest {
            findings.push(narrow_eye(
                index,
                format!(
                    "has an eye of only {} ps, in a bit of {bit_ps:.0}",
                    port.eye_ps
                ),
            ));
        } else if port.locked && port.clock_errors > 0 {
            let text = format!(
                "Port {} had {} wrong clock words.",
                index + 1,
                port.clock_errors
            );
            findings.push(Finding::other(
                "clock-errors",
                text,
                "Look for a loose wire or a source of noise.",
            ));
        }
        let counts = Lane::ALL.into_iter().zip(port.lane_errors.iter().flatten());
        findings.extend(
            counts
                .filter(|(_, count)| **count > 0)
                .map(|(lane, count)| {
                    let text = format!(
                        "Lane {} has had {count} wrong word(s) in the loopback.",
                        lane.on(index)
                    );
                    Finding::other(
                        "lane-errors",
                        text,
                        "Check its wires and resistors, then load the board again.",
                    )
                }),
        );
    }
    findings.extend(summary.losses.filter(|&losses| losses > 0).map(|losses| {
        let text = format!("The loopback has lost its signal {losses} time(s).");
        Finding::other(
            "lane-errors",
            text,
            "Check the clock lanes and lane C, then load the board again.",
        )
    }));
    findings
}
