use super::pixel_decoder::PixelDecoder;
use super::turn::Turn;
use crate::gateware::kit::*;
use crate::spec::VideoFormat;

/// Decodes a frame's blocks, a pixel group in each clock, as far as there is room for their rows.
#[macro_rules_derive(Module!)]
#[derive(LogicBlock, Default)]
pub struct Unpacker {
    /// The panel's clock.
    pub clk: Signal<In, Clock>,
    /// High between frames.
    pub rst: Signal<In, Bit>,
    /// The words of a block.
    pub block_words: Signal<In, Bits<4>>,
    /// The blocks of a row.
    pub row_blocks: Signal<In, Bits<8>>,
    /// The frame's rows.
    pub height: Signal<In, Bits<12>>,
    /// The first row that there is no room for yet.
    pub row_limit: Signal<In, Bits<12>>,
    /// A block is ready.
    pub has_block: Signal<In, Bit>,
    /// Takes it.
    pub take: Signal<Out, Bit>,
    /// Its header.
    pub header: Signal<In, Bits<64>>,
    /// Its codes.
    pub planes: [Signal<In, Bits<64>>; 12],
    /// `decoded` is the next pixel group.
    pub is_decoded: Signal<Out, Bit>,
    /// Its pixels.
    pub decoded: Vec<Signal<Out, Bits<24>>>,
    /// With `is_decoded`: it ends its row.
    pub ends_row: Signal<Out, Bit>,
    groups: Param<Bits<6>>,
    group_bits: Param<Bits<4>>,
    is_exact: DFF<Bit>,
    /// The next block's row, and its number there from 1.
    row: DFF<Bits<12>>,
    block: DFF<Bits<8>>,
    groups_left: DFF<Bits<6>>,
    /// `groups_left` is under 2. It steers 800 bits, so it has a register to itself.
    loads: DFF<Bit>,
    is_last_block: DFF<Bit>,
    held_header: DFF<Bits<64>>,
    held: [DFF<Bits<64>>; 12],
    codes: Vec<Signal<Local, Bits<24>>>,
    decoder: Vec<PixelDecoder>,
    /// By age: the turns that bring a block's colours back.
    turns: [DFF<Bits<2>>; 8],
    turn: Vec<Turn>,
    pixel: Vec<DFF<Bits<24>>>,
    valids: DFF<Bits<8>>,
    ends: DFF<Bits<8>>,
}

impl Unpacker {
    pub fn new(panel: &VideoFormat) -> Self {
        let ports = panel.ports();
        Self {
            decoded: repeated(ports),
            groups: Param::new(32 / ports),
            group_bits: Param::new(2 * ports),
            codes: repeated(ports),
            decoder: repeated(ports),
            turn: repeated(ports),
            pixel: repeated(ports),
            ..Self::default()
        }
    }
}

impl Logic for Unpacker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, is_exact, row, block, groups_left, is_last_block);
        dff_setup!(self, clk, loads, held_header, valids, ends);
        self.is_exact.d.next = self.block_words.val() == 12;
        self.take.next = self.has_block.val()
            && self.groups_left.q.val() < 2
            && self.row.q.val() != self.row_limit.val()
            && self.row.q.val() != self.height.val();
        self.valids.d.next =
            (self.valids.q.val() << 1).replace_bit(0, self.groups_left.q.val().any());
        self.ends.d.next = (self.ends.q.val() << 1).replace_bit(
            0,
            self.groups_left.q.val() == 1 && self.is_last_block.q.val(),
        );
        if self.groups_left.q.val().any() {
            self.groups_left.d.next = self.groups_left.q.val() - 1;
        }
        self.loads.d.next = self.rst.val() || (self.groups_left.q.val() < 3 && !self.take.val());
        if self.take.val() {
            self.groups_left.d.next = self.groups.val();
            self.is_last_block.d.next = self.block.q.val() == self.row_blocks.val();
            self.block.d.next = self.block.q.val() + 1;
            if self.block.q.val() == self.row_blocks.val() {
                self.block.d.next = 1.into();
                self.row.d.next = self.row.q.val() + 1;
            }
        }
        if self.rst.val() {
            self.row.d.next = 0.into();
            self.block.d.next = 1.into();
            self.groups_left.d.next = 0.into();
            self.valids.d.next = 0.into();
        }

        comment!("Whatever is loaded without `take` is not used.");
        for w in 0..12 {
            self.held[w].clock.next = self.clk.val();
            self.held[w].d.next = self.held[w].q.val() >> self.group_bits.val();
            if self.loads.q.val() {
                self.held[w].d.next = self.planes[w].val();
            }
        }
        for age in 0..8 {
            self.turns[age].clock.next = self.clk.val();
        }
        self.turns[0].d.next = self.turns[0].q.val();
        for age in 1..8 {
            self.turns[age].d.next = self.turns[age - 1].q.val();
        }
        if self.loads.q.val() {
            self.held_header.d.next = self.header.val().replace_bit(
                58,
                self.header.val().get_bit(34) && !self.header.val().get_bits::<3>(55).any(),
            );
            self.turns[0].d.next = bits::<2>(0)
                .replace_bit(0, self.header.val().get_bit(63))
                .replace_bit(1, self.header.val().get_bit(58));
        }
        for k in 0..self.decoder.len() {
            self.codes[k].next = 0.into();
            for w in 0..12 {
                self.codes[k].next = (self.codes[k].val())
                    .replace_bit(22 - 2 * w, self.held[w].q.val().get_bit(2 * k))
                    .replace_bit(23 - 2 * w, self.held[w].q.val().get_bit(2 * k + 1));
            }
            self.decoder[k].clk.next = self.clk.val();
            self.decoder[k].is_exact.next = self.is_exact.q.val();
            self.decoder[k].header.next = self.held_header.q.val();
            self.decoder[k].code.next = self.codes[k].val();
            self.turn[k].pixel.next = self.decoder[k].pixel.val();
            self.turn[k].turns.next = self.turns[7].q.val();
            self.pixel[k].clock.next = self.clk.val();
            self.pixel[k].d.next = self.turn[k].turned.val();
            self.decoded[k].next = self.pixel[k].q.val();
        }
        self.is_decoded.next = self.valids.q.val().get_bit(7);
        self.ends_row.next = self.ends.q.val().get_bit(7);
    }
}
