//! White > LVDS out, and the backlight's zones in turn.

use anyhow::Result;

use super::{Recipe, Selection, Testbench, tx};
use crate::gateware::backlight::{BacklightDrive, ZoneWalk};
use crate::gateware::board::{SENDING, add_dimming_link, add_switch, add_tx_phy};
use crate::gateware::kit::{Assembly, Domain, level};
use crate::gateware::tx::{TimeBase, Tx};
use crate::spec::{Board, Depth, Format, Panel};

pub const RECIPE: Recipe = Recipe {
    core: |s| Ok(Box::new(core(&s.panel))),
    stream_core: None,
    top,
    testbench: Testbench::None,
    ..tx::RECIPE
};

const CORE_DOC: &str = "\
Shows white, and lights the backlight for the photographs of `quadlink calibrate`: six even steps
from full to dark, and then one zone at a time. Each step lasts four seconds.";

const TOP_DOC: &str = "The steps for `quadlink calibrate` on a board.";

const PANEL_PINS: [&str; 6] = [
    "panel_supply",
    "backlight_supply",
    "backlight_on",
    "backlight_pwm",
    "lvds_select",
    "bit_select",
];

fn core(panel: &Panel) -> Assembly {
    let lit = Domain {
        clk: "clk",
        rst: "!send.backlight_on",
    };
    let frames = (ZoneWalk::STEP_SECONDS * panel.frame_hz()) as u32;
    let mut core = Assembly::new("calibrate", CORE_DOC);
    core.add("send", Tx::new(panel, TimeBase::of(panel)));
    core.add_on(lit, "walk", ZoneWalk::new(panel, frames));
    core.add_on(lit, "drive", BacklightDrive::new(panel));
    core.expose("send", &["clk", "rst", "power", "backlight_status"]);
    core.expose("walk", &["every_zone"]);
    core.expose("send", &["lanes", "lvds_enable", "fault"]);
    core.expose("send", &PANEL_PINS);
    for pin in ["vsync", "sclk", "sdata", "latch", "blank", "power"] {
        core.port(&format!("dim_{pin}"), &format!("drive.{pin}"), "");
    }

    core.wire("send.jeida", level(panel.link.format == Format::Jeida));
    core.wire("send.ten_bit", level(panel.depth == Depth::Ten));
    core.feed(
        "send",
        &[
            ("mode", "0"),
            ("pattern", "0"),
            ("cycle", "0"),
            ("options", "0"),
        ],
    );
    core.feed("send", &[("brightness", "255"), ("deep_dimming", "0")]);
    core.feed("send", &[("use_pixels", "1"), ("valid", "1")]);
    core.connect("walk", "send", &["pixels"]);
    core.discard(
        "send",
        &["request", "request_eol", "request_beat", "request_line"],
    );
    core.discard("send", &["underflow", "option_pins"]);

    core.wire("walk.frame_start", "send.request_sof");
    core.connect(
        "walk",
        "drive",
        &["write", "write_level", "send", "has_packet", "busy"],
    );
    core.feed(
        "drive",
        &[
            ("frame_end", "send.request_sof"),
            ("status", "backlight_status"),
        ],
    );
    core.feed(
        "drive",
        &[
            ("enable", "1"),
            ("dimmed", "1"),
            ("brightness", "255"),
            ("full", "0"),
        ],
    );
    core.feed(
        "drive",
        &[
            ("reverse", "0"),
            ("rewind", "0"),
            ("write_bank", "0"),
            ("bank", "0"),
        ],
    );
    core.discard("drive", &["pwm"]);
    core
}

fn top(_: &Selection, panel: &Panel, board: &Board) -> Result<Assembly> {
    let mut top = Assembly::new("calibrate_top", TOP_DOC);
    add_tx_phy(&mut top, panel, board, false)?;
    top.add_on(SENDING, "core", core(panel));
    top.connect("core", "phy", &["lanes"]);
    top.wire("phy.enable", "core.lvds_enable");
    top.expose("core", &PANEL_PINS);
    add_dimming_link(&mut top, "core", panel, Some("core.backlight_supply"));
    tx::add_status_pin(&mut top);
    let power = tx::add_power_switch(&mut top, board);
    let [every] = add_switch(
        &mut top,
        SENDING,
        board,
        "sw_cycle",
        "Switch: light every zone in turn.",
    );
    top.feed("core", &[("power", &power), ("every_zone", &every)]);
    tx::add_lights(&mut top, board);
    Ok(top)
}
