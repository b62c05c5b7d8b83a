use crate::gateware::kit::*;

const POLYNOMIAL: u32 = 0xedb8_8320;

/// The CRC-32 of each frame, as zlib computes it over the bits of `pixels`, lowest bit first.
#[macro_rules_derive(Module!)]
#[derive(LogicBlock, Default)]
pub struct FrameCrc {
    /// The pixel clock.
    pub clk: Signal<In, Clock>,
    /// `pixels` is valid.
    pub de: Signal<In, Bit>,
    /// With `de`: the first beat of a frame.
    pub sof: Signal<In, Bit>,
    /// The beat.
    pub pixels: Vec<Signal<In, Bits<30>>>,
    /// The CRC of the frame before this one, from two clocks after `sof`.
    pub crc: Signal<Out, Bits<32>>,
    /// Frames that have started.
    pub frames: Signal<Out, Bits<16>>,
    /// `crc` differs from the one before it.
    pub changed: Signal<Out, Bit>,
    /// A CRC is linear: each new bit is the parity of some old bits and some bits of each pixel.
    state_masks: Vec<Param<Bits<32>>>,
    pixel_masks: Vec<Param<Bits<30>>>,
    /// What a beat makes of the starting value.
    after_start: Param<Bits<32>>,
    from_pixels: Signal<Local, Bits<32>>,
    from_state: Signal<Local, Bits<32>>,
    beat: DFF<Bits<32>>,
    was_de: DFF<Bit>,
    was_sof: DFF<Bit>,
    state: DFF<Bits<32>>,
    crc_reg: DFF<Bits<32>>,
    frames_reg: DFF<Bits<16>>,
    changed_reg: DFF<Bit>,
}

/// The state after `count` bits of 0.
fn advanced(state: u32, count: usize) -> u32 {
    (0..count).fold(state, |state, _| (state >> 1) ^ ((state & 1) * POLYNOMIAL))
}

/// For each bit of the result, the inputs that flip it.
fn masks(effects: Vec<u32>) -> impl Iterator<Item = u32> {
    (0..32).map(move |bit| {
        effects
            .iter()
            .rfold(0, |mask, effect| mask << 1 | (effect >> bit & 1))
    })
}

impl FrameCrc {
    pub fn new(ports: usize) -> Self {
        let width = 30 * ports;
        let pixel = |k: usize| masks((0..30).map(|i| advanced(1, width - 30 * k - i)).collect());
        Self {
            pixels: several(ports),
            state_masks: Param::table(masks((0..32).map(|i| advanced(1 << i, width)).collect())),
            pixel_masks: Param::table((0..ports).flat_map(pixel)),
            after_start: Param::new(advanced(u32::MAX, width)),
            ..Self::default()
        }
    }
}

impl Logic for FrameCrc {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clk,
            beat,
            was_de,
            was_sof,
            state,
            crc_reg,
            frames_reg,
            changed_reg
        );
        self.from_pixels.next = 0.into();
        self.from_state.next = 0.into();
        for bit in 0..32 {
            for k in 0..self.pixels.len() {
                self.from_pixels.next = self.from_pixels.val().replace_bit(
                    bit,
                    self.from_pixels.val().get_bit(bit)
                        ^ (self.pixels[k].val() & self.pixel_masks[32 * k + bit].val()).xor(),
                );
            }
            self.from_state.next = (self.from_state.val()).replace_bit(
                bit,
                (self.state.q.val() & self.state_masks[bit].val()).xor(),
            );
        }

        self.beat.d.next = self.from_pixels.val();
        self.was_de.d.next = self.de.val();
        self.was_sof.d.next = self.sof.val();
        if self.was_sof.q.val() {
            self.state.d.next = self.after_start.val() ^ self.beat.q.val();
            self.crc_reg.d.next = !self.state.q.val();
            self.changed_reg.d.next = self.crc_reg.q.val() != !self.state.q.val();
            self.frames_reg.d.next = self.frames_reg.q.val() + 1;
        } else if self.was_de.q.val() {
            self.state.d.next = self.from_state.val() ^ self.beat.q.val();
        }
        self.crc.next = self.crc_reg.q.val();
        self.frames.next = self.frames_reg.q.val();
        self.changed.next = self.changed_reg.q.val();
    }
}
