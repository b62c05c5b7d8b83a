//! Judges the format, the depth and the order of ports from samples of an ordinary picture.
//!
//! Neighbouring pixels are alike. A wrong mapping puts low bits on top, and a wrong order puts
//! strangers side by side, so the right reading is the smoothest.

use super::{Fault, Finding, Summary};
use crate::spec::{Colour, Depth, Format, Lane, Panel};

const FEWEST_SAMPLES: usize = 100;
/// Standard errors by which one reading must beat another.
const SURE: f64 = 5.0;
const LIKELY: f64 = 2.5;

type Pixel = [f64; 3];

/// For each sample and port, two pixels in a row.
type Samples = Vec<Vec<[Pixel; 2]>>;

pub fn selected_depth(summary: &Summary, panel: &Panel) -> Depth {
    match summary.ten_bit {
        true => panel.depth,
        false => panel.depth.min(Depth::Eight),
    }
}

pub fn is_about(finding: &Finding) -> bool {
    [Fault::WrongFormat, Fault::WrongDepth, Fault::WrongPortOrder]
        .iter()
        .any(|f| f.name() == finding.code)
}

fn read(summary: &Summary, format: Format, depth: Depth) -> Samples {
    let slots = Colour::ALL.map(|colour| format.slots(depth, colour));
    let pixel = |word: u64| {
        slots.each_ref().map(|slots| {
            let level = slots
                .iter()
                .rfold(0, |level, slot| level << 1 | (word >> slot.word_bit() & 1));
            (level << (10 - depth.bits())) as f64
        })
    };
    let sample = |ports: &Vec<[u64; 2]>| ports.iter().map(|words| words.map(pixel)).collect();
    summary.samples.iter().map(sample).collect()
}

fn distance(a: Pixel, b: Pixel) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum()
}

/// For each sample, how far apart one port's pixels are. The logarithm keeps a few edges from
/// deciding. If it is `relative` to pixels from elsewhere, a reading gains nothing by being dim.
fn roughness(samples: &Samples, relative: bool) -> Vec<f64> {
    let apart = |a: Pixel, b: Pixel| (distance(a, b) + 8.0).ln();
    let elsewhere = samples.iter().cycle().skip(samples.len() * 3 / 7);
    let each = samples.iter().zip(elsewhere).map(|(here, there)| {
        let ports = here.iter().zip(there).map(|(here, there)| {
            apart(here[0], here[1])
                - if relative {
                    apart(here[0], there[1])
                } else {
                    0.0
                }
        });
        ports.sum::<f64>() / here.len() as f64
    });
    each.collect()
}

/// For each sample, the length of the path through its pixels in this order of ports.
fn path_lengths(samples: &Samples, order: &[usize]) -> Vec<f64> {
    let each = samples.iter().map(|ports| {
        let row: Vec<Pixel> = [0, 1]
            .iter()
            .flat_map(|&beat| order.iter().map(move |&p| ports[p][beat]))
            .collect();
        row.windows(2)
            .map(|pair| distance(pair[0], pair[1]))
            .sum::<f64>()
            .ln_1p()
    });
    each.collect()
}

/// By how many standard errors `b` is lower than `a`. A difference under `least` counts as none.
fn advantage(a: &[f64], b: &[f64], least: f64) -> f64 {
    let count = a.len() as f64;
    let differences = || a.iter().zip(b).map(|(a, b)| a - b);
    let mean = differences().sum::<f64>() / count;
    let variance = differences()
        .map(|difference| (difference - mean).powi(2))
        .sum::<f64>()
        / count;
    if mean.abs() < least {
        0.0
    } else {
        mean / (variance / count).sqrt().max(1e-9)
    }
}

/// The rival with the lowest scores.
fn best<T>(rivals: impl Iterator<Item = T>, scores: impl Fn(&T) -> Vec<f64>) -> Option<T> {
    let totals = rivals.map(|rival| (scores(&rival).iter().sum::<f64>(), rival));
    totals
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, rival)| rival)
}

fn orders(ports: usize) -> impl Iterator<Item = Vec<usize>> {
    let all = (0..ports.pow(ports as u32)).map(move |n| {
        (0..ports as u32)
            .map(|k| n / ports.pow(k) % ports)
            .collect()
    });
    all.filter(move |order: &Vec<usize>| (0..ports).all(|port| order.contains(&port)))
}

