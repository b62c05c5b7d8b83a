//! Each rule's power and error on a set of pictures, as its one setting is swept.

use quadlink::model::dimming::{Area, Dimmer, Lattice, Optics, Optimum, measure, psnr};
use quadlink::model::{Picture, Pixel};
use quadlink::spec::Panel;
use quadlink::spec::dimming::{Plan, Rule};

/// The light and the error are worked out at every fifth pixel. The statistics see them all.
const STEP: u32 = 5;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Group {
    Photographs,
    Darkened,
    Stars,
    Subtitles,
    Highlight,
}

impl Group {
    pub const ALL: [Self; 5] = [
        Self::Photographs,
        Self::Darkened,
        Self::Stars,
        Self::Subtitles,
        Self::Highlight,
    ];
}

/// A still picture, or a film that starts from one. Either counts as one picture.
pub struct Clip {
    pub group: Group,
    pub frames: Vec<Picture>,
}

/// Each clip's group, power and mean squared error, at one setting.
pub struct Outcome(Vec<(Group, f64, f64)>);

impl Outcome {
    /// The mean power, and the PSNR of the mean error, of a group or of all clips.
    pub fn pooled(&self, group: Option<Group>) -> (f64, f64) {
        let clips = (self.0.iter()).filter(|clip| group.is_none_or(|group| clip.0 == group));
        let (power, error) = means(clips.map(|&(_, power, error)| (power, error)));
        (power, psnr(error))
    }
}

fn means(pairs: impl Iterator<Item = (f64, f64)>) -> (f64, f64) {
    let (a, b, count) = pairs.fold((0.0, 0.0, 0.0), |sum, (a, b)| {
        (sum.0 + a, sum.1 + b, sum.2 + 1.0)
    });
    (a / count, b / count)
}

fn power(levels: &[f32]) -> f64 {
    f64::from(levels.iter().sum::<f32>()) / levels.len() as f64
}

pub struct Curve {
    pub name: &'static str,
    outcomes: Vec<Outcome>,
}

impl Curve {
    pub fn points(&self, group: Option<Group>) -> Vec<(f64, f64)> {
        self.outcomes.iter().map(|o| o.pooled(group)).collect()
    }

    /// The best PSNR that the curve reaches with at most this power, if it gets that low.
    pub fn psnr_at(&self, group: Option<Group>, power: f64) -> Option<f64> {
        let points = self.points(group);
        let spans = points
            .windows(2)
            .filter(|w| (w[0].0 < power) != (w[1].0 < power));
        let crossings =
            spans.map(|w| w[0].1 + (w[1].1 - w[0].1) * (power - w[0].0) / (w[1].0 - w[0].0));
        let cheaper = points.iter().filter(|p| p.0 <= power).map(|p| p.1);
        crossings.chain(cheaper).reduce(f64::max)
    }
}

pub struct Study<'a> {
    panel: &'a Panel,
    clips: &'a [Clip],
    lattice: Lattice,
    optics: Optics,
    /// By clip and frame.
    samples: Vec<Vec<Vec<Pixel>>>,
    /// The same, for `balance` and then for the other rules.
    areas: [Vec<Vec<Vec<Area>>>; 2],
}

impl<'a> Study<'a> {
    pub const WEIGHTS: [f64; 8] = [0.5, 1.0, 2.0, 3.0, 5.0, 8.0, 16.0, 32.0];

    pub fn new(panel: &'a Panel, clips: &'a [Clip]) -> Self {
        fn each<T>(clips: &[Clip], of: impl Fn(&Picture) -> T) -> Vec<Vec<T>> {
            (clips.iter().map(|c| c.frames.iter().map(&of).collect())).collect()
        }
        let lattice = Lattice::new(panel, STEP);
        let areas = [Rule::Balance, Rule::Max].map(|rule| {
            let mut panel = panel.clone();
            panel.dimming.rule = rule;
            let plan = Plan::new(&panel);
            each(clips, |picture| measure(&plan, picture))
        });
        Self {
            panel,
            clips,
            optics: Optics::new(panel, &lattice),
            samples: each(clips, |picture| lattice.sample(picture)),
            areas,
            lattice,
        }
    }

    /// The whole pipeline with these settings: its filters, its delay and its compensation.
    pub fn outcome(&self, panel: &Panel) -> Outcome {
        let areas = &self.areas[usize::from(panel.dimming.rule != Rule::Balance)];
        let mut dimmer = Dimmer::new(panel);
        let delay = dimmer.plan.delay_frames() as usize;
        let clips = self.clips.iter().zip(areas).zip(&self.samples);
        let results = clips.map(|((clip, areas), samples)| {
            dimmer.forget();
            let levels: Vec<_> = areas.iter().map(|areas| dimmer.next(areas, 255)).collect();
            let (power, error) = means(samples.iter().enumerate().map(|(frame, meant)| {
                let lit = &levels[frame.saturating_sub(delay)];
                let levels: Vec<f32> =
                    (lit.sent.iter().map(|&l| l as f32 / lit.full as f32)).collect();
                let places = self.lattice.places().zip(meant);
                let driven: Vec<_> = places.map(|((x, y), &p)| lit.map.raise(x, y, p)).collect();
                let light = self.optics.light(&levels);
                (power(&levels), self.optics.error(&light, &driven, meant))
            }));
            (clip.group, power, error)
        });
        Outcome(results.collect())
    }

    /// `balance` by its `power_weight`, and the other rules by their `gain`.
    pub fn sweep(&self, name: &'static str, rule: Rule) -> Curve {
        let settings = match rule {
            Rule::Balance => Self::WEIGHTS.to_vec(),
            _ => (-10..=10)
                .map(|step| 10_f64.powf(f64::from(step) / 10.0))
                .collect(),
        };
        let mut panel = self.panel.clone();
        let outcome = |setting: f64| {
            let dimming = &mut panel.dimming;
            (dimming.rule, dimming.power_weight, dimming.gain) = (rule, setting, setting);
            self.outcome(&panel)
        };
        let outcomes = settings.into_iter().map(outcome).collect();
        Curve { name, outcomes }
    }

    /// Each frame on its own, with no delay. Each search starts from the result before it.
    pub fn optimum(&self) -> Curve {
        let weights: Vec<f64> = (0..18).map(|step| 1e-4 * 1.45_f64.powi(step)).collect();
        let mut outcomes: Vec<_> = weights.iter().map(|_| Outcome(Vec::new())).collect();
        for (clip, samples) in self.clips.iter().zip(&self.samples) {
            let sweep = |pixels: &Vec<Pixel>| -> Vec<(f64, f64)> {
                let optimum = Optimum::new(&self.optics, pixels);
                let mut levels = optimum.solve(weights[0], &vec![0.5; self.optics.zones()], 100);
                let point = |&weight: &f64| {
                    levels = optimum.solve(weight, &levels, 60);
                    (power(&levels), optimum.error(&levels))
                };
                weights.iter().map(point).collect()
            };
            let frames: Vec<_> = samples.iter().map(sweep).collect();
            for (step, outcome) in outcomes.iter_mut().enumerate() {
                let (power, error) = means(frames.iter().map(|frame| frame[step]));
                outcome.0.push((clip.group, power, error));
            }
        }
        Curve {
            name: "optimum",
            outcomes,
        }
    }
}
