use crate::gateware::kit::*;

/// What a memory is made of.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Storage {
    /// Whatever synthesis likes.
    #[default]
    Any,
    Luts,
}

/// A memory with one port to write and one to read, each with its own clock.
#[macro_rules_derive(Module!)]
#[derive(LogicBlock, Default)]
pub struct Memory<const N: usize> {
    /// The clock of the three inputs below.
    pub write_clk: Signal<In, Clock>,
    /// Stores `write_data`.
    pub write: Signal<In, Bit>,
    /// Where to store it. Bits beyond the depth are ignored.
    pub write_address: Signal<In, Bits<16>>,
    /// The word.
    pub write_data: Vec<Signal<In, Bits<N>>>,
    /// The clock of the ports below.
    pub read_clk: Signal<In, Clock>,
    /// Loads `read_data`.
    pub read: Signal<In, Bit>,
    /// It must not be the word that is being written.
    pub read_address: Signal<In, Bits<16>>,
    /// The word, from the clock after `read`.
    pub read_data: Vec<Signal<Out, Bits<N>>>,
    _words: Plain<Vec<Vec<Bits<N>>>>,
    _storage: Plain<Storage>,
}

impl<const N: usize> Memory<N> {
    /// `depth` words, a power of two from 2 to 32768, of `elements` times N bits.
    pub fn new(elements: usize, depth: usize, storage: Storage) -> Self {
        assert!(depth.is_power_of_two() && (2..=32768).contains(&depth));
        Self {
            write_data: several(elements),
            read_data: several(elements),
            _words: Plain(each(depth, || several(elements))),
            _storage: Plain(storage),
            ..Self::default()
        }
    }
}

impl<const N: usize> Logic for Memory<N> {
    fn update(&mut self) {
        let words = &mut self._words.0;
        let [read, write] =
            [&self.read_address, &self.write_address].map(|a| a.val().index() % words.len());
        if self.read_clk.pos_edge() && self.read.val() {
            for (signal, &element) in self.read_data.iter_mut().zip(&words[read]) {
                signal.next = element;
            }
        }
        if self.write_clk.pos_edge() && self.write.val() {
            words[write] = self.write_data.iter().map(|signal| signal.val()).collect();
        }
    }

    fn hdl(&self) -> Verilog {
        let (width, depth) = (N * self.write_data.len(), self._words.0.len());
        let (top, last, bits) = (width - 1, depth - 1, depth.ilog2());
        let high = bits - 1;
        let style = match self._storage.0 {
            Storage::Any => "",
            Storage::Luts => r#"(* ram_style = "distributed" *)"#,
        };
        Verilog::Custom(format!(
            r#"{style}
reg [{top}:0] words [0:{last}];
reg [{top}:0] word = {width}'d0;

always @(posedge write_clk) begin
    if (write) words[write_address[{high}:0]] <= write_data;
end

always @(posedge read_clk) begin
    if (read) word <= words[read_address[{high}:0]];
end

assign read_data = word;

wire unused = &{{1'b0, write_address[15:{bits}], read_address[15:{bits}]}};"#
        ))
    }
}
