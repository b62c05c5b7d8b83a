//! Fixes the multipliers' sites on a 45F whose design needs both rows of them.
//!
//! nextpnr places the logic first, and then moves each multiplier to a free site, which may be
//! across the chip from its registers. Sites that are fixed beforehand draw their logic to them.

use anyhow::{Context, Result};
use serde_json::Value;

use crate::spec::chip::Device;

const CELL: &str = "MULT18X18D";
/// Thousands of LUTs of the chip that has these sites.
const SIZE: u32 = 45;
const ROWS: [u32; 2] = [22, 46];
const COLUMNS: [u32; 9] = [4, 13, 22, 31, 42, 51, 60, 69, 78];
const PLACES: [u32; 4] = [0, 1, 4, 5];
const IN_A_ROW: usize = COLUMNS.len() * PLACES.len();

/// Neighbouring sites: to the right along the middle of one row, and back along the other.
fn sites(count: usize) -> impl Iterator<Item = String> {
    let each = count.div_ceil(2);
    let row = move |y: u32| {
        let all = COLUMNS.map(|x| PLACES.map(|z| format!("X{}/Y{y}/MULT18_{z}", x + z)));
        all.as_flattened()[(IN_A_ROW - each) / 2..][..each].to_vec()
    };
    let [upper, lower] = ROWS.map(row);
    upper.into_iter().chain(lower.into_iter().rev())
}

/// yosys's `netlist` with a site for each multiplier, if it has too many for a row.
pub fn fix_sites(netlist: &str, top: &str, device: Device) -> Result<String> {
    let count = netlist.matches(&format!("\"type\": \"{CELL}\"")).count();
    if device.size != SIZE || !(IN_A_ROW + 1..=2 * IN_A_ROW).contains(&count) {
        return Ok(netlist.to_owned());
    }
    let mut netlist: Value = serde_json::from_str(netlist).context("cannot read the netlist")?;
    let cells = (netlist.pointer_mut(&format!("/modules/{top}/cells")))
        .and_then(Value::as_object_mut)
        .with_context(|| format!("the netlist has no module {top}"))?;
    let mut cells = Vec::from_iter(cells.iter_mut().filter(|(_, cell)| cell["type"] == CELL));
    // A name starts with its instance's path, so this keeps a block's multipliers together.
    cells.sort_by_key(|&(name, _)| name);
    for ((_, cell), site) in cells.into_iter().zip(sites(count)) {
        cell["attributes"]["BEL"] = site.into();
    }
    Ok(netlist.to_string())
}
