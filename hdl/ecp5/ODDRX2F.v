// A model of the ECP5's 4:1 output cell. D0 is sent first.
//
// Each cell counts edge clocks by itself, from a random start. Cells send a nibble at the same
// time only after a common reset.

module ODDRX2F (
    input  wire D0, D1, D2, D3, ECLK, SCLK, RST,
    output wire Q
);
    reg [3:0] nibble = 4'd0;
    reg [3:0] sending = 4'd0;
    reg       while_low = 1'b0;
    reg       second_half;
    initial second_half = ^$random;

    always @(posedge SCLK) nibble <= {D3, D2, D1, D0};

    always @(negedge ECLK or posedge RST) begin
        if (RST) begin
            second_half <= 1'b0;
        end else begin
            second_half <= !second_half;
            sending <= second_half ? nibble : sending >> 2;
        end
    end

    always @(posedge ECLK) while_low <= sending[1];

    assign Q = ECLK ? sending[0] : while_low;
endmodule
