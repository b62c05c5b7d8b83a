//! `monitor`, `capture`, `probe` and `set`, each against `quadlink sim --serve`.

use std::io::{Read, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use quadlink::model::{Picture, save_png};
use quadlink::spec::{Depth, Format, Panel};
use serialport::{SerialPort, TTYPort};

use super::faults::photograph;
use crate::support::{Sandbox, Served, TINY, edited, opened};

/// A panel of 250 x 40 as `panel.toml`, with a photograph of its size as `photo.png`.
fn small_panel(sandbox: &Sandbox, changes: &[(&str, &str)]) -> Picture {
    let size = [("width", "250"), ("height", "40")];
    sandbox.write("panel.toml", edited(TINY, &[&size[..], changes].concat()));
    let panel = Panel::load(sandbox.path("panel.toml")).unwrap();
    let picture = photograph("LadyBird.jpg", &panel).at_depth(panel.depth);
    save_png(&picture, &sandbox.path("photo.png")).unwrap();
    picture
}

#[test]
fn the_monitor_names_two_faults_and_its_lines_mend_them() {
    let sandbox = Sandbox::new();
    let two_ports = [("ports", "2"), ("port_order", "[1, 2]"), ("depth", "8")];
    let picture = small_panel(&sandbox, &two_ports);
    let served = Served::start(
        &sandbox,
        "--design rx --panel panel.toml photo.png --skew 9,2 --miswire 1A:2D --miswire 2B:-3",
    );
    let findings = served.findings(&sandbox, "panel.toml");
    let mut lines: Vec<&str> = (findings.as_array().unwrap().iter())
        .map(|f| f["settings"][0].as_str().unwrap_or(""))
        .collect();
    lines.sort_unstable();
    assert_eq!(
        lines,
        [
            r#"exchanged_lanes = [["1A", "2D"]]"#,
            "late_lanes = { 2B = -3 }"
        ],
        "{findings:#}"
    );
    for count in ["", "--count 3"] {
        let words = format!("monitor {} --panel panel.toml --check {count}", served.port);
        sandbox.quadlink(&words).fails(1, &["has a fault"]);
    }
    drop(served);

    // The simulated wires are as the panel file says, so they now have those faults by themselves.
    let pasted = format!("[link]\n{}\n", lines.join("\n"));
    sandbox.write(
        "mended.toml",
        sandbox.read("panel.toml").replace("[link]\n", &pasted),
    );
    let served = Served::start(
        &sandbox,
        "--design rx --panel mended.toml photo.png --skew 9,2",
    );
    assert_eq!(
        served.findings(&sandbox, "mended.toml"),
        serde_json::json!([])
    );
    let words = format!("monitor {} --panel mended.toml --check --json", served.port);
    assert_eq!(sandbox.quadlink(&words).ok().json()["is_sure"], true);
    let said = sandbox
        .quadlink(&format!("capture {}", served.port))
        .ok()
        .stdout;
    assert!(
        said.contains("250 x 40 at 8 bits") && said.contains("exact"),
        "{said}"
    );
    assert_eq!(opened(&sandbox, "shot.png"), picture);
}

#[test]
fn a_bridge_reports_both_sides_and_is_captured_and_set() {
    let sandbox = Sandbox::new();
    let picture = small_panel(
        &sandbox,
        &[("ports", "1"), ("port_order", "[1]"), ("depth", "8")],
    );
    let file = edited(
        &sandbox.read("panel.toml"),
        &[("h_blank_clocks", "{ min = 10, typ = 30, max = 60 }")],
    );
    sandbox.write("panel.toml", file);
    let flags = "--design bridge --panel panel.toml photo.png";
    let served = Served::start(&sandbox, flags);
    let mut readings = (0..4).map(|_| served.reading(&sandbox, "panel.toml"));
    let reading = readings
        .find(|reading| reading["output"]["locked"] == true)
        .expect("no lock");
    let output = &reading["output"];
    assert_eq!(
        (&reading["signal_ok"], &output["lock_losses"]),
        (&true.into(), &0.into())
    );
    assert!(
        (46..=48).contains(&output["frame_lines"].as_u64().unwrap()),
        "{output}"
    );
    // The delay is one to two lines of 250 words, in a FIFO of 1024.
    let [held, free] =
        ["fifo_least_held", "fifo_least_free"].map(|key| output[key].as_u64().unwrap());
    assert!(
        (200..560).contains(&held) && (450..800).contains(&free),
        "{output}"
    );
    sandbox.quadlink(&format!("capture {}", served.port)).ok();
    assert_eq!(opened(&sandbox, "shot.png"), picture);
    sandbox
        .quadlink(&format!(
            "set {} brightness=100 dimming=faithful dim_strength=7 power=off",
            served.port
        ))
        .ok();

    let served = Served::start(&sandbox, &format!("{flags} --v-blank 16"));
    let findings = served.findings(&sandbox, "panel.toml").to_string();
    assert!(
        findings.contains("cannot-follow") && findings.contains("frame of the source lasts 5"),
        "{findings}"
    );
}

/// Runs `work` with a port that leads to `port`, and loses or spoils one byte in `rarity` each way.
fn through_noise(port: &str, rarity: [u32; 2], work: impl FnOnce(&str)) {
    let (near, slave) = TTYPort::pair().unwrap();
    let far = serialport::new(port, 9600)
        .exclusive(false)
        .open_native()
        .unwrap();
    let is_over = Arc::new(AtomicBool::new(false));
    let pumps = [(&far, &near, rarity[0]), (&near, &far, rarity[1])].map(|(from, to, rarity)| {
        let ([mut from, mut to], is_over) = (
            [from, to].map(|end| end.try_clone_native().unwrap()),
            is_over.clone(),
        );
        from.set_timeout(Duration::from_millis(20)).unwrap();
        std::thread::spawn(move || {
            let (mut random, mut buffer) = (fastrand::Rng::with_seed(rarity.into()), [0; 128]);
            while !is_over.load(Ordering::Relaxed) {
                let count = from.read(&mut buffer).unwrap_or(0);
                let bytes =
                    buffer[..count]
                        .iter()
                        .filter_map(|&byte| match random.u32(..2 * rarity) {
                            0 => None,
                            1 => Some(byte ^ 1 << random.u8(..8)),
                            _ => Some(byte),
                        });
                to.write_all(&bytes.collect::<Vec<u8>>()).ok();
            }
        })
    });
    work(&slave.name().unwrap());
    is_over.store(true, Ordering::Relaxed);
    pumps.into_iter().for_each(|pump| pump.join().unwrap());
}

/// `capture --expect`, on a board that shows `picture`, which is also `photo.png`.
fn assert_expects(sandbox: &Sandbox, port: &str, picture: &Picture) {
    let expect = |words: &str| sandbox.quadlink(&format!("capture {port} --expect {words}"));
    let same = expect("photo.png --json").ok().json();
    assert!(
        same["matches"] == true && same["file"].is_null() && !sandbox.path("found.png").exists()
    );

    let mut other = picture.clone();
    other.pixels[250 * 3 + 249][0] ^= 1;
    other.pixels[250 * 20 + 7][2] ^= 0x40;
    save_png(&other, &sandbox.path("wanted.png")).unwrap();
    let outcome = expect("wanted.png --json");
    let difference = serde_json::json!({
        "pixels": 2, "x": [7, 249], "y": [3, 20], "bits": [1, 0, 64], "largest": 64, "file": "found.diff.png"
    });
    assert_eq!(outcome.json()["difference"], difference);
    outcome.fails(1, &["2 pixel(s) differ", "found.diff.png"]);
    assert_eq!(opened(sandbox, "found.png"), *picture);
    let map = opened(sandbox, "found.diff.png").pixels;
    let marked = (0..map.len()).filter(|&at| map[at] == [1023, 0, 0]);
    assert_eq!(Vec::from_iter(marked), [250 * 3 + 249, 250 * 20 + 7]);

    expect("wanted.png").fails(1, &["is not that of `wanted.png`", "--force"]);
    expect("photo.png").ok();
    expect("found.png --force").fails(2, &["would overwrite `found.png`"]);
    save_png(&Picture::black(40, 250), &sandbox.path("tall.png")).unwrap();
    expect("tall.png").fails(2, &["40 x 250", "250 x 40"]);
}

#[test]
fn a_capture_is_exact_through_lost_bytes_and_says_when_the_picture_moves() {
    let sandbox = Sandbox::new();
    let picture = small_panel(&sandbox, &[("port_order", "[3, 1, 4, 2]")]);
    let served = Served::start(
        &sandbox,
        "--design rx --panel panel.toml photo.png --skew 14",
    );
    through_noise(&served.port, [2000, 60], |port| {
        sandbox
            .quadlink(&format!("capture {port} --out noisy.png"))
            .ok();
    });
    assert_eq!(opened(&sandbox, "noisy.png"), picture);

    let port = &served.port;
    assert_expects(&sandbox, port, &picture);
    sandbox
        .quadlink(&format!("capture {port} --out noisy.png"))
        .fails(2, &["exists", "--force"]);
    sandbox
        .quadlink(&format!("capture {port} --out shot.jpg"))
        .fails(2, &["PNG"]);
    sandbox
        .quadlink(&format!("probe {port}"))
        .fails(2, &["is not the probe"]);
    // JEIDA read from a VESA link is another picture, and is also captured exactly.
    sandbox
        .quadlink(&format!("set {port} format=jeida depth=8"))
        .ok();
    let said = sandbox
        .quadlink(&format!("capture {port} --out other.png"))
        .ok()
        .stdout;
    assert!(
        said.contains("at 8 bits")
            && opened(&sandbox, "other.png") != picture.clone().at_depth(Depth::Eight)
    );
    drop(served);

    let inverse = Picture::from_fn(250, 40, |x, y| {
        picture.pixels[(250 * y + x) as usize].map(|level| 1023 - level)
    });
    save_png(&inverse, &sandbox.path("inverse.png")).unwrap();
    let served = Served::start(
        &sandbox,
        "--design rx --panel panel.toml photo.png inverse.png inverse.png photo.png inverse.png",
    );
    let port = &served.port;
    sandbox
        .quadlink(&format!("capture {port} --out moved.png"))
        .fails(1, &["the picture moved", "moved.png"]);
    let outcome = sandbox.quadlink(&format!("capture {port} --expect photo.png --force --json"));
    assert_eq!(
        (outcome.code, &outcome.json()["matches"]),
        (Some(1), &false.into())
    );
    for (width, step) in [(125, 2), (40, 8)] {
        sandbox
            .quadlink(&format!(
                "capture {port} --live --width {width} --count 2 --force"
            ))
            .ok();
        let view = opened(&sandbox, "shot.png");
        assert_eq!(
            (view.width, view.height),
            (250_u32.div_ceil(step), 40 / step)
        );
        let [first, second] = [&picture, &inverse].map(|sent| {
            Picture::from_fn(view.width, view.height, |x, y| {
                sent.pixels[(step * (250 * y + x)) as usize]
            })
            .at_depth(Depth::Eight)
        });
        assert!(
            view.differences(&first)
                .all(|at| view.pixels[at] == second.pixels[at])
        );
    }
}

#[test]
fn the_probe_writes_the_panel_file_and_the_picture_of_an_unknown_link() {
    let sandbox = Sandbox::new();
    let link = [
        ("ports", "2"),
        ("port_order", "[2, 1]"),
        ("depth", "8"),
        ("format", "\"jeida\""),
    ];
    let picture = small_panel(&sandbox, &link);
    let served = Served::start(
        &sandbox,
        "--design probe --panel panel.toml photo.png --skew 3,11 --miswire 1C:inverted",
    );
    let said = sandbox
        .quadlink(&format!("probe {}", served.port))
        .ok()
        .stdout;
    assert!(
        said.contains("Fault (swapped-de): Lane 1C is inverted") && !said.contains("not known"),
        "{said}"
    );
    assert_eq!(opened(&sandbox, "probed.png"), picture);
    let words = format!("probe {} --force --json", served.port);
    let fields = sandbox.quadlink(&words).ok().json();
    assert_eq!(
        serde_json::json!([
            fields["width"],
            fields["format"],
            fields["port_order"],
            fields["findings"][0]["lanes"]
        ]),
        serde_json::json!([250, "jeida", [2, 1], ["1C"]])
    );
    let found = Panel::load(sandbox.path("probed.toml")).unwrap();
    assert_eq!(
        (found.width, found.height, found.depth, found.link.format),
        (250, 40, Depth::Eight, Format::Jeida)
    );
    assert_eq!(
        (
            &found.link.port_order[..],
            found.timing.h_blank_clocks.typ,
            found.v_blank_lines().typ
        ),
        (&[1, 0][..], 9, 7)
    );
    assert!((found.timing.clock_mhz.typ - 74.25).abs() < 0.025);
    assert!(
        sandbox
            .read("probed.toml")
            .contains("swapped_pairs = [\"1C\"]")
    );
    sandbox
        .quadlink(&format!("capture {}", served.port))
        .fails(2, &["quadlink probe"]);
    drop(served);

    let served = Served::start(&sandbox, "--design probe --panel panel.toml --clock 33");
    let words = format!("probe {} --force", served.port);
    sandbox
        .quadlink(&words)
        .fails(1, &["quadlink build --design probe --clock 74.2"]);
}

#[test]
fn set_changes_what_the_panel_gets_and_keeps_the_power_sequence() {
    let sandbox = Sandbox::new();
    let slow = [
        ("clock_mhz", "{ min = 9.5, typ = 10.0, max = 10.5 }"),
        ("ports", "1"),
        ("port_order", "[1]"),
    ];
    sandbox.write("panel.toml", edited(TINY, &slow));
    let served = Served::start(&sandbox, "--design tx --panel panel.toml");
    let set = |words: &str| sandbox.quadlink(&format!("set {} {words}", served.port));
    served.until("backlight_on: high");
    set("pattern=purple").fails(2, &["`pattern` cannot be `purple`", "grey-ramp"]);
    set("pattern=red brightness=256").fails(2, &["0 to 255"]);
    set("colour=red").fails(2, &["brightness"]);
    set("mode=3").fails(2, &["1, 2, auto"]);
    // As a bitstream that keeps one bit of `dimming`, it has no `dim_strength`.
    set("dimming=faithful").fails(2, &["no `faithful` dimming", "older quadlink"]);
    set("brightness").fails(2, &["has no value"]);
    assert!(!set("").ok().stdout.contains(" set"));

    let listed = set("brightness=128 pattern=red").ok().stdout;
    assert!(
        listed
            .lines()
            .any(|line| line.starts_with("brightness=128 ") && line.ends_with(" set"))
    );
    let fields = set("--json").ok().json();
    assert_eq!(
        fields["brightness"],
        serde_json::json!({ "value": 128, "is_set": true })
    );
    assert_eq!(
        fields["power"],
        serde_json::json!({ "value": "on", "is_set": false })
    );
    served.until("backlight_pwm: 50 %");
    set("format=jeida").ok();
    served.until("lvds_select: high");
    assert_eq!(
        opened(&sandbox, "build/panel.png"),
        Picture::from_fn(32, 6, |_, _| [1023, 0, 0])
    );
    assert!(
        set("brightness=auto")
            .ok()
            .stdout
            .contains("brightness=255")
    );

    set("power=off").ok();
    let order = served.until("panel_supply: low");
    assert!(order.contains(&"backlight_on: low".to_owned()), "{order:?}");
    sandbox
        .quadlink(&format!("capture {}", served.port))
        .fails(2, &["has no picture"]);
}
