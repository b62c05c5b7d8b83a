//! An input delay and its sampler, word by word.

use super::{Channel, Lanes, MAX_PORTS};

/// Samples each port at its delay. Near an edge, jitter makes it see the neighbouring bit.
pub struct Sampler {
    /// Every edge falls anywhere within this share of a bit time.
    jitter_ui: f64,
    /// One bit time earlier, on time, and one later.
    views: [Channel; 3],
    random: fastrand::Rng,
}

impl Sampler {
    pub fn new(jitter_ui: f64) -> Self {
        Self {
            jitter_ui,
            views: Default::default(),
            random: fastrand::Rng::with_seed(0),
        }
    }

    /// `delays_ui` are under 50 bit times.
    pub fn sample(&mut self, lanes: Lanes, delays_ui: [f64; MAX_PORTS]) -> Lanes {
        let [less, mut sampled, more] = [0, 1, 2].map(|view| {
            self.views[view].delays = delays_ui.map(|delay| delay as u32 + view as u32);
            self.views[view].carry(lanes)
        });
        for (port, delay) in delays_ui.into_iter().enumerate() {
            let (neighbour, to_edge) = match delay.fract() {
                near if near < 0.5 => (&less, near),
                near => (&more, 1.0 - near),
            };
            let chance = 0.5 - to_edge / self.jitter_ui;
            for (word, other) in sampled[port]
                .iter_mut()
                .zip(neighbour[port])
                .filter(|_| chance > 0.0)
            {
                let crossed = (0..7).fold(0, |bits, _| {
                    bits << 1 | u8::from(self.random.f64() < chance)
                });
                *word = *word & !crossed | other & crossed;
            }
        }
        sampled
    }
}
