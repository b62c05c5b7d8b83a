//! Seeded tests of what must hold for any file and any panel.

mod any_file;
mod any_panel;

/// Cases for CI, times `QUADLINK_EFFORT`.
fn cases(usual: u64) -> std::ops::Range<u64> {
    let effort = std::env::var("QUADLINK_EFFORT").map_or(1, |text| text.parse().unwrap());
    0..usual * effort
}
