use crate::gateware::kit::*;

/// Cuts one lane's word out of two clocks' worth of bits.
///
/// The word leaves three clocks after its last bit came in. Each clock does one binary digit of
/// the shift, so that a bit passes a single LUT between registers.
#[macro_rules_derive(Module!)]
#[derive(LogicBlock, Default)]
pub struct LaneShifter {
    /// The pixel clock.
    pub clk: Signal<In, Clock>,
    /// Seven bits at any word boundary. Bit 0 arrived first.
    pub raw: Signal<In, Bits<7>>,
    /// The bit of `raw` that ends a word, 0 to 6.
    pub offset: Signal<In, Bits<3>>,
    /// The word, with slot 0 in the top bit.
    pub word: Signal<Out, Bits<7>>,
    mirrored: Param<Bit>,
    previous: DFF<Bits<6>>,
    /// The last 13 bits, oldest lowest.
    window: Signal<Local, Bits<13>>,
    by_four: DFF<Bits<10>>,
    by_two: DFF<Bits<8>>,
    by_one: DFF<Bits<7>>,
}

impl LaneShifter {
    pub fn new(mirrored: bool) -> Self {
        Self {
            mirrored: Param::new(mirrored),
            ..Self::default()
        }
    }
}

impl Logic for LaneShifter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, previous, by_four, by_two, by_one);
        self.previous.d.next = self.raw.val().get_bits::<6>(1);
        self.window.next =
            (bit_cast::<13, 7>(self.raw.val()) << 6) | bit_cast::<13, 6>(self.previous.q.val());

        if self.offset.val().get_bit(2) {
            self.by_four.d.next = bit_cast::<10, 13>(self.window.val() >> 4);
        } else {
            self.by_four.d.next = bit_cast::<10, 13>(self.window.val());
        }
        if self.offset.val().get_bit(1) {
            self.by_two.d.next = self.by_four.q.val().get_bits::<8>(2);
        } else {
            self.by_two.d.next = self.by_four.q.val().get_bits::<8>(0);
        }
        if self.offset.val().get_bit(0) {
            self.by_one.d.next = self.by_two.q.val().get_bits::<7>(1);
        } else {
            self.by_one.d.next = self.by_two.q.val().get_bits::<7>(0);
        }

        self.word.next = self.by_one.q.val();
        if !self.mirrored.val() {
            for slot in 0..7 {
                self.word.next =
                    (self.word.val()).replace_bit(6 - slot, self.by_one.q.val().get_bit(slot));
            }
        }
    }
}
