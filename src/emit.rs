//! Chooses the blocks for a design, and prints them.

use anyhow::Result;

use crate::gateware::kit::Part;
use crate::gateware::rx::Rx;
use crate::spec::Panel;
use crate::verilog::{self, Prefix, Printed};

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
}

impl Selection {
    /// With the default prefix.
    pub fn new(panel: Panel, design: Design) -> Self {
        Self {
            panel,
            design,
            prefix: Prefix::default(),
        }
    }

    /// The portable core.
    pub fn core(&self) -> Result<Printed> {
        match self.design {
            Design::Rx => self.print(&Rx::new(&self.panel)),
        }
    }

    fn print(&self, top: &dyn Part) -> Result<Printed> {
        let subject = format!("{:?} ({})", self.panel.name, self.panel.summary());
        verilog::print(top, &self.prefix, &subject)
    }
}
