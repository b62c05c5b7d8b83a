// From any state, the 7:4 gearbox's nibbles are the bits of the words, each once and in order.

module tx_gearbox_proof (
    input wire        clk,
    input wire [13:0] next_words              // Two lanes.
);
    reg  [13:0] words, previous;
    wire [7:0]  nibbles;
    wire        take;

    quadlink_tx_gearbox gearbox (.*);

    reg [3:0] clocks = 0;
    reg [1:0] took;
    reg       was_following = 0;
    reg [3:0] was_place;
    // Once in seven clocks two words are taken in a row, and a nibble begins with the first.
    wire is_following = was_following || (clocks > 4 && took == 2'b11);
    // Where the nibble begins in the last two words. It moves by four bits a clock, and only so.
    wire [4:0] place = was_following ? was_place + 4 - (took[0] ? 7 : 0) : 0;

    always @(posedge clk) begin
        if (take) {words, previous} <= {next_words, words};
        if (clocks < 12) clocks <= clocks + 1;
        {took, was_following, was_place} <= {took[0], take, is_following, place[3:0]};
    end

    wire [3:0] first = {words[6:0], previous[6:0]} >> place;
    wire [3:0] second = {words[13:7], previous[13:7]} >> place;

    always @* begin
        if (clocks == 12) starts: assert (is_following);
        if (is_following) begin
            keeps_up: assert (place <= 10);
            every_bit_once: assert (nibbles == {second, first});
        end
        spans_two_words: cover (was_following && place == 5 && nibbles == 8'h5a);
    end
endmodule
