//! Patterns or pixel ports > LVDS out.

use anyhow::Result;

use super::{Pairs, Recipe, Selection, Testbench};
use crate::gateware::board::{
    Console, SENDING, add_housekeeping, add_input, add_opc_pins, add_setting, add_switch,
    add_tx_phy,
};
use crate::gateware::kit::Assembly;
use crate::gateware::serial::Uart;
use crate::gateware::stream::tx_stream;
use crate::gateware::tx::{TimeBase, Tx};
use crate::spec::{BacklightKind, Board, Depth, Format, Panel, Setting};

pub const RECIPE: Recipe = Recipe {
    core: |s| Ok(Box::new(Tx::new(&s.panel, TimeBase::of(&s.panel)))),
    stream_core: Some(|s| Ok(Box::new(tx_stream(&s.panel, TimeBase::of(&s.panel))))),
    pairs: |s, board| {
        let pairs = Pairs::sending(board, &s.panel)?;
        Ok((
            pairs,
            s.panel.sent_by(board.oscillator_mhz, board.speed_grade)?,
        ))
    },
    top,
    watched: |_| vec![("let_go", "u_phy.u_pad_0.u_driver.T".into(), 1)],
    testbench: Testbench::Transmitter,
};

const DOC: &str = "\
The transmitter on a board: test patterns, chosen by switches or by `quadlink set`.

For your own picture, answer `core_request` at the core's `pixels` and `valid`, on `phy_clk`, and
set its `use_pixels`.";

fn top(_: &Selection, panel: &Panel, board: &Board) -> Result<Assembly> {
    let mut top = Assembly::new("tx_top", DOC);
    add_tx_phy(&mut top, panel, board, false)?;
    top.add_on(SENDING, "core", Tx::new(panel, TimeBase::of(panel)));
    top.connect("core", "phy", &["lanes"]);
    top.wire("phy.enable", "core.lvds_enable");

    top.expose(
        "core",
        &[
            "panel_supply",
            "backlight_supply",
            "backlight_on",
            "backlight_pwm",
        ],
    );
    add_status_pin(&mut top);
    top.expose("core", &["lvds_select", "bit_select"]);
    top.output(
        "dim_enable",
        "core.option_pins[0]",
        "The panel's L-DIM or OPC pin.",
    );
    top.output("agp", "core.option_pins[3]", "The panel's no-signal pin.");
    top.output("reverse", "core.option_pins[2]", "The panel's Reverse pin.");
    top.output(
        "pcid_enable",
        "core.option_pins[1]",
        "The panel's PCID_EN pin.",
    );
    let opc = ["core.lvds_enable", "core.option_pins[0]"];
    let brightness = add_opc_pins(&mut top, SENDING, panel, opc);
    add_switches(&mut top, panel, board, brightness);

    Console::new(Uart::on(board), panel, SENDING).add_to(&mut top);
    top.feed(
        "core",
        &[("use_pixels", "0"), ("valid", "0"), ("pixels", "0")],
    );
    top.discard("core", &["request", "request_sof", "request_eol"]);
    top.discard("core", &["request_beat", "request_line", "underflow"]);
    add_lights(&mut top, board);
    Ok(top)
}

pub(super) fn add_status_pin(top: &mut Assembly) {
    let status = add_input(
        top,
        SENDING,
        "backlight_status",
        "The backlight's Status pin.",
    );
    top.wire("core.backlight_status", &status);
}

pub(super) fn add_power_switch(top: &mut Assembly, board: &Board) -> String {
    add_switch::<1>(
        top,
        SENDING,
        board,
        "sw_power",
        "Switch: power the panel up.",
    )
    .concat()
}

pub(super) fn add_lights(top: &mut Assembly, board: &Board) {
    const DOC: &str = "Clock running, panel supplied, backlight on, backlight fault.";
    let lights = [
        "phy.ready",
        "core.panel_supply",
        "core.backlight_on",
        "core.fault",
    ];
    add_housekeeping(top, board, lights, DOC);
}

/// The switches, and the settings that take their place.
fn add_switches(top: &mut Assembly, panel: &Panel, board: &Board, brightness: &str) {
    let power = add_power_switch(top, board);
    let [cycle] = add_switch(
        top,
        SENDING,
        board,
        "sw_cycle",
        "Switch: cycle through the patterns.",
    );
    let pattern: [String; 5] = add_switch(
        top,
        SENDING,
        board,
        "sw_pattern",
        "Switches: the pattern's number.",
    );
    let [format, eight_bit, mode, dim] = [
        (
            "sw_format",
            "Switch: the other format than the panel file's.",
        ),
        ("sw_eight_bit", "Switch: eight bits."),
        ("sw_mode", "Switch: the second frame rate."),
        ("sw_dim", "Switch: the panel's own dimming."),
    ]
    .map(|(name, doc)| add_switch::<1>(top, SENDING, board, name, doc).concat());

    let not = if panel.link.format == Format::Jeida {
        "!"
    } else {
        ""
    };
    let (jeida, ten_bit) = (format!("{not}{format}"), format!("!{eight_bit}"));
    let (has_ten_bits, has_modes) = (panel.depth == Depth::Ten, panel.timing.modes.len() > 1);
    let is_lamp = panel.backlight.kind == BacklightKind::Lamp;
    let inputs: [(&str, Setting, &[&str], bool); 12] = [
        ("power", Setting::Power, &[&power], true),
        (
            "pattern",
            Setting::Pattern,
            &pattern.each_ref().map(String::as_str),
            true,
        ),
        ("cycle", Setting::Cycle, &[&cycle], true),
        ("jeida", Setting::Format, &[&jeida], true),
        ("ten_bit", Setting::Depth, &[&ten_bit], has_ten_bits),
        ("mode", Setting::Mode, &[&mode, "0", "0"], has_modes),
        ("brightness", Setting::Brightness, &[brightness], true),
        ("deep_dimming", Setting::DeepDimming, &["0"], is_lamp),
        ("options[0]", Setting::Dimming, &[&dim], true),
        ("options[1]", Setting::Pcid, &["0"], true),
        ("options[2]", Setting::Reverse, &["0"], true),
        ("options[3]", Setting::NoSignal, &["0"], true),
    ];
    for (input, setting, sources, has_choice) in inputs {
        let source = match has_choice {
            true => add_setting(top, SENDING, setting, sources),
            false => "0".to_owned(),
        };
        top.wire(&format!("core.{input}"), &source);
    }
    top.discard("sw_eight_bit_pin", &["synced"]);
    top.discard("sw_mode_pin", &["synced"]);
}
