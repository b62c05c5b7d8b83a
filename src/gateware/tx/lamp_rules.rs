use super::TimeBase;
use crate::gateware::kit::*;

/// What a lamp allows over time: its highest duty to strike, and deep dimming within limits.
///
/// Deep dimming is refused for 3 minutes after the lamp comes on, ends within 10 minutes, and is
/// then refused for five times as long as it lasted. Switching the lamp off pays none of that.
#[macro_rules_derive(Module!)]
#[derive(LogicBlock, Default)]
pub struct LampRules {
    /// The pixel clock.
    pub clk: Signal<In, Clock>,
    /// One clock in each millisecond.
    pub tick: Signal<In, Bit>,
    /// The lamp is switched on.
    pub lamp_on: Signal<In, Bit>,
    /// A duty under the lowest normal one is asked for.
    pub wants_deep: Signal<In, Bit>,
    /// The lamp is off, or in its first second: it needs the highest duty.
    pub striking: Signal<Out, Bit>,
    /// The duty may be under the lowest normal one.
    pub deep: Signal<Out, Bit>,
    /// Milliseconds, each with a margin.
    strike_time: Param<Bits<11>>,
    warm_up: Param<Bits<22>>,
    /// The PWM follows by whole frames, so each spell of deep dimming owes a little more.
    first_debt: Param<Bits<22>>,
    most_debt: Param<Bits<22>>,
    lit_for: DFF<Bits<11>>,
    /// Milliseconds of normal duty that are owed.
    debt: DFF<Bits<22>>,
    deep_reg: DFF<Bit>,
}

impl LampRules {
    pub fn new(time: TimeBase) -> Self {
        Self {
            strike_time: Param::new(1100),
            warm_up: Param::new(181_000),
            first_debt: Param::new(1000),
            most_debt: Param::new((5.0 * 595_000.0 * time.slowest) as u32),
            ..Self::default()
        }
    }
}

impl Logic for LampRules {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, lit_for, debt, deep_reg);
        self.striking.next = self.lit_for.q.val() != self.strike_time.val();
        if !self.lamp_on.val() {
            self.lit_for.d.next = 0.into();
            self.deep_reg.d.next = false;
            if self.debt.q.val() < self.warm_up.val() {
                self.debt.d.next = self.warm_up.val();
            }
        } else if self.tick.val() {
            if self.striking.val() {
                self.lit_for.d.next = self.lit_for.q.val() + 1;
            }
            if self.deep_reg.q.val() {
                self.debt.d.next = self.debt.q.val() + 5;
                self.deep_reg.d.next =
                    self.wants_deep.val() && self.debt.q.val() < self.most_debt.val();
            } else if self.debt.q.val().any() {
                self.debt.d.next = self.debt.q.val() - 1;
            } else if self.wants_deep.val() {
                self.debt.d.next = self.first_debt.val();
                self.deep_reg.d.next = true;
            }
        }
        self.deep.next = self.deep_reg.q.val();
    }
}
