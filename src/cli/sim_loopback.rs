//! `quadlink sim --design loopback`

use anyhow::{Result, ensure};

use super::say;
use super::sim::{Session, TRAINING_CLOCKS};
use crate::simulate::looped::Looped;

/// The receiver takes up to two frames to accept the signal, and may join inside one.
const FRAMES: u64 = 4;
const STEPS: u64 = 40;

pub fn run(session: Session<'_>) -> Result<()> {
    let panel = session.selection.wired_panel()?;
    let mut looped = Looped::new(
        session.load_selected()?,
        &panel,
        &session.settings.skew_bits,
    )?;
    let training = if looped.jumpers.is_some() {
        TRAINING_CLOCKS
    } else {
        0
    };
    session.progress.set_steps(STEPS as usize);
    session.progress.doing(format!(
        "Looping {FRAMES} frames through {} port(s)",
        panel.ports()
    ));
    for _ in 0..STEPS {
        looped.run((FRAMES * panel.frame_clocks() + u64::from(training)).div_ceil(STEPS))?;
        session.progress.step_done();
    }
    session.progress.finish();
    let counts = looped.counts()?;
    for (errors, number) in counts.lane_errors.iter().zip(1..) {
        say(format!(
            "Port {number}        {errors:?} wrong words on lanes A to E"
        ))?;
    }
    session.finish(serde_json::to_value(&counts)?, "")?;
    ensure!(
        counts.signal_ok,
        "the receiver saw no signal\n  fix: keep the ports within 14 bit times of each other"
    );
    ensure!(
        counts.losses == 0 && counts.lane_errors.concat().iter().all(|&count| count == 0),
        "the loopback counted errors"
    );
    Ok(())
}
