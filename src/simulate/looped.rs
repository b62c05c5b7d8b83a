//! The loopback with its outputs joined to its inputs, as a portable core or at a board's pads.

use std::collections::VecDeque;

use anyhow::Result;
use serde::Serialize;

use super::Simulator;
use super::bus::{pack_lanes, unpack_lanes};
use super::pads::Pads;
use crate::model::{Channel, Edge};
use crate::spec::{Panel, SLOTS};

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct Counts {
    pub signal_ok: bool,
    /// For each port, the wrong words on lanes A to E.
    pub lane_errors: Vec<Vec<u16>>,
    pub losses: u16,
}

/// The cable between a board's pads.
pub struct Jumpers {
    pub pads: Pads,
    /// For each pad.
    pub delays_ps: Vec<u64>,
    edges: VecDeque<Edge>,
    levels: u128,
}

pub struct Looped {
    pub simulator: Box<dyn Simulator>,
    pub channel: Channel,
    /// `None` for the portable core.
    pub jumpers: Option<Jumpers>,
    panel: Panel,
}

impl Looped {
    /// `panel` has the loopback's ports, and `skew_bits` a delay for each.
    pub fn new(
        mut simulator: Box<dyn Simulator>,
        panel: &Panel,
        skew_bits: &[u32],
    ) -> Result<Self> {
        let mut channel = Channel::default();
        channel.delays[..skew_bits.len()].copy_from_slice(skew_bits);
        let bit_ps = 1e6 / panel.timing.clock_mhz.typ / SLOTS as f64;
        let delays = panel
            .wired_lanes()
            .map(|(port, _)| 1000 + (f64::from(skew_bits[port]) * bit_ps) as u64);
        let jumpers = match simulator.port("lvds_out") {
            Ok(_) => Some(Jumpers {
                pads: Pads::new(&mut *simulator, panel.depth.data_lanes())?,
                delays_ps: delays.collect(),
                edges: VecDeque::new(),
                levels: 0,
            }),
            Err(_) => simulator.set_named("run", 1).map(|()| None)?,
        };
        Ok(Self {
            simulator,
            channel,
            jumpers,
            panel: panel.clone(),
        })
    }

    /// Runs for about this many pixel clocks.
    pub fn run(&mut self, clocks: u64) -> Result<()> {
        let simulator = &mut *self.simulator;
        let Some(jumpers) = &mut self.jumpers else {
            let [tx_clk, clk, sent, lanes] =
                simulator.find(["tx_clk", "clk", "sent_lanes", "lanes"])?;
            for _ in 0..clocks {
                let bytes = simulator.read(sent);
                let (count, carried) = (bytes.len(), self.channel.carry(unpack_lanes(bytes)));
                simulator.write(lanes, &pack_lanes(&carried)[..count]);
                simulator.tick(tx_clk);
                simulator.tick(clk);
            }
            return Ok(());
        };
        let lvds_out = simulator.port("lvds_out")?;
        let until_ps =
            jumpers.pads.time_ps + (clocks as f64 * 1e6 / self.panel.timing.clock_mhz.typ) as u64;
        while jumpers.pads.step(simulator, &mut jumpers.edges, until_ps) {
            let levels = simulator.get(lvds_out);
            let changed = std::mem::replace(&mut jumpers.levels, levels) ^ levels;
            for (pad, delay) in jumpers
                .delays_ps
                .iter()
                .enumerate()
                .filter(|(pad, _)| changed >> pad & 1 == 1)
            {
                let edge = Edge {
                    time_ps: jumpers.pads.time_ps + delay,
                    pad,
                    level: levels >> pad & 1 == 1,
                };
                let place = jumpers
                    .edges
                    .partition_point(|other| other.time_ps <= edge.time_ps);
                jumpers.edges.insert(place, edge);
            }
        }
        Ok(())
    }

    pub fn counts(&mut self) -> Result<Counts> {
        let [errors, signal_ok] = self.simulator.find(["errors", "signal_ok"])?;
        let bytes = self.simulator.read(errors).as_chunks().0;
        let mut counts: Vec<u16> = bytes.iter().map(|&pair| u16::from_le_bytes(pair)).collect();
        Ok(Counts {
            signal_ok: self.simulator.get(signal_ok) == 1,
            losses: counts.pop().unwrap_or(0),
            lane_errors: counts.chunks(5).map(<[u16]>::to_vec).collect(),
        })
    }
}
