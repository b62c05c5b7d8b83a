use crate::gateware::kit::*;

/// Brings a counter to another clock as a Gray code. Latency: 1 clock of `in_clk`, and 3 of `clk`.
///
/// One bit changes at a time, so `count` is always a value that the counter has had.
#[macro_rules_derive(Module!)]
#[derive(LogicBlock, Default)]
pub struct GrayCrossing {
    /// The clock of `in_count`. It may stop.
    pub in_clk: Signal<In, Clock>,
    /// It rises by at most 1 in a clock, and wraps at a power of two.
    pub in_count: Signal<In, Bits<16>>,
    /// The clock of `count`.
    pub clk: Signal<In, Clock>,
    /// The counter, a little later.
    pub count: Signal<Out, Bits<16>>,
    gray: Narrow<16>,
    /// May go metastable, so nothing else reads it.
    first: Narrow<16>,
    second: Narrow<16>,
    /// The steps of the conversion to binary.
    folded: [Signal<Local, Bits<16>>; 3],
    is_pipelined: Param<Bit>,
    halfway: Narrow<16>,
    binary: Narrow<16>,
    /// Bits above the counter's width.
    unused: Unused,
}

impl GrayCrossing {
    pub fn up_to(largest: u32) -> Self {
        Self {
            gray: Narrow::up_to(largest),
            first: Narrow::up_to(largest).synchronising(),
            second: Narrow::up_to(largest).synchronising(),
            halfway: Narrow::up_to(largest),
            binary: Narrow::up_to(largest),
            ..Self::default()
        }
    }

    /// One clock of `clk` more, for a fast one: yosys makes a chain of the conversion.
    pub fn pipelined(self) -> Self {
        Self {
            is_pipelined: Param::new(true),
            ..self
        }
    }
}

impl Logic for GrayCrossing {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, in_clk, gray);
        dff_setup!(self, clk, first, second, halfway, binary);
        self.gray.d.next = self.in_count.val() ^ (self.in_count.val() >> 1);
        self.first.d.next = self.gray.q.val();
        self.second.d.next = self.first.q.val();
        self.folded[0].next = self.second.q.val() ^ (self.second.q.val() >> 1);
        self.folded[1].next = self.folded[0].val() ^ (self.folded[0].val() >> 2);
        self.halfway.d.next = self.folded[1].val();
        if self.is_pipelined.val() {
            self.folded[2].next = self.halfway.q.val() ^ (self.halfway.q.val() >> 4);
        } else {
            self.folded[2].next = self.folded[1].val() ^ (self.folded[1].val() >> 4);
        }
        self.binary.d.next = self.folded[2].val() ^ (self.folded[2].val() >> 8);
        self.count.next = self.binary.q.val();
        self.unused.next = self.in_count.val().into();
        for i in 0..3 {
            self.unused.next = self.folded[i].val().into();
        }
    }
}
