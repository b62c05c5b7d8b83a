use super::cell;
use crate::gateware::kit::*;

/// One output lane: four bits for each gear clock, through a driver that can let go.
#[macro_rules_derive(Module!)]
#[derive(LogicBlock, Default)]
pub struct OutputCell {
    /// Sends on both edges.
    pub edge_clk: Signal<In, Clock>,
    /// The clock of `nibble`.
    pub gear_clk: Signal<In, Clock>,
    /// Release it while the edge clock is stopped, so that all lanes start in step.
    pub rst: Signal<In, Bit>,
    /// Bit 0 is sent first.
    pub nibble: Signal<In, Bits<4>>,
    /// At 0 neither pin is driven. A driven pair always has one pin high.
    pub enable: Signal<In, Bit>,
    /// The pad.
    pub pad: Signal<Out, Bit>,
}

impl Logic for OutputCell {
    fn update(&mut self) {}

    fn hdl(&self) -> Verilog {
        cell(
            "
wire serial;

ODDRX2F u_serialiser (
    .D0 (nibble[0]), .D1 (nibble[1]), .D2 (nibble[2]), .D3 (nibble[3]),
    .ECLK (edge_clk), .SCLK (gear_clk), .RST (rst), .Q (serial)
);

OBZ u_driver (.I (serial), .T (!enable), .O (pad));",
        )
    }
}
