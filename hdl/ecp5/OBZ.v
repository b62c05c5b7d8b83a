// A model of the ECP5's output driver. A pad that is let go reads 0, as its far end would pull it.

module OBZ (
    input  wire I, T,
    output wire O
);
    assign O = I && !T;
endmodule
