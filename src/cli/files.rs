//! `quadlink list`, `show` and `check`

use std::path::Path;

use anyhow::Result;

use super::say;
use crate::spec::catalog::{BOARDS, PANELS};
use crate::spec::source::Source;
use crate::spec::{Board, InputError, Panel, suggest};

pub fn list() -> Result<()> {
    let row = |name: &str, summary: String, description: Option<String>| {
        say(format!(
            "  {name:12} {summary:43} {}",
            description.unwrap_or_default()
        ))
    };
    say("Panels:")?;
    for name in PANELS.names() {
        let panel = Panel::load(name)?;
        row(name, panel.summary(), panel.description)?;
    }
    say("Boards:")?;
    for name in BOARDS.names() {
        let board = Board::load(name)?;
        row(name, board.summary(), board.description)?;
    }
    Ok(())
}

fn built_in(name: &str) -> Option<Source> {
    PANELS.find(name).or_else(|| BOARDS.find(name))
}

pub fn show(name: &str) -> Result<()> {
    let source = built_in(name).ok_or_else(|| {
        let names = [PANELS.names(), BOARDS.names()].concat();
        InputError::new(format!("`{name}` is not built in"), suggest(name, &names))
    })?;
    say(source.text.trim_end())
}

pub fn check(file: &Path) -> Result<()> {
    let source = match built_in(&file.to_string_lossy()) {
        Some(source) => source,
        None => Source::read("panel or board file", file)?,
    };
    if source.has_key("fpga")? || source.has_key("oscillator")? {
        let board = Board::parse(&source)?;
        return say(format!("ok: board {}, {}", board.name, board.summary()));
    }
    let panel = Panel::parse(&source)?;
    say(format!("ok: panel {}, {}", panel.name, panel.summary()))
}
