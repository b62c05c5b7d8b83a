//! Local dimming: the settings, and the tables that the gateware and its model both follow.

mod axis;
mod file;
mod link;
mod link_file;
mod plan;

pub use axis::{Axis, Divisor, Tap, WEIGHT_BITS};
pub(super) use file::DimmingTable;
pub use link::{Latch, Protocol, Step, Write, ZoneLink};
pub use plan::{FULL, Plan, Search};

/// How a zone's level follows from the picture.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Rule {
    /// Searches for the levels at which more power would no longer pay for itself.
    Balance,
    Max,
    Mean,
    ChoKwon,
}

impl Rule {
    pub const NAMES: [(&str, Self); 4] = [
        ("balance", Self::Balance),
        ("max", Self::Max),
        ("mean", Self::Mean),
        ("cho-kwon", Self::ChoKwon),
    ];
}

#[derive(Debug, Clone, PartialEq)]
pub struct Dimming {
    pub columns: u32,
    pub rows: u32,
    pub rule: Rule,
    /// For `Balance`: the mean squared error, in thousandths, that all of the power is worth.
    pub power_weight: f64,
    /// For the other rules: a factor on their levels.
    pub gain: f64,
    /// The standard deviation of the blur on a zone's light, in zones.
    pub spread: f64,
    /// A zone is at least as bright as its neighbour, shifted right by this many bits.
    pub halo_bits: Option<u32>,
    /// A level closes its gap, shifted right by this many bits, in each frame.
    pub smoothing_bits: u32,
    /// A change of the mean level shifted right by this many bits is a scene cut.
    pub cut_bits: u32,
    pub min_level_percent: f64,
    pub link: ZoneLink,
}

impl Dimming {
    pub fn zones(&self) -> usize {
        (self.columns * self.rows) as usize
    }

    /// The share of each of `zones` in the light at `place`, which runs from 0 to 1 along one axis.
    ///
    /// A zone's light is its rectangle under a Gaussian blur, reflected at the panel's edges.
    pub fn shares(&self, zones: u32, place: f64) -> Vec<f64> {
        // Page's approximation of the normal distribution, good to 0.0002.
        let below = |x: f64| 1.0 / (1.0 + (-1.5976 * x * (1.0 + 0.04417 * x * x)).exp());
        let images = [place, -place, 2.0 - place].map(|place| place * f64::from(zones));
        let up_to = |edge: u32| -> f64 {
            let from = |image: &f64| below((f64::from(edge) - image) / self.spread);
            images.iter().map(from).sum()
        };
        let all = up_to(zones) - up_to(0);
        ((0..zones).map(|zone| (up_to(zone + 1) - up_to(zone)) / all)).collect()
    }
}
