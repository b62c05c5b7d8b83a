//! Vendor cells. They do nothing in rust-hdl's simulator; `hdl/ecp5/` has their models.

mod clock_mux;
mod edge_gate;
mod input_cell;
mod output_cell;
mod pll;

pub use clock_mux::ClockMux;
pub use edge_gate::EdgeGate;
pub use input_cell::InputCell;
pub use output_cell::OutputCell;
pub use pll::Pll;

use crate::gateware::kit::{Verilog, Wrapper};

fn cell(code: impl Into<String>) -> Verilog {
    Verilog::Wrapper(Wrapper {
        code: code.into(),
        cores: String::new(),
    })
}
