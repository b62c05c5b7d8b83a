//! `quadlink list`, `show` and `check`

use std::path::Path;

use anyhow::Result;

use super::say;
use crate::spec::catalog::PANELS;
use crate::spec::{InputError, Panel, suggest};

pub fn list() -> Result<()> {
    say("Panels:")?;
    for name in PANELS.names() {
        let panel = Panel::load(name)?;
        let description = panel.description.as_deref().unwrap_or("");
        say(format!("  {name:12} {}: {description}", panel.summary()))?;
    }
    Ok(())
}

pub fn show(name: &str) -> Result<()> {
    let source = PANELS.find(name).ok_or_else(|| {
        let cause = format!("`{name}` is not built in");
        InputError::new(cause, suggest(name, &PANELS.names()))
    })?;
    say(source.text.trim_end())
}

pub fn check(file: &Path) -> Result<()> {
    let panel = Panel::load(file)?;
    say(format!("ok: panel {}, {}", panel.name, panel.summary()))
}
