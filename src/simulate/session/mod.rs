//! What the models of a design's parts work with, and what they hand back.

mod model;
mod request;

use anyhow::{Context, Result};

use super::pictures::{Input, LinkSettings};
use super::verilator::{Compiler, Options};
use super::video::Video;
use super::{Simulator, pads};
use crate::emit::Selection;
use crate::gateware::phy::Training;
use crate::model::Picture;
use crate::output::Output;
use crate::spec::Panel;
use crate::verilog::{Port, Printed};
pub use model::{FrameMap, PartModel, Rig};
pub use request::Request;

/// Whoever waits for a simulation.
pub trait Progress {
    /// Says what is being done now.
    fn doing(&self, what: &str);
    fn set_steps(&self, steps: usize);
    fn step_done(&self);
    /// A line that stays.
    fn note(&self, line: &str);
}

/// How a simulation came out.
#[derive(Debug, Default)]
pub struct Outcome {
    /// The fields of `report.json`.
    pub report: serde_json::Value,
    /// Lines for the user.
    pub summary: Vec<String>,
    /// The other files, in words.
    pub written: String,
    /// What the design did wrong. The files are kept all the same.
    pub failure: Option<String>,
    /// The failure if a picture did not come out, and what follows that of wrong pixels.
    pub if_lost: String,
    pub if_wrong: &'static str,
    /// How the pixels were compared, as it follows their count.
    pub compared: &'static str,
    /// What changes pixels on purpose, so that none counts as wrong.
    pub changed_by: Option<&'static str>,
}

impl Outcome {
    /// Adds a line to the summary.
    pub fn row(&mut self, label: &str, text: impl std::fmt::Display) {
        self.summary.push(format!("{label:13} {text}"));
    }

    /// Adds these fields to the report.
    pub fn merge(&mut self, fields: serde_json::Value) {
        for (name, value) in fields.as_object().into_iter().flatten() {
            self.report[name] = value.clone();
        }
    }

    /// The first expectation that fails is the failure.
    pub fn expect(&mut self, holds: bool, failure: impl Into<String>) {
        if !holds {
            self.failure.get_or_insert(failure.into());
        }
    }
}

/// A board's PLL and its training take less than this, in the models.
pub fn training_clocks(panel: &Panel) -> u32 {
    13_000 + Training::clocks(panel)
}

/// What every kind of simulation needs, once the request is known to be good.
pub struct Session<'a> {
    pub request: &'a Request,
    pub selection: Selection,
    pub models: Vec<&'static dyn PartModel>,
    /// What the source sends.
    pub link: Panel,
    pub settings: LinkSettings,
    pub output: &'a Output,
    pub progress: &'a dyn Progress,
    /// In place of the request's one picture.
    pub video: Option<Video>,
    /// `--fast` needs none.
    pub compiler: Option<Compiler>,
}

impl Session<'_> {
    pub fn load(&self, design: &Printed) -> Result<Box<dyn Simulator>> {
        self.compile(design, false)
    }

    /// The core without a power sequencer, whose waits would take minutes.
    pub fn load_core(&self) -> Result<Box<dyn Simulator>> {
        let selection = &self.selection;
        if selection.board.is_some() {
            (self.progress).note("note: this runs word by word, and not at the board's pads");
        }
        let core = selection.print(&selection.video_block()?)?;
        let mut core =
            self.load(&(self.models.iter()).try_fold(core, |core, it| it.tap(selection, core))?)?;
        for register in selection.parts().flat_map(|it| it.registers()) {
            let is_its_port = |port: &Port| port.is_input && port.name == register.name;
            if let Some(port) = core.ports().iter().position(is_its_port) {
                core.set(port, selection.setting(register).into());
            }
        }
        (self.models.iter()).try_fold(core, |core, it| it.attach(selection, core))
    }

    /// The same, or the board's top at its pads.
    pub fn load_selected(&self) -> Result<Box<dyn Simulator>> {
        if self.selection.board.is_none() {
            return self.load_core();
        }
        self.progress
            .note("note: at a board's pads, a full-HD frame takes minutes");
        self.compile(&pads::harness(&self.selection)?, true)
    }

    fn compile(&self, design: &Printed, timed: bool) -> Result<Box<dyn Simulator>> {
        let waves = self.request.vcd;
        let compiler = self.compiler.as_ref().context("this needs Verilator")?;
        let mut model = compiler.load(design, Options { waves, timed }, || {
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
        let panel = picture_size(&self.selection, &self.link);
        let path = self.request.pictures.get(index);
        let mut input = match &self.video {
            Some(video) => {
                let mut playing = video.play([panel.width, panel.height], self.settings.depth)?;
                playing.next_frame()?.context("the video is empty")?.0
            }
            None => Input::load(path, panel, self.settings.depth)?,
        };
        note_fitting(&input, panel, self.progress);
        input.picture = self.sent(input.picture);
        Ok(input)
    }

    /// What the source makes of a fitted picture. A scaled one has fewer pixels than the panel.
    pub fn sent(&self, picture: Picture) -> Picture {
        let (link, width, height) = (&self.link, picture.width, picture.height);
        match [link.width, link.height] == [width, height] {
            true => picture,
            false => (picture.resized(link.width, link.height)).resized(width, height),
        }
    }
}

/// What the user's pictures are fitted to: a scaler's source, or else the panel.
pub fn picture_size<'a>(selection: &'a Selection, link: &'a Panel) -> &'a Panel {
    if selection.scales() {
        link
    } else {
        &selection.panel
    }
}

pub fn note_fitting(input: &Input, panel: &Panel, progress: &dyn Progress) {
    if let Some([width, height]) = input.fitted_from {
        progress.note(&format!(
            "note: fitted {} from {width} x {height} to {} x {}",
            input.name, panel.width, panel.height
        ));
    }
}
