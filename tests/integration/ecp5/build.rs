//! `quadlink build`: once with the real tools, and against stand-ins for the ways that they fail.

use std::os::unix::fs::PermissionsExt;
use std::sync::LazyLock;

use quadlink::designs::Design;
use quadlink::emit::Preset;
use quadlink::protocol::Settings;
use quadlink::toolchain::block_rams;
use quadlink::toolchain::build::Tools;

use super::on_board;
use crate::support::{Outcome, Sandbox, register, tiny};

#[test]
fn a_real_bitstream_is_built() {
    let sandbox = Sandbox::new();
    let board = sandbox.quadlink("show ulx3s").ok().stdout;
    sandbox.write("small.toml", board.replace("LFE5U-85F", "LFE5U-25F"));
    let mut command = sandbox.command(env!("CARGO_BIN_EXE_quadlink"));
    command
        .args("build --design loopback --board small.toml --out".split(' '))
        .arg(sandbox.path("my build"));
    let outcome = Outcome::of(&mut command).ok();
    assert!(
        outcome.stdout.contains("openFPGALoader -b ulx3s '"),
        "{}",
        outcome.stdout
    );

    let files = sandbox.contents("my build");
    let preamble = [0xff, 0xff, 0xbd, 0xb3];
    assert!(
        files["quadlink_loopback_top.bit"]
            .windows(4)
            .any(|bytes| bytes == preamble)
    );
    assert!(files.contains_key("yosys.log") && files.contains_key("nextpnr.log"));
    let report = sandbox.json("my build/report.json");
    // The oscillator, and a pixel and a gear clock for each direction.
    let mut required: Vec<u64> = (report["clocks"].as_array().unwrap().iter())
        .map(|clock| clock["required_mhz"].as_f64().unwrap().round() as u64)
        .collect();
    required.sort_unstable();
    assert_eq!(required, [25, 75, 78, 131, 137]);
    assert!(report["lut4"]["used"].as_u64().unwrap() > 1000);
}

/// ButterStick has the two directions on one side of the chip, each in both of its banks.
#[test]
fn a_loopbacks_edge_clocks_get_a_divider_each() {
    let panel = tiny(&[("depth", "6")]);
    let top = on_board(&panel, Design::Loopback, "butterstick")
        .files()
        .unwrap();
    let (tools, sandbox) = (Tools::find().unwrap(), Sandbox::new());
    tools.synthesise(&top, &sandbox.path("")).unwrap();
    let flags = "--um5g-85k --package CABGA381 --json netlist.json --pack-only --lpf";
    let mut nextpnr = tools.nextpnr.command(&sandbox.path(""));
    nextpnr
        .args(flags.split(' '))
        .arg(format!("{}.lpf", top.top));
    let log = Outcome::of(&mut nextpnr).ok().stderr;
    for clock in ["6 ECLK0", "6 ECLK1", "7 ECLK0", "7 ECLK1"] {
        assert!(log.contains(&format!("to bank {clock}")), "{log}");
    }
}

/// A configuration with a block RAM for each of these memories, whose words are 18 bits apart.
fn configuration<'a>(memories: impl Iterator<Item = &'a Vec<u32>>) -> String {
    let mut text = ".device LFE5U-25F\n\n".to_owned();
    for (number, words) in memories.enumerate() {
        text += &format!(".bram_init {number}\n");
        for index in 0..1024 {
            let (word, end) = (words.get(index).unwrap_or(&0), [" ", "\n"][index % 4 / 3]);
            text += &format!("{:03x} {:03x}{end}", word % 512, word / 512);
        }
        text += "\n";
    }
    text
}

/// Those of a design that has them all.
static PRESETS: LazyLock<Vec<Preset>> = LazyLock::new(|| {
    let design = on_board(&tiny(&[]), Design::FromRgb, "ecp5-bare");
    let settings = Settings::of(&[(register("gamma"), 140)]);
    design.with(settings).files_with_stand_ins().unwrap().1
});

#[test]
fn stand_ins_are_exchanged_wherever_they_are_and_none_may_be_missing() {
    let twice = || PRESETS.iter().chain(&*PRESETS);
    let placed = configuration(twice().map(|it| &it.stand_in));
    let filled = block_rams::fill(&placed, &PRESETS).unwrap();
    assert!(filled == configuration(twice().map(|it| &it.words)));
    // Setting 16 becomes 140.
    assert!(filled.contains("\n090 000 08c 000 001 000 000 000\n"));
    let partial = configuration(PRESETS[1..].iter().map(|it| &it.stand_in));
    assert!(block_rams::fill(&partial, &PRESETS).is_err());
}

