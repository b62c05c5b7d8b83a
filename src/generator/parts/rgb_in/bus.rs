//! The pins of the bus on a board.

use super::RgbInput;
use super::sockets::{RgbWire, sections, tfp401_warning};
use crate::emit::wiring::{Section, Wiring, left_switches};
use crate::emit::{Bus, Pin, Selection, board_error, on_board};
use crate::spec::{Board, COLOURS, InputError, Pad, Panel, Peer, VideoMode};

/// A board's RGB input, as one design uses it.
#[derive(Debug, Clone)]
pub struct RgbBus {
    clock: Pad,
    de: Pad,
    data: Vec<Pad>,
    input: RgbInput,
    /// Of its fastest mode.
    mhz: f64,
}

/// `pull` holds an open wire at rest.
fn input(pad: &Pad, purpose: &str, wire: RgbWire, pull: &str) -> Pin {
    Pin {
        buffer: format!("IO_TYPE={} PULLMODE={pull}", pad.single_ended_standard()),
        peer: Some(Peer::BusSource),
        panel_pins: wire.pins(),
        ..on_board(pad, purpose)
    }
}

impl RgbBus {
    pub fn new(board: &Board, input: &RgbInput, selection: &Selection) -> Result<Self, InputError> {
        let refuse = |cause: &str, fix: &str| board_error(board, cause.to_owned(), fix);
        let pads = board.rgb.as_ref().ok_or_else(|| {
            let fix = "add `[rgb]` to the board file";
            refuse("this board has no RGB input", fix)
        })?;
        let data = pads.data(input.depth).ok_or_else(|| {
            let fix = "use `--rgb-bits 18`, or give each colour 8 balls under `[rgb]`";
            refuse("this board's RGB input has fewer than 24 bits", fix)
        })?;
        // A design that scales takes modes that it does not offer.
        let any = (selection.scales()).then_some(f64::from(VideoMode::FASTEST_KHZ) / 1e3);
        let offers = input.offers(selection)?;
        let rates = offers.iter().map(|it| it.mode.clock_mhz()).chain(any);
        Ok(Self {
            clock: pads.clock.clone(),
            de: pads.de.clone(),
            data: data.into_iter().cloned().collect(),
            input: *input,
            mhz: rates.fold(0.0, f64::max),
        })
    }
}

impl Bus for RgbBus {
    fn warnings(&self, board: &Board, _: &Panel) -> Vec<String> {
        Vec::from_iter(left_switches(board, |ball| self.takes(ball)))
    }

    fn tfp401_warning(&self) -> Option<String> {
        Some(tfp401_warning(&self.input))
    }

    fn source(&self) -> Option<[&'static str; 2]> {
        Some([
            "an RGB source",
            "Wire one RGB source, with all of its grounds. Keep the wires short and equally long, \
             with a ground beside the clock. The cable's pins are those of Adafruit's TFP401 \
             board; for another, go by the chip's signals.",
        ])
    }

    fn sections<'a>(&self, wiring: &Wiring<'a>) -> Vec<Section<'a>> {
        sections(wiring, &self.input)
    }

    fn takes(&self, ball: &str) -> bool {
        (self.data.iter().chain([&self.clock, &self.de])).any(|pad| pad.ball.name == ball)
    }

    fn pins(&self, port: &str) -> Vec<Pin> {
        let bits = self.input.depth.bits();
        match port {
            "rgb_clk" => vec![Pin {
                mhz: Some(self.mhz),
                ..input(
                    &self.clock,
                    "Pixel clock (TFP401: ODCK)",
                    RgbWire::Clock,
                    "DOWN",
                )
            }],
            "rgb_de" if self.input.de_active_low => vec![input(
                &self.de,
                "Data enable, active low",
                RgbWire::De,
                "UP",
            )],
            "rgb_de" => vec![input(
                &self.de,
                "Data enable (TFP401: DE)",
                RgbWire::De,
                "DOWN",
            )],
            "rgb_data" => {
                let pads = self.data.iter().enumerate();
                let pins = pads.map(|(index, pad)| {
                    let (colour, bit) = (index / bits, index % bits);
                    let chip_bit = 8 * colour + 8 - bits + bit;
                    let purpose =
                        format!("Bit {bit} of {} (TFP401: QE{chip_bit})", COLOURS[colour]);
                    input(pad, &purpose, RgbWire::Data(chip_bit), "DOWN")
                });
                pins.collect()
            }
            _ => Vec::new(),
        }
    }
}
