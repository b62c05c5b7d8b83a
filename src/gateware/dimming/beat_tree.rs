use crate::gateware::kit::*;

/// The sum and the highest of four values, two clocks later.
#[macro_rules_derive(Module!)]
#[derive(LogicBlock, Default)]
pub struct BeatTree {
    /// The pixel clock.
    pub clk: Signal<In, Clock>,
    /// A value that is not to count must be 0.
    pub values: [Signal<In, Bits<10>>; 4],
    /// Their sum.
    pub sum: Signal<Out, Bits<12>>,
    /// The highest of them.
    pub peak: Signal<Out, Bits<10>>,
    left_sum: DFF<Bits<11>>,
    right_sum: DFF<Bits<11>>,
    left_peak: DFF<Bits<10>>,
    right_peak: DFF<Bits<10>>,
    sum_reg: DFF<Bits<12>>,
    peak_reg: DFF<Bits<10>>,
}

impl Logic for BeatTree {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, left_sum, right_sum, left_peak, right_peak);
        dff_setup!(self, clk, sum_reg, peak_reg);
        self.left_sum.d.next =
            bit_cast::<11, 10>(self.values[0].val()) + bit_cast::<11, 10>(self.values[1].val());
        self.right_sum.d.next =
            bit_cast::<11, 10>(self.values[2].val()) + bit_cast::<11, 10>(self.values[3].val());
        self.sum_reg.d.next =
            bit_cast::<12, 11>(self.left_sum.q.val()) + bit_cast::<12, 11>(self.right_sum.q.val());
        self.left_peak.d.next = self.values[0].val();
        if self.values[1].val() > self.values[0].val() {
            self.left_peak.d.next = self.values[1].val();
        }
        self.right_peak.d.next = self.values[2].val();
        if self.values[3].val() > self.values[2].val() {
            self.right_peak.d.next = self.values[3].val();
        }
        self.peak_reg.d.next = self.left_peak.q.val();
        if self.right_peak.q.val() > self.left_peak.q.val() {
            self.peak_reg.d.next = self.right_peak.q.val();
        }
        self.sum.next = self.sum_reg.q.val();
        self.peak.next = self.peak_reg.q.val();
    }
}
