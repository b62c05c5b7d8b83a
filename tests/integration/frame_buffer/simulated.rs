//! `quadlink sim` with a frame buffer and a dimmer: on its own, and under `monitor` and `set`.

use std::time::{Duration, Instant};

use quadlink::model::stored_frame::shown;
use quadlink::model::{Picture, save_png};
use quadlink::parts::frame_buffer::Scaling;
use quadlink::spec::{Depth, Panel};

use crate::support::{Sandbox, Served, TINY, edited, opened};

fn with_panel() -> Sandbox {
    let sandbox = Sandbox::new();
    let changes = [
        ("width", "360"),
        ("height", "120"),
        ("depth", "8"),
        ("ports", "1"),
        ("port_order", "[1]"),
        ("h_blank_clocks", "{ min = 8, typ = 25, max = 40 }"),
        ("v_blank_lines", "{ min = 12, typ = 16, max = 30 }"),
    ];
    sandbox.write("panel.toml", edited(TINY, &changes));
    sandbox
}

#[test]
fn a_bridge_scales_and_dims_a_link_of_another_size() {
    let sandbox = with_panel();
    let source = [
        ("width", "160"),
        ("height", "90"),
        ("ports", "2"),
        ("port_order", "[1, 2]"),
        ("clock_mhz", "12.0"),
    ];
    sandbox.write("source.toml", edited(TINY, &source));
    let photograph = "/usr/share/backgrounds/mate/nature/LadyBird.jpg";
    let words = "sim --design bridge --frame-buffer --source source.toml --panel panel.toml";
    sandbox.quadlink(&format!("{words} {photograph}")).ok();
    let report = sandbox.json("build/report.json");
    assert_eq!(report["wrong_pixels"], 0);
    assert_eq!(
        report["frame_buffer"]["placement"]["window"],
        serde_json::json!([213, 120])
    );
    assert!(report["frame_buffer"]["delay_frames"].as_f64().unwrap() < 0.6);
    let dimmed = &report["dimming"]["pictures"][0];
    assert!(dimmed["psnr_db"].as_f64().unwrap() > 25.0, "{dimmed}");
}

#[test]
fn the_monitor_shows_the_memory_and_set_changes_the_scaling() {
    let sandbox = with_panel();
    let panel = Panel::load(sandbox.path("panel.toml")).unwrap();
    let picture = Picture::noise(320, 100, 0).at_depth(Depth::Eight);
    save_png(&picture, &sandbox.path("noise.png")).unwrap();
    let served = Served::start(
        &sandbox,
        "--design from-rgb --frame-buffer --panel panel.toml --mode 320x100@240 noise.png",
    );
    for (name, scaling) in Scaling::NAMES {
        (sandbox.quadlink(&format!("set {} scaling={name}", served.port))).ok();
        let place = scaling.place([320, 100], &panel);
        let wanted = format!("shown at {} x {}", place.window[0], place.window[1]);
        let meant = shown(&picture, &place, 12, [360, 120]);
        let started = Instant::now();
        loop {
            let monitor = format!("monitor {} --panel panel.toml --count 1", served.port);
            let text = sandbox.quadlink(&monitor).stdout;
            let phrases = [&wanted, "0 frames cut short", "exactly", "passed its test"];
            if phrases.iter().all(|it| text.contains(it))
                && sandbox.path("build/panel.png").exists()
                && opened(&sandbox, "build/panel.png").at_depth(Depth::Eight) == meant
            {
                break;
            }
            assert!(
                started.elapsed() < Duration::from_secs(100),
                "{name}: {text}"
            );
        }
    }
}
