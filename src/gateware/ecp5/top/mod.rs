//! The tops of the stock bitstreams. Their ports are the board's pins.

mod front_end;
mod housekeeping;
mod rx_top;

pub use rx_top::RxTop;
