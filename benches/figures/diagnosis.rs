//! How often the monitor is right about a picture, on twelve photographs at full size.

use anyhow::{Context, Result};
use quadlink::emit::{Design, Selection};
use quadlink::model::PictureFile;
use quadlink::monitor::{Decoder, Fault, Reading};
use quadlink::simulate::Blanking;
use quadlink::simulate::faults::{design, rehearse};
use quadlink::simulate::pictures::LinkSettings;
use quadlink::simulate::verilator::{Compiler, Options};
use quadlink::spec::{Depth, Format, Panel};

pub fn photographs() -> Result<()> {
    let (panel, compiler) = (Panel::load("lc470eud")?, Compiler::find()?);
    let verilog = Selection::new(panel.clone(), Design::Rx).print(&design(&panel))?;
    let cases = [
        (Fault::None, Format::Vesa, Depth::Ten),
        (Fault::None, Format::Vesa, Depth::Eight),
        (Fault::None, Format::Jeida, Depth::Ten),
        (Fault::None, Format::Jeida, Depth::Eight),
        (Fault::WrongFormat, Format::Vesa, Depth::Ten),
        (Fault::WrongFormat, Format::Jeida, Depth::Eight),
        (Fault::WrongDepth, Format::Vesa, Depth::Ten),
        (Fault::WrongPortOrder, Format::Vesa, Depth::Eight),
    ];
    let mut tallies = cases.map(|_| [0; 3]);
    for entry in std::fs::read_dir("/usr/share/backgrounds/mate/nature")? {
        let picture = PictureFile::open(&entry?.path())?
            .fit(panel.width, panel.height)?
            .0;
        for ((fault, format, depth), tally) in cases.into_iter().zip(&mut tallies) {
            let settings = LinkSettings {
                format,
                depth,
                skew_bits: vec![3, 0, 9, 5],
                blanking: Blanking::typical(&panel),
            };
            let model = Box::new(compiler.load(&verilog, Options::default(), || {})?);
            let serial = rehearse(model, &panel, &settings, fault, &picture, &|| {})?.serial;
            let reading =
                Reading::of(&Decoder::default().push(&serial), &panel).context("no message")?;
            let faults = reading.findings.iter().filter(|finding| finding.is_fault);
            let codes: Vec<&str> = faults.map(|finding| finding.code.as_str()).collect();
            tally[match codes[..] {
                [code] if code == fault.name() => 0,
                [] if !reading.findings.is_empty() => 1,
                [] if fault == Fault::None => 0,
                _ => 2,
            }] += 1;
        }
    }
    println!("\n| Fault | Selected | Right | Cannot tell | Wrong |\n|---|---|---|---|---|");
    for ((fault, format, depth), [right, unsure, wrong]) in cases.into_iter().zip(tallies) {
        let depth = if fault == Fault::WrongDepth {
            Depth::Eight
        } else {
            depth
        };
        println!(
            "| {} | {format} {} | {right} | {unsure} | {wrong} |",
            fault.name(),
            depth.bits()
        );
    }
    Ok(())
}
