use super::cell;
use crate::gateware::kit::*;

/// Puts the edge clock on its own network, where it can be stopped, and divides it by two.
#[macro_rules_derive(Module!)]
#[derive(LogicBlock, Default)]
pub struct EdgeGate {
    /// From the PLL.
    pub source: Signal<In, Clock>,
    /// Stops `edge_clk` within four periods. Any clock.
    pub stop: Signal<In, Bit>,
    /// Resets the divider. Release it while the clock is stopped.
    pub rst: Signal<In, Bit>,
    /// For the I/O cells alone: two bits a period.
    pub edge_clk: Signal<Out, Clock>,
    /// Four bits a period.
    pub gear_clk: Signal<Out, Clock>,
    _both_sides: Plain<bool>,
}

impl EdgeGate {
    pub fn new(both_sides: bool) -> Self {
        Self {
            _both_sides: Plain(both_sides),
            ..Self::default()
        }
    }
}

impl Logic for EdgeGate {
    fn update(&mut self) {}

    fn hdl(&self) -> Verilog {
        const BRIDGE: &str = "
// The lanes are on both sides of the chip.
wire bridged;
ECLKBRIDGECS u_bridge (.CLK0 (source), .CLK1 (1'b0), .SEL (1'b0), .ECSOUT (bridged));
";
        let (bridge, input) = match self._both_sides.0 {
            true => (BRIDGE, "bridged"),
            false => ("", "source"),
        };
        cell(format!(
            r#"{bridge}
ECLKSYNCB u_gate (.ECLKI ({input}), .STOP (stop), .ECLKO (edge_clk));

CLKDIVF #(.DIV ("2.0")) u_divider (
    .CLKI (edge_clk), .RST (rst), .ALIGNWD (1'b0), .CDIVX (gear_clk)
);"#
        ))
    }
}
