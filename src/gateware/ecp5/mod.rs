//! The ECP5's pads and clocks: the only gateware that names a vendor cell.

mod cells;
mod clock_switch;
mod crossing;
mod edge_clocks;
mod eye_trainer;
mod rehearsal;
mod ring;
mod rx_gearbox;
mod rx_lane_gear;
mod rx_phy;
mod startup;
pub mod top;
mod training;
mod tx_gearbox;
mod tx_lane_gear;
mod tx_phy;

pub use crossing::Crossing;
pub use eye_trainer::EyeTrainer;
pub use rehearsal::Rehearsal;
pub use rx_gearbox::RxGearbox;
use rx_phy::RxPhy;
pub use startup::Startup;
use training::Training;
pub use tx_gearbox::TxGearbox;
use tx_phy::TxPhy;
