//! Noise > LVDS out, and LVDS in > comparison.

use anyhow::Result;

use super::{Pairs, Recipe, Selection, Testbench, in_core};
use crate::gateware::board::{
    Console, FrontEnd, LINK, SENDING, add_housekeeping, add_switch, add_tx_phy,
};
use crate::gateware::kit::{Assembly, level};
use crate::gateware::loopback::Loopback;
use crate::gateware::serial::Uart;
use crate::spec::message::Record;
use crate::spec::{Board, Depth, Format, Panel};

pub const RECIPE: Recipe = Recipe {
    core: |s| Ok(Box::new(Loopback::new(&s.wired_panel()?))),
    stream_core: None,
    pairs: |s, board| {
        let (pairs, panel) = Pairs::looped(board, &s.panel)?;
        Ok((
            pairs,
            panel.sent_by(board.oscillator_mhz, board.speed_grade)?,
        ))
    },
    top,
    watched: |panel| {
        vec![
            in_core("signal_ok", 1),
            in_core("errors", 16 * (5 * panel.ports() + 1)),
        ]
    },
    testbench: Testbench::Loopback,
};

const DOC: &str = "The self-test on a board: join its outputs to its inputs, and it counts the errors on each lane.";

fn top(_: &Selection, panel: &Panel, board: &Board) -> Result<Assembly> {
    let (mut top, core) = (Assembly::new("loopback_top", DOC), Loopback::new(panel));
    let counts = core.errors.len();
    add_tx_phy(&mut top, panel, board, true)?;
    let front = FrontEnd {
        has_transmitter: true,
        record: Some((Record::Loopback, counts)),
        ..FrontEnd::default()
    };
    front.add_to(&mut top, panel, board)?;
    top.add_on(LINK, "core", core);
    let [inject] = add_switch(
        &mut top,
        SENDING,
        board,
        "sw_inject",
        "Switch: send one wrong bit.",
    );

    top.feed(
        "core",
        &[
            ("tx_clk", "phy.clk"),
            ("run", "phy.ready"),
            ("inject", &inject),
        ],
    );
    top.feed(
        "phy",
        &[("lanes", "core.sent_lanes"), ("enable", "core.running")],
    );
    top.feed(
        "front",
        &[("spare_clk", "phy.clk"), ("spare_ready", "phy.ready")],
    );
    top.wire("front.jeida", level(panel.link.format == Format::Jeida));
    top.wire("front.ten_bit", level(panel.depth == Depth::Ten));
    top.connect("front", "core", &["lanes", "signal_ok"]);
    top.join("core", "front");
    top.wire("front.record", "core.errors");
    let console = Console {
        status: Some("front"),
        ..Console::new(Uart::on(board), panel, LINK)
    };
    console.add_to(&mut top);
    top.discard("front", &["picture_moves"]);
    let lights = [
        "front.on_link",
        "core.locked",
        "core.signal_ok",
        "core.failed",
    ];
    add_housekeeping(
        &mut top,
        board,
        lights,
        "Link clock, locked, signal good, errors seen.",
    );
    Ok(top)
}
