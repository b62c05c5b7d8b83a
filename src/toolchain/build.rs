//! yosys, nextpnr and ecppack, in turn.

use std::fs;
use std::ops::RangeInclusive;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, anyhow, bail};
use serde::Serialize;

use super::report::shortage;
use super::{Report, Tool, block_rams, multipliers, one_clock_pair, slew};
use crate::emit::Preset;
use crate::spec::Board;
use crate::spec::chip::Device;
use crate::verilog::Printed;

const NETLIST: &str = "netlist.json";
pub(super) const CONFIGURATION: &str = "chip.config";
const STAND_IN_LPF: &str = "stand_in.lpf";
const TIMING: &str = "timing.json";

/// The placements that are tried unless one is asked for.
pub const SEEDS: RangeInclusive<u32> = 1..=6;

/// The logs that a build leaves in its folder, as far as it got.
pub const LOGS: [&str; 3] = ["yosys.log", "nextpnr.log", "ecppack.log"];

#[derive(Debug, Clone, Serialize)]
pub struct Tools {
    pub yosys: Tool,
    pub nextpnr: Tool,
    pub ecppack: Tool,
}

/// The part to place and route for.
#[derive(Debug, Clone, Copy)]
pub struct Chip<'a> {
    pub device: Device,
    pub package: &'a str,
    pub speed_grade: u32,
}

/// Runs a tool with all its output in `log`. A failure quotes the log's errors.
fn logged(command: &mut Command, folder: &Path, log: &str) -> Result<String> {
    let file = fs::File::create(folder.join(log))?;
    let status = (command.stdout(file.try_clone()?).stderr(file).status())
        .with_context(|| format!("cannot run {:?}", command.get_program()))?;
    let text = String::from_utf8_lossy(&fs::read(folder.join(log))?).into_owned();
    if !status.success() {
        let errors: Vec<&str> = text
            .lines()
            .filter(|line| line.contains("ERROR"))
            .take(5)
            .collect();
        let tool = log.trim_end_matches(".log");
        bail!(
            "{tool} failed ({status}); see {log}\n  {}",
            errors.join("\n  ")
        );
    }
    Ok(text)
}

/// The first result that is no near miss, or else the last.
fn first_to_settle(
    seeds: &RangeInclusive<u32>,
    route: impl Fn(u32) -> Result<(Report, Option<String>)>,
) -> Result<(Report, Option<String>)> {
    for seed in *seeds.start()..*seeds.end() {
        let result = route(seed)?;
        if !result.0.is_near_miss() {
            return Ok(result);
        }
    }
    route(*seeds.end())
}

impl Tools {
    pub fn find() -> Result<Self> {
        Ok(Self {
            yosys: Tool::yosys()?,
            nextpnr: Tool::nextpnr()?,
            ecppack: Tool::ecppack()?,
        })
    }

    /// Writes the design into `folder`, where all later steps work.
    pub fn synthesise(&self, design: &Printed, folder: &Path) -> Result<()> {
        design.write_to(folder)?;
        // Wide LUTs take up to eight LUT4 each, and make these designs larger and no faster.
        let script = format!("synth_ecp5 -nowidelut -top {} -json {NETLIST}", design.top);
        let mut yosys = self.yosys.command(folder);
        logged(
            yosys.args(["-p", &script]).args(design.sources()),
            folder,
            LOGS[0],
        )
        .map(drop)
    }

    /// Returns the report, and the reason not to load the result if there is one.
    pub fn place_and_route(
        &self,
        part: Chip<'_>,
        seed: u32,
        flags: &[&str],
        folder: &Path,
    ) -> Result<(Report, Option<String>)> {
        let mut nextpnr = self.nextpnr.command(folder);
        nextpnr.args([part.device.nextpnr_flag, "--package", part.package]);
        nextpnr.args([
            "--speed",
            &part.speed_grade.to_string(),
            "--seed",
            &seed.to_string(),
        ]);
        // The report judges the timing, so that a miss comes with its figures.
        nextpnr.args(["--json", NETLIST, "--report", TIMING, "--timing-allow-fail"]);
        let log = logged(nextpnr.args(flags), folder, LOGS[1]).map_err(|error| {
            let log = fs::read_to_string(folder.join(LOGS[1])).unwrap_or_default();
            shortage(&log).map_or(error, |shortage| anyhow!(shortage))
        })?;
        let report = Report::parse(&fs::read_to_string(folder.join(TIMING))?, &log, seed)?;
        let objection = report.objection(&log);
        Ok((report, objection))
    }

    /// The same for a board's top, ready for [`Self::pack`]. After a near miss of the timing it
    /// goes on to the next of `seeds`.
    pub fn route_board(
        &self,
        design: &Printed,
        board: &Board,
        seeds: RangeInclusive<u32>,
        folder: &Path,
    ) -> Result<(Report, Option<String>)> {
        let part = Chip {
            device: board.device,
            package: &board.package,
            speed_grade: board.speed_grade,
        };
        let lpf = format!("{}.lpf", design.top);
        // A clock that the LPF does not reach gets a rate that nothing can meet.
        let mut flags = vec!["--lpf", &lpf, "--textcfg", CONFIGURATION, "--freq", "2000"];
        let edit = |name: &str, change: &dyn Fn(&str) -> Result<String>| -> Result<()> {
            let path = folder.join(name);
            Ok(fs::write(&path, change(&fs::read_to_string(&path)?)?)?)
        };
        edit(NETLIST, &|text| {
            multipliers::fix_sites(text, &design.top, board.device)
        })?;
        let constraints = design.files.get(&lpf).map_or("", String::as_str);
        let stand_in = one_clock_pair::stand_in_rate(constraints).zip(board.link_pll_site());
        if let Some((rate, site)) = &stand_in {
            edit(NETLIST, &|text| {
                one_clock_pair::cut(text, &design.top, site)
            })?;
            fs::write(folder.join(STAND_IN_LPF), rate)?;
            flags.extend(["--lpf", STAND_IN_LPF]);
        }
        let result = first_to_settle(&seeds, |seed| {
            self.place_and_route(part, seed, &flags, folder)
        })?;
        if let Some((_, site)) = &stand_in {
            edit(CONFIGURATION, &|text| one_clock_pair::join(text, site))?;
        }
        if slew::is_needed(constraints) {
            edit(CONFIGURATION, &|text| Ok(slew::match_pairs(text)))?;
        }
        Ok(result)
    }

    /// Fills the memories of the routed design, and makes the bitstream.
    pub fn pack(&self, presets: &[Preset], bitstream: &str, folder: &Path) -> Result<()> {
        let path = folder.join(CONFIGURATION);
        fs::write(
            &path,
            block_rams::fill(&fs::read_to_string(&path)?, presets)?,
        )?;
        let mut ecppack = self.ecppack.command(folder);
        logged(
            ecppack.args(["--compress", CONFIGURATION, bitstream]),
            folder,
            LOGS[2],
        )
        .map(drop)
    }
}
