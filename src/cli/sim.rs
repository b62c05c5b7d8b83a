//! `quadlink sim`: its flags, and what its four kinds of run share.

use std::path::PathBuf;

use anyhow::Result;
use serde_json::json;

use super::progress::Progress;
use super::{Selectors, say, sim_dimming, sim_fault, sim_loopback, sim_rx, sim_tx};
use crate::emit::{Design, Selection};
use crate::model::{Channel, PictureFile};
use crate::monitor::Fault;
use crate::output::{Kind, Output};
use crate::simulate::pictures::{Input, LinkSettings, WARM_UP_FRAMES};
use crate::simulate::verilator::{Compiler, Options};
use crate::simulate::{Blanking, Simulator, faults, pads};
use crate::spec::{Depth, Format, InputError, Panel, choose};
use crate::verilog::Printed;

#[derive(clap::Args)]
pub struct Arguments {
    /// PNG or JPEG files, one frame each [default: a test card]
    #[arg(value_name = "PICTURE")]
    pub pictures: Vec<PathBuf>,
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
    pub vcd: bool,
    /// Inject a fault, and show the picture and the diagnosis that result
    #[arg(long, value_name = "NAME", ignore_case = true)]
    pub fault: Option<Fault>,
    /// For tx: draw this pattern alone; it may be repeated [default: all]
    #[arg(long = "pattern", value_name = "NAME")]
    patterns: Vec<String>,
    #[command(flatten)]
    pub dimming: sim_dimming::Flags,
}

impl Arguments {
    /// A flag that would do nothing is a mistake.
    fn refuse_idle_flags(&self, design: Design) -> Result<(), InputError> {
        let (is_tx, is_loopback) = (design == Design::Tx, design == Design::Loopback);
        let diagnoses = self.fault.is_some() && !is_tx;
        let sets_format = self.fault == Some(Fault::WrongDepth);
        let sets_depth = sets_format || self.fault == Some(Fault::LaneEIdle);
        let idle = [
            ("--pattern", !self.patterns.is_empty() && !is_tx),
            ("--skew", self.skew != [0] && is_tx),
            (
                "--h-blank",
                self.h_blank.is_some() && (is_tx || is_loopback),
            ),
            (
                "--v-blank",
                self.v_blank.is_some() && (is_tx || is_loopback),
            ),
            (
                "--format",
                self.format.is_some() && (is_loopback || sets_format),
            ),
            (
                "--depth",
                self.depth.is_some() && (is_loopback || sets_depth),
            ),
            ("--fault", self.fault.is_some() && is_loopback),
            ("--vcd", self.vcd && (is_loopback || diagnoses)),
            ("a picture", !self.pictures.is_empty() && is_loopback),
            ("a second picture", self.pictures.len() > 1 && diagnoses),
        ];
        let Some((what, _)) = idle.into_iter().find(|&(_, is_idle)| is_idle) else {
            return Ok(());
        };
        let reason = match (diagnoses || sets_depth) && !is_loopback {
            true => "`--fault`".to_owned(),
            false => format!("`--design {design:?}`").to_lowercase(),
        };
        Err(InputError::new(
            format!("{what} does nothing with {reason}"),
            "remove one of them",
        ))
    }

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

/// A board's PLL and one sweep of its delays take less than this, in the models.
pub const TRAINING_CLOCKS: u32 = 30_000;

/// What every kind of simulation needs, once the arguments are known to be good.
pub struct Session<'a> {
    pub arguments: &'a Arguments,
    pub selection: Selection,
    pub settings: LinkSettings,
    pub output: Output,
    pub progress: Progress,
    compiler: Compiler,
}

impl Session<'_> {
    pub fn load(&self, design: &Printed) -> Result<Box<dyn Simulator>> {
        self.compile(design, false)
    }

    /// The portable core, or the board's top at its pads.
    pub fn load_selected(&self) -> Result<Box<dyn Simulator>> {
        if self.selection.board.is_none() {
            return self.load(&self.selection.core()?);
        }
        self.progress
            .note("note: at a board's pads, a full-HD frame takes minutes");
        self.compile(&pads::harness(&self.selection)?, true)
    }

    fn compile(&self, design: &Printed, timed: bool) -> Result<Box<dyn Simulator>> {
        let waves = self.arguments.vcd;
        let mut model = self.compiler.load(design, Options { waves, timed }, || {
            self.progress
                .doing("Compiling the Verilator model; later runs reuse it");
        })?;
        if waves {
            model.open_waves(&self.output.path("waves.vcd"))?;
        }
        Ok(Box::new(model))
    }

    /// The picture of this number, or the test card if there are none.
    pub fn input(&self, index: usize) -> Result<Input> {
        let panel = &self.selection.panel;
        let input = Input::load(
            self.arguments.pictures.get(index),
            panel,
            self.settings.depth,
        )?;
        if let Some([width, height]) = input.fitted_from {
            self.progress.note(format!(
                "note: fitted {} from {width} x {height} to the panel's {} x {}",
                input.name, panel.width, panel.height
            ));
        }
        Ok(input)
    }

    /// Writes `report.json`, and moves it and the files that are `written` into place.
    pub fn finish(self, mut report: serde_json::Value, written: &str) -> Result<()> {
        if let Some(fields) = report.as_object_mut() {
            fields
                .entry("panel")
                .or_insert(json!(self.selection.panel.name));
            fields
                .entry("design")
                .or_insert(json!(self.selection.design));
        }
        self.output.write_json("report.json", &report)?;
        let selectors = &self.arguments.selectors;
        selectors.commit(self.output, Kind::Simulation)?;
        let and = if written.is_empty() { "" } else { " and " };
        say(format!(
            "Wrote {written}{and}report.json to {}",
            selectors.out.display()
        ))
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let mut selection = arguments.selectors.selection()?;
    arguments.refuse_idle_flags(selection.design)?;
    sim_dimming::prepare(arguments, &mut selection)?;
    let settings = arguments.settings(&selection.wired_panel()?)?;
    let patterns = sim_tx::chosen(&arguments.patterns, !arguments.pictures.is_empty())?;
    if let Some(fault) = arguments.fault {
        if selection.design == Design::Tx {
            sim_tx::check(fault)?;
        }
        faults::check(fault, &selection.panel)?;
    }
    for path in &arguments.pictures {
        PictureFile::open(path)?;
    }
    let session = Session {
        compiler: Compiler::find()?,
        output: Output::open(&arguments.selectors.out)?,
        progress: Progress::new(WARM_UP_FRAMES + arguments.pictures.len().max(1)),
        arguments,
        selection,
        settings,
    };
    session.output.reserve(["report.json", "received.png"])?;
    let is_word_by_word = session.selection.design == Design::Tx || arguments.fault.is_some();
    if is_word_by_word && session.selection.board.is_some() {
        (session.progress).note("note: this runs word by word, and not at the board's pads");
    }
    match (session.selection.design, arguments.fault) {
        (Design::Tx, _) => sim_tx::run(session, &patterns),
        (Design::Loopback, _) => sim_loopback::run(session),
        (_, Some(fault)) => sim_fault::run(session, fault),
        (_, None) => sim_rx::run(session),
    }
}
