//! `--settings`: at power-up, on a running board, and saved from one.

use quadlink::designs::Design;
use quadlink::gateware::kit::{Assembly, Domain, Flow, Net};
use quadlink::gateware::serial::{Console, Replayer, Uart};
use quadlink::model::Picture;
use quadlink::monitor::Command;
use quadlink::parts::colour::cal_file;
use quadlink::protocol::{Choice, Register, Settings, Value};
use quadlink::simulate::Simulator;
use quadlink::spec::Panel;
use quadlink::spec::source::Source;

use crate::colour::argyll_file;
use crate::ecp5::on_board;
use crate::parts::with_small_panel;
use crate::support::{Outcome, Sandbox, Served, opened, tiny, verilated};

#[test]
fn a_board_starts_with_the_files_values_and_tables() {
    let (sandbox, picture) = with_small_panel();
    sandbox.write("tint.v", include_str!("../../examples/stages/tint.v"));
    let entries = (0..16).map(|at| format!("{:x}\n", at * 8));
    sandbox.write("my/tables/green.hex", String::from_iter(entries));
    sandbox.write(
        "my/own.toml",
        "green = 'tables\\green.hex'\nSWAP = 1\nno_signal = \"auto\"\n",
    );
    let words = "--design rx --panel panel.toml --stage tint.v noise.png --settings my/own.toml";
    let expected = Picture::from_fn(64, 12, |x, y| {
        let [red, green, blue] = picture.pixels[(y * 64 + x) as usize];
        [blue, (green + (green >> 6) * 8) % 1024, red]
    });
    let top = |it: Picture| Vec::from_iter(it.pixels.iter().map(|it| it.map(|level| level >> 2)));

    let served = Served::start(&sandbox, words);
    let run =
        |command: &str, more: &str| sandbox.quadlink(&format!("{command} {} {more}", served.port));
    run("capture", "").ok();
    assert!(top(opened(&sandbox, "shot.png")) == top(expected.clone()));
    let warned = run("set", "--save saved.toml").ok().stderr;
    assert!(warned.contains("add `green = "), "{warned}");
    assert!(
        sandbox
            .read("saved.toml")
            .ends_with("no_signal = \"auto\"\nswap = 1\n")
    );
    assert_eq!(
        run("set", "swap=auto --json").ok().json()["swap"]["value"],
        0
    );
    run("set", "--save saved.toml").fails(2, &["exists", "--force"]);
    assert_eq!(
        run("set", "--settings saved.toml --json").ok().json()["swap"]["value"],
        1
    );

    sandbox.quadlink(&format!("sim {words}")).ok();
    assert!(top(opened(&sandbox, "build/received.png")) == top(expected));
}

#[test]
fn curves_are_loaded_into_a_running_board_and_saved_from_it() {
    let (sandbox, _) = with_small_panel();
    let colours = "[colour]\nred = [0.64, 0.33]\ngreen = [0.3, 0.6]\nblue = [0.15, 0.06]\nwhite = [0.28, 0.29]";
    sandbox.write("panel.toml", sandbox.read("panel.toml") + colours);
    sandbox.write("first.toml", "gamma = 2.4\n");
    let design = "--design from-rgb --panel panel.toml --without dimmer noise.png";
    let served = Served::start(&sandbox, &format!("{design} --settings first.toml"));
    let set = |words: &str| sandbox.quadlink(&format!("set {} {words}", served.port));

    // The board's gamma stays, and the panel gets what a build with the saved file would give it.
    set("white_point=6504 --save warm.toml").ok();
    let saved = sandbox.read("warm.toml");
    assert!(
        saved.contains("gamma = 2.4\nwhite_point = 6500\ncolour_table = \"auto\""),
        "{saved}"
    );
    let said = sandbox
        .quadlink(&format!("sim {design} --settings warm.toml --out meant"))
        .ok();
    assert!(
        said.stdout.contains("100 % of the panel's red"),
        "{}",
        said.stdout
    );
    while opened_panel(&sandbox) != Some(opened(&sandbox, "meant/received.png")) {
        served.until("The panel shows build/panel.png");
    }

    argyll_file(&sandbox, "made");
    set("colour_table=made.cal gamma=2").fails(2, &["a gamma and a white point of its own"]);
    set("colour_table=made.cal --save measured.toml").ok();
    let saved = sandbox.read("measured.toml");
    assert!(
        saved.contains("white_point = \"auto\"\ncolour_table = \"measured-colour.cal\""),
        "{saved}"
    );
    let curves = |name: &str| cal_file::read(&Source::new(name, &sandbox.read(name))).unwrap();
    assert!(curves("measured-colour.cal") == curves("made.cal"));
}

#[test]
fn a_table_is_loaded_whole_though_the_line_stalls() {
    let (sandbox, _) = with_small_panel();
    argyll_file(&sandbox, "made");
    let design = "--design from-rgb --panel panel.toml --without dimmer noise.png";
    let served = Served::start(&sandbox, design);
    let set = |words: &str| sandbox.quadlink(&format!("set {} {words}", served.port));
    let load = format!("set {} colour_table=made.cal", served.port);
    std::thread::scope(|scope| {
        let loading = scope.spawn(|| sandbox.quadlink(&load).ok());
        while !loading.is_finished() {
            served.stall();
        }
    });
    set("--save saved.toml").ok();
    let curves = |name: &str| cal_file::read(&Source::new(name, &sandbox.read(name))).unwrap();
    assert!(curves("saved-colour.cal") == curves("made.cal"));
}

fn opened_panel(sandbox: &Sandbox) -> Option<Picture> {
    let name = "build/panel.png";
    sandbox.path(name).exists().then(|| opened(sandbox, name))
}

