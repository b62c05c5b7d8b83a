// A model of the ECP5's 1:4 input cell. Q0 is the oldest bit. ALIGNWD is not modelled.
//
// Each cell counts edge clocks by itself, from a random start. Cells agree on where a nibble
// begins only after a common reset.

module IDDRX2F (
    input  wire D, ECLK, SCLK, RST, ALIGNWD,
    output reg  Q0, Q1, Q2, Q3
);
    reg       at_rise = 1'b0;
    reg [1:0] older = 2'd0;
    reg [3:0] nibble = 4'd0;
    reg       second_half;
    initial second_half = ^$random;

    always @(posedge ECLK) at_rise <= D;

    always @(negedge ECLK or posedge RST) begin
        if (RST) begin
            second_half <= 1'b0;
        end else begin
            second_half <= !second_half;
            older <= {D, at_rise};
            if (second_half) nibble <= {D, at_rise, older};
        end
    end

    always @(posedge SCLK) {Q3, Q2, Q1, Q0} <= nibble;

    wire unused = ALIGNWD;
endmodule
