//! The frame buffer as its user meets it: the flags, the files and the monitor's words.

use quadlink::designs::Design;
use quadlink::emit::Selection;
use quadlink::monitor::{Message, PortRecord, Reading, table};
use quadlink::parts::frame_buffer::{Scaling, plan};
use quadlink::parts::lvds_in::OtherSource;
use quadlink::protocol::message::Record;
use quadlink::spec::{Board, Depth, Panel, VideoMode};

use crate::lint::{assert_clean, assert_top_clean};
use crate::support::{Outcome, Sandbox};

fn buffered(design: Design, panel: &str, board: Option<&str>) -> Selection {
    Selection {
        extras: vec!["frame-buffer"],
        board: board.map(|name| Board::load(name).unwrap()),
        ..Selection::new(Panel::load(panel).unwrap(), design)
    }
}

fn words(text: &str) -> String {
    Vec::from_iter(text.split_whitespace()).join(" ")
}

#[test]
fn the_cores_and_tops_are_lint_clean() {
    let (i9, link) = (
        Some("colorlight-i9"),
        OtherSource(Panel::load("fhd-2port").unwrap()),
    );
    assert_clean(&buffered(Design::FromRgb, "fhd-2port", None).core().unwrap());
    for top in [
        buffered(Design::FromRgb, "wxga-1port", Some("ulx3s")),
        buffered(Design::Bridge, "lc470eud", i9).with(link),
        buffered(Design::ToDvi, "fhd-2port", i9),
    ] {
        assert_top_clean(&top.files().unwrap());
    }
}

#[test]
fn every_common_mode_fits_the_lg_panel_on_the_i9_with_time_to_spare() {
    let plan = plan(&buffered(
        Design::FromRgb,
        "lc470eud",
        Some("colorlight-i9"),
    ))
    .unwrap();
    for (width, height, hz, bits) in [
        (640, 350, 70.0, 24),
        (720, 400, 70.0, 24),
        (1024, 768, 75.0, 24),
        (1280, 720, 60.0, 22),
        (1280, 1024, 60.0, 16),
        (1920, 1080, 24.0, 12),
        (1920, 1080, 50.0, 10),
        (1920, 1080, 60.0, 10),
        (1920, 1200, 60.0, 10),
    ] {
        let source = VideoMode::common(width, height, hz).format("a PC", Depth::Eight);
        let storage = plan.storage(&source, Scaling::Fill).unwrap();
        assert_eq!(2 * storage.block_words, bits, "{width} x {height} at {hz}");
        assert!(storage.margin > 0.02, "{storage:?}");
    }
}

#[test]
fn nearly_every_size_and_rate_that_the_bus_carries_is_shown() {
    let sizes = [
        [640, 350],
        [800, 600],
        [1280, 1024],
        [1366, 768],
        [1680, 1050],
        [1600, 1200],
        [1920, 1080],
        [1920, 1200],
    ];
    let mut refused = Vec::new();
    for (panel, board) in [("lc470eud", "colorlight-i9"), ("wxga-1port", "ulx3s")] {
        let plan = plan(&buffered(Design::FromRgb, panel, Some(board))).unwrap();
        for ([width, height], hz) in sizes
            .iter()
            .flat_map(|&it| (24..=75).map(move |hz| (it, hz)))
        {
            let mode = VideoMode::common(width, height, hz.into());
            let source = mode.format("a PC", Depth::Eight);
            let fits = |(_, scaling)| plan.storage(&source, scaling).is_ok();
            if mode.clock_khz <= 165_000 && !Scaling::NAMES.into_iter().all(fits) {
                refused.push((panel, width, height, hz));
            }
        }
    }
    // The manual names these, for which the memory is too slow.
    assert_eq!(
        refused,
        [68, 69, 70, 71].map(|hz| ("lc470eud", 1920, 1080, hz))
    );
}

#[test]
fn the_edid_prefers_the_panels_size_and_offers_the_small_modes() {
    let sandbox = Sandbox::new();
    let emit = |flags: &str| {
        let said = sandbox
            .quadlink(&format!("emit --design from-rgb --frame-buffer {flags}"))
            .ok();
        let edid = Outcome::of(
            sandbox
                .command("edid-decode")
                .args(["--check", "build/edid.bin"]),
        );
        words(&(said.stderr + &edid.ok().stdout))
    };
    let text = emit("--board colorlight-i9");
    for phrase in [
        "1920 x 1080 at 60 Hz is shown at 1920 x 1080, and stored in 10 bits a pixel",
        "DTD 1: 1920x1080 60.000000 Hz",
        "DTD 2: 1280x720 60.000000 Hz",
        "DTD 3: 720x480 59.940060 Hz",
        "DMT 0x04: 640x480",
        "conformity: PASS",
    ] {
        assert!(text.contains(phrase), "no {phrase:?} in {text}");
    }
    let text = emit("--board colorlight-i9 --memory-mhz 100");
    assert!(
        text.contains("DTD 1: 1280x720") && text.contains("at 100 MHz"),
        "{text}"
    );
    assert!(emit("--panel wxga-1port --board ulx3s").contains("DTD 1: 1366x768"));
}

