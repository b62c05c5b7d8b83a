// The remapper and the depth selector together equal the mapping table, for every word.

module remapper_proof #(
    parameter DEPTH = 10
) (
    input wire        clk,
    input wire [34:0] word,
    input wire        jeida,
    input wire        ten_bit
);
    wire [29:0] pixel, widened;
    reg         late_ten_bit;

    quadlink_remapper remapper (.*);
    quadlink_depth_selector selector (.ten_bit(late_ten_bit), .*);

    // The table: a row for each lane, slot 0 first. `x` is spare, or no colour.
    wire [6:0] a, b, c, d, e;
    reg  [9:0] R, G, B;
    reg  [2:0] x;
    wire [3:0] depth = DEPTH == 10 && !ten_bit ? 8 : DEPTH;
    assign {e, d, c, b, a} = word;

    always @* begin
        {R, G, B} = 0;
        if (jeida && depth == 10) begin
            {G[4], R[9], R[8], R[7], R[6], R[5], R[4]} = a;
            {B[5], B[4], G[9], G[8], G[7], G[6], G[5]} = b;
            {x[2], x[1], x[0], B[9], B[8], B[7], B[6]} = c;
            {x[0], B[3], B[2], G[3], G[2], R[3], R[2]} = d;
            {x[0], B[1], B[0], G[1], G[0], R[1], R[0]} = e;
        end else if (jeida && depth == 8) begin
            {G[2], R[7], R[6], R[5], R[4], R[3], R[2]} = a;
            {B[3], B[2], G[7], G[6], G[5], G[4], G[3]} = b;
            {x[2], x[1], x[0], B[7], B[6], B[5], B[4]} = c;
            {x[0], B[1], B[0], G[1], G[0], R[1], R[0]} = d;
        end else begin
            {G[0], R[5], R[4], R[3], R[2], R[1], R[0]} = a;
            {B[1], B[0], G[5], G[4], G[3], G[2], G[1]} = b;
            {x[2], x[1], x[0], B[5], B[4], B[3], B[2]} = c;
            {x[0], B[7], B[6], G[7], G[6], R[7], R[6]} = d;
            {x[0], B[9], B[8], G[9], G[8], R[9], R[8]} = e;
        end
    end

    function [9:0] widen(input [9:0] level, input [3:0] bits);
        widen = bits == 10 ? level
            : bits == 8 ? {level[7:0], level[7:6]} : {level[5:0], level[5:2]};
    endfunction

    reg [29:0] expected, late_expected;
    reg [1:0]  started = 0;

    always @(posedge clk) begin
        late_ten_bit <= ten_bit;
        expected <= {widen(R, depth), widen(G, depth), widen(B, depth)};
        late_expected <= expected;
        started <= {started[0], 1'b1};
    end

    always @* if (started[1]) begin
        equals_the_table: assert (widened == late_expected);
        shows_magenta: cover (widened == {10'd1023, 10'd0, 10'd1023});
    end
endmodule
