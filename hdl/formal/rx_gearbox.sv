// From any state, the 4:7 gearbox's words are the bits that came in, each once and in order.

module rx_gearbox_proof (
    input wire       clk,
    input wire [7:0] nibbles                  // Two lanes.
);
    wire [13:0] words;
    wire        valid;

    quadlink_rx_gearbox gearbox (.*);

    reg [3:0] clocks = 0;
    reg       was_valid, was_following = 0;
    reg [3:0] was_newer;
    // Once in seven clocks two words come in a row, and the second ends with a nibble.
    wire is_following = was_following || (clocks > 3 && valid && was_valid);
    // Bits that came in after the last word's last. Only a word's seven ever come off this count.
    wire [4:0] newer = was_following ? was_newer + 4 - (valid ? 7 : 0) : 4;

    always @(posedge clk) begin
        if (clocks < 11) clocks <= clocks + 1;
        {was_valid, was_following, was_newer} <= {valid, is_following, newer[3:0]};
    end

    always @* begin
        if (clocks == 11) starts: assert (is_following);
        if (is_following) keeps_up: assert (newer >= 4 && newer <= 10);
        gives_a_word: cover (was_following && valid && words == 14'h1234);
    end

    genvar lane;
    for (lane = 0; lane < 2; lane = lane + 1) begin : each
        reg [16:0] history;                   // The newest bit highest.
        always @(posedge clk) history <= {nibbles[4 * lane +: 4], history[16:4]};
        wire is_right = words[7 * lane +: 7] == history[10 - newer +: 7];
    end

    always @* if (is_following && valid)
        every_bit_once: assert (each[0].is_right && each[1].is_right);
endmodule
