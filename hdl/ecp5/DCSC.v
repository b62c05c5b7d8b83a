// A model of the ECP5's clock selector with MODESEL high, where it switches at once.
// The glitchless mode is not modelled, and gives no clock.

module DCSC (
    input  wire CLK0, CLK1, SEL0, SEL1, MODESEL,
    output wire DCSOUT
);
    assign DCSOUT = MODESEL && SEL0 != SEL1 && (SEL1 ? CLK1 : CLK0);
endmodule
