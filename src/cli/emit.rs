//! `quadlink emit`

use anyhow::Result;

use super::{Selectors, say};
use crate::output::{Kind, Output};

pub fn run(selectors: &Selectors) -> Result<()> {
    let selection = selectors.selection()?;
    let design = selection.core()?;
    let output = Output::open(&selectors.out)?;
    for (name, text) in &design.files {
        output.write(name, text)?;
    }
    selectors.commit(output, Kind::Sources)?;
    say(format!(
        "Wrote {} for {} to {} ({} files)",
        design.top,
        selection.panel.name,
        selectors.out.display(),
        design.files.len(),
    ))
}
