//! The controller on the ECP5's cells, against a chip that keeps only its data sheet's times.

use std::collections::BTreeMap;

use quadlink::gateware::kit::Assembly;
use quadlink::model::{SdramChip, SdramPins};
use quadlink::monitor::MemoryState;
use quadlink::parts::frame_buffer::sdram::{BURST_PORT, PHY_PORTS, Sdram, sdram, sdram_phy};
use quadlink::simulate::Simulator;
use quadlink::simulate::pads::{OPTIONS, in_harness};
use quadlink::simulate::verilator::Compiler;
use quadlink::verilog::{Prefix, Printed};

use super::memory::memory_state;
use crate::support::printed;

/// Of the EM638325-6, in ps: the inputs' set-up and hold, and when a read's data comes and goes.
const SET_UP: u64 = 1500;
const HOLD: u64 = 1000;
const ACCESS: u64 = 5500;
const OUTPUT_HOLD: u64 = 2000;

fn design(chip: &Sdram) -> Printed {
    let mut top = Assembly::new("memory_top", "");
    let (memory, phy) = (
        top.add("memory", sdram(chip, 4)),
        top.add("phy", sdram_phy(chip)),
    );
    top.feed(
        &memory,
        [
            ("clk", phy.pin("memory_clk")),
            ("rst", phy.pin("memory_rst")),
        ],
    );
    for port in PHY_PORTS {
        match port {
            "in_data" => top.connect(&memory, &phy, &[port]),
            _ => top.wire(phy.pin(port), memory.pin(port).bits(0..phy.width(port))),
        }
    }
    top.ground(&memory, BURST_PORT[0]);
    top.discard(&memory, BURST_PORT[1]);
    top.discard(&memory, &["lines"]);
    top.discard(&phy, &["work_clk"]);
    top.expose(&memory, &["figures"]);
    top.expose_rest(&phy);
    let watched = [("drives", "u_phy.u_cells.driving[2]".to_owned(), 1)];
    in_harness(printed(&top), &Prefix::default(), 25.0, &watched).unwrap()
}

/// `flight_ps` is from the FPGA's cells to the chip and back.
fn trained(design: &Printed, sdram: &Sdram, flight_ps: u64) -> MemoryState {
    let pins: &mut dyn Simulator = &mut Compiler::find()
        .unwrap()
        .load(design, OPTIONS, || {})
        .unwrap();
    let names = [
        "sdram_clk",
        "sdram_command",
        "sdram_bank",
        "sdram_address",
        "sdram_data_seen",
        "drives",
    ];
    let outputs = pins.find(names).unwrap();
    let [data, is_driven] = pins.find(["sdram_data", "sdram_data_driven"]).unwrap();
    let mut chip = SdramChip::new(sdram.data_pins, sdram.mhz());
    let (mut random, mask) = (
        fastrand::Rng::with_seed(flight_ps),
        u32::MAX >> (32 - sdram.data_pins),
    );
    let mut due: BTreeMap<u64, Option<u32>> = BTreeMap::new();
    let (mut was, mut changed_ps, mut edge_ps, mut edges) = ([0; 6], 0, 0, 0_u32);
    pins.settle();
    loop {
        let next = due
            .first_key_value()
            .map_or(u64::MAX - 1, |(&time, _)| time);
        let Some(now) = pins.advance(next) else {
            let level = due.pop_first().unwrap().1;
            pins.set(is_driven, level.is_some().into());
            pins.set(data, level.unwrap_or(0).into());
            pins.settle();
            continue;
        };
        let mut seen = outputs.map(|pin| pins.get(pin));
        assert!(
            seen[5] == 0 || pins.get(is_driven) == 0,
            "both drive at {now} ps"
        );
        seen[4] *= seen[5];
        // Until the PLL has locked, the chip takes no command.
        let is_checked = chip.activations > 0;
        if seen[1..] != was[1..] {
            assert!(
                !is_checked || now >= edge_ps + HOLD,
                "a hold time at {now} ps"
            );
            changed_ps = now;
        }
        if seen[0] > was[0] {
            assert!(
                !is_checked || now >= changed_ps + SET_UP,
                "a set-up time at {now} ps"
            );
            (edge_ps, edges) = (now, edges + 1);
            let output = chip.cycle(SdramPins {
                command: if now < 20_000_000 {
                    0
                } else {
                    !seen[1] as u8 & 7
                },
                bank: seen[2] as usize,
                address: seen[3] as usize,
                data: (seen[5] == 1).then_some(seen[4] as u32),
            });
            if output.or(chip.next_output()).is_some() {
                due.insert(now + flight_ps + OUTPUT_HOLD, Some(random.u32(..) & mask));
                due.insert(now + flight_ps + ACCESS, chip.next_output());
            }
            if edges % 1024 == 0 {
                let state = memory_state(pins, sdram);
                assert_eq!(chip.violation, None, "at {now} ps");
                if state.has_passed || state.has_failed {
                    return state;
                }
                assert!(edges < 500_000, "the test does not end");
            }
        }
        was = seen;
    }
}

/// A read is valid for 3.9 ns of each 7.4, and the phases that are tried span 3.3, in steps of 185 ps.
#[test]
fn the_phase_is_found_within_the_chips_times_at_any_flight_time() {
    for (pins, flights) in [
        ([32, 2, 11], &[600, 2500, 4400, 6300][..]),
        ([16, 2, 13], &[3500]),
    ] {
        let chip = Sdram::new(pins, 25.0, 135.0);
        let design = design(&chip);
        for &flight_ps in flights {
            let state = trained(&design, &chip, flight_ps);
            println!("{flight_ps}: {state:?}");
            // From the rise of the chip's clock in the middle of a cycle, to where the pins are read.
            let is_valid = |step: &u32| {
                let rise =
                    3703.7 + (f64::from(*step) - f64::from(chip.phase_reach())) * chip.step_ps();
                (rise + (flight_ps + ACCESS) as f64).rem_euclid(7407.4) > 3500.0
            };
            let good: Vec<u32> = (0..=2 * chip.phase_reach()).filter(is_valid).collect();
            let run = good
                .chunk_by(|a, b| a + 1 == *b)
                .max_by_key(|run| run.len())
                .unwrap();
            assert!(state.has_passed, "{flight_ps}: {state:?}");
            assert!(
                (state.eye_ps / 185).abs_diff(run.len() as u32) <= 1,
                "{run:?}: {state:?}"
            );
            assert!(
                (state.phase_ps / 185).abs_diff(run[run.len() / 2]) <= 1,
                "{run:?}: {state:?}"
            );
        }
    }
}
