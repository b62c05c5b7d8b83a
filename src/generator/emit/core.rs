//! The portable core, while its parts put it together.

use std::ops::{Deref, DerefMut};

use anyhow::Result;

use super::Selection;
use crate::gateware::kit::{Assembly, Domain, Flow, Handle, Net, Runnable};
use crate::protocol::{Register, Settings};
use crate::spec::VideoFormat;

/// The video as the last part left it.
#[derive(Debug, Clone)]
pub struct Stream {
    /// The block that sends it.
    pub block: Handle,
    pub domain: Domain,
    pub format: VideoFormat,
    /// Its frames are the source's, and not the no-signal picture.
    pub signal_ok: Net,
    /// High while a source that can be stopped sends frames.
    pub running: Option<Net>,
}

pub struct Core<'a> {
    pub selection: &'a Selection,
    /// It goes into a board's top, which sequences the panel's power itself.
    pub is_for_board: bool,
    /// `None` until the source is added.
    pub stream: Option<Stream>,
    /// A stage makes pixels of ten bits, whatever the source's depth.
    pub has_new_pixels: bool,
    /// Those that [`Self::setting`] was asked for.
    pub(super) settings: Vec<&'static Register>,
    /// The numbers of those, and of the others that are built in.
    pub(super) obeyed: Vec<u8>,
    assembly: Assembly,
}

impl<'a> Core<'a> {
    pub(super) fn of(selection: &'a Selection, is_for_board: bool) -> Result<Self> {
        let recipe = selection.recipe;
        let doc = match selection.scales() {
            true => recipe.scaled_doc,
            false => recipe.core_doc,
        };
        let mut core = Self {
            selection,
            is_for_board,
            stream: None,
            has_new_pixels: false,
            settings: Vec::new(),
            obeyed: Vec::new(),
            assembly: Assembly::new(&recipe.module(), doc),
        };
        (selection.parts()).try_for_each(|part| part.check_settings(selection))?;
        (selection.parts()).try_for_each(|part| part.add_to_core(&mut core))?;
        core.order_ports(recipe.port_order);
        Ok(core)
    }

    pub(super) fn into_block(self) -> Box<dyn Runnable> {
        self.assembly.unwrapped()
    }

    /// # Panics
    /// If the design's first part is no source.
    pub fn video(&self) -> Stream {
        self.stream.clone().expect("a design starts with a source")
    }

    /// A setting's value, on `clk`. For a board it is a port of that name, which the top wires to
    /// the serial line. A portable core keeps its ports, so there it is a constant.
    pub fn setting(&mut self, it: &'static Register) -> Net {
        if !self.settings.contains(&it) {
            self.settings.push(it);
            self.obeys(&[it]);
        }
        match self.is_for_board {
            true => (self.read(&it.name))
                .unwrap_or_else(|| self.bus(&it.name, Flow::Input, it.bits, it.doc)),
            false => Net::number(self.selection.setting(it)),
        }
    }

    /// Says that these settings have an effect, so that `emit` does not call them idle.
    pub fn obeys(&mut self, registers: &[&Register]) {
        self.obeyed.extend(registers.iter().map(|it| it.number));
    }

    /// Whether any of these can have another value than its default.
    pub fn may_change(&self, registers: &[&Register]) -> bool {
        let settings: Settings = self.selection.option();
        self.is_for_board || settings.given().any(|it| registers.contains(&&it.register))
    }

    /// Adds a block that takes the video, on its clock.
    pub fn add_sink(&mut self, name: &str, block: impl Runnable + 'static) -> Handle {
        let video = self.video();
        let sink = self.add_on(&video.domain, name, block);
        self.join(&video.block, &sink);
        sink
    }

    /// The same for one that sends it on, at the same size and timing.
    pub fn add_stage(&mut self, name: &str, block: impl Runnable + 'static) -> Handle {
        let stage = self.add_sink(name, block);
        self.stream = Some(Stream {
            block: stage.clone(),
            ..self.video()
        });
        stage
    }
}

impl Deref for Core<'_> {
    type Target = Assembly;

    fn deref(&self) -> &Assembly {
        &self.assembly
    }
}

impl DerefMut for Core<'_> {
    fn deref_mut(&mut self) -> &mut Assembly {
        &mut self.assembly
    }
}
