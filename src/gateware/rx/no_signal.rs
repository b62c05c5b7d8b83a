use super::PixelPainter;
use crate::gateware::kit::*;
use crate::spec::Panel;

/// Paints the beats that have no picture: black, or the pattern (AGP).
///
/// The pattern fills the screen with white, red, green and blue in turn. The colour and `agp`
/// change between frames only.
#[macro_rules_derive(Module!)]
#[derive(LogicBlock, Default)]
pub struct NoSignal {
    /// The pixel clock.
    pub clk: Signal<In, Clock>,
    /// Synchronous reset, active high.
    pub rst: Signal<In, Bit>,
    /// 1 the pattern, 0 black.
    pub agp: Signal<In, Bit>,
    /// No frame is under way.
    pub idle: Signal<In, Bit>,
    /// A frame starts.
    pub sof: Signal<In, Bit>,
    /// The beat that `picture` holds in the next clock is to be painted.
    pub fill: Signal<In, Bit>,
    /// The beat from the link. It must be black where it is to be painted.
    pub picture: Vec<Signal<In, Bits<30>>>,
    /// The beat, one clock behind `picture`.
    pub pixels: Vec<Signal<Out, Bits<30>>>,
    last_frame: Param<Bits<14>>,
    colours: Vec<Param<Bits<3>>>,
    frames: Narrow<14>,
    step: DFF<Bits<2>>,
    /// The frame's colour: red, green and blue from the top bit.
    colour: DFF<Bits<3>>,
    /// The colours to turn fully on in this beat.
    lit: DFF<Bits<3>>,
    paint: Vec<PixelPainter>,
}

impl NoSignal {
    pub fn new(panel: &Panel) -> Self {
        Self {
            picture: several(panel.ports()),
            pixels: several(panel.ports()),
            last_frame: Param::new(panel.agp_frames - 1),
            colours: Param::patterns([0b111, 0b100, 0b010, 0b001]),
            frames: Narrow::up_to(panel.agp_frames - 1),
            paint: several(panel.ports()),
            ..Self::default()
        }
    }
}

impl Logic for NoSignal {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, frames, step, colour, lit);
        if self.sof.val() {
            if self.frames.q.val() == self.last_frame.val() {
                self.frames.d.next = 0.into();
                self.step.d.next = self.step.q.val() + 1;
            } else {
                self.frames.d.next = self.frames.q.val() + 1;
            }
        }
        if self.idle.val() {
            if self.agp.val() {
                self.colour.d.next = self.colours[self.step.q.val().index()].val();
            } else {
                self.colour.d.next = 0.into();
            }
        }
        if self.fill.val() {
            self.lit.d.next = self.colour.q.val();
        } else {
            self.lit.d.next = 0.into();
        }

        for k in 0..self.paint.len() {
            self.paint[k].clk.next = self.clk.val();
            self.paint[k].pixel.next = self.picture[k].val();
            self.paint[k].lit.next = self.lit.q.val();
            self.pixels[k].next = self.paint[k].painted.val();
        }

        if self.rst.val() {
            self.frames.d.next = 0.into();
            self.step.d.next = 0.into();
        }
    }
}
