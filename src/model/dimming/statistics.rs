//! What is kept of a picture, bit for bit as the gateware keeps it.

use crate::model::{Picture, Pixel};
use crate::spec::dimming::{Divisor, Plan};

/// The statistics of max(R, G, B) in one cell or zone.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Area {
    pub mean: u32,
    pub mean_of_peaks: u32,
    pub peak_of_means: u32,
    pub peak: Peak,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Peak {
    pub value: u32,
    /// Of the first pixel of the beat that holds the peak.
    pub whiteness: u32,
    /// How many beats come near it. In a finished area, in 256ths of the area and at most 32.
    pub crowd: u32,
}

impl Peak {
    fn merged(self, later: Self) -> Self {
        let higher = if later.value >= self.value {
            later
        } else {
            self
        };
        match self.value.abs_diff(later.value) < 32 {
            true => Self {
                crowd: self.crowd + later.crowd,
                ..higher
            },
            false => higher,
        }
    }
}

pub(super) fn brightest(pixel: Pixel) -> u32 {
    pixel[0].max(pixel[1]).max(pixel[2]).into()
}

/// 2 for a pure colour to 6 for grey: about twice the squared error that clipping it causes.
fn whiteness(pixel: Pixel) -> u32 {
    let top = brightest(pixel);
    let marks = |c: u32| u32::from(c >= top / 2) + u32::from(c >= top - top / 8);
    pixel.map(|colour| marks(colour.into())).iter().sum()
}

fn mean(divisor: Divisor, sum: u32, count: u32) -> u32 {
    let product = (sum >> divisor.dropped_bits) * divisor.reciprocal(count);
    (product >> (divisor.fraction_bits - 1)).div_ceil(2)
}

/// Each area of the plan, row by row.
pub fn measure(plan: &Plan, picture: &Picture) -> Vec<Area> {
    let [widths, heights] = plan.areas();
    let (across, down) = (Divisor::new(&widths), Divisor::new(&heights));
    let (mut lines, mut areas) = (picture.rows(), Vec::new());
    for &height in &heights {
        let mut row = vec![Area::default(); widths.len()];
        for line in lines.by_ref().take(height as usize) {
            let mut rest = line;
            for (area, &width) in row.iter_mut().zip(&widths) {
                let pixels;
                (pixels, rest) = rest.split_at(width as usize);
                let sum = pixels.iter().copied().map(brightest).sum();
                let beats = pixels.chunks(plan.ports as usize).map(|beat| Peak {
                    value: beat.iter().copied().map(brightest).fold(0, u32::max),
                    whiteness: whiteness(beat[0]),
                    crowd: 1,
                });
                let peak = beats.fold(Peak::default(), Peak::merged);
                area.peak = area.peak.merged(peak);
                let line_mean = mean(across, sum, width);
                area.mean += line_mean;
                area.mean_of_peaks += peak.value;
                area.peak_of_means = area.peak_of_means.max(line_mean);
            }
        }
        areas.extend(row.into_iter().map(|area| Area {
            mean: mean(down, area.mean, height),
            mean_of_peaks: mean(down, area.mean_of_peaks, height),
            peak: Peak {
                crowd: ((area.peak.crowd << 8) >> plan.cell_beat_bits()).min(32),
                ..area.peak
            },
            ..area
        }));
    }
    areas
}
