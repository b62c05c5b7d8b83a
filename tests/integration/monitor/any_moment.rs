//! The serial commands, started as soon as a board is, and again.

use quadlink::model::{Picture, save_png};
use quadlink::monitor::{Decoder, Fault, Message, Window};
use quadlink::spec::{Depth, Format, Panel};

use super::faults::photograph;
use super::{fault_run, settings};
use crate::support::{Sandbox, Served, edited, opened, tiny};

/// `fhd-2port` at this size as `panel.toml`, with a photograph as `photo.png`. Unlike on a tiny
/// panel, a frame lasts longer than a command and its reply.
fn link(sandbox: &Sandbox, width: u32, height: u32) -> Picture {
    let file = sandbox.quadlink("show fhd-2port").ok().stdout;
    let changes = [
        ("width", &*width.to_string()),
        ("height", &*height.to_string()),
        ("h_blank_clocks", "{ min = 20, typ = 40, max = 80 }"),
    ];
    let file = edited(&file, &changes).replace("frame_hz", "# frame_hz");
    sandbox.write("panel.toml", file);
    let panel = Panel::load(sandbox.path("panel.toml")).unwrap();
    let picture = photograph("LadyBird.jpg", &panel).at_depth(Depth::Eight);
    save_png(&picture, &sandbox.path("photo.png")).unwrap();
    picture
}

/// The first reading, and the codes of its findings.
fn first_reading(sandbox: &Sandbox, served: &Served) -> (serde_json::Value, Vec<String>) {
    let words = format!(
        "monitor {} --panel panel.toml --json --count 1",
        served.port
    );
    let reading: serde_json::Value =
        serde_json::from_str(&sandbox.quadlink(&words).ok().stdout).unwrap();
    let findings = reading["findings"].as_array().unwrap().iter();
    let codes = findings.map(|f| f["code"].as_str().unwrap().to_owned());
    let codes = codes.filter(|code| code != "cannot-tell").collect();
    (reading, codes)
}

#[track_caller]
fn assert_probes(sandbox: &Sandbox, served: &Served, size: [u32; 2]) {
    let words = format!("probe {} --force", served.port);
    sandbox.quadlink(&words).ok();
    let found = Panel::load(sandbox.path("probed.toml")).unwrap();
    assert_eq!([found.width, found.height], size);
    let blanking = [found.timing.h_blank_clocks, found.v_blank_lines()];
    assert_eq!(blanking.map(|range| range.typ), [40, 45]);
}

#[test]
fn the_probe_takes_no_line_for_a_frame_at_once_or_a_second_time() {
    let sandbox = Sandbox::new();
    let picture = link(&sandbox, 320, 180);
    let served = Served::start(&sandbox, "--design probe --panel panel.toml photo.png");
    for _ in 0..2 {
        assert_probes(&sandbox, &served, [320, 180]);
        assert_eq!(opened(&sandbox, "probed.png"), picture);
    }
    // One line of the test card looks like a whole small picture.
    drop(served);
    let flags = "--design probe --panel panel.toml";
    assert_probes(&sandbox, &Served::start(&sandbox, flags), [320, 180]);

    // These frames are no longer than a line may be, and the first bit that is tried is a colour's.
    let picture = link(&sandbox, 320, 60);
    let flags = "--design probe --panel panel.toml photo.png --fault mirrored";
    assert_probes(&sandbox, &Served::start(&sandbox, flags), [320, 60]);
    assert_eq!(opened(&sandbox, "probed.png"), picture);
}

