use super::*;

/// Brings one bit from a pin or another clock into this clock, in two clocks.
///
/// A level must last longer than one clock to be seen. Bits that go through separate
/// synchronisers may arrive a clock apart.
#[macro_rules_derive(Module!)]
#[derive(LogicBlock, Default)]
pub struct Synchroniser {
    /// The clock of `synced`.
    pub clk: Signal<In, Clock>,
    /// Any clock, or none.
    pub raw: Signal<In, Bit>,
    /// The bit. It starts at 0.
    pub synced: Signal<Out, Bit>,
    /// May go metastable, so nothing else reads it.
    first: DFF<Bit>,
    second: DFF<Bit>,
}

impl Logic for Synchroniser {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, first, second);
        self.first.d.next = self.raw.val();
        self.second.d.next = self.first.q.val();
        self.synced.next = self.second.q.val();
    }
}
