//! `quadlink sim`

use std::path::PathBuf;

use anyhow::{Result, ensure};
use serde::Serialize;

use super::progress::Progress;
use super::{Selectors, say};
use crate::emit::Design;
use crate::model::{Channel, Picture, PictureFile, save_png};
use crate::output::{Kind, Output};
use crate::simulate::pictures::{Input, LinkReport, LinkSettings, Run, WARM_UP_FRAMES};
use crate::simulate::verilator::{Compiler, Options};
use crate::simulate::{Bench, Blanking};
use crate::spec::{Depth, Format, InputError, Panel, choose};

#[derive(clap::Args)]
pub struct Arguments {
    /// PNG or JPEG files, one frame each [default: a test card]
    #[arg(value_name = "PICTURE")]
    pictures: Vec<PathBuf>,
    #[command(flatten)]
    selectors: Selectors,
    /// The bit mapping on the link [default: the panel's]
    #[arg(long, value_name = "jeida|vesa")]
    format: Option<String>,
    /// Bits a colour on the link [default: the panel's]
    #[arg(long, value_name = "6|8|10")]
    depth: Option<String>,
    /// Each port's delay in bit times, such as 0,5,14,9; one number spreads the ports that far
    #[arg(long, value_name = "BITS", value_delimiter = ',', default_value = "0",
        value_parser = clap::value_parser!(u32).range(..=i64::from(Channel::MAX_DELAY)))]
    skew: Vec<u32>,
    /// Blank clocks after each line [default: the panel's typical]
    #[arg(long, value_name = "CLOCKS", value_parser = clap::value_parser!(u32).range(1..=16384))]
    h_blank: Option<u32>,
    /// Blank lines between frames [default: the panel's typical]
    #[arg(long, value_name = "LINES", value_parser = clap::value_parser!(u32).range(1..=16384))]
    v_blank: Option<u32>,
    /// Also write waves.vcd: the lock, and the first lines of the first picture
    #[arg(long)]
    vcd: bool,
}

#[derive(Serialize)]
struct Report<'a> {
    panel: &'a str,
    design: Design,
    #[serde(flatten)]
    link: &'a LinkReport,
}

impl Arguments {
    fn settings(&self, panel: &Panel) -> Result<LinkSettings, InputError> {
        let depths: Vec<(&str, Depth)> = (Depth::NAMES
            .into_iter()
            .filter(|&(_, depth)| panel.takes(depth)))
        .collect();
        let ports = panel.ports() as u32;
        let typical = Blanking::typical(panel);
        Ok(LinkSettings {
            format: match &self.format {
                Some(name) => choose("--format", name, &Format::NAMES)?,
                None => panel.link.format,
            },
            depth: match &self.depth {
                Some(name) => choose("--depth", name, &depths)?,
                None => panel.depth,
            },
            skew_bits: match self.skew[..] {
                _ if self.skew.len() == panel.ports() => self.skew.clone(),
                [spread] => (0..ports).map(|port| spread * port / (ports - 1)).collect(),
                _ => {
                    return Err(InputError::new(
                        format!("`--skew` has {} numbers for {ports} ports", self.skew.len()),
                        "give one number, or one for each port",
                    ));
                }
            },
            blanking: Blanking {
                clocks: self.h_blank.unwrap_or(typical.clocks),
                lines: self.v_blank.unwrap_or(typical.lines),
            },
        })
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let selection = arguments.selectors.selection()?;
    let panel = &selection.panel;
    let settings = arguments.settings(panel)?;
    for path in &arguments.pictures {
        PictureFile::open(path)?;
    }
    let load = |index: usize| Input::load(arguments.pictures.get(index), panel, settings.depth);
    let mut input = load(0)?;
    let compiler = Compiler::find()?;
    let output = Output::open(&arguments.selectors.out)?;

    let count = arguments.pictures.len().max(1);
    let progress = Progress::new(WARM_UP_FRAMES + count);
    let options = Options {
        waves: arguments.vcd,
        timed: false,
    };
    let mut model = compiler.load(&selection.core()?, options, || {
        progress.doing("Compiling the Verilator model; later runs reuse it");
    })?;
    if arguments.vcd {
        model.open_waves(&output.path("waves.vcd"))?;
    }
    let mut run = Run::new(Bench::new(Box::new(model), panel)?, settings.clone())?;
    progress.doing("Sending two frames for the core to accept the signal");
    for _ in 0..WARM_UP_FRAMES {
        run.send(&input.picture);
        progress.step_done();
    }
    for index in 0..count {
        if index > 0 {
            input = load(index)?;
        }
        if let Some([width, height]) = input.fitted_from {
            progress.note(format!(
                "note: fitted {} from {width} x {height} to the panel's {} x {}",
                input.name, panel.width, panel.height
            ));
        }
        progress.doing(format!("Sending {} ({} of {count})", input.name, index + 1));
        let shown = run.judge(&input, &input.picture)?;
        if index == 0 {
            let black = || Picture::from_fn(panel.width, panel.height, |_, _| [0; 3]);
            save_png(&shown.unwrap_or_else(black), &output.path("received.png"))?;
        }
        progress.step_done();
    }
    drop(progress);

    let Run { bench, report, .. } = run;
    // This closes the waves.
    drop(bench);
    let whole = Report {
        panel: &panel.name,
        design: selection.design,
        link: &report,
    };
    output.write_json("report.json", &whole)?;
    arguments.selectors.commit(output, Kind::Simulation)?;
    summarise(&report, panel)?;
    say(format!(
        "Wrote received.png and report.json to {}",
        arguments.selectors.out.display()
    ))?;
    ensure!(
        report.pictures.iter().all(|picture| picture.received),
        "the core saw no signal\n  fix: keep the ports within 14 bit times of each other, \
         and the blanking near the panel's table"
    );
    ensure!(
        report.wrong_pixels == 0,
        "{} pixels came out wrong",
        report.wrong_pixels
    );
    Ok(())
}

fn summarise(report: &LinkReport, panel: &Panel) -> Result<()> {
    let LinkSettings {
        format,
        depth,
        skew_bits,
        blanking,
    } = &report.settings;
    let time = |clocks: Option<u64>| match clocks {
        Some(clocks) => {
            format!(
                "{clocks} clocks ({:.2} us)",
                clocks as f64 / panel.timing.clock_mhz.typ
            )
        }
        None => "none".to_owned(),
    };
    let pixels = report.pictures.len() as u64 * u64::from(panel.width * panel.height);
    say(format!(
        "Link          {format}, {} bits, skew {skew_bits:?} bit times",
        depth.bits()
    ))?;
    say(format!(
        "Blanking      {} clocks, {} lines{}",
        blanking.clocks,
        blanking.lines,
        if report.odd_blanking {
            " (flagged: outside the panel's table)"
        } else {
            ""
        }
    ))?;
    say(format!("Lock time     {}", time(report.lock_clocks)))?;
    say(format!("Latency       {}", time(report.latency_clocks)))?;
    say(format!("Wrong pixels  {} of {pixels}", report.wrong_pixels))
}
