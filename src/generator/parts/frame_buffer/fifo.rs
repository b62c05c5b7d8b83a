use crate::gateware::kit::*;

/// An asynchronous FIFO of 512 words, whose oldest word waits at its output. It has no reset.
///
/// Its counts wrap at 1024. Each side sees the other's a few clocks late.
#[macro_rules_derive(Module!)]
#[derive(LogicBlock, Default)]
pub struct Fifo<const N: usize> {
    /// The clock of the next five ports. It may stop.
    pub in_clk: Signal<In, Clock>,
    /// Stores `in_word`. There must be room.
    pub push: Signal<In, Bit>,
    /// The word to store.
    pub in_word: Signal<In, Bits<N>>,
    /// There is room for few more words. Four may still follow.
    pub is_full: Signal<Out, Bit>,
    /// The words that have been stored.
    pub given: Signal<Out, Bits<10>>,
    /// The words that have left the memory.
    pub taken: Signal<Out, Bits<10>>,
    /// The clock of the ports below.
    pub clk: Signal<In, Clock>,
    /// With `is_valid`: the reader is done with `word`.
    pub pop: Signal<In, Bit>,
    /// The oldest word.
    pub word: Signal<Out, Bits<N>>,
    /// There is one.
    pub is_valid: Signal<Out, Bit>,
    /// `given`, on this clock.
    pub arrived: Signal<Out, Bits<10>>,
    memory: DualClockRam<N>,
    stored: DFF<Bits<10>>,
    fetched: DFF<Bits<10>>,
    to_reader: GrayCrossing,
    to_writer: GrayCrossing,
    level: DFF<Bits<10>>,
    full: DFF<Bit>,
    advances: Signal<Local, Bit>,
    has_word: DFF<Bit>,
    /// Bits above the counts' width.
    unused: Unused,
    _parameters: Parameters,
}

impl<const N: usize> Fifo<N> {
    pub fn new() -> Self {
        Self {
            memory: DualClockRam::new(512, 1),
            to_reader: GrayCrossing::up_to(1023),
            to_writer: GrayCrossing::up_to(1023).pipelined(),
            _parameters: Parameters::default().width(N, &["in_word", "word"]),
            ..Self::default()
        }
    }
}

impl<const N: usize> Logic for Fifo<N> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, in_clk, stored, level, full);
        dff_setup!(self, clk, fetched, has_word);
        self.to_reader.in_clk.next = self.in_clk.val();
        self.to_reader.in_count.next = bit_cast::<16, 10>(self.stored.q.val());
        self.to_reader.clk.next = self.clk.val();
        self.to_writer.in_clk.next = self.clk.val();
        self.to_writer.in_count.next = bit_cast::<16, 10>(self.fetched.q.val());
        self.to_writer.clk.next = self.in_clk.val();
        self.given.next = self.stored.q.val();
        self.taken.next = self.to_writer.count.val().get_bits::<10>(0);
        self.arrived.next = self.to_reader.count.val().get_bits::<10>(0);

        self.level.d.next = self.stored.q.val() - self.taken.val();
        self.full.d.next = self.level.q.val() >= 504;
        self.is_full.next = self.full.q.val();
        self.memory.in_clk.next = self.in_clk.val();
        self.memory.write.next = self.push.val();
        self.memory.write_address.next = bit_cast::<16, 10>(self.stored.q.val());
        self.memory.write_data[0].next = self.in_word.val();
        if self.push.val() {
            self.stored.d.next = self.stored.q.val() + 1;
        }

        self.advances.next = self.pop.val() || !self.has_word.q.val();
        self.memory.clk.next = self.clk.val();
        self.memory.read.next = self.advances.val();
        self.memory.address.next = bit_cast::<16, 10>(self.fetched.q.val());
        if self.advances.val() {
            self.has_word.d.next = self.fetched.q.val() != self.arrived.val();
            if self.fetched.q.val() != self.arrived.val() {
                self.fetched.d.next = self.fetched.q.val() + 1;
            }
        }
        self.word.next = self.memory.data[0].val();
        self.is_valid.next = self.has_word.q.val();
        self.unused.next = self.to_reader.count.val().into();
        self.unused.next = self.to_writer.count.val().into();
    }
}
