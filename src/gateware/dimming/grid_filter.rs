use super::GridPass;
use crate::gateware::kit::*;
use crate::spec::dimming::{Axis, FULL, Plan};

/// A separable two-dimensional filter over a grid. Values come in and go out row by row.
#[macro_rules_derive(Module!)]
#[derive(LogicBlock, Default)]
pub struct GridFilter {
    /// The pixel clock.
    pub clk: Signal<In, Clock>,
    /// Synchronous reset, active high.
    pub rst: Signal<In, Bit>,
    /// The next value of the grid.
    pub valid: Signal<In, Bit>,
    /// That value.
    pub value: Signal<In, Bits<16>>,
    /// The set of weights, if there are several. It must be stable until the last result.
    pub weights: Signal<In, Bits<2>>,
    /// The next result.
    pub done: Signal<Out, Bit>,
    /// That result.
    pub result: Signal<Out, Bits<16>>,
    down: GridPass,
    across: GridPass,
    _generic: Generic,
}

impl GridFilter {
    /// From the zones' levels to the light in each cell.
    pub fn spreading(plan: &Plan) -> Self {
        let Plan { x, y, .. } = plan;
        Self {
            down: GridPass::weighted([x.zones, y.zones], &y.spreading(), FULL),
            across: GridPass::weighted([y.cells(), x.zones], &x.spreading(), FULL),
            ..Self::default()
        }
    }

    /// From the cells' needs to those of the zones that light them. Weights 1 are those of the
    /// survey, and 2 those of the floors.
    pub fn gathering(plan: &Plan) -> Self {
        let Plan { x, y, .. } = plan;
        let sets = |axis: &Axis| [axis.gathering(), axis.surveying(), axis.steadying()];
        Self {
            down: GridPass::three_ways([x.cells(), y.cells()], sets(y)),
            across: GridPass::three_ways([y.zones, x.cells()], sets(x)),
            ..Self::default()
        }
    }

    /// Mixes each zone with its neighbours.
    pub fn blurring(Plan { x, y, .. }: &Plan) -> Self {
        Self {
            down: GridPass::weighted([x.zones, y.zones], &y.blurring(), FULL),
            across: GridPass::weighted([y.zones, x.zones], &x.blurring(), FULL),
            ..Self::default()
        }
    }

    /// Raises each zone to its neighbours' levels shifted right by `bits`, which softens halos.
    pub fn softening(Plan { x, y, .. }: &Plan, bits: u32) -> Self {
        Self {
            down: GridPass::largest([x.zones, y.zones], &y.neighbours(bits), FULL),
            across: GridPass::largest([y.zones, x.zones], &x.neighbours(bits), FULL),
            ..Self::default()
        }
    }
}

impl Logic for GridFilter {
    #[hdl_gen]
    fn update(&mut self) {
        self.down.clk.next = self.clk.val();
        self.down.rst.next = self.rst.val();
        self.across.clk.next = self.clk.val();
        self.across.rst.next = self.rst.val();
        self.down.weights.next = self.weights.val();
        self.across.weights.next = self.weights.val();
        self.down.valid.next = self.valid.val();
        self.down.value.next = self.value.val();
        self.across.valid.next = self.down.done.val();
        self.across.value.next = self.down.result.val();
        self.done.next = self.across.done.val();
        self.result.next = self.across.result.val();
    }
}