pub fn judge(summary: &Summary, panel: &Panel) -> Vec<Finding> {
    let (format, depth) = (summary.format, selected_depth(summary, panel));
    // A loopback sends noise.
    if summary.losses.is_some() {
        return Vec::new();
    }
    if summary.samples.len() < FEWEST_SAMPLES {
        return vec![cannot_tell("the format, the depth or the order of ports")];
    }
    let (mut findings, mut unsure) = (Vec::new(), Vec::new());
    let mut samples = read(summary, format, depth);

    let has_e = panel.depth == Depth::Ten && summary.ports.iter().any(|port| port.moves(Lane::E));
    let widest = if has_e { Depth::Ten } else { Depth::Eight };
    let mut readings = vec![
        (Format::Jeida, widest),
        (Format::Vesa, Depth::Eight),
        (Format::Vesa, widest),
    ];
    readings.dedup();
    // JEIDA's depths differ only in the lowest bits, and six bits have one format.
    readings
        .retain(|&(f, d)| depth > Depth::Six && (f != format || (f == Format::Vesa && d != depth)));
    let rival = best(readings.into_iter(), |&(f, d)| {
        roughness(&read(summary, f, d), true)
    });
    let lead = |(f, d): (Format, Depth), relative: bool| {
        let [own, rival] = [&samples, &read(summary, f, d)].map(|read| roughness(read, relative));
        advantage(&own, &rival, 0.1)
    };
    // VESA's two depths share their low bits, so only a lane E of noise makes ten bits rougher.
    match rival.map(|reading| (reading, lead(reading, reading.0 != format))) {
        // A flat picture is relatively smoother when it is amplified, so both measures must agree.
        Some(((better, bits), first)) if first > SURE && lead((better, bits), false) > SURE => {
            findings.push(wrong_mapping(format, better, bits, depth));
            samples = read(summary, better, bits);
        }
        Some((_, lead)) if lead > -LIKELY => unsure.push("the format or the depth"),
        _ => {}
    }
    if (format, depth, has_e) == (Format::Jeida, Depth::Eight, true) && findings.is_empty() {
        let text =
            "Eight bits are selected, but lane E moves. JEIDA then loses only the two lowest bits.";
        findings.push(Finding::note(
            "lane-e-unused",
            text.to_owned(),
            "If the source sends ten, set Bit Select high.",
        ));
    }

    let own = path_lengths(&samples, &panel.link.port_order);
    let rivals = orders(panel.ports()).filter(|order| *order != panel.link.port_order);
    let lengths = |order: &Vec<usize>| path_lengths(&samples, order);
    let rival = best(rivals, lengths);
    match rival
        .as_ref()
        .map(|order| (order, advantage(&own, &lengths(order), 0.01)))
    {
        Some((order, lead)) if lead > SURE => {
            let numbers: Vec<usize> = order.iter().map(|port| port + 1).collect();
            findings.push(Finding::fault(
                Fault::WrongPortOrder,
                format!("The picture is smoother with the ports in the order {numbers:?}."),
                format!("Set `port_order = {numbers:?}` in the panel file, or move the cables."),
            ));
        }
        Some((_, lead)) if lead > -LIKELY => unsure.push("the order of ports"),
        _ => {}
    }
    findings.extend((!unsure.is_empty()).then(|| cannot_tell(&unsure.join(", nor "))));
    findings
}

fn wrong_mapping(selected: Format, format: Format, depth: Depth, selected_depth: Depth) -> Finding {
    let level = |is_high: bool| if is_high { "high" } else { "low" };
    let text = format!(
        "The picture is much smoother read as {format} with {} bits.",
        depth.bits()
    );
    let bit_select = format!("Bit Select {}", level(depth == Depth::Ten));
    if format == selected {
        return Finding::fault(Fault::WrongDepth, text, format!("Set {bit_select}."));
    }
    let also = if depth == selected_depth {
        String::new()
    } else {
        format!(", and {bit_select}")
    };
    Finding::fault(
        Fault::WrongFormat,
        text,
        format!("Set LVDS Select {}{also}.", level(format == Format::Jeida)),
    )
}

fn cannot_tell(what: &str) -> Finding {
    Finding::note(
        "cannot-tell",
        format!("This picture cannot tell {what}."),
        "Show a photograph for a second.",
    )
}
