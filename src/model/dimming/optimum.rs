//! The best levels for a picture, found offline with every pixel and the exact light.

use super::Optics;
use crate::model::Pixel;

const TABLE_STEPS: usize = 1 << 16;

/// Minimises error plus a weight times power, for levels of any precision and a perfect
/// compensation: one that knows the light exactly, takes off the leakage, and keeps hue.
pub struct Optimum<'a> {
    optics: &'a Optics,
    pixels: Vec<[f32; 3]>,
    /// [`Optics::coded`] at even steps. Powers would take most of the time.
    coded: Vec<f32>,
    /// Black under full light, as a pixel value.
    black: f32,
}

impl<'a> Optimum<'a> {
    /// `pixels` are those of the lattice that `optics` was made for.
    pub fn new(optics: &'a Optics, pixels: &[Pixel]) -> Self {
        let coded = |step: usize| optics.coded(step as f32 / TABLE_STEPS as f32);
        Self {
            optics,
            pixels: (pixels.iter().map(|p| p.map(|c| f32::from(c) / 1023.0))).collect(),
            coded: (0..TABLE_STEPS + 2).map(coded).collect(),
            black: optics.coded(optics.leakage),
        }
    }

    /// A pixel's squared error, and its slope against the light.
    #[inline(always)]
    fn judge(&self, pixel: &[f32; 3], light: f32) -> (f32, f32) {
        let place = light.min(1.0) * TABLE_STEPS as f32;
        let (low, high) = (self.coded[place as usize], self.coded[place as usize + 1]);
        let ceiling = low + (high - low) * (place - place as usize as f32);
        let top = pixel[0].max(pixel[1]).max(pixel[2]);
        let (mut error, mut slope) = (0.0, 0.0);
        for &meant in pixel {
            let lit = if top > ceiling {
                meant * ceiling / top
            } else {
                meant
            };
            let seen = lit.max(ceiling * self.black);
            error += (seen - meant) * (seen - meant);
            // What is seen is right, or else in proportion to the ceiling.
            slope += (seen - meant) * seen;
        }
        (error, 2.0 * slope / (self.optics.gamma * light.max(1e-9)))
    }

    /// The mean squared error under these levels.
    pub fn error(&self, levels: &[f32]) -> f64 {
        let places = self.pixels.iter().zip(self.optics.light(levels));
        let errors = places.map(|(pixel, light)| f64::from(self.judge(pixel, light).0));
        errors.sum::<f64>() / (3 * self.pixels.len()) as f64
    }

    /// Resilient gradient descent from `start`. `weight` is the error that full power is worth.
    pub fn solve(&self, weight: f64, start: &[f32], rounds: usize) -> Vec<f32> {
        let price = (weight * (3 * self.pixels.len()) as f64 / start.len() as f64) as f32;
        let mut levels = start.to_vec();
        let mut steps = vec![(0.02_f32, 0.0_f32); levels.len()];
        for _ in 0..rounds {
            let mut slopes = self.optics.light(&levels);
            for (slope, pixel) in slopes.iter_mut().zip(&self.pixels) {
                *slope = self.judge(pixel, *slope).1;
            }
            let zones = levels.iter_mut().zip(&mut steps);
            for ((level, (step, last)), slope) in zones.zip(self.optics.gather(&slopes)) {
                let sign = (slope + price).signum();
                *step = (*step * if sign == -*last { 0.5 } else { 1.2 }).clamp(1e-6, 0.05);
                *last = sign;
                let value = self.optics.coded(*level) - sign * *step;
                *level = value.clamp(0.002, 1.0).powf(self.optics.gamma);
            }
        }
        levels
    }
}
