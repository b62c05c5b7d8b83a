//! Settings and tables, from their declarations to the manual and to a running design.

use quadlink::designs::{Design, all_registers};
use quadlink::emit::Selection;
use quadlink::model::Picture;
use quadlink::parts::own_stages::Stages;
use quadlink::simulate::{Bench, Blanking};
use quadlink::spec::{Panel, UserStage};

use crate::ecp5::on_board;
use crate::motion::fast_scanned_panel;
use crate::parts::with_small_panel;
use crate::support::{Served, compiled, opened};

const TINT: &str = include_str!("../../examples/stages/tint.v");

#[test]
fn the_manual_has_each_setting_with_its_designs() {
    let places = [
        ("lc470eud", "ecp5-bare"),
        ("lc320wud", "ecp5-bare"),
        ("wxga-1port", "ulx3s"),
    ]
    .map(|(panel, board)| (Panel::load(panel).unwrap(), board));
    let places = [&places[..], &[(fast_scanned_panel(), "colorlight-i9")]].concat();
    let mut has = Vec::new();
    for (&design, (panel, board)) in Design::ALL
        .iter()
        .flat_map(|it| places.iter().map(move |place| (it, place)))
    {
        let plain = on_board(panel, design, board);
        let mut buffered = plain.clone();
        buffered.extras.push("frame-buffer");
        has.extend(
            [plain.registers(), buffered.registers()]
                .into_iter()
                .flatten()
                .flatten()
                .map(|it| (it.number, format!("`{design}`"))),
        );
    }
    let rows = all_registers()
        .into_iter()
        .filter(|it| !it.is_internal)
        .map(|it| {
            let mut designs = Vec::from_iter(
                has.iter()
                    .filter(|row| row.0 == it.number)
                    .map(|row| &*row.1),
            );
            designs.dedup();
            format!(
                "| `{}` | {} | {} | {} | {} |\n",
                it.name,
                it.range(),
                it.doc,
                designs.join(", "),
                it.auto
            )
        });
    let table = format!("|---|\n{}\n", rows.collect::<String>());
    assert!(
        include_str!("../../docs/monitor.md").contains(&table),
        "docs/monitor.md needs:\n{table}"
    );
}

#[test]
fn set_changes_a_stages_setting_and_loads_its_table() {
    let (sandbox, picture) = with_small_panel();
    sandbox.write("tint.v", TINT);
    let served = Served::start(
        &sandbox,
        "--design rx --panel panel.toml --stage tint.v noise.png",
    );
    let set = |words: &str| sandbox.quadlink(&format!("set {} {words}", served.port));
    let listed = set("").ok().stdout;
    assert!(
        listed.contains("swap=0") && listed.contains("green, a table of 16"),
        "{listed}"
    );

    set("swap=2").fails(2, &["swap", "0 to 1"]);
    sandbox.write("short.hex", "0 4\n");
    set("green=short.hex").fails(2, &["short.hex", "16"]);
    for factor in [4, 8] {
        sandbox.write(
            "green.hex",
            Vec::from_iter((0..16).map(|at| format!("{:x}\n", at * factor))).concat(),
        );
        set("swap=1 green=green.hex").ok();
        sandbox
            .quadlink(&format!("capture {} --force", served.port))
            .ok();
        let expected = Picture::from_fn(64, 12, |x, y| {
            let [red, green, blue] = picture.pixels[(y * 64 + x) as usize];
            [blue, (green + (green >> 6) * factor) % 1024, red]
        });
        let top = |picture: Picture| {
            Vec::from_iter(picture.pixels.iter().map(|it| it.map(|level| level >> 2)))
        };
        assert!(top(opened(&sandbox, "shot.png")) == top(expected));
    }
}

#[test]
fn a_stages_setting_acts_between_frames() {
    let (sandbox, _) = with_small_panel();
    sandbox.write("tint.v", TINT);
    let stages = Stages(vec![UserStage::load(&sandbox.path("tint.v")).unwrap()]);
    let panel = Panel::load(sandbox.path("panel.toml")).unwrap();
    let core = Selection::new(panel.clone(), Design::Rx)
        .with(stages)
        .core()
        .unwrap();
    let mut bench = Bench::new(Box::new(compiled(&core)), &panel).unwrap();
    let (red, blanking) = (
        Picture::from_fn(64, 12, |_, _| [1020, 0, 0]),
        Blanking::typical(&panel),
    );
    let [swap, de, sof, pixels] = bench
        .simulator
        .find(["set_swap", "de", "sof", "pixels"])
        .unwrap();
    let (seen, frames) = std::sync::mpsc::channel();
    // It changes about twice a line.
    bench.probe = Some(Box::new(move |clock, core| {
        core.set(swap, (clock / 37 % 2).into());
        if core.get(de) == 1 {
            seen.send((core.get(sof) == 1, core.get(pixels) >> 20 == 0))
                .unwrap();
        }
    }));
    for _ in 0..20 {
        bench.send_frame(&red, blanking);
    }
    let pixels: Vec<(bool, bool)> = frames.try_iter().collect();
    let changes = Vec::from_iter(pixels.windows(2).filter(|pair| pair[0].1 != pair[1].1));
    assert!(
        changes.len() > 2 && changes.iter().all(|pair| pair[1].0),
        "{changes:?}"
    );
}

#[test]
fn a_stages_bad_setting_is_refused_at_its_place() {
    let (sandbox, _) = with_small_panel();
    for (old, new, words) in [
        (
            "wire                 set_swap",
            "wire [16:0] set_swap",
            ["tint.v:15", "1 to 16 bits"],
        ),
        (
            "DEFAULT_SWAP = 0",
            "DEFAULT_SWAP = 2",
            ["tint.v:11", "from 0 to 1"],
        ),
        (
            "table_green_data",
            "green_data",
            ["tint.v:16", "table_green_data"],
        ),
        (
            "set_swap",
            "set_power",
            ["tint.v:15", "another setting named `power`"],
        ),
    ] {
        sandbox.write("tint.v", TINT.replace(old, new));
        sandbox
            .quadlink("emit --design bridge --stage tint.v")
            .fails(2, &words);
    }
}
