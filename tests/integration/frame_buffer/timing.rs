//! The lock, the delay, and the memory's margin.

use quadlink::parts::frame_buffer::Scaling;

use super::rig::{Rig, Seen, four_ports};

const OWN_SIZE: [u32; 2] = [256, 108];

#[test]
fn the_panel_locks_to_once_or_twice_the_rate_from_any_phase() {
    let mut rig = Rig::new(&four_ports());
    // Near each end of the panel's 124 to 150 lines, and in the middle.
    let modes = [(2, 126.4), (2, 137.0), (2, 148.3), (1, 126.6), (1, 147.5)];
    for (case, (times, lines)) in modes.into_iter().cycle().take(10).enumerate() {
        let size = if times == 2 { [224, 108] } else { [96, 108] };
        let period_ns = f64::from(times) * lines * rig.line_ns();
        rig.set_mode(size, f64::from(times) * lines);
        rig.bench.end.wait(period_ns * 0.137 * case as f64);
        // Four frames to start, and a whole frame of phase at 13 lines or more in each.
        rig.send(4 + 12 / times as usize + 1);
        let seen = rig.send(4);
        assert!(rig.state().is_locked, "case {case}");
        let sent: Vec<f64> = seen.iter().map(|it| it.sent_ns.unwrap()).collect();
        let runs: Vec<usize> = sent.chunk_by(|a, b| a == b).map(<[f64]>::len).collect();
        assert!(
            runs[1..runs.len() - 1]
                .iter()
                .all(|&run| run == times as usize),
            "{runs:?}"
        );
        let delays = seen
            .iter()
            .zip(&sent)
            .map(|(it, sent)| (it.frame.start_ns - sent) / period_ns);
        let delay = delays.fold(f64::MAX, f64::min);
        // The margins are a few rows and bursts, which are a third of so small a frame.
        assert!(
            delay < if times == 2 { 0.82 } else { 0.48 },
            "case {case}: {delay}"
        );
    }
    rig.bench
        .end
        .simulator
        .set_named("free_running", 1)
        .unwrap();
    rig.send(2);
    let is_typical = |it: &Seen| it.sent_ns.is_some() && it.frame.blank_lines == Some(26);
    assert!(rig.send(3).iter().all(is_typical) && !rig.state().is_locked);
}

#[test]
fn any_other_rate_runs_free_at_the_typical_timing() {
    let mut rig = Rig::new(&four_ports());
    for lines in [105.0, 160.0, 230.0, 335.0, 670.0] {
        rig.set_mode([128, 54], lines);
        rig.send(6);
        let seen = rig.send(5);
        assert!(!rig.state().can_lock);
        let sent: Vec<f64> = seen.iter().map(|it| it.sent_ns.unwrap()).collect();
        assert!(
            sent.is_sorted() && sent[0] < sent[sent.len() - 1],
            "{lines}"
        );
        assert!(
            seen.iter().all(|it| it.frame.blank_lines == Some(26)),
            "{lines}"
        );
    }
}

#[test]
fn a_source_that_cannot_be_met_gives_no_picture_and_says_why() {
    let mut rig = Rig::new(&four_ports());
    rig.set_mode(OWN_SIZE, 228.0);
    rig.plan
        .storage(&rig.bench.source, Scaling::Fit)
        .unwrap_err();
    assert!(rig.send(6).iter().all(|it| it.sent_ns.is_none()));
    assert!(rig.state().is_too_large);
    rig.set_mode([64, 40], 60.0);
    rig.plan
        .storage(&rig.bench.source, Scaling::Fit)
        .unwrap_err();
    assert!(rig.send(8).iter().all(|it| it.sent_ns.is_none()));
    assert!(rig.state().is_too_quick);
}

#[test]
fn the_margin_is_real_and_a_starved_panel_still_gets_whole_frames() {
    let starves = |speed: f64| {
        let mut rig = Rig::new(&four_ports());
        rig.set_mode(OWN_SIZE, 274.0);
        let storage = rig.plan.storage(&rig.bench.source, Scaling::Fit).unwrap();
        rig.memory_speed.set(speed - storage.margin);
        rig.send(14);
        assert_eq!(rig.state().block_words, 5);
        rig.state().underflows > 0
    };
    assert!(!starves(1.0));
    assert!(starves(0.8));
}
