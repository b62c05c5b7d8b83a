//! The single-ended pins that board tops have.

/// A pin of a board top. Its name is the port's, and its key in board and panel files.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Signal {
    pub name: &'static str,
    pub purpose: &'static str,
    /// Its level with nothing connected, as in the panels' datasheets.
    pub open_level: bool,
}

const fn low(name: &'static str, purpose: &'static str) -> Signal {
    Signal {
        name,
        purpose,
        open_level: false,
    }
}

const fn high(name: &'static str, purpose: &'static str) -> Signal {
    Signal {
        open_level: true,
        ..low(name, purpose)
    }
}

impl Signal {
    pub const ALL: &[Self] = &[
        low("uart_tx", "Status for `quadlink monitor`, 1,000,000 baud"),
        low("lvds_select", "LVDS Select: high JEIDA, low VESA"),
        high("bit_select", "Bit Select: high 10 bits, low 8"),
        low("agp", "With no signal: high a pattern, low black"),
        low("dim_enable", "Local dimming or OPC enable"),
        high("system_pwm", "System dimming PWM in; open is full"),
        low("dim_vsync", "Dimming link: V-sync"),
        low("dim_sclk", "Dimming link: clock"),
        low("dim_sdata", "Dimming link: data"),
        low(
            "dim_latch",
            "Dimming link: XLAT, or chip select (active low)",
        ),
        low("dim_blank", "Dimming link: BLANK"),
        low("pcid_enable", "PCID_EN"),
        low("reverse", "Reverse"),
        low(
            "panel_supply",
            "To the switch of the panel's supply; high is on",
        ),
        low(
            "backlight_supply",
            "To the switch of the backlight's supply; high is on",
        ),
        low("backlight_on", "Backlight on"),
        low("backlight_pwm", "Backlight dimming PWM"),
        high(
            "backlight_status",
            "Backlight status; high or open is a fault",
        ),
        low("sw_power", "Power the panel up"),
        low("sw_cycle", "Cycle through the patterns"),
        low("sw_pattern", "Pattern number"),
        low("sw_dim", "Turn on the panel's own dimming"),
        low("sw_format", "Send the other format than the panel file's"),
        low("sw_eight_bit", "Send 8 bits to a 10-bit panel"),
        low("sw_mode", "Use the panel's second frame rate"),
        low(
            "sw_inject",
            "Send one wrong bit each time that it is turned on",
        ),
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|signal| signal.name == name)
    }

    /// For keys in files.
    pub fn names() -> Vec<(&'static str, &'static str)> {
        Self::ALL
            .iter()
            .map(|signal| (signal.name, signal.name))
            .collect()
    }

    /// It takes one of the board's switches while there are any left.
    pub fn is_switch(self) -> bool {
        self.name.starts_with("sw_")
    }
}
