//! The link in time: when each wire changes its level.

use std::collections::VecDeque;

use super::{Lanes, MAX_PORTS};
use crate::spec::{LANES_PER_PORT, Lane, Panel, SLOTS};

/// A change on one pad, counted as in [`Panel::wired_lanes`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    pub time_ps: u64,
    pub pad: usize,
    pub level: bool,
}

/// How the signal falls short of the ideal. UI is one bit time.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Impairments {
    /// The clock's peak deviation, as a share of its rate. It sweeps in a triangle.
    pub spread: f64,
    /// Each port's delay.
    pub port_skew_ui: [f64; MAX_PORTS],
    /// Data lanes are early and late by this much in turn, against their clock lane.
    pub lane_skew_ui: f64,
    /// Every edge, the clock's too, falls anywhere within this span.
    pub jitter_ui: f64,
    /// Data is noise further than this from the bit's centre, as the clock lane gives it.
    pub valid_ps: Option<f64>,
}

impl Impairments {
    const SPREAD_HZ: f64 = 50e3;

    /// The limits of the built-in panels' datasheets, all at once.
    pub const WORST_CASE: Self = Self {
        spread: 0.01,
        port_skew_ui: [0.0, 1.0, 0.35, 0.7],
        lane_skew_ui: 0.25,
        jitter_ui: 0.0,
        valid_ps: Some(360.0),
    };
}

pub struct Wires {
    pub clock_mhz: f64,
    pub impairments: Impairments,
    /// Edges still to come, in order.
    pub edges: VecDeque<Edge>,
    /// No edge that is sent from now on comes before this.
    pub now_ps: f64,
    pads: Vec<(usize, Lane)>,
    levels: [[bool; LANES_PER_PORT]; MAX_PORTS],
    random: fastrand::Rng,
}

impl Wires {
    /// Edges that come early must still be in the future.
    const LEAD_UI: f64 = 2.0;

    /// The seed also sets the link's phase against the board's oscillator.
    pub fn new(panel: &Panel, seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        Self {
            clock_mhz: panel.timing.clock_mhz.typ,
            impairments: Impairments::default(),
            edges: VecDeque::new(),
            now_ps: 1e5 * random.f64(),
            pads: panel.wired_lanes().collect(),
            levels: Default::default(),
            random,
        }
    }

    /// Adds the edges of one clock.
    pub fn send(&mut self, lanes: &Lanes) {
        let Impairments {
            spread,
            port_skew_ui,
            lane_skew_ui,
            jitter_ui,
            valid_ps,
        } = self.impairments;
        let sweep = (self.now_ps * 1e-12 * Impairments::SPREAD_HZ).fract();
        let mhz = self.clock_mhz * (1.0 + spread * (4.0 * (sweep - 0.5).abs() - 1.0));
        let ui = 1e6 / mhz / SLOTS as f64;
        for (pad, &(port, lane)) in self.pads.iter().enumerate() {
            let (skew, valid) = match lane {
                Lane::Clock => (0.0, None),
                _ if (port + lane as usize).is_multiple_of(2) => (lane_skew_ui, valid_ps),
                _ => (-lane_skew_ui, valid_ps),
            };
            let level = &mut self.levels[port][lane as usize];
            let mut change = |time_ps: f64, to: bool| {
                if std::mem::replace(level, to) != to {
                    self.edges.push_back(Edge {
                        time_ps: time_ps as u64,
                        pad,
                        level: to,
                    });
                }
            };
            for slot in 0..SLOTS {
                let start = self.now_ps + (Self::LEAD_UI + port_skew_ui[port] + slot as f64) * ui;
                let edge = start + (skew + jitter_ui * (self.random.f64() - 0.5)) * ui;
                let bit = lanes[port][lane as usize] >> slot & 1 == 1;
                match valid {
                    None => change(edge, bit),
                    Some(valid) => {
                        change(edge.min(start - ui / 2.0 + valid), self.random.bool());
                        change(edge.max(start + ui / 2.0 - valid), bit);
                    }
                }
            }
        }
        self.edges.make_contiguous().sort_unstable();
        self.now_ps += SLOTS as f64 * ui;
    }
}
