//! Seeded tests of what must hold for any file and any panel.

mod any_file;
mod any_panel;
