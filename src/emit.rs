//! Chooses the blocks for a design, and prints them.

mod board_files;
mod pinout;

use anyhow::Result;

use crate::gateware::ecp5::top::RxTop;
use crate::gateware::kit::Part;
use crate::gateware::rx::Rx;
use crate::spec::{Board, Panel};
use crate::verilog::{self, Prefix, Printed};
use pinout::{Pairs, Pinout};

/// What to make.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Design {
    /// The receiver
    Rx,
}

/// A design for a panel.
#[derive(Debug, Clone)]
pub struct Selection {
    pub panel: Panel,
    pub design: Design,
    pub prefix: Prefix,
    pub board: Option<Board>,
}

impl Selection {
    /// With the default prefix and no board.
    pub fn new(panel: Panel, design: Design) -> Self {
        Self {
            panel,
            design,
            prefix: Prefix::default(),
            board: None,
        }
    }

    /// The portable core.
    pub fn core(&self) -> Result<Printed> {
        match self.design {
            Design::Rx => self.print(&Rx::new(&self.panel)),
        }
    }

    /// The board's top with its LPF and wiring table, or the portable core if there is no board.
    pub fn files(&self) -> Result<Printed> {
        let Some(board) = &self.board else {
            return self.core();
        };
        let panel = &self.panel;
        let (pairs, top): (Pairs, Box<dyn Part>) = match self.design {
            Design::Rx => (
                Pairs::receiving(board, panel)?,
                Box::new(RxTop::new(panel, board)?),
            ),
        };
        let mut printed = self.print(&*top)?;
        let pins = Pinout::assign(&printed.ports, board, panel, &pairs)?;
        let subject = format!("{:?} on {:?}", panel.name, board.name);
        printed.files.extend([
            (
                format!("{}.lpf", printed.top),
                board_files::lpf(&pins, &subject)?,
            ),
            (
                "wiring.md".to_owned(),
                board_files::wiring(&pins, board, &panel.name)?,
            ),
        ]);
        Ok(printed)
    }

    fn print(&self, top: &dyn Part) -> Result<Printed> {
        let subject = format!("{:?} ({})", self.panel.name, self.panel.summary());
        verilog::print(top, &self.prefix, &subject)
    }
}
