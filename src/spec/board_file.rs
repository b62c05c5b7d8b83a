//! The board file's layout, and the checks that turn it into a [`Board`].

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

use super::balls::Balls;
use super::board::{Board, Drive, OutputStandard, Pad, PortPads, Receive, Transmit};
use super::chip::{Device, Package};
use super::pll::OSCILLATOR_MHZ;
use super::source::Source;
use super::{InputError, Lane, Signal};

type Text = Spanned<String>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct BoardFile {
    name: Text,
    description: Option<Text>,
    fpga: FpgaTable,
    oscillator: OscillatorTable,
    receive: Option<ReceiveTable>,
    transmit: Option<TransmitTable>,
    #[serde(default)]
    io: IoTable,
    #[serde(default)]
    drive: Vec<DriveTable>,
    #[serde(default)]
    headers: BTreeMap<Text, Text>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct FpgaTable {
    device: Text,
    package: Text,
    speed_grade: Spanned<u32>,
    bank_volts: BTreeMap<Text, Spanned<f64>>,
    #[serde(default)]
    loader_args: Vec<Text>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct OscillatorTable {
    ball: Text,
    mhz: Spanned<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ReceiveTable {
    pll: Text,
    ports: Spanned<Vec<PortTable>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct TransmitTable {
    standard: Text,
    ports: Spanned<Vec<PortTable>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PortTable {
    a: Text,
    b: Text,
    c: Text,
    d: Option<Text>,
    e: Option<Text>,
    clk: Text,
}

#[derive(Deserialize, Default)]
#[serde(deny_unknown_fields, default)]
struct IoTable {
    leds: Vec<Text>,
    leds_active_low: bool,
    switches: Vec<Text>,
    switches_active_low: bool,
    gpio: Vec<Text>,
    signals: BTreeMap<Text, Text>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct DriveTable {
    ball: Text,
    duty: Spanned<f64>,
    after_ms: Option<Spanned<u32>>,
}

impl Board {
    pub fn parse(source: &Source) -> Result<Self, InputError> {
        let file: BoardFile = source.parse_toml()?;
        let (fpga, io) = (&file.fpga, &file.io);
        let device = source.choice("device", &fpga.device, &Device::ALL.map(|d| (d.name, d)))?;
        let packages = device.packages();
        let names: Vec<(&str, &Package)> = packages.iter().map(|p| (p.name.as_str(), p)).collect();
        let package = source.choice("package", &fpga.package, &names)?;
        let mut balls = Balls::new(source, package, &fpga.bank_volts)?;

        let oscillator = balls.single(&file.oscillator.ball, "the oscillator")?;
        let mut list = |names: &[Text], purpose: &str| -> Result<Vec<Pad>, InputError> {
            names
                .iter()
                .map(|name| balls.single(name, purpose))
                .collect()
        };
        let leds = list(&io.leds, "an LED")?;
        let switches = list(&io.switches, "a switch")?;
        let gpio = list(&io.gpio, "`gpio`")?;
        let mut signals = BTreeMap::new();
        for (key, ball) in &io.signals {
            let name = source.choice("signals", key, &Signal::names())?;
            signals.insert(name.to_owned(), balls.single(ball, &format!("`{name}`"))?);
        }
        let drives = file
            .drive
            .iter()
            .map(|drive| drive.check(source, &mut balls));
        let drives = drives.collect::<Result<Vec<Drive>, InputError>>()?;

        let [slowest, fastest] = OSCILLATOR_MHZ;
        Ok(Self {
            name: source.line("name", &file.name)?,
            description: (file
                .description
                .as_ref()
                .map(|text| source.line("description", text)))
            .transpose()?,
            device,
            package: package.name.clone(),
            speed_grade: source.within(
                "speed_grade",
                &fpga.speed_grade,
                device.slowest_grade(),
                8,
            )?,
            loader_args: (fpga
                .loader_args
                .iter()
                .map(|word| source.line("loader_args", word)))
            .collect::<Result<_, InputError>>()?,
            oscillator,
            oscillator_mhz: source.within("mhz", &file.oscillator.mhz, slowest, fastest)?,
            // No design uses a pair for both, so each direction may claim the same ones.
            receive: (file
                .receive
                .as_ref()
                .map(|table| table.check(source, balls.clone())))
            .transpose()?,
            transmit: (file
                .transmit
                .as_ref()
                .map(|table| table.check(source, balls.clone())))
            .transpose()?,
            leds,
            leds_active_low: io.leds_active_low,
            switches,
            switches_active_low: io.switches_active_low,
            gpio,
            signals,
            drives,
            headers: headers(source, &balls, &file.headers)?,
        })
    }
}

impl DriveTable {
    fn check(&self, source: &Source, balls: &mut Balls<'_>) -> Result<Drive, InputError> {
        Ok(Drive {
            pad: balls.single(&self.ball, "`drive`")?,
            duty: source.within("duty", &self.duty, 0.0, 1.0)?,
            after_ms: match &self.after_ms {
                Some(time) => source.within("after_ms", time, 0, 1000)?,
                None => 0,
            },
        })
    }
}

/// Claims each lane's pair, and lets `check` object to it with a cause and a fix.
fn ports(
    source: &Source,
    balls: &mut Balls<'_>,
    tables: &Spanned<Vec<PortTable>>,
    mut check: impl FnMut(&Pad) -> Option<(String, String)>,
) -> Result<Vec<PortPads>, InputError> {
    if !(1..=4).contains(&tables.get_ref().len()) {
        return Err(source.error(
            tables.span(),
            "`ports` has 1 to 4 entries",
            "give one for each port",
        ));
    }
    let mut ports = Vec::new();
    for (port, table) in tables.get_ref().iter().enumerate() {
        let PortTable { a, b, c, d, e, clk } = table;
        let names = [Some(a), Some(b), Some(c), d.as_ref(), e.as_ref(), Some(clk)];
        let mut pads = PortPads(Default::default());
        for (lane, name) in Lane::ALL.into_iter().zip(names) {
            let Some(name) = name else { continue };
            let pad = balls.pair(name, &format!("lane {}", lane.on(port)))?;
            if let Some((cause, fix)) = check(&pad) {
                let cause = format!(
                    "{} cannot be lane {}: {cause}",
                    pad.ball.name,
                    lane.on(port)
                );
                return Err(source.error(name.span(), cause, fix));
            }
            pads.0[lane as usize] = Some(pad);
        }
        ports.push(pads);
    }
    Ok(ports)
}

impl ReceiveTable {
    fn check(&self, source: &Source, mut balls: Balls<'_>) -> Result<Receive, InputError> {
        let pll = balls.pair(&self.pll, "the PLL's clock")?;
        let mut first: Option<Pad> = None;
        let ports = ports(source, &mut balls, &self.ports, |pad| {
            let first = &first.get_or_insert(pad.clone()).ball;
            (pad.ball.side() != first.side()).then(|| {
                (
                    format!(
                        "bank {} is on the other side of the chip from {}",
                        pad.ball.bank, first.name
                    ),
                    "put all input lanes in banks 6 and 7, or all in 2 and 3".to_owned(),
                )
            })
        })?;
        Ok(Receive { pll, ports })
    }
}

impl TransmitTable {
    fn check(&self, source: &Source, mut balls: Balls<'_>) -> Result<Transmit, InputError> {
        let standard = source.choice("standard", &self.standard, &OutputStandard::NAMES)?;
        let ports = ports(source, &mut balls, &self.ports, |pad| {
            if pad.millivolts != standard.millivolts() {
                Some((
                    format!(
                        "{} does not work at bank {}'s {} V",
                        standard.name(),
                        pad.ball.bank,
                        pad.volts()
                    ),
                    "use LVDS or LVDS25E at 2.5 V, and LVCMOS33D at 3.3 V".to_owned(),
                ))
            } else if standard == OutputStandard::Lvds && !pad.ball.has_lvds_driver {
                Some((
                    "it is a C/D pair, which has no true LVDS driver".to_owned(),
                    "use an A/B pair, or the standard LVDS25E with its resistors".to_owned(),
                ))
            } else {
                None
            }
        })?;
        Ok(Transmit { standard, ports })
    }
}

fn headers(
    source: &Source,
    balls: &Balls<'_>,
    tables: &BTreeMap<Text, Text>,
) -> Result<BTreeMap<String, String>, InputError> {
    let mut places = BTreeMap::new();
    for (header, pins) in tables {
        let header = source.line("headers", header)?.to_uppercase();
        for entry in pins.get_ref().split_whitespace() {
            let Some((pin, ball)) = entry.split_once('=') else {
                let cause = format!("`{}` is not pin=ball", entry.escape_debug());
                return Err(source.error(
                    pins.span(),
                    cause,
                    "write entries such as 6=A4, with no space",
                ));
            };
            let at = |text: &str| Spanned::new(pins.span(), text.to_owned());
            let place = format!("{header} {}", source.line("headers", &at(pin))?);
            places.insert(balls.find(&at(ball))?.name.clone(), place);
        }
    }
    Ok(places)
}
