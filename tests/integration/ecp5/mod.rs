mod advice;
mod at_pads;
mod boards;
mod build;
mod multipliers;
mod one_clock_pair;
mod roles;
mod slew;
mod tools;
mod variants;

pub use build::{stand_in_tools, with_stand_ins};
use quadlink::designs::Design;
use quadlink::emit::Selection;
use quadlink::simulate::pads;
use quadlink::simulate::verilator::{Compiler, Model};
use quadlink::spec::{Board, Panel};
use quadlink::verilog::Printed;

pub fn on_board(panel: &Panel, design: Design, board: &str) -> Selection {
    Selection {
        board: Some(Board::load(board).unwrap()),
        ..Selection::new(panel.clone(), design)
    }
}

pub fn compiled(harness: &Printed) -> Box<Model> {
    let compiler = Compiler::find().unwrap();
    let harness = crate::support::with_late_synchronisers(harness.clone());
    Box::new(compiler.load(&harness, pads::OPTIONS, || {}).unwrap())
}

/// The designs that a board has the pins for.
pub fn designs_on(board: &Board) -> Vec<Design> {
    let fits = |design: &Design| match design {
        Design::Rx => true,
        Design::Probe
            if board
                .receive
                .as_ref()
                .is_some_and(|it| it.has_one_clock_pair()) =>
        {
            false
        }
        Design::FromRgb => board.rgb.is_some(),
        Design::ToDvi => board.dvi.is_some(),
        _ => board.transmit.is_some(),
    };
    Design::ALL.iter().copied().filter(fits).collect()
}
