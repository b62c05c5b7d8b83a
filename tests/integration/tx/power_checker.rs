//! The datasheets' power rules, judged from the pins alone. Times are in milliseconds.

/// Over two of the tests' frames. A PWM that does not rise for this long is judged as it stands.
const STUCK_MS: f64 = 80.0;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct PanelPins {
    pub supply: bool,
    pub backlight_supply: bool,
    /// Any of the select and option pins is high.
    pub options: bool,
    pub lvds: bool,
    /// Any lane is not 0.
    pub lanes: bool,
    pub backlight: bool,
    pub pwm: bool,
    pub status: bool,
}

#[derive(Debug, Default)]
pub struct Checker {
    pub is_lamp: bool,
    pub power_ups: u32,
    /// When the backlight came on, each time.
    pub strikes: Vec<f64>,
    /// The start and end of each spell under 30 %.
    pub deep_spells: Vec<[f64; 2]>,
    pub duties: Vec<f64>,
    last: PanelPins,
    /// The last change of each pin. Configuration counts as the supply going off.
    supply: f64,
    backlight_supply: f64,
    options: f64,
    lvds: f64,
    backlight: f64,
    status: f64,
    pwm_rose: f64,
    pwm_fell: f64,
    /// Normal duty that the last deep spell still needs.
    owed: f64,
}

impl Checker {
    pub fn new(is_lamp: bool) -> Self {
        Self {
            is_lamp,
            ..Self::default()
        }
    }

    pub fn see(&mut self, now: f64, pins: PanelPins) {
        let last = std::mem::replace(&mut self.last, pins);
        let began = self.pwm_rose.max(self.backlight);
        if self.is_lamp && last.backlight && now - began > STUCK_MS {
            self.pwm_fell = if last.pwm {
                now
            } else {
                self.pwm_fell.max(began)
            };
            self.pwm_rose = began;
            self.period(now);
            (self.pwm_rose, self.pwm_fell) = (now, now);
        }
        if last == pins {
            return;
        }
        let rule =
            |holds: bool, name: &str| assert!(holds, "at {now} ms, {last:?} to {pins:?}: {name}");
        let waited = |since: f64, least: f64, name: &str| rule(now - since >= least, name);
        rule(
            pins.supply || !(pins.options || pins.lvds),
            "an unpowered panel is driven",
        );
        rule(pins.lvds || !pins.lanes, "lanes move while they are off");
        rule(
            pins.backlight_supply || !(pins.backlight || pins.pwm),
            "an unpowered backlight is driven",
        );
        rule(
            !pins.backlight || pins.lvds,
            "the backlight is on without video",
        );
        // The tests hold an option input high.
        rule(!pins.lvds || pins.options, "video without the option pins");

        if pins.supply && !last.supply {
            waited(self.supply, 1000.0, "the supply came back early");
            self.power_ups += 1;
        }
        if pins.options && !last.options {
            rule(last.supply, "option pins with the supply");
            waited(self.supply, 20.0, "option pins while the supply rises");
        }
        if pins.lvds && !last.lvds {
            rule(
                last.options && now > self.options,
                "video with the option pins",
            );
        }
        if pins.backlight && !last.backlight {
            rule(
                last.lvds && last.backlight_supply,
                "the backlight with its supply",
            );
            waited(self.lvds, 200.0, "the backlight early after video");
            waited(self.supply, 500.0, "the backlight early after the supply");
            waited(
                self.backlight_supply,
                500.0,
                "the backlight early after its supply",
            );
            if self
                .strikes
                .last()
                .is_some_and(|&strike| strike > self.supply)
            {
                let high_for = now - self.status.max(self.strikes[self.strikes.len() - 1]);
                rule(
                    self.is_lamp && (!pins.status || (1000.0..=4000.0).contains(&high_for)),
                    "a restart out of time",
                );
            }
            self.strikes.push(now);
        }
        if last.backlight_supply && !pins.backlight_supply {
            rule(!last.backlight, "the backlight's supply went with it");
            waited(self.backlight, 10.0, "the backlight's supply went early");
        }
        if last.lvds && !pins.lvds {
            rule(!last.backlight, "video went with the backlight");
            waited(self.backlight, 200.0, "video went early");
        }
        if last.supply && !pins.supply {
            rule(
                !last.lvds && !last.options,
                "the supply went with the signals",
            );
            waited(self.lvds, 100.0, "the supply went early");
        }
        if pins.pwm && !last.pwm {
            if last.backlight && self.pwm_rose >= self.backlight {
                self.period(now);
            }
            self.pwm_rose = now;
        }

        let changes = [
            (&mut self.supply, last.supply != pins.supply),
            (
                &mut self.backlight_supply,
                last.backlight_supply != pins.backlight_supply,
            ),
            (&mut self.options, last.options != pins.options),
            (&mut self.lvds, last.lvds != pins.lvds),
            (&mut self.backlight, last.backlight != pins.backlight),
            (&mut self.status, last.status != pins.status),
            (&mut self.pwm_fell, last.pwm && !pins.pwm),
        ];
        changes
            .into_iter()
            .filter(|change| change.1)
            .for_each(|(time, _)| *time = now);
    }

    /// One PWM period with the backlight on ends now.
    fn period(&mut self, now: f64) {
        let (start, length) = (self.pwm_rose, now - self.pwm_rose);
        let duty = (self.pwm_fell - start) / length;
        self.duties.push(duty);
        if !self.is_lamp {
            return;
        }
        let rule = |holds: bool, name: &str| assert!(holds, "at {now} ms, duty {duty}: {name}");
        let lit_for = start - self.backlight;
        rule(duty <= 0.8001, "over the highest duty");
        rule(
            lit_for >= 1000.0 || duty > 0.78,
            "not the highest duty in the first second",
        );
        if duty >= 0.2999 {
            self.owed -= length;
            return;
        }
        rule(lit_for >= 180_000.0, "deep dimming in the first 3 minutes");
        match self
            .deep_spells
            .last_mut()
            .filter(|spell| spell[1] == start)
        {
            Some(spell) => spell[1] = now,
            None => {
                rule(self.owed <= 0.0, "deep dimming again too early");
                self.deep_spells.push([start, now]);
            }
        }
        let [from, to] = self.deep_spells[self.deep_spells.len() - 1];
        rule(to - from <= 600_000.0, "deep dimming for over 10 minutes");
        self.owed = 5.0 * (to - from);
    }
}
