use super::Buffering;
use crate::gateware::kit::*;

#[derive(LogicState, Debug, Clone, Copy, PartialEq)]
enum Stage {
    Waiting,
    Starting,
    Planning,
    Planned,
}

/// Has a plan made for each steady source, runs it if it can be met, and drops it at any change.
#[macro_rules_derive(Module!)]
#[derive(LogicBlock, Default)]
pub struct Supervisor {
    /// The panel's clock.
    pub clk: Signal<In, Clock>,
    /// Synchronous reset, active high.
    pub rst: Signal<In, Bit>,
    /// The vertical blanking.
    pub idle: Signal<In, Bit>,
    /// 0 fits the picture to the panel, 1 stretches it to fill the panel, and 2 repeats each pixel a
    /// whole number of times. A change blanks the picture for about two frames.
    pub wanted_scaling: Signal<In, Bits<2>>,
    /// The picture fills the panel, whatever the scaling.
    pub must_fill: Signal<In, Bit>,
    /// The panel's rows are to come from the frame's top and bottom halves in turn.
    pub wants_split: Signal<In, Bit>,
    /// The source's width and height, and 1 if they are steady. A new size is not, for a frame.
    pub measured: [Signal<In, Bits<12>>; 3],
    /// Its frames come in time.
    pub is_present: Signal<In, Bit>,
    /// The panel's lines from a frame's first pixel to its last.
    pub measured_lines: Signal<In, Bits<16>>,
    /// A frame was spoilt, or a word lost.
    pub has_failed: Signal<In, Bit>,
    /// Nothing of the last plan is left.
    pub is_drained: Signal<In, Bit>,
    /// Has the layout worked out for the next four outputs.
    pub start: Signal<Out, Bit>,
    /// The source's width and height.
    pub source: [Signal<Out, Bits<12>>; 2],
    /// As `measured_lines`.
    pub busy_lines: Signal<Out, Bits<16>>,
    /// As `wanted_scaling`.
    pub scaling: Signal<Out, Bits<2>>,
    /// As `wants_split`.
    pub is_split: Signal<Out, Bit>,
    /// The layout is final.
    pub is_done: Signal<In, Bit>,
    /// Its stored width and height.
    pub stored: [Signal<In, Bits<12>>; 2],
    /// Its words for a block.
    pub block_words: Signal<In, Bits<4>>,
    /// The plan holds, and stays.
    pub is_running: Signal<Out, Bit>,
    /// The source is steady; the memory is too slow for it; its frames are too quick for the panel.
    pub flags: Signal<Out, Bits<3>>,
    /// A quicker frame would be written over before the panel had read it.
    fewest_lines: Param<Bits<16>>,
    stage: DFF<Stage>,
    width: DFF<Bits<12>>,
    height: DFF<Bits<12>>,
    lines: DFF<Bits<16>>,
    scaling_reg: DFF<Bits<2>>,
    split_reg: DFF<Bit>,
    wish: Signal<Local, Bits<2>>,
    has_new_wish: Signal<Local, Bit>,
    /// The plan has this much to spare.
    slack: DFF<Bits<16>>,
    is_steady: DFF<Bit>,
    has_new_rate: DFF<Bit>,
    is_too_large: DFF<Bit>,
    is_too_quick: DFF<Bit>,
    running: DFF<Bit>,
    /// A flag has a word to itself.
    unused: Unused,
}

impl Supervisor {
    pub fn new(plan: &Buffering) -> Self {
        Self {
            fewest_lines: Param::new(plan.fewest_busy_lines()),
            ..Self::default()
        }
    }
}

impl Logic for Supervisor {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clk,
            stage,
            width,
            height,
            lines,
            scaling_reg,
            split_reg,
            slack,
            is_steady
        );
        dff_setup!(self, clk, has_new_rate, is_too_large, is_too_quick, running);
        self.is_steady.d.next = self.is_present.val() && self.measured[2].val().get_bit(0);
        self.slack.d.next = (self.lines.q.val() >> 7) + 1;
        self.has_new_rate.d.next = self.measured_lines.val() + self.slack.q.val()
            < self.lines.q.val()
            || self.measured_lines.val() > self.lines.q.val() + self.slack.q.val();
        self.wish.next = self.wanted_scaling.val();
        if self.must_fill.val() {
            self.wish.next = 1.into();
        }
        self.has_new_wish.next = self.wish.val() != self.scaling_reg.q.val()
            || self.wants_split.val() != self.split_reg.q.val();
        self.running.d.next = false;
        match self.stage.q.val() {
            Stage::Waiting => {
                self.is_too_large.d.next = false;
                self.is_too_quick.d.next = false;
                if self.is_steady.q.val() && self.is_drained.val() && self.is_done.val() {
                    self.width.d.next = self.measured[0].val();
                    self.height.d.next = self.measured[1].val();
                    self.lines.d.next = self.measured_lines.val();
                    self.scaling_reg.d.next = self.wish.val();
                    self.split_reg.d.next = self.wants_split.val();
                    self.stage.d.next = Stage::Starting;
                }
            }
            Stage::Starting => self.stage.d.next = Stage::Planning,
            Stage::Planning => {
                if self.is_done.val() {
                    self.is_too_large.d.next = self.block_words.val() < 5;
                    self.is_too_quick.d.next = self.lines.q.val() < self.fewest_lines.val();
                    self.stage.d.next = Stage::Planned;
                }
            }
            _ => {
                self.running.d.next = !self.is_too_large.q.val()
                    && !self.is_too_quick.q.val()
                    && self.stored[0].val() > 3
                    && self.stored[1].val() > 1;
                if self.has_failed.val()
                    || !self.is_steady.q.val()
                    || self.has_new_rate.q.val()
                    || (self.idle.val() && self.has_new_wish.val())
                {
                    self.running.d.next = false;
                    self.stage.d.next = Stage::Waiting;
                }
            }
        }
        if self.rst.val() {
            self.running.d.next = false;
            self.stage.d.next = Stage::Waiting;
        }
        self.start.next = self.stage.q.val() == Stage::Starting;
        self.source[0].next = self.width.q.val();
        self.source[1].next = self.height.q.val();
        self.busy_lines.next = self.lines.q.val();
        self.scaling.next = self.scaling_reg.q.val();
        self.is_split.next = self.split_reg.q.val();
        self.is_running.next = self.running.q.val();
        self.flags.next = bits::<3>(0)
            .replace_bit(0, self.is_steady.q.val())
            .replace_bit(1, self.is_too_large.q.val())
            .replace_bit(2, self.is_too_quick.q.val());
        self.unused.next = self.measured[2].val().into();
    }
}
