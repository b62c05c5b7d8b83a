//! Each fault is named, and a good link raises no alarm.

use std::path::Path;

use clap::ValueEnum;
use quadlink::model::{Picture, PictureFile};
use quadlink::monitor::Fault;
use quadlink::simulate::faults::check;
use quadlink::spec::{Depth, Format, Panel};

use super::{codes, reading, rehearsed, settings};
use crate::support::table::MODES;
use crate::support::{Sandbox, TINY, tiny};

const PHOTOGRAPHS: &str = "/usr/share/backgrounds/mate/nature";

/// The middle of a photograph at its full-HD scale, so that neighbours are as alike as there.
fn photograph(path: &Path, panel: &Panel) -> Picture {
    let whole = PictureFile::open(path).unwrap().fit(1920, 1080).unwrap().0;
    let left = (1920 - panel.width) / 2;
    Picture::from_fn(panel.width, panel.height, |x, y| {
        whole.pixels[(y * 1080 / panel.height * 1920 + left + x) as usize]
    })
}

/// Every twentieth line of the built-in panels.
fn strip(ports: &str, order: &str, depth: &str) -> Panel {
    let size = [
        ("width", "1280"),
        ("height", "54"),
        ("h_blank_clocks", "{ min = 40, typ = 70, max = 200 }"),
    ];
    tiny(
        &[
            &size[..],
            &[("ports", ports), ("port_order", order), ("depth", depth)],
        ]
        .concat(),
    )
}

#[test]
fn every_fault_is_named_and_nothing_else() {
    for panel in [strip("4", "[1, 2, 3, 4]", "10"), strip("2", "[2, 1]", "8")] {
        let picture = photograph(&Path::new(PHOTOGRAPHS).join("LadyBird.jpg"), &panel);
        for &fault in Fault::value_variants()
            .iter()
            .filter(|&&fault| check(fault, &panel).is_ok())
        {
            let result = rehearsed(
                &panel,
                &settings(&panel, Format::Vesa, panel.depth),
                fault,
                &picture,
            );
            let reading = reading(&result, &panel);
            let expected: Vec<String> = (fault != Fault::None)
                .then(|| fault.name())
                .into_iter()
                .collect();
            assert_eq!(
                codes(&reading),
                expected,
                "{}: {:#?}",
                panel.summary(),
                reading.findings
            );
            let is_exact = result.shown == picture.clone().at_depth(panel.depth);
            assert_eq!(
                is_exact,
                [Fault::None, Fault::WrongRate, Fault::NarrowEye].contains(&fault),
                "{fault:?}"
            );
        }
    }
}

#[test]
fn no_photograph_raises_an_alarm_in_any_format() {
    let panel = strip("4", "[1, 2, 3, 4]", "10");
    let paths: Vec<_> = std::fs::read_dir(PHOTOGRAPHS)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    assert_eq!(paths.len(), 12);
    for path in paths {
        let picture = photograph(&path, &panel);
        for (format, depth) in MODES.into_iter().filter(|&(_, depth)| panel.takes(depth)) {
            let result = rehearsed(
                &panel,
                &settings(&panel, format, depth),
                Fault::None,
                &picture,
            );
            let findings = reading(&result, &panel).findings;
            assert!(
                findings.iter().all(|finding| !finding.is_fault),
                "{path:?} {format} {depth:?}: {findings:#?}"
            );
        }
    }
}

#[test]
fn a_plain_picture_cannot_tell() {
    let panel = tiny(&[]);
    for colour in [[0; 3], [100; 3], [1023, 0, 0]] {
        let picture = Picture::from_fn(32, 6, |_, _| colour);
        let result = rehearsed(
            &panel,
            &settings(&panel, Format::Vesa, Depth::Ten),
            Fault::WrongFormat,
            &picture,
        );
        assert_eq!(
            codes(&reading(&result, &panel)),
            ["cannot-tell"],
            "{colour:?}"
        );
    }
}

#[test]
fn sim_shows_the_picture_and_the_diagnosis_that_monitor_gives() {
    let sandbox = Sandbox::new();
    sandbox.write("tiny.toml", TINY);
    let sim = sandbox
        .quadlink("sim --panel tiny.toml --fault Swapped-DE")
        .ok()
        .stdout;
    assert!(sim.contains("Fault (swapped-de): Port 4's DE") && sim.contains("lane 4C"));
    assert_eq!(
        sandbox.json("build/report.json")["status"]["findings"][0]["code"],
        "swapped-de"
    );
    assert!(
        image::open(sandbox.path("build/received.png"))
            .unwrap()
            .as_bytes()
            .iter()
            .all(|&byte| byte == 0)
    );
    let monitor = sandbox
        .quadlink("monitor build/status.bin --panel tiny.toml")
        .ok()
        .stdout;
    assert!(sim.starts_with(&monitor));
    sandbox
        .quadlink("sim --panel wxga-1port --fault dead-port")
        .fails(2, &["two ports or more"]);
}
