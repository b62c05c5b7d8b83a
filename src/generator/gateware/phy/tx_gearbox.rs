use super::tx_lane_gear::TxLaneGear;
use crate::gateware::kit::*;

/// A 7:4 gearbox. It takes a 7-bit word in four of every seven clocks, and gives four bits in each.
///
/// It has no reset. From any state, each lane falls into step one clock after the lane before it.
#[macro_rules_derive(Module!)]
#[derive(LogicBlock, Default)]
pub struct TxGearbox {
    /// The gear clock.
    pub clk: Signal<In, Clock>,
    /// Seven bits per lane. Bit 0 is sent first. They must change only in the clock after `take`.
    pub words: Vec<Signal<In, Bits<7>>>,
    /// Asks for the next words.
    pub take: Signal<Out, Bit>,
    /// Four bits per lane. Bit 0 is sent first.
    pub nibbles: Vec<Signal<Out, Bits<4>>>,
    /// A place plus 4, minus 7 if that needs a new word.
    next_start: Vec<Param<Bits<3>>>,
    /// Where the nibble begins, as one bit.
    start: DFF<Bits<7>>,
    /// That place in the next clock.
    coming: DFF<Bits<3>>,
    take_reg: DFF<Bit>,
    lane: Vec<TxLaneGear>,
    /// The last lane's `start`.
    unused: Unused,
}

impl TxGearbox {
    pub fn new(lanes: usize) -> Self {
        Self {
            words: repeated(lanes),
            nibbles: repeated(lanes),
            next_start: Param::table((0..8).map(|start| (start + 4) % 7)),
            lane: repeated(lanes),
            ..Self::default()
        }
    }
}

impl Logic for TxGearbox {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, start, coming, take_reg);
        self.coming.d.next = self.next_start[self.coming.q.val().index()].val();
        self.start.d.next = bits::<7>(1) << self.coming.q.val();
        self.take_reg.d.next = self.coming.q.val() >= 3;
        self.take.next = self.take_reg.q.val();
        for i in 0..self.lane.len() {
            self.lane[i].clk.next = self.clk.val();
            self.lane[i].word.next = self.words[i].val();
            self.nibbles[i].next = self.lane[i].nibble.val();
            self.unused.next = self.lane[i].start.val().into();
        }
        self.lane[0].other_start.next = self.start.q.val();
        for i in 1..self.lane.len() {
            self.lane[i].other_start.next = self.lane[i - 1].start.val();
        }
    }
}
