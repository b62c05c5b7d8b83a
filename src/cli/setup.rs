//! `quadlink setup`

use anyhow::Result;

use super::progress::Progress;
use super::say;
use crate::simulate::verilator::Compiler;
use crate::toolchain::{Tool, setup};

pub fn run() -> Result<()> {
    let progress = Progress::new(3);
    setup::install(&|what| {
        progress.doing(what);
        progress.step_done();
    })?;
    drop(progress);
    for tool in [Tool::yosys()?, Tool::nextpnr()?, Tool::ecppack()?] {
        say(format!("ok: {} {}", tool.path.display(), tool.version))?;
    }
    match Compiler::find() {
        Ok(_) => say("ok: Verilator"),
        Err(error) => say(format!("note: {error:#}")),
    }
}
