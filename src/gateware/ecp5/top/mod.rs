//! The tops of the stock bitstreams. Their ports are the board's pins.

mod front_end;
mod housekeeping;
mod loopback_top;
mod rx_top;
mod tcon_top;
mod tx_top;

pub use loopback_top::LoopbackTop;
pub use rx_top::RxTop;
pub use tcon_top::TconTop;
pub use tx_top::TxTop;
