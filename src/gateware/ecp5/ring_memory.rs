use crate::gateware::kit::*;

/// Sixteen words in LUTs, written in one clock and read in another.
#[macro_rules_derive(Module!)]
#[derive(LogicBlock, Default)]
pub struct RingMemory {
    /// The clock of the three inputs below.
    pub write_clk: Signal<In, Clock>,
    /// Stores `write_data`.
    pub write: Signal<In, Bit>,
    /// Where to store it.
    pub write_address: Signal<In, Bits<4>>,
    /// Seven bits a lane.
    pub write_data: Vec<Signal<In, Bits<7>>>,
    /// The clock of the ports below.
    pub read_clk: Signal<In, Clock>,
    /// Loads `read_data`.
    pub read: Signal<In, Bit>,
    /// It must not be the word that is being written.
    pub read_address: Signal<In, Bits<4>>,
    /// The word, from the clock after `read`.
    pub read_data: Vec<Signal<Out, Bits<7>>>,
    _words: Plain<Vec<[Bits<7>; 16]>>,
}

impl RingMemory {
    pub fn new(lanes: usize) -> Self {
        Self {
            write_data: several(lanes),
            read_data: several(lanes),
            _words: Plain(several(lanes)),
            ..Self::default()
        }
    }
}

impl Logic for RingMemory {
    fn update(&mut self) {
        for (lane, words) in self._words.0.iter_mut().enumerate() {
            if self.read_clk.pos_edge() && self.read.val() {
                self.read_data[lane].next = words[self.read_address.val().index()];
            }
            if self.write_clk.pos_edge() && self.write.val() {
                words[self.write_address.val().index()] = self.write_data[lane].val();
            }
        }
    }

    fn hdl(&self) -> Verilog {
        let width = 7 * self.write_data.len();
        let top = width - 1;
        Verilog::Custom(format!(
            r#"
(* ram_style = "distributed" *)
reg [{top}:0] words [0:15];
reg [{top}:0] word = {width}'d0;

always @(posedge write_clk) begin
    if (write) words[write_address] <= write_data;
end

always @(posedge read_clk) begin
    if (read) word <= words[read_address];
end

assign read_data = word;"#
        ))
    }
}
