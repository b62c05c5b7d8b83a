//! An SDR SDRAM as the frame buffer's memory: its figures, its controller and its pads.

mod blocks;
mod controller;
mod pads;
mod read_aligner;
mod tester;
mod trainer;

use crate::gateware::ecp5::VCO_MHZ;
use crate::spec::{MEMORY_MHZ, MemoryPads};
pub use blocks::{BURST_PORT, FIGURES, PHY_PORTS, sdram};
pub use controller::SdramController;
pub use pads::{MemoryPins, add_pads, sdram_phy};

/// The words of 64 bits in a burst: 1 KB, which is one row or a part of one.
pub const BURST_WORDS: u32 = 128;
/// The least clock that takes lines of 1920 + 80 pixels at 165 MHz, two pixels at a time.
const WORK_MHZ: f64 = 82.0;
/// The chip's set-up time, and 0.4 ns for the pads' skew.
const GUARD_NS: f64 = 1.9;
/// Activating a row, and precharging it after a write.
const ROW_CLOCKS: u32 = 5;

/// A chip, and the PLL that makes its clocks.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Sdram {
    pub data_pins: usize,
    pub bank_pins: usize,
    pub address_pins: usize,
    pub vco_mhz: f64,
    /// From the oscillator to the VCO, from that to the chip's clock, and to the work clock.
    multiplier: u32,
    divider: u32,
    work_divider: u32,
}

impl Sdram {
    /// At the highest clock that a PLL makes from the oscillator, up to `mhz` and its rounding.
    pub fn new(
        [data_pins, bank_pins, address_pins]: [usize; 3],
        oscillator_mhz: f64,
        mhz: f64,
    ) -> Self {
        let all = (1..=128).map(|multiplier| {
            let vco_mhz = oscillator_mhz * f64::from(multiplier);
            Self {
                data_pins,
                bank_pins,
                address_pins,
                vco_mhz,
                multiplier,
                divider: (vco_mhz / (mhz + 0.5)).ceil() as u32,
                work_divider: (vco_mhz / WORK_MHZ) as u32,
            }
        });
        let all = all.filter(|it| (VCO_MHZ[0]..=VCO_MHZ[1]).contains(&it.vco_mhz));
        // The logic on the work clock is built for no more than this.
        let all = all.filter(|it| it.work_mhz() < WORK_MHZ + 6.0);
        all.max_by(|a, b| (a.mhz().total_cmp(&b.mhz())).then(b.work_mhz().total_cmp(&a.work_mhz())))
            .expect("every allowed oscillator reaches the VCO's range")
    }

    pub fn on(pads: &MemoryPads, oscillator_mhz: f64, mhz: f64) -> Self {
        let pins = [pads.data.len(), pads.bank.len(), pads.address.len()];
        Self::new(pins, oscillator_mhz, mhz)
    }

    /// What a portable core is planned for: 8 MB on 32 data pins.
    pub fn assumed(mhz: Option<f64>) -> Self {
        Self::new([32, 2, 11], 25.0, mhz.unwrap_or(MEMORY_MHZ.typ))
    }

    pub fn mhz(&self) -> f64 {
        self.vco_mhz / f64::from(self.divider)
    }

    pub fn work_mhz(&self) -> f64 {
        self.vco_mhz / f64::from(self.work_divider)
    }

    pub fn bursts(&self) -> u32 {
        1 << (self.bank_pins + self.address_pins)
    }

    /// A step of the PLL's phase is an eighth of the VCO's period.
    pub fn step_ps(&self) -> f64 {
        1e6 / self.vco_mhz / 8.0
    }

    /// The steps to either side of the middle of a command at which the chip may take it.
    pub fn phase_reach(&self) -> u32 {
        (((500.0 / self.mhz() - GUARD_NS) * 1e3 / self.step_ps()) as u32).min(31)
    }

    /// The controller's clocks that are at least this long.
    fn clocks(&self, nanoseconds: f64) -> u32 {
        (nanoseconds * self.mhz() / 2e3).ceil() as u32
    }

    /// For 8192 refreshes in 64 ms, with some to spare for those that wait for a burst.
    pub fn refresh_interval(&self) -> u32 {
        self.clocks(7_790.0) - 1
    }

    fn refresh_clocks(&self) -> u32 {
        self.clocks(70.0)
    }

    fn data_clocks(&self) -> u32 {
        BURST_WORDS * 32 / self.data_pins as u32
    }

    pub fn burst_microseconds(&self) -> f64 {
        f64::from(self.data_clocks() + ROW_CLOCKS) * 2.0 / self.mhz()
    }

    /// What it moves if every burst is a write, the slower kind, between its refreshes.
    pub fn words_a_microsecond(&self) -> f64 {
        let refreshing = f64::from(self.refresh_clocks()) / f64::from(self.refresh_interval());
        f64::from(BURST_WORDS) / self.burst_microseconds() * (1.0 - refreshing)
    }
}
