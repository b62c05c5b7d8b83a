// A model of the ECP5's input delay: 128 taps, which stop at either end. Times are in picoseconds.

/* verilator lint_off UNUSEDPARAM */
module DELAYF #(
    parameter DEL_MODE = "USER_DEFINED",
    parameter DEL_VALUE = 0
) (
    input  wire A, LOADN, MOVE, DIRECTION,
    output reg  Z = 1'b0,
    output wire CFLAG
);
    /* verilator lint_on UNUSEDPARAM */

    localparam TAP_PS = 25;
    localparam FIXED_PS = 200;

    // The tap is unknown until LOADN has been pulsed.
    integer tap;
    initial tap = $random & 127;

    assign CFLAG = tap == (DIRECTION ? 0 : 127);

    always @(negedge MOVE or negedge LOADN) begin
        if (!LOADN) tap <= DEL_VALUE;
        else if (!CFLAG) tap <= DIRECTION ? tap - 1 : tap + 1;
    end

    // A transport delay: several edges can be on their way at once.
    always @(posedge A) Z <= #(FIXED_PS + TAP_PS * tap) 1'b1;
    always @(negedge A) Z <= #(FIXED_PS + TAP_PS * tap) 1'b0;
endmodule
