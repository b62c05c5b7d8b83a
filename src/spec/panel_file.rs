//! The panel file's layout, and the checks that turn it into a [`Panel`].

use serde::Deserialize;
use toml::Spanned;

use super::backlight::BacklightTable;
use super::connector::ConnectorTable;
use super::dimming::{Dimming, DimmingTable};
use super::source::Source;
use super::{ClockPattern, Depth, Format, InputError, Lane, Link, Mode, Panel, Range, Timing};

/// The most pixels in either direction. With the limits on blanking, counters fit 16 bits.
const MAX_SIZE: u32 = 8192;
const MAX_BLANK: u32 = 8192;
/// The receiver's pipelined counters need this many clocks in a line and in its blanking.
const MIN_CLOCKS: u32 = 4;
/// DE alone tells frames from lines, so their gaps must differ by at least this many clocks.
const GAP_MARGIN: u32 = 8;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PanelFile {
    name: Spanned<String>,
    description: Option<Spanned<String>>,
    picture: PictureTable,
    link: LinkTable,
    timing: TimingTable,
    #[serde(default)]
    no_signal: NoSignalTable,
    #[serde(default)]
    backlight: BacklightTable,
    #[serde(default)]
    connector: ConnectorTable,
    dimming: Option<DimmingTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PictureTable {
    width: Spanned<u32>,
    height: Spanned<u32>,
    depth: Spanned<u32>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LinkTable {
    ports: Spanned<u32>,
    format: Option<Spanned<String>>,
    port_order: Option<Spanned<Vec<usize>>>,
    #[serde(default)]
    swapped_pairs: Vec<Spanned<String>>,
    #[serde(default)]
    mirrored: bool,
    clock_pattern: Option<Spanned<String>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct TimingTable {
    clock_mhz: Spanned<Range<f64>>,
    h_blank_clocks: Spanned<Range<u32>>,
    line_khz: Option<Spanned<Range<f64>>>,
    mode: Spanned<Vec<ModeTable>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ModeTable {
    v_blank_lines: Spanned<Range<u32>>,
    frame_hz: Option<Spanned<Range<f64>>>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct NoSignalTable {
    agp_frames: Option<Spanned<u32>>,
}

impl Panel {
    pub fn parse(source: &Source) -> Result<Self, InputError> {
        let file: PanelFile = source.parse_toml()?;
        let link = file.link.check(source)?;
        let min_width = MIN_CLOCKS * link.port_order.len() as u32;
        let mut panel = Self {
            name: source.line("name", &file.name)?,
            description: (file.description.as_ref())
                .map(|text| source.line("description", text))
                .transpose()?,
            width: source.within("width", &file.picture.width, min_width, MAX_SIZE)?,
            height: source.within("height", &file.picture.height, 1, MAX_SIZE)?,
            depth: source.choice("depth", &file.picture.depth, &Depth::NAMES)?,
            link,
            connector: file.connector.check(source)?,
            timing: file.timing.check(source)?,
            backlight: file.backlight.check(source)?,
            dimming: Dimming::default(),
            agp_frames: source
                .optional("agp_frames", &file.no_signal.agp_frames, 1, 10_000)?
                .unwrap_or(120),
        };
        file.timing.check_against(&panel, source)?;
        panel.dimming = match &file.dimming {
            Some(table) => table.check(&panel, source)?,
            None => DimmingTable::fallback(&panel),
        };
        Ok(panel)
    }
}

impl LinkTable {
    fn check(&self, source: &Source) -> Result<Link, InputError> {
        const PATTERNS: [(&str, ClockPattern); 2] = [
            ("1100011", ClockPattern::FourHigh),
            ("1100001", ClockPattern::ThreeHigh),
        ];
        let ports = source.choice("ports", &self.ports, &[("1", 1), ("2", 2), ("4", 4)])?;
        Ok(Link {
            port_order: self.port_order(source, ports)?,
            swapped_pairs: self.swapped_pairs(source, ports)?,
            mirrored: self.mirrored,
            clock_pattern: source
                .optional_choice("clock_pattern", &self.clock_pattern, &PATTERNS)?
                .unwrap_or(ClockPattern::FourHigh),
            format: source
                .optional_choice("format", &self.format, &Format::NAMES)?
                .unwrap_or(Format::Vesa),
        })
    }

    fn port_order(&self, source: &Source, ports: usize) -> Result<Vec<usize>, InputError> {
        let plain: Vec<usize> = (1..=ports).collect();
        if let Some(order) = &self.port_order {
            let mut sorted = order.get_ref().clone();
            sorted.sort_unstable();
            if sorted != plain {
                return Err(source.error(
                    order.span(),
                    format!("`port_order` must name each port from 1 to {ports} once"),
                    format!("write {plain:?} in the order of pixels from the left, or remove it"),
                ));
            }
        }
        let order = self.port_order.as_ref().map_or(&plain, Spanned::get_ref);
        Ok(order.iter().map(|port| port - 1).collect())
    }

    fn swapped_pairs(
        &self,
        source: &Source,
        ports: usize,
    ) -> Result<Vec<(usize, Lane)>, InputError> {
        let mut swapped = Vec::new();
        for name in &self.swapped_pairs {
            let pair = source.lane("swapped_pairs", name, ports)?;
            if swapped.contains(&pair) {
                return Err(source.error(name.span(), "this pair is listed twice", "list it once"));
            }
            swapped.push(pair);
        }
        Ok(swapped)
    }
}

impl TimingTable {
    fn check(&self, source: &Source) -> Result<Timing, InputError> {
        const MAX_MODES: usize = 8;
        let rate = |key: &str, value: &Option<Spanned<Range<f64>>>| {
            (value.as_ref().map(|row| source.range(key, row, 0.001, 1e9))).transpose()
        };
        if !(1..=MAX_MODES).contains(&self.mode.get_ref().len()) {
            return Err(source.error(
                self.mode.span(),
                format!("a panel has 1 to {MAX_MODES} modes"),
                "give one `[[timing.mode]]` table for each frame rate",
            ));
        }
        let modes = self.mode.get_ref().iter().map(|mode| {
            Ok(Mode {
                v_blank_lines: source.range("v_blank_lines", &mode.v_blank_lines, 1, MAX_BLANK)?,
                frame_hz: rate("frame_hz", &mode.frame_hz)?,
            })
        });
        let h_blank = &self.h_blank_clocks;
        Ok(Timing {
            clock_mhz: source.range("clock_mhz", &self.clock_mhz, 1.0, 200.0)?,
            h_blank_clocks: source.range("h_blank_clocks", h_blank, MIN_CLOCKS, MAX_BLANK)?,
            line_khz: rate("line_khz", &self.line_khz)?,
            modes: modes.collect::<Result<_, InputError>>()?,
        })
    }

    /// The checks that join several keys.
    fn check_against(&self, panel: &Panel, source: &Source) -> Result<(), InputError> {
        let (frame_gap, line_gap) = (panel.shortest_frame_gap(), panel.timing.h_blank_clocks.max);
        if frame_gap < line_gap + GAP_MARGIN {
            return Err(source.error(
                self.h_blank_clocks.span(),
                format!(
                    "DE cannot tell lines from frames: it may be low for {line_gap} clocks \
                     between lines and for only {frame_gap} between frames"
                ),
                format!(
                    "lower this max to {} or raise the min of `v_blank_lines`",
                    frame_gap - GAP_MARGIN
                ),
            ));
        }
        let line_khz = panel.timing.clock_mhz.typ * 1e3 / f64::from(panel.line_clocks().typ);
        check_rate(source, "line_khz", self.line_khz.as_ref(), line_khz)?;
        self.mode.get_ref().iter().try_for_each(|mode| {
            let lines = panel.height + mode.v_blank_lines.get_ref().typ;
            let frame_hz = line_khz * 1e3 / f64::from(lines);
            check_rate(source, "frame_hz", mode.frame_hz.as_ref(), frame_hz)
        })
    }
}

/// A stated rate catches the commonest mistake: timing that was not divided by the ports.
fn check_rate(
    source: &Source,
    key: &str,
    stated: Option<&Spanned<Range<f64>>>,
    typical: f64,
) -> Result<(), InputError> {
    /// Datasheets round their rates.
    const ROUNDING: f64 = 1.01;
    let Some(stated) = stated else { return Ok(()) };
    let Range { min, max, .. } = *stated.get_ref();
    if (min / ROUNDING..=max * ROUNDING).contains(&typical) {
        return Ok(());
    }
    Err(source.error(
        stated.span(),
        format!("`{key}` is {min} to {max}, but the size and the typical timing give {typical:.2}"),
        format!(
            "check that `clock_mhz` and `h_blank_clocks` are those of one port, or remove `{key}`"
        ),
    ))
}
