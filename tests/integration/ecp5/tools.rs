//! How `quadlink build` gets its tools, and what it makes of their results.

use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use quadlink::toolchain::setup::PACKAGES;

use super::{stand_in_tools, with_stand_ins};
use crate::support::{Outcome, Sandbox};

fn script(sandbox: &Sandbox, path: &str, body: &str) {
    sandbox.write(path, format!("#!/bin/sh\nPATH=/usr/bin:/bin\n{body}\n"));
    std::fs::set_permissions(sandbox.path(path), PermissionsExt::from_mode(0o755)).unwrap();
}

/// Two builds at once, with only `folder` on the PATH.
fn build_twice(sandbox: &Sandbox, folder: &str) -> [Outcome; 2] {
    let build = |out: &str| -> Command {
        let mut command = sandbox.command(env!("CARGO_BIN_EXE_quadlink"));
        (command.env("PATH", sandbox.path(folder))).env("QUADLINK_TOOLS", "own");
        command.args("build --design tx --panel wxga-1port --board ulx3s --out".split(' '));
        command.arg(out);
        command
    };
    std::thread::scope(|scope| {
        let runs = ["a", "b"].map(|out| scope.spawn(move || Outcome::of(&mut build(out)).ok()));
        runs.map(|run| run.join().unwrap())
    })
}

#[test]
fn tools_that_are_missing_are_installed_once() {
    let sandbox = Sandbox::new();
    stand_in_tools(&sandbox, "0.11", 99, "");
    let python = r#"case $2 in
        venv) mkdir -p "$3/bin"; cp "$0" "$3/bin/python" ;;
        pip) echo "$@" >> pip.log; sleep 1
             for tool in yosys nextpnr-ecp5 ecppack; do cp tools/$tool own/bin/yowasp-$tool; done ;;
        esac"#;
    script(&sandbox, "bare/python3", python);
    let first = build_twice(&sandbox, "bare");
    assert!(first.iter().any(|run| run.stderr.contains("Installing")));
    assert!(sandbox.path("b/quadlink_tx_top.bit").exists());
    let again = build_twice(&sandbox, "bare");
    assert!(again.iter().all(|run| !run.stderr.contains("nstalling")));
    let log = sandbox.read("pip.log");
    assert!(log.lines().count() == 1 && PACKAGES.iter().all(|package| log.contains(package)));
}

/// A YoWASP tool writes its cache in its first call, and dies if another call does so too.
#[test]
fn two_first_calls_of_a_tool_take_turns() {
    let sandbox = Sandbox::new();
    stand_in_tools(&sandbox, "0.11", 99, "");
    let yosys = "[ -e cache ] || [ \"$1\" != --version ] || { mkdir writing || exit 135; \
                 sleep 2; touch cache; }; echo Yosys 0.71; echo {} > netlist.json";
    script(&sandbox, "tools/yosys", yosys);
    build_twice(&sandbox, "tools");
}

#[test]
fn only_a_near_miss_is_placed_again() {
    // The MHz that seeds 1 and on reach, of 100, and the seed that is kept.
    for (rates, seed) in [
        ("100 120", 1),
        ("99 86 101 120", 3),
        ("84 120", 1),
        ("99 98 97 96 95 94 120", 6),
    ] {
        let sandbox = Sandbox::new();
        let ending = format!(
            r#"while [ "$1" != --seed ]; do shift; done; seed=$2; set -- 0 {rates}; shift "$seed"
            echo '{{"fmax": {{"clk": {{"achieved": '$1', "constraint": 100}}}},
            "utilization": {{}}}}' > timing.json"#
        );
        with_stand_ins(&sandbox, "0.11", 99, &ending);
        assert_eq!(sandbox.json("build/report.json")["seed"], seed, "{rates}");
    }
}

#[test]
fn a_full_chip_is_named() {
    let sandbox = Sandbox::new();
    for (rams, words) in [
        (58, "the design needs 58 block RAMs, and the chip has 56\n"),
        (56, "nextpnr failed"),
    ] {
        let ending = format!(
            "echo 'Info: \t     DP16KD:      {rams}/     56   103%'
             echo 'Info: \t MULT18X18D:      27/     28    96%'; exit 1"
        );
        with_stand_ins(&sandbox, "0.11", 99, &ending).fails(1, &[words]);
    }
}