#[test]
fn a_served_design_that_sends_lights_its_panel_and_gets_no_false_advice() {
    let sandbox = Sandbox::new();
    let picture = link(&sandbox, 320, 180);
    for design in ["bridge", "from-rgb"] {
        let flags = format!("--design {design} --panel panel.toml photo.png --out {design}");
        let served = Served::start(&sandbox, &flags);
        let (reading, codes) = first_reading(&sandbox, &served);
        let is_on_its_way = |code: &String| code == "locking" || code == "powering-up";
        assert!(codes.iter().all(is_on_its_way), "{reading:#}");
        assert_eq!(reading["active_lines"], 180);

        let set = |words: &str| sandbox.quadlink(&format!("set {} {words}", served.port));
        set("dimming=off").ok();
        served.until("panel_supply: high");
        let path = format!("{design}/panel.png");
        let is_shown = (0..6).any(|_| {
            served.until(&format!("The panel shows {path}"));
            opened(&sandbox, &path) == picture
        });
        assert!(is_shown, "{design}");
        set("dimmng=on").fails(2, &["this design has no setting `dimmng`", "`dimming`?"]);
        if design == "bridge" {
            set("power=off").ok();
            served.until("panel_supply: low");
            assert_eq!(first_reading(&sandbox, &served).1, ["panel-off"]);
        }
    }
    sandbox
        .quadlink("sim --serve --design from-rgb --panel panel.toml --miswire 1A:1B")
        .fails(2, &["--miswire does nothing"]);
}

#[test]
fn a_capture_waits_for_the_receiver_and_for_a_new_setting() {
    let sandbox = Sandbox::new();
    let picture = link(&sandbox, 320, 60);
    let served = Served::start(&sandbox, "--design rx --panel panel.toml photo.png");
    for format in ["auto", "jeida"] {
        let port = &served.port;
        sandbox
            .quadlink(&format!("set {port} format={format}"))
            .ok();
        let said = sandbox.quadlink(&format!("capture {port} --force")).ok();
        assert!(!said.stderr.contains("note:"), "{}", said.stderr);
        assert_eq!(opened(&sandbox, "shot.png") == picture, format == "auto");
    }
}

#[test]
fn a_reading_waits_for_a_link_that_is_starting_and_drops_what_an_adapter_held() {
    let (panel, fault) = (tiny(&[]), Fault::None);
    let settings = settings(&panel, Format::Vesa, Depth::Ten);
    let sent = fault_run(&panel, &settings, fault, &Picture::noise(32, 6, 1));
    let good = Decoder::default().push(&sent.serial).pop().unwrap();
    let at = |frame: u32, message: &Message| Message {
        pixel_clocks: frame * good.frame_clocks,
        oscillator_ticks: frame * good.frame_clocks,
        oscillator_hz: 74_250_000,
        ..message.clone()
    };
    let mut refused = Message {
        signal_ok: false,
        ..good.clone()
    };
    refused.ports[0].clock_errors = 3;
    let dark = Message {
        line_clocks: 0,
        ..refused.clone()
    };
    let judged = |messages: &[(u32, &Message)]| {
        let mut window = Window::default();
        (messages.iter()).for_each(|&(frame, message)| window.push(at(frame, message)));
        window.too_early(&panel).is_none().then(|| {
            let reading = window.take(&mut Decoder::default(), "port".as_ref(), &panel);
            reading.unwrap().findings.iter().any(|f| f.is_fault)
        })
    };
    let (waits, passes, blames) = (None, Some(false), Some(true));
    assert_eq!(judged(&[(1, &refused), (5, &refused)]), waits);
    assert_eq!(judged(&[(1, &refused), (12, &refused)]), blames);
    assert_eq!(judged(&[(1, &refused), (5, &good)]), waits);
    assert_eq!(judged(&[(1, &refused), (5, &good), (6, &good)]), passes);
    assert_eq!(
        judged(&[(90, &dark), (99, &refused), (105, &refused)]),
        waits
    );
    assert_eq!(
        judged(&[(90, &dark), (99, &refused), (111, &refused)]),
        blames
    );
    assert_eq!(judged(&[(90, &good), (91, &refused), (92, &good)]), blames);
    let held = [
        (90, &good),
        (91, &refused),
        (2_000_000, &good),
        (2_000_001, &good),
    ];
    assert_eq!(judged(&held), passes);
}
