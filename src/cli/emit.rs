//! `quadlink emit`

use anyhow::Result;

use super::{Selectors, say};
use crate::output::{Kind, Output};
use crate::verilog::Printed;

pub fn write(selectors: &Selectors, design: &Printed) -> Result<()> {
    let output = Output::open(&selectors.out)?;
    design.write_to(&output.path(""))?;
    selectors.commit(output, Kind::Sources)
}

pub fn run(selectors: &Selectors) -> Result<()> {
    let selection = selectors.selection()?;
    let design = selection.files()?;
    write(selectors, &design)?;
    say(format!(
        "Wrote {} for {} to {} ({} files)",
        design.top,
        selection.panel.name,
        selectors.out.display(),
        design.files.len(),
    ))
}
