//! Clear motion: a strobe, a scanning backlight, and black frames. It comes right after the dimmer.

pub mod abilities;
mod black_frames;

use anyhow::Result;

use super::choices;
use super::frame_buffer::shows_frames_twice;
use super::lvds_out::FRAME_HAS_LEFT;
use super::panel_power::Pwm;
use crate::emit::{Core, Part, Selection, Top};
use crate::gateware::backlight::{BacklightPwm, BacklightStrobe};
use crate::gateware::kit::Net;
use crate::protocol::{Register, Values};
use crate::spec::InputError;
use abilities::Shutter;
pub use black_frames::BlackFrames;

pub const PART: &dyn Part = &Motion;

pub static STROBE: Register =
    Register::new(24, "strobe", "Flashes the backlight; it flickers", "`off`");
pub static DUTY: Register = Register::new(
    25,
    "strobe_duty",
    "A flash's length, in 256ths of a frame",
    "96",
)
.of(8, Values::Number)
.starting_at(96);
pub static PHASE: Register =
    Register::new(26, "strobe_phase", "Its end, from the first line", "128")
        .of(8, Values::Number)
        .starting_at(128);
pub static SCANNING: Register = Register::new(27, "scanning", "Flashes rows in turn", "`off`");
pub static BLACK_FRAMES: Register =
    Register::new(28, "black_frames", "Blackens repeated frames", "`off`");

/// Whether the backlight's drive needs the logic of a strobe, and its port `motion`.
pub fn flashes(core: &Core<'_>) -> bool {
    let selection = core.selection;
    selection.parts().any(|part| part.name() == PART.name())
        && abilities::strobe(selection).is_ok()
        && core.may_change(&[&STROBE, &SCANNING])
}

struct Motion;

impl Part for Motion {
    fn name(&self) -> &'static str {
        "motion"
    }

    fn registers(&self) -> Vec<&'static Register> {
        vec![&STROBE, &DUTY, &PHASE, &SCANNING, &BLACK_FRAMES]
    }

    fn check_settings(&self, selection: &Selection) -> Result<(), InputError> {
        let lit = (selection.setting(&DUTY) > 0)
            .then_some(())
            .ok_or(("at 0 the backlight stays dark", "give 1 to 255"));
        lit.map_err(|refusal| abilities::error(&DUTY.name, refusal))?;
        let strobe = abilities::strobe(selection).map(drop);
        let abilities = [
            (&STROBE, strobe),
            (&SCANNING, abilities::scanning(selection)),
            (&BLACK_FRAMES, abilities::black_frames(selection)),
            (&DUTY, strobe),
            (&PHASE, strobe),
        ];
        (abilities.into_iter())
            .filter(|(it, _)| selection.setting(it) != it.default)
            .try_for_each(|(it, able)| able.map_err(|refusal| abilities::error(&it.name, refusal)))
    }

    fn add_to_core(&self, core: &mut Core<'_>) -> Result<()> {
        if flashes(core) {
            add_flashes(core)?;
        }
        if abilities::black_frames(core.selection).is_ok() && core.may_change(&[&BLACK_FRAMES]) {
            let enable = core.setting(&BLACK_FRAMES) & shows_frames_twice(core);
            let block = BlackFrames::new(&core.video().format);
            let block = core.add_stage("black", block);
            core.wire(block.pin("enable"), enable);
        }
        Ok(())
    }

    /// With no dimmer, the core's PWM is this part's.
    fn add_to_top(&self, top: &mut Top<'_>) -> Result<()> {
        if top.core.has("brightness") && !top.is_driven(&top.core.pin("brightness")) {
            let brightness = choices::brightness(top);
            top.feed_core("brightness", brightness);
            top.offer(Pwm(top.core.pin("backlight_pwm")));
        }
        Ok(())
    }
}

fn add_flashes(core: &mut Core<'_>) -> Result<(), InputError> {
    let (selection, video) = (core.selection, core.video());
    let has_dimmer = video.block.width("motion") > 0;
    if !has_dimmer && !core.is_for_board {
        let refusal = (
            "a portable core with no dimmer has no backlight pin",
            "add `--board`, or remove `--without dimmer`",
        );
        return match selection.setting(&STROBE) {
            0 => Ok(()),
            _ => Err(abilities::error(&STROBE.name, refusal)),
        };
    }
    let [strobe, duty, phase] = [&STROBE, &DUTY, &PHASE].map(|it| core.setting(it));
    let sof = video.block.sent("sof");
    if has_dimmer {
        let scanning = match abilities::scanning(selection) {
            Ok(()) => core.setting(&SCANNING),
            Err(_) => Net::LOW,
        };
        if abilities::strobe(selection) == Ok(Shutter::Vsync) {
            core.mask_input("dim_enable", strobe.clone());
        }
        let word = [(sof, 1), (strobe, 1), (scanning, 1), (duty, 8), (phase, 8)];
        core.wire(video.block.pin("motion"), Net::Bus(word.into()));
        return Ok(());
    }
    let (on, panel) = (&video.domain, &selection.panel);
    let flash = core.add_on(on, "flash", BacklightStrobe::new(panel));
    let pwm = core.add_on(on, "light", BacklightPwm::new(panel));
    core.feed(&flash, [("sof", sof), ("enable", strobe)]);
    core.feed(&flash, [("duty", duty), ("phase", phase)]);
    core.port(FRAME_HAS_LEFT, flash.pin("plain_start"), "");
    let doc = "System dimming; 255 is full.";
    core.port("brightness", flash.pin("plain_level"), doc);
    core.wire(pwm.pin("frame_start"), flash.pin("start"));
    core.connect(&flash, &pwm, &["level", "may_start"]);
    core.port("backlight_pwm", pwm.pin("pwm"), "");
    core.discard(&flash, &["is_dark", "tick", "left", "length"]);
    core.discard(&pwm, &["period_start"]);
    Ok(())
}
