// A model of the ECP5's bridge, which takes an edge clock to both sides of the chip.

module ECLKBRIDGECS (
    input  wire CLK0, CLK1, SEL,
    output wire ECSOUT
);
    assign ECSOUT = SEL ? CLK1 : CLK0;
endmodule
