use crate::gateware::kit::*;
use crate::spec::Panel;

/// Cuts a lamp's PWM pulses shorter than its lowest normal duty, one clock later.
#[macro_rules_derive(Module!)]
#[derive(LogicBlock, Default)]
pub struct DeepDimming {
    /// The pixel clock.
    pub clk: Signal<In, Clock>,
    /// The PWM at the lowest normal duty.
    pub normal: Signal<In, Bit>,
    /// The first clock of its period.
    pub period_start: Signal<In, Bit>,
    /// Cut this period's pulse. Read with `period_start`.
    pub deep: Signal<In, Bit>,
    /// The pulse's length in 255ths of a typical frame.
    pub level: Signal<In, Bits<8>>,
    /// The result.
    pub pwm: Signal<Out, Bit>,
    /// One clock in 255ths of a typical frame, with 24 more bits.
    step: Param<Bits<32>>,
    elapsed: DFF<Bits<32>>,
    cutting: DFF<Bit>,
    pwm_reg: DFF<Bit>,
}

impl DeepDimming {
    pub fn new(panel: &Panel) -> Self {
        Self {
            step: Param::new((255_u64 << 24).div_ceil(panel.frame_clocks())),
            ..Self::default()
        }
    }
}

impl Logic for DeepDimming {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, elapsed, cutting, pwm_reg);
        if self.period_start.val() {
            self.elapsed.d.next = self.step.val();
            self.cutting.d.next = self.deep.val();
            self.pwm_reg.d.next = self.normal.val() && !(self.deep.val() && self.level.val() == 0);
        } else {
            self.elapsed.d.next = self.elapsed.q.val() + self.step.val();
            self.pwm_reg.d.next = self.pwm_reg.q.val()
                && self.normal.val()
                && !(self.cutting.q.val()
                    && self.elapsed.q.val().get_bits::<8>(24) >= self.level.val());
        }
        self.pwm.next = self.pwm_reg.q.val();
    }
}
