use crate::gateware::kit::*;

/// One lane of the 7:4 gearbox.
#[macro_rules_derive(Module!)]
#[derive(LogicBlock, Default)]
pub struct TxLaneGear {
    /// The gear clock.
    pub clk: Signal<In, Clock>,
    /// The newest word. Bit 0 is sent first.
    pub word: Signal<In, Bits<7>>,
    /// Another lane's `start`. Each has its own, as the lanes may lie all round the chip.
    pub other_start: Signal<In, Bits<7>>,
    /// One bit, for where the nibble begins: 3 is the word's first bit, and less is in the word before.
    /// From 3 up, `word` changes with the next clock.
    pub start: Signal<Out, Bits<7>>,
    /// Those four bits, one clock later.
    pub nibble: Signal<Out, Bits<4>>,
    start_reg: DFF<Bits<7>>,
    /// The end of the word before.
    tail: DFF<Bits<3>>,
    window: Signal<Local, Bits<10>>,
    chosen: Signal<Local, Bits<4>>,
    nibble_reg: DFF<Bits<4>>,
}

impl Logic for TxLaneGear {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, start_reg, tail, nibble_reg);
        self.start_reg.d.next = (self.other_start.val() << 4) | (self.other_start.val() >> 3);
        self.start.next = self.start_reg.q.val();
        if self.start_reg.q.val().get_bits::<4>(3).any() {
            self.tail.d.next = self.word.val().get_bits::<3>(4);
        }
        self.window.next =
            (bit_cast::<10, 7>(self.word.val()) << 3) | bit_cast::<10, 3>(self.tail.q.val());
        self.chosen.next = 0.into();
        for bit in 0..4 {
            self.chosen.next = (self.chosen.val()).replace_bit(
                bit,
                (self.window.val().get_bits::<7>(bit) & self.start_reg.q.val()).any(),
            );
        }
        self.nibble_reg.d.next = self.chosen.val();
        self.nibble.next = self.nibble_reg.q.val();
    }
}
