use crate::gateware::kit::*;
use crate::spec::Panel;

/// Puts the ports' pixels side by side in the order of the screen, one clock later.
#[macro_rules_derive(Module!)]
#[derive(LogicBlock, Default)]
pub struct PixelMerger {
    /// The pixel clock.
    pub clk: Signal<In, Clock>,
    /// One pixel a port, first port lowest.
    pub by_port: Vec<Signal<In, Bits<30>>>,
    /// 1 passes the pixels, 0 gives black.
    pub show: Signal<In, Bit>,
    /// The beat, leftmost pixel lowest.
    pub pixels: Vec<Signal<Out, Bits<30>>>,
    port_order: Vec<Param<Bits<2>>>,
    pixel: Vec<DFF<Bits<30>>>,
}

impl PixelMerger {
    pub fn new(panel: &Panel) -> Self {
        Self {
            by_port: several(panel.ports()),
            pixels: several(panel.ports()),
            port_order: Param::table(panel.link.port_order.iter().copied()),
            pixel: several(panel.ports()),
            ..Self::default()
        }
    }
}

impl Logic for PixelMerger {
    #[hdl_gen]
    fn update(&mut self) {
        for k in 0..self.pixel.len() {
            self.pixel[k].clock.next = self.clk.val();
            if self.show.val() {
                self.pixel[k].d.next = self.by_port[self.port_order[k].val().index()].val();
            } else {
                self.pixel[k].d.next = 0.into();
            }
            self.pixels[k].next = self.pixel[k].q.val();
        }
    }
}
