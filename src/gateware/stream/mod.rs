//! AXI4-Stream video in and out, and the cores with it.

mod rx_stream;
mod stream_in;
mod stream_out;
mod tx_stream;

pub use rx_stream::RxStream;
use stream_in::StreamIn;
use stream_out::StreamOut;
pub use tx_stream::TxStream;

/// Bytes in `tdata`: whole pixels, padded to a whole byte.
fn data_bytes(ports: usize) -> usize {
    (30 * ports).div_ceil(8)
}

/// For each bit of a pixel in `tdata`, its bit in a core's pixel.
///
/// AXI4-Stream video has green lowest, then blue, then red.
fn pixel_bits() -> impl Iterator<Item = usize> {
    (10..20).chain(0..10).chain(20..30)
}