#[test]
fn what_cannot_work_is_refused_with_its_fix() {
    let sandbox = Sandbox::new();
    let rgb = "--design from-rgb --frame-buffer";
    let bridge = "--design bridge --frame-buffer --board colorlight-i9";
    for (words, phrases) in [
        (
            format!("emit {rgb} --board ecp5-bare"),
            ["no SDR SDRAM", "[memory]"],
        ),
        (
            format!("emit {rgb} --board colorlight-i9 --memory-mhz 166"),
            ["166", "50 to 135"],
        ),
        (
            format!("emit {rgb} --scale 2x2"),
            ["does nothing", "--scaling whole"],
        ),
        (format!("emit {rgb} --scaling zoom"), ["zoom", "fill"]),
        (
            "emit --design bridge --frame-buffer".into(),
            ["4 port", "--source"],
        ),
        (
            format!("emit {bridge} --source fhd-2port --memory-mhz 100"),
            ["bits for each pixel", "--memory-mhz"],
        ),
        (
            "emit --design to-dvi --panel wxga-1port --frame-buffer --board colorlight-i5".into(),
            ["three PLLs", "i9"],
        ),
        (
            "emit --design rx --frame-buffer".into(),
            ["does nothing", "from-rgb"],
        ),
        (
            "emit --design bridge --source fhd-2port".into(),
            ["line rate", "--frame-buffer"],
        ),
        (
            "emit --design bridge --source wxga-1port".into(),
            ["1366 x 768", "--frame-buffer"],
        ),
        (
            "emit --design to-dvi --panel fhd-2port --board ulx3s".into(),
            ["too fast", "--frame-buffer"],
        ),
        (
            "sim --design from-rgb --mode 720x400@70".into(),
            ["--mode", "--frame-buffer"],
        ),
        (format!("sim {rgb} --mode 1080p"), ["1080p", "1920x1080@60"]),
        (format!("sim {rgb} --mode 3840x2160@60"), ["MHz", "165"]),
    ] {
        sandbox.quadlink(&words).fails(2, &phrases);
    }
    assert!(!sandbox.path("build").exists());
}

#[test]
fn a_bridge_on_the_i9_gives_its_fifth_lanes_to_the_inputs() {
    let sandbox = Sandbox::new();
    let words = "emit --design bridge --frame-buffer --board colorlight-i9 --source fhd-2port";
    assert!(
        sandbox
            .quadlink(words)
            .ok()
            .stderr
            .contains("the panel is sent 8")
    );
    let lpf = sandbox.read("build/quadlink_bridge_top.lpf");
    let count = |port: &str| lpf.matches(&format!("LOCATE COMP \"{port}[")).count();
    assert_eq!(
        ["lvds_in", "lvds_out", "sdram_data"].map(count),
        [10, 20, 32]
    );
}

#[test]
fn the_monitor_names_a_memory_that_fails_even_with_no_source() {
    let panel = Panel::load("lc470eud").unwrap();
    let read = |has_clock: bool, buffer: [u32; 7], memory: [u32; 9]| {
        let records = [
            (Record::Rgb, &[3][..]),
            (Record::FrameBuffer, &buffer),
            (Record::Memory, &memory),
        ];
        let message = Message {
            has_clock,
            signal_ok: true,
            lines: 1080,
            ports: vec![PortRecord {
                active_clocks: 1920,
                ..PortRecord::default()
            }],
            records: records
                .map(|(tag, words)| (tag as u32, words.to_vec()))
                .into(),
            ..Message::default()
        };
        let reading = Reading::of(&[message], &panel).unwrap();
        let codes = Vec::from_iter(reading.findings.iter().map(|it| it.code.clone()));
        (codes, words(&table(&reading, &panel)))
    };
    let (good, shown) = (
        [1, 20, 9, 9, 0, 0, 1333, 156, 32],
        [0x79, 1920, 1080, 1920, 1080, 5, 0],
    );
    let (codes, text) = read(true, shown, good);
    assert!(codes.is_empty(), "{codes:?}");
    for phrase in [
        "locked to the source",
        "in 10 bits a pixel",
        "133 MHz, passed its test; eye 3120 ps",
    ] {
        assert!(text.contains(phrase), "no {phrase:?} in {text}");
    }
    let (codes, text) = read(false, [0; 7], [2, 20, 9, 9, 4, 1, 1333, 156, 32]);
    assert_eq!(codes, ["memory-failed", "no-clock"]);
    assert!(
        text.contains("data pins [2, 16]") && text.contains("--memory-mhz"),
        "{text}"
    );
    for (flags, code) in [
        (0b011, "memory-too-slow"),
        (0b101, "source-too-quick"),
        (0, "not-steady"),
    ] {
        assert_eq!(
            read(true, [flags, 1920, 1080, 1920, 1080, 4, 0], good).0,
            [code]
        );
    }
}
