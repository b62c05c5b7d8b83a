use crate::gateware::kit::*;

/// Turns any of a pixel's colours fully on, one clock later.
///
/// Each colour is a register with a set input, so painting costs no LUT.
#[macro_rules_derive(Module!)]
#[derive(LogicBlock, Default)]
pub struct PixelPainter {
    /// The pixel clock.
    pub clk: Signal<In, Clock>,
    /// Red 29:20, green 19:10, blue 9:0.
    pub pixel: Signal<In, Bits<30>>,
    /// The colours to turn on: red, green and blue from the top bit.
    pub lit: Signal<In, Bits<3>>,
    /// The result.
    pub painted: Signal<Out, Bits<30>>,
    red: DFF<Bits<10>>,
    green: DFF<Bits<10>>,
    blue: DFF<Bits<10>>,
}

impl Logic for PixelPainter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, red, green, blue);
        self.red.d.next = self.pixel.val().get_bits::<10>(20);
        self.green.d.next = self.pixel.val().get_bits::<10>(10);
        self.blue.d.next = self.pixel.val().get_bits::<10>(0);
        if self.lit.val().get_bit(2) {
            self.red.d.next = 1023.into();
        }
        if self.lit.val().get_bit(1) {
            self.green.d.next = 1023.into();
        }
        if self.lit.val().get_bit(0) {
            self.blue.d.next = 1023.into();
        }
        self.painted.next = (bit_cast::<30, 10>(self.red.q.val()) << 20)
            | (bit_cast::<30, 10>(self.green.q.val()) << 10)
            | bit_cast::<30, 10>(self.blue.q.val());
    }
}
