//! A design with its SDRAM, and with the two clocks that only the frame buffer has.

use std::cell::Cell;
use std::collections::VecDeque;
use std::rc::Rc;

use anyhow::Result;

use super::Simulator;
use crate::model::{SdramChip, SdramPins};
use crate::parts::frame_buffer::sdram::Sdram;
use crate::verilog::Port;

/// From a command to the cycle in which the chip takes it, and back, as the ECP5's cells make it.
const ROUND_TRIP_CYCLES: usize = 9;
/// A controller that has opened no row for this long has finished its test.
const QUIET_CLOCKS: u32 = 4096;

/// A chip on the ports of a design that start with `sdram_`.
pub struct MemoryBus {
    pub chip: SdramChip,
    data_pins: usize,
    on_the_way: VecDeque<u32>,
    /// `command`, `bank`, `lines`, `out_data`, `drive` and `in_data`.
    ports: [usize; 6],
}

impl MemoryBus {
    pub fn new(
        design: &dyn Simulator,
        prefix: &str,
        sdram: &Sdram,
        round_trip: usize,
    ) -> Result<Self> {
        let names = ["command", "bank", "lines", "out_data", "drive", "in_data"];
        let names = names.map(|name| format!("{prefix}{name}"));
        Ok(Self {
            chip: SdramChip::new(sdram.data_pins, sdram.mhz()),
            data_pins: sdram.data_pins,
            on_the_way: vec![0; round_trip].into(),
            ports: design.find(names.each_ref().map(String::as_str))?,
        })
    }

    /// Call it after each rise of the controller's clock.
    pub fn serve(&mut self, design: &mut dyn Simulator) {
        let [command, bank, address, data, drive] =
            [0, 1, 2, 3, 4].map(|it| design.get(self.ports[it]));
        let (mask, mut seen) = ((1 << self.data_pins) - 1, 0);
        for (shift, command) in [(0, command), (self.data_pins, 0)] {
            let driven = (drive == 1).then_some((data >> shift & mask) as u32);
            let output = self.chip.cycle(SdramPins {
                command: command as u8,
                bank: bank as usize,
                address: address as usize,
                data: driven,
            });
            self.on_the_way.push_back(output.or(driven).unwrap_or(0));
            seen |= u128::from(self.on_the_way.pop_front().unwrap_or(0)) << shift;
        }
        design.set(self.ports[5], seen);
    }
}

/// Answers the design after each rise of `memory_clk`, and gives the first rule that was broken.
pub type Memory = Box<dyn FnMut(&mut dyn Simulator) -> Option<&'static str>>;

struct OwnClock {
    port: usize,
    /// Its periods in one of the leading clock's, and those that are due.
    ratio: f64,
    due: f64,
    is_high: bool,
}

/// Whoever drives it need not know of those two clocks. Their edges join those of the others,
/// which saves most of the simulator's work, and keep their rates.
pub struct WithMemory {
    design: Box<dyn Simulator>,
    memory: Memory,
    violation: Option<&'static str>,
    leader: (usize, bool),
    /// The memory's, and the work clock.
    clocks: [OwnClock; 2],
    /// How fast the memory runs: 1 is as planned.
    pub speed: Rc<Cell<f64>>,
}

impl WithMemory {
    /// For a design that holds the controller. The memory is trained and tested first.
    pub fn new(mut design: Box<dyn Simulator>, sdram: &Sdram, leader: (&str, f64)) -> Result<Self> {
        let mut bus = MemoryBus::new(&*design, "sdram_", sdram, ROUND_TRIP_CYCLES)?;
        let (clk, most, mut quiet) = (design.port("memory_clk")?, 4 * u64::from(sdram.bursts()), 0);
        while quiet < QUIET_CLOCKS && bus.chip.violation.is_none() && bus.chip.activations < most {
            let before = bus.chip.activations;
            design.tick(clk);
            bus.serve(&mut *design);
            let is_quiet = before > 0 && before == bus.chip.activations;
            quiet = if is_quiet { quiet + 1 } else { 0 };
        }
        let memory = move |design: &mut dyn Simulator| {
            bus.serve(design);
            bus.chip.violation
        };
        Self::served_by(design, Box::new(memory), sdram, leader)
    }

    /// `leader` is a clock that never stops, and its rate.
    pub fn served_by(
        design: Box<dyn Simulator>,
        memory: Memory,
        sdram: &Sdram,
        (leader, mhz): (&str, f64),
    ) -> Result<Self> {
        let [leader, memory_clk, work_clk] = design.find([leader, "memory_clk", "work_clk"])?;
        let clock = |port, own_mhz: f64| OwnClock {
            port,
            ratio: own_mhz / mhz,
            due: 0.0,
            is_high: true,
        };
        Ok(Self {
            design,
            memory,
            violation: None,
            leader: (leader, false),
            clocks: [
                clock(memory_clk, sdram.mhz() / 2.0),
                clock(work_clk, sdram.work_mhz()),
            ],
            speed: Rc::new(Cell::new(1.0)),
        })
    }
}

impl Simulator for WithMemory {
    fn ports(&self) -> &[Port] {
        self.design.ports()
    }

    fn write(&mut self, port: usize, bytes: &[u8]) {
        let is_high = bytes == [1];
        if port == self.leader.0 && !std::mem::replace(&mut self.leader.1, is_high) && is_high {
            let [memory, work] = &mut self.clocks;
            memory.due += memory.ratio * self.speed.get();
            work.due += work.ratio;
        }
        self.design.write(port, bytes);
    }

    fn read(&mut self, port: usize) -> &[u8] {
        self.design.read(port)
    }

    fn settle(&mut self) {
        loop {
            for clock in &mut self.clocks {
                clock.is_high = !clock.is_high && clock.due >= 1.0;
                clock.due -= f64::from(u8::from(clock.is_high));
                self.design.write(clock.port, &[clock.is_high.into()]);
            }
            self.design.settle();
            if self.clocks[0].is_high {
                self.violation = (self.memory)(&mut *self.design);
            }
            if self.clocks.iter().all(|clock| clock.due < 3.0) {
                return;
            }
        }
    }

    fn dump(&mut self, time: u64) {
        self.design.dump(time);
    }

    fn objection(&self) -> Option<&'static str> {
        self.violation
    }
}
