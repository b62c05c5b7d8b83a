use crate::gateware::kit::*;

/// Further 16-bit counts for the status message. They leave lowest byte first.
#[macro_rules_derive(Module!)]
#[derive(LogicBlock, Default)]
pub struct CountRecord {
    /// The pixel clock.
    pub clk: Signal<In, Clock>,
    /// The counts.
    pub counts: Vec<Signal<In, Bits<16>>>,
    /// Takes the counts.
    pub load: Signal<In, Bit>,
    /// Moves them on by a byte.
    pub shift: Signal<In, Bit>,
    /// The next byte.
    pub chain_out: Signal<Out, Bits<8>>,
    /// The last stays 0.
    stored: Vec<DFF<Bits<8>>>,
}

impl CountRecord {
    pub fn new(counts: usize) -> Self {
        Self {
            counts: several(counts),
            stored: several(2 * counts + 1),
            ..Self::default()
        }
    }
}

impl Logic for CountRecord {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.stored.len() {
            self.stored[i].clock.next = self.clk.val();
            self.stored[i].d.next = self.stored[i].q.val();
        }
        if self.load.val() {
            for i in 0..self.counts.len() {
                self.stored[2 * i].d.next = self.counts[i].val().get_bits::<8>(0);
                self.stored[2 * i + 1].d.next = self.counts[i].val().get_bits::<8>(8);
            }
        } else if self.shift.val() {
            for i in 1..self.stored.len() {
                self.stored[i - 1].d.next = self.stored[i].q.val();
            }
        }
        self.chain_out.next = self.stored[0].q.val();
    }
}
