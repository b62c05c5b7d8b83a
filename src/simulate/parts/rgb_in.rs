//! A source of parallel RGB.

use anyhow::Result;

use crate::emit::Selection;
use crate::model::{Picture, Pixel, RgbSource};
use crate::simulate::Simulator;
use crate::simulate::bench::Probe;
use crate::simulate::bridge::BusDriver;
use crate::simulate::pictures::{Input, TRACED_LINES, WARM_UP_FRAMES};
use crate::simulate::session::{Outcome, PartModel, Progress, Request, Rig, Session};
use crate::spec::{InputError, Panel, VideoFormat, VideoMode};

/// What `--mode` makes the source send. The gateware knows nothing of it.
#[derive(Clone)]
struct ChosenMode(VideoFormat);

fn mode(text: &str) -> Result<VideoMode, InputError> {
    let refuse =
        |fix: &str| InputError::new(format!("`--mode` cannot be `{}`", text.escape_debug()), fix);
    let lower = text.to_lowercase();
    let (size, hz) = lower.split_once('@').unwrap_or((&lower, "60"));
    let parsed = size.split_once('x').and_then(|(width, height)| {
        let hz = hz.trim_end_matches("hz").trim().parse::<f64>().ok()?;
        Some((
            width.trim().parse::<u32>().ok()?,
            height.trim().parse::<u32>().ok()?,
            hz,
        ))
    });
    let (width, height, hz) = parsed.ok_or_else(|| refuse("write it as in 1920x1080@60"))?;
    if !(320..=4094).contains(&width)
        || !(100..=4094).contains(&height)
        || !(23.0..=240.0).contains(&hz)
    {
        return Err(refuse("use 320x100 to 4094x4094, at 23 to 240 Hz"));
    }
    let mode = VideoMode::common(width, height, hz);
    match mode.clock_khz <= VideoMode::FASTEST_KHZ {
        true => Ok(mode),
        false => Err(refuse(&format!(
            "it needs {} MHz; parallel RGB ends at 165",
            mode.clock_mhz()
        ))),
    }
}

pub struct RgbIn;

impl PartModel for RgbIn {
    fn name(&self) -> &'static str {
        "rgb-in"
    }

    fn takes(&self, selection: &Selection, request: &Request) -> Vec<&'static str> {
        let mut flags = vec!["a picture", "a second picture", "--h-blank", "--v-blank"];
        flags.extend((!request.serve).then_some("--vcd"));
        flags.extend(selection.scales().then_some("--mode"));
        flags
    }

    fn prepare(
        &self,
        request: &Request,
        selection: &mut Selection,
        progress: &dyn Progress,
    ) -> Result<(), InputError> {
        if let Some(text) = &request.mode {
            let arriving = selection.video()?.arriving;
            let format = mode(text)?.format(&arriving.name, arriving.depth);
            for fate in selection.shows(&format)? {
                progress.note(&format!("note: with `--mode`, {fate}"));
            }
            selection.options.set(ChosenMode(format));
        }
        Ok(())
    }

    fn link(&self, selection: &Selection) -> Option<Result<Panel, InputError>> {
        let chosen = selection.options.get().map(|ChosenMode(format)| format);
        let format = selection.video().map(|it| chosen.unwrap_or(it.arriving));
        Some(format.map(|it| selection.panel.carrying(&it)))
    }

    fn bus(
        &self,
        design: &dyn Simulator,
        video: &VideoFormat,
    ) -> Option<Result<Box<dyn BusDriver>>> {
        Some(RgbDriver::boxed(design, video))
    }

    fn rig<'a>(&self, session: &'a Session<'a>) -> Option<Result<Box<dyn Rig + 'a>>> {
        (!session.selection.retimes()).then(|| {
            let simulator = session.load_core()?;
            Ok(Box::new(OnItsClock {
                bus: RgbDriver::boxed(&*simulator, &session.link)?,
                clk: simulator.port("in_clk")?,
                simulator,
                session,
                probe: None,
                clock: 0,
                traced_until: 0,
            }) as Box<dyn Rig>)
        })
    }
}

pub struct RgbDriver {
    source: RgbSource,
    video: VideoFormat,
    /// `in_de` and `in_rgb`.
    ports: [usize; 2],
}

impl RgbDriver {
    pub fn boxed(design: &dyn Simulator, video: &VideoFormat) -> Result<Box<dyn BusDriver>> {
        Ok(Box::new(Self {
            source: RgbSource::new(video.depth),
            video: video.clone(),
            ports: design.find(["in_de", "in_rgb"])?,
        }))
    }
}

impl BusDriver for RgbDriver {
    fn put(&mut self, design: &mut dyn Simulator, pixel: Option<Pixel>) {
        let (de, data) = self.source.send(pixel);
        design.set(self.ports[0], de.into());
        design.set(self.ports[1], data.into());
    }

    fn summary(&self) -> String {
        let VideoFormat {
            width,
            height,
            depth,
            timing,
            ..
        } = &self.video;
        format!(
            "RGB, {width} x {height}, {} bits, {:.3} MHz",
            3 * depth.bits(),
            timing.clock_mhz.typ
        )
    }
}

/// A design that runs on the bus's clock alone.
struct OnItsClock<'a> {
    session: &'a Session<'a>,
    simulator: Box<dyn Simulator>,
    bus: Box<dyn BusDriver>,
    probe: Option<Probe>,
    clk: usize,
    clock: u64,
    traced_until: u64,
}

impl Rig for OnItsClock<'_> {
    fn pins(&mut self) -> (&mut dyn Simulator, &mut Option<Probe>) {
        (&mut *self.simulator, &mut self.probe)
    }

    fn pass(&mut self, picture: &Picture) -> Result<Option<Picture>> {
        let blanking = self.session.settings.blanking;
        let blank = |clocks: u32| std::iter::repeat_n(None, clocks as usize);
        let lines = picture
            .rows()
            .flat_map(|row| row.iter().copied().map(Some).chain(blank(blanking.clocks)));
        for pixel in lines.chain(blank(blanking.lines * (picture.width + blanking.clocks))) {
            self.bus.put(&mut *self.simulator, pixel);
            self.simulator.traced_tick(
                self.clk,
                (self.clock < self.traced_until).then_some(self.clock),
            );
            self.clock += 1;
            (self.probe.iter_mut()).for_each(|probe| probe(self.clock, &mut *self.simulator));
        }
        Ok(None)
    }

    fn settle(&mut self, first: &Input) -> Result<()> {
        (0..WARM_UP_FRAMES).try_for_each(|_| self.pass(&first.picture).map(drop))
    }

    fn start_measuring(&mut self) {
        let line = self.session.link.width + self.session.settings.blanking.clocks;
        self.traced_until = self.clock + u64::from(TRACED_LINES * line);
    }

    fn report(&mut self, outcome: &mut Outcome) -> Result<()> {
        outcome.row("Source", self.bus.summary());
        Ok(())
    }
}
