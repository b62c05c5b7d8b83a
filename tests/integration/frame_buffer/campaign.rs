//! Random changes of size, rate, scaling and 3D, and sources that stop at any moment.

use std::collections::BTreeSet;

use quadlink::emit::Selection;
use quadlink::monitor::BufferState;
use quadlink::parts::frame_buffer::Scaling;

use quadlink::parts::stereo::Packing;

use super::rig::{Rig, View, four_ports, one_port};
use crate::support::cases;

/// Returns the words of a block that were used.
fn run(selection: &Selection, changes: u64) -> BTreeSet<u32> {
    let (mut rig, mut used) = (Rig::new(selection), BTreeSet::new());
    let panel = [selection.panel.width, selection.panel.height];
    for seed in cases(changes) {
        let mut random = fastrand::Rng::with_seed(seed);
        let packings = [
            None,
            Some(Packing::TopAndBottom),
            None,
            Some(Packing::TopAndBottom),
            Some(Packing::SideBySide),
        ];
        let view = View {
            scaling: Scaling::NAMES[random.usize(..3)].1,
            packing: selection.panel.top_row_eye.and(packings[seed as usize % 5]),
            is_exchanged: seed / 5 % 2 == 1,
        };
        let old = [rig.bench.source.width, rig.bench.source.height];
        let storage = loop {
            let mut size = panel.map(|side| random.u32(side / 4..side * 3 / 2));
            match random.u32(..6) {
                0 => size = panel,
                1 if seed > 0 => size[0] = old[0],
                _ => {}
            }
            rig.set_mode(
                size,
                f64::from(rig.plan.typical_lines) * (0.8 + 2.2 * random.f64()),
            );
            match rig.plan.storage(&rig.bench.source, view.scaling()) {
                Ok(storage) if rig.bench.period_ns > 6.0 && storage.margin > 0.03 => break storage,
                _ => {}
            }
        };
        rig.set_view(view);
        rig.send(6);

        let (before, seen) = (rig.state(), rig.send(3));
        let (state, case) = (
            rig.state(),
            format!("case {seed}: {view:?}, {storage:?}, {before:?}"),
        );
        assert!(
            !seen.is_empty() && seen.iter().all(|it| it.sent_ns.is_some()),
            "{case}"
        );
        assert_eq!(state.underflows, before.underflows, "{case}");
        assert_eq!(state.window, storage.placement.window, "{case}");
        // The source's time is measured to a line, which may tip a close choice.
        assert!(
            state.block_words.abs_diff(storage.block_words) <= 1,
            "{case}"
        );
        used.insert(state.block_words);

        if random.bool() {
            rig.send_rows(random.u32(..rig.bench.source.height));
            rig.bench
                .end
                .wait(rig.line_ns() * f64::from(random.u32(..1500)));
            rig.seen();
        }
    }
    used
}

#[test]
fn four_ports_show_any_source_as_the_model_does_and_no_garbage_between() {
    let used = run(&four_ports(), 30);
    assert!(
        used.contains(&5) && used.contains(&12) && used.len() > 5,
        "{used:?}"
    );
}

/// After this many frames the source's picture must show.
#[track_caller]
fn recovers(rig: &mut Rig, frames: usize) -> BufferState {
    rig.send(frames);
    rig.forget_old_plans();
    let (seen, state) = (rig.send(2), rig.state());
    assert!(seen.iter().all(|it| it.sent_ns.is_some()), "{state:?}");
    state
}

/// The random changes come together, so that one guard can stand in for another.
#[test]
fn each_change_is_met_on_its_own() {
    let mut rig = Rig::new(&four_ports());
    let mut view = View {
        scaling: Scaling::Fill,
        ..View::default()
    };
    rig.set_view(view);
    rig.set_mode([96, 108], 274.0);
    let slow = recovers(&mut rig, 6);
    assert_eq!(slow.underflows, 0);
    for short_row in [3, 107] {
        rig.send_part(108, short_row);
        recovers(&mut rig, 6);
    }
    rig.set_mode([96, 108], 137.0);
    assert!(recovers(&mut rig, 14).block_words < slow.block_words);
    view.packing = Some(Packing::TopAndBottom);
    rig.set_view(view);
    rig.send(2);
    // From here on, a frame of the old view is garbage.
    rig.set_view(view);
    assert!(recovers(&mut rig, 12).is_locked);
    // So quick a source overtakes the top half, and that must cut the frame short.
    rig.set_mode([160, 48], 84.0);
    let before = rig.state().underflows;
    rig.send(20);
    assert!(rig.state().underflows > before);
}

/// No line has a wrong length here, so nothing but the source's measurements can end the plan.
#[test]
fn a_source_that_grows_or_stops_ends_its_plan() {
    let mut rig = Rig::new(&four_ports());
    rig.set_mode([96, 500], 640.0);
    recovers(&mut rig, 6);
    // One more row is too small a change of rate to count.
    rig.bench.source.height += 1;
    assert_eq!(recovers(&mut rig, 6).source, [96, 501]);

    let longest = f64::from(rig.plan.longest_period() + 2 * rig.plan.typical_lines);
    rig.bench.end.wait(longest * rig.line_ns());
    assert!(!rig.seen().last().unwrap().frame.is_from_source);
}

/// Words are lost, and those of the old plan are still on their way when a new one could start.
#[test]
fn a_memory_that_stalls_spoils_no_later_frame() {
    let mut rig = Rig::new(&four_ports());
    rig.set_mode([256, 108], 274.0);
    recovers(&mut rig, 6);
    for speed in [0.002, 0.02, 0.2] {
        rig.memory_speed.set(speed);
        assert!(rig.send(3).last().unwrap().sent_ns.is_none(), "{speed}");
        rig.memory_speed.set(1.0);
        recovers(&mut rig, 4);
    }
}

#[test]
fn one_port_does_so_from_sixteen_data_pins() {
    let used = run(&one_port(), 16);
    assert!(used.contains(&12) && used.len() > 3, "{used:?}");
}
