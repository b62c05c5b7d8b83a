use crate::gateware::kit::*;
use crate::spec::Board;
use crate::spec::message::{BAUD, SYNC, VERSION};

/// The oscillator that times the status, and the rate at which it is sent.
#[derive(Debug, Clone, Copy)]
pub struct Uart {
    pub oscillator_hz: u32,
    pub baud: u32,
}

impl Uart {
    pub fn on(board: &Board) -> Self {
        Self {
            oscillator_hz: (board.oscillator_mhz * 1e6).round() as u32,
            baud: BAUD,
        }
    }
}

/// Sends status messages without end: a head of its own, the pixel side's bytes, and a CRC-16.
///
/// It runs from the oscillator and never waits for the pixel side, so it works with no other
/// clock. Two idle bytes between messages let a receiver find the start bits again.
#[macro_rules_derive(Module!)]
#[derive(LogicBlock, Default)]
pub struct StatusUart {
    /// The board's oscillator, the clock of all ports but `data`.
    pub osc: Signal<In, Clock>,
    /// The pixel clock comes from the link.
    pub on_link: Signal<In, Bit>,
    /// The pixel side's next byte. It is read one byte time after it was asked for.
    pub data: Signal<In, Bits<8>>,
    /// Each change asks the pixel side to take a new record.
    pub load_toggle: Signal<Out, Bit>,
    /// Each change asks it for the next byte.
    pub shift_toggle: Signal<Out, Bit>,
    /// 8 data bits, no parity, 1 stop bit.
    pub uart_tx: Signal<Out, Bit>,
    /// The baud rate as a share of the oscillator, in 65536ths.
    baud_step: Param<Bits<17>>,
    /// Sync, version, length, ports and the oscillator's rate.
    fixed_head: Vec<Param<Bits<8>>>,
    stamp_start: Param<Bits<8>>,
    body_start: Param<Bits<8>>,
    crc_start: Param<Bits<8>>,
    idle_start: Param<Bits<8>>,
    last_byte: Param<Bits<8>>,
    /// Its top bit is high for one clock in each bit time.
    baud: DFF<Bits<17>>,
    /// 0 is the start bit and 9 the stop bit.
    slot: DFF<Bits<4>>,
    position: DFF<Bits<8>>,
    head_index: Signal<Local, Bits<4>>,
    data_bit: Signal<Local, Bit>,
    is_idle: Signal<Local, Bit>,
    ticks: DFF<Bits<32>>,
    /// `on_link` and `ticks` as they were when the record was asked for.
    stamp: DFF<Bits<40>>,
    outgoing: DFF<Bits<8>>,
    crc: DFF<Bits<16>>,
    load_reg: DFF<Bit>,
    shift_reg: DFF<Bit>,
    /// Inverted, so that the line starts high.
    line_low: DFF<Bit>,
}

impl StatusUart {
    const FIXED_BYTES: u8 = 9;
    const STAMP_BYTES: u8 = 5;

    pub fn new(uart: Uart, ports: usize, body_bytes: usize) -> Self {
        let body_start = Self::FIXED_BYTES + Self::STAMP_BYTES;
        let crc_start = body_start + body_bytes as u8;
        let head = [
            &SYNC[..],
            &[VERSION, crc_start + 2, ports as u8],
            &uart.oscillator_hz.to_le_bytes(),
        ];
        let step = f64::from(uart.baud) / f64::from(uart.oscillator_hz) * 65536.0;
        Self {
            baud_step: Param::new(step.round() as u32),
            fixed_head: Param::table(head.concat()),
            stamp_start: Param::new(Self::FIXED_BYTES),
            body_start: Param::new(body_start),
            crc_start: Param::new(crc_start),
            idle_start: Param::new(crc_start + 2),
            last_byte: Param::new(crc_start + 3),
            ..Self::default()
        }
    }
}

impl Logic for StatusUart {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, osc, baud, slot, position, ticks, stamp, outgoing, crc);
        dff_setup!(self, osc, load_reg, shift_reg, line_low);
        self.head_index.next = bit_cast::<4, 8>(self.position.q.val());
        self.is_idle.next = self.position.q.val() >= self.idle_start.val();
        if self.position.q.val() < self.crc_start.val() {
            self.data_bit.next = self.outgoing.q.val().get_bit(0);
        } else {
            comment!("A CRC that is fed its own lowest bit just shifts out.");
            self.data_bit.next = self.crc.q.val().get_bit(0);
        }

        self.ticks.d.next = self.ticks.q.val() + 1;
        self.baud.d.next = self.baud.q.val().replace_bit(16, false) + self.baud_step.val();
        if self.baud.q.val().get_bit(16) {
            self.slot.d.next = self.slot.q.val() + 1;
            if self.slot.q.val() == 0 {
                self.line_low.d.next = !self.is_idle.val();
                if self.position.q.val() < self.stamp_start.val() {
                    self.outgoing.d.next = self.fixed_head[self.head_index.val().index()].val();
                } else if self.position.q.val() < self.body_start.val() {
                    self.outgoing.d.next = bit_cast::<8, 40>(self.stamp.q.val());
                    self.stamp.d.next = self.stamp.q.val() >> 8;
                } else {
                    self.outgoing.d.next = self.data.val();
                    self.shift_reg.d.next = !self.shift_reg.q.val();
                }
                if self.position.q.val() == 0 {
                    self.load_reg.d.next = !self.load_reg.q.val();
                    self.stamp.d.next = (bit_cast::<40, 32>(self.ticks.q.val()) << 8)
                        .replace_bit(0, self.on_link.val());
                    self.crc.d.next = 0xffff.into();
                }
            } else if self.slot.q.val() < 9 {
                self.line_low.d.next = !self.data_bit.val() && !self.is_idle.val();
                self.outgoing.d.next = self.outgoing.q.val() >> 1;
                if self.data_bit.val() != self.crc.q.val().get_bit(0) {
                    self.crc.d.next = (self.crc.q.val() >> 1) ^ 0x8408;
                } else {
                    self.crc.d.next = self.crc.q.val() >> 1;
                }
            } else {
                self.line_low.d.next = false;
                self.slot.d.next = 0.into();
                if self.position.q.val() < self.last_byte.val() {
                    self.position.d.next = self.position.q.val() + 1;
                } else {
                    self.position.d.next = 0.into();
                }
            }
        }
        self.load_toggle.next = self.load_reg.q.val();
        self.shift_toggle.next = self.shift_reg.q.val();
        self.uart_tx.next = !self.line_low.q.val();
    }
}