#[test]
fn stored_commands_wait_for_a_table_and_give_way_to_the_uart() {
    let (level, table) = (
        Register::own(64, "level", 8, 0),
        Register::own(65, "rows", 16, 96),
    );
    let entries = Vec::from_iter((0..96).map(|at| 601 * at + 1));
    let stored = Settings(vec![Choice::new(&table, Value::Entries(entries.clone()))]);
    let mut top = Assembly::new("stored", "");
    let [osc, clk] = ["osc", "clk"].map(|name| top.input(name, "A clock."));
    let (on, uart) = (
        Domain { clk, rst: Net::LOW },
        Uart {
            oscillator_hz: 4,
            baud: 1,
        },
    );
    let mut console = Console::new(uart, &osc, &tiny(&[]));
    let value = console.add_setting(&mut top, &on, &level, Net::LOW);
    let port = top.bus("level", Flow::Output, 8, "The setting.");
    top.wire(port, value);
    let writer = console.add_table(&mut top, &on, &table);
    top.expose(&writer, &["ready", "write", "address", "data"]);
    console.stored = Some(Replayer::bytes(&stored.commands()));
    console.add_to(&mut top);

    let mut design: Box<dyn Simulator> = Box::new(verilated(&top));
    let [osc, clk, rx, ready] = design.find(["osc", "clk", "uart_rx", "ready"]).unwrap();
    let outputs = design.find(["write", "address", "data"]).unwrap();
    let (mut written, mut random) = (Vec::new(), fastrand::Rng::with_seed(1));
    for value in 1..=12 {
        let bytes = Command::Set(64, Some(value)).bytes();
        let frames = bytes
            .into_iter()
            .chain([0xff])
            .map(|byte| 512 | u16::from(byte) << 1);
        for bit in frames.flat_map(|frame| (0..40).map(move |clock| frame >> (clock / 4) & 1)) {
            design.set(rx, bit.into());
            design.tick(osc);
            // As between a few short frames.
            design.set(ready, (value > 1 && random.u8(..50) == 0).into());
            design.settle();
            if let [1, address, data] = outputs.map(|it| design.get(it) as u16) {
                written.push((address, data));
            }
            design.tick(clk);
        }
        let port = design.port("level").unwrap();
        assert_eq!(design.get(port), value.into());
    }
    assert_eq!(written, Vec::from_iter((0..).zip(entries)));
}

/// Otherwise a build would have to place it again.
#[test]
fn only_memories_follow_from_the_settings() {
    for (design, extras) in [
        (Design::Tx, vec![]),
        (Design::Bridge, vec![]),
        (Design::FromRgb, vec!["frame-buffer"]),
    ] {
        let board = if extras.is_empty() {
            "ecp5-bare"
        } else {
            "colorlight-i9"
        };
        let mut plain = on_board(&Panel::load("lc470eud").unwrap(), design, board);
        plain.extras = extras;
        let registers = plain.registers().unwrap();
        let numbers = registers
            .iter()
            .filter(|it| it.entries() == 0 && !it.is_internal);
        let settings = Settings::of(&Vec::from_iter(numbers.map(|it| (it, it.default ^ 1))));
        let (files, presets) = plain.files_with_stand_ins().unwrap();
        let (other_files, others) = plain.with(settings).files_with_stand_ins().unwrap();
        assert!(files.files == other_files.files, "{design}");
        assert_eq!(presets.len(), if design == Design::Tx { 1 } else { 4 });
        assert!(presets.iter().zip(others).all(|(a, b)| a.words != b.words));
    }
}

#[test]
fn a_portable_core_keeps_its_ports() {
    let sandbox = Sandbox::new();
    sandbox.write("mine.toml", "white_point = 6500\nbrightness = 100\n");
    let ports = |words: &str| {
        let said = sandbox
            .quadlink(&format!("emit --design bridge {words}"))
            .ok();
        let text = sandbox.read("build/quadlink_bridge.v");
        let (head, body) = text.split_once("\n);").unwrap();
        (head.to_owned(), body.contains("u_colour"), said.stderr)
    };
    let (plain, set) = (ports(""), ports("--settings mine.toml"));
    assert!(plain.0 == set.0 && !plain.1 && set.1);
    assert!(
        set.2.contains("not built in") && set.2.trim_end().ends_with(" brightness"),
        "{}",
        set.2
    );
    let mut lint = sandbox.command("verilator");
    Outcome::of(lint.args("--lint-only -Wall -F build/quadlink_bridge.f".split(' '))).ok();
}

#[test]
fn a_bad_setting_is_refused_at_its_place() {
    let sandbox = Sandbox::new();
    for (text, words) in [
        ("gama = 2.2", ["mine.toml:2:1", "did you mean `gamma`"]),
        ("gamma = 22", ["mine.toml:2:1", "from 1 to 3.5"]),
        ("gamma = nan", ["mine.toml:2:1", "from 1 to 3.5"]),
        ("gamma = 2,2", ["mine.toml:2", "a point in decimals"]),
        ("brightness = -1", ["mine.toml:2:1", "from 0 to 255"]),
        ("[picture]", ["mine.toml:2:2", "no headings"]),
        ("Power = false", ["mine.toml:", "twice"]),
        ("white_point = 6500", ["mine.toml:2:1", "[colour]"]),
        (
            "colour_table = 'no.cal'",
            ["mine.toml:2:1", "`no.cal` does not exist"],
        ),
        (
            "source_depth = 8",
            ["mine.toml:2:1", "for this panel, the design has no"],
        ),
    ] {
        sandbox.write("mine.toml", format!("power = true\n{text}\n"));
        let command =
            "emit --design bridge --panel wxga-1port --board ecp5-bare --settings mine.toml";
        sandbox.quadlink(command).fails(2, &words);
        assert!(!sandbox.path("build").exists());
    }
}