/// Tools in `tools/`, with a nextpnr of this version that reaches this rate and then runs `ending`.
pub fn stand_in_tools(sandbox: &Sandbox, version: &str, mhz: u32, ending: &str) {
    let report = format!(
        r#"{{"fmax": {{"clk": {{"achieved": {mhz}, "constraint": 78}}}}, "utilization": {{}}}}"#
    );
    let placed = configuration(PRESETS.iter().map(|it| &it.stand_in));
    let scripts = [
        ("yosys", "Yosys 0.71", "echo {} > netlist.json".into()),
        (
            "nextpnr-ecp5",
            version,
            format!(
                "echo '{report}' > timing.json; echo '{placed}' > chip.config; echo 'Total LUT4s: 5/9'; {ending}"
            ),
        ),
        ("ecppack", "1.4", "echo bits > \"$3\"".into()),
    ];
    for (name, version, body) in scripts {
        let path = format!("tools/{name}");
        sandbox.write(&path, format!("#!/bin/sh\n[ \"$1\" = --version ] && echo '{version}' >&2 && exit\n{body}\nexit 0\n"));
        std::fs::set_permissions(sandbox.path(&path), PermissionsExt::from_mode(0o755)).unwrap();
    }
}

/// Builds `rx` for a board with those tools.
pub fn with_stand_ins(sandbox: &Sandbox, version: &str, mhz: u32, ending: &str) -> Outcome {
    stand_in_tools(sandbox, version, mhz, ending);
    let mut command = sandbox.command(env!("CARGO_BIN_EXE_quadlink"));
    command
        .env("PATH", sandbox.path("tools"))
        .env("QUADLINK_TOOLS", "none");
    Outcome::of(command.args("build --design rx --board ecp5-evn".split(' ')))
}

#[test]
fn a_failure_leaves_logs_and_no_bitstream() {
    const NEW: &str = "(Version nextpnr-0.11.1)";
    let sandbox = Sandbox::new();
    let cases = [
        (77, "", "the clock clk reaches 77.00 MHz and needs 78.00"),
        (
            99,
            "echo 'no route found, general routing will be used.'",
            "an edge clock is in the fabric",
        ),
        (
            99,
            "echo \"ERROR: IO 'agp' is unconstrained in LPF\"; exit 1",
            "IO 'agp' is unconstrained",
        ),
    ];
    for (mhz, ending, words) in cases {
        with_stand_ins(&sandbox, NEW, 99, "").ok();
        assert!(sandbox.path("build/quadlink_rx_top.bit").exists());
        // The same logic is not placed again, while its placement is kept.
        with_stand_ins(&sandbox, NEW, mhz, ending).ok();
        std::fs::remove_file(sandbox.path("build/placement.gz")).unwrap();
        with_stand_ins(&sandbox, NEW, mhz, ending).fails(1, &[words]);
        assert!(!sandbox.path("build/quadlink_rx_top.bit").exists());
        assert!(
            sandbox.path("build/nextpnr.log").exists()
                && sandbox.json("build/report.json")["bitstream"].is_null()
        );
    }
    with_stand_ins(&sandbox, "(Version nextpnr-0.9-12-gabc)", 99, "")
        .fails(1, &["0.11 or later", "only 0.9", "quadlink setup"]);
}

#[test]
fn a_build_that_cannot_finish_leaves_the_folder_as_it_was() {
    let sandbox = Sandbox::new();
    sandbox.quadlink("emit --design tx").ok();
    let files = || {
        let mut files = sandbox.contents("build");
        files.retain(|name, _| !name.starts_with(".quadlink-"));
        files
    };
    let before = files();
    assert_eq!(
        with_stand_ins(&sandbox, "0.11", 99, "kill $PPID").code,
        None
    );
    assert_eq!(files(), before);

    sandbox.write("build/report.json", "mine");
    // It must stop before nextpnr, which would end it.
    with_stand_ins(&sandbox, "0.11", 99, "kill $PPID").fails(2, &["report.json", "in the way"]);
}
