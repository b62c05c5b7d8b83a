//! From a picture's statistics to its zones' levels, bit for bit as the gateware.

use super::{Area, LightMap};
use crate::spec::Panel;
use crate::spec::dimming::{FULL, Plan, Rule, Search, Tap, WEIGHT_BITS};

/// What one picture leads to.
#[derive(Debug, Clone)]
pub struct Levels {
    /// Row by row, as they are sent.
    pub sent: Vec<u32>,
    /// What a zone that is not dimmed is sent as.
    pub full: u32,
    pub map: LightMap,
}

/// Sums along the columns of a grid, and along its rows.
struct Filter {
    down: Vec<Vec<Tap>>,
    across: Vec<Vec<Tap>>,
    width: usize,
}

impl Filter {
    fn apply(&self, grid: &[u32], join: fn(&[Tap], &dyn Fn(usize) -> u32) -> u32) -> Vec<u32> {
        let rows = self.down.iter().flat_map(|taps| {
            let row: Vec<u32> = (0..self.width)
                .map(|x| join(taps, &|y| grid[y * self.width + x]))
                .collect();
            (self.across.iter()).map(move |taps| join(taps, &|x| row[x]))
        });
        rows.collect()
    }
}

fn weighted(taps: &[Tap], value: &dyn Fn(usize) -> u32) -> u32 {
    let terms = taps.iter().map(|t| t.weight * value(t.index as usize));
    (terms.sum::<u32>() + (1 << (WEIGHT_BITS - 1))) >> WEIGHT_BITS
}

fn largest(taps: &[Tap], value: &dyn Fn(usize) -> u32) -> u32 {
    let terms = taps.iter().map(|t| value(t.index as usize) >> t.weight);
    terms.max().unwrap_or(0)
}

pub struct Dimmer {
    pub plan: Plan,
    spread: Filter,
    gather: Filter,
    level_of: Vec<u32>,
    ceiling_of: Vec<u32>,
    need_of: Vec<u32>,
    /// The filter in time, unless there is no earlier picture.
    smoothed: Option<Vec<u32>>,
}

impl Dimmer {
    pub fn new(panel: &Panel) -> Self {
        let (plan, dimming) = (Plan::new(panel), &panel.dimming);
        Self {
            spread: Filter {
                down: plan.y.spreading(dimming),
                across: plan.x.spreading(dimming),
                width: plan.x.zones as usize,
            },
            gather: Filter {
                down: plan.y.gathering(dimming),
                across: plan.x.gathering(dimming),
                width: plan.x.cells() as usize,
            },
            level_of: plan.level_table(),
            ceiling_of: plan.ceiling_table(),
            need_of: plan.need_table(),
            smoothed: None,
            plan,
        }
    }

    /// As after a reset or a lost signal: the next picture is a scene cut.
    pub fn forget(&mut self) {
        self.smoothed = None;
    }

    /// The levels for the next picture of a sequence.
    pub fn next(&mut self, areas: &[Area], brightness: u8) -> Levels {
        let wanted = self.soften(self.by_rule(areas));
        let levels = self.smooth(wanted);
        let full = self.plan.full_level(brightness);
        let send =
            |level: &u32| ((level * full).div_ceil(4096).max(self.plan.lowest_sent)).min(full);
        let sent: Vec<u32> = levels.iter().map(send).collect();
        let lit = |sent: &u32| (sent * 4096).checked_div(full).unwrap_or(FULL).min(FULL);
        let ceilings = self.ceilings(&sent.iter().map(lit).collect::<Vec<_>>());
        Levels {
            map: LightMap::new(&self.plan, ceilings),
            sent,
            full,
        }
    }

    fn ceilings(&self, levels: &[u32]) -> Vec<u32> {
        let light = self.spread.apply(levels, weighted).into_iter();
        light.map(|light| self.ceiling_of[light as usize]).collect()
    }

    fn by_rule(&self, areas: &[Area]) -> Vec<u32> {
        let each = |value: &dyn Fn(&Area) -> u32| {
            (areas.iter().map(|a| self.level_of[value(a) as usize])).collect()
        };
        match self.plan.dimming.rule {
            Rule::Balance => self.search(areas),
            Rule::Max => each(&|area| area.peak.value),
            Rule::Mean => each(&|area| area.mean),
            Rule::ChoKwon => {
                let correction = Plan::correction_table();
                each(&|area| area.mean + correction[(area.peak.value - area.mean) as usize])
            }
        }
    }

    /// Each zone steps towards the level at which its need equals the price of power.
    fn search(&self, areas: &[Area]) -> Vec<u32> {
        let mut zones =
            vec![(Search::FIRST_VALUE, Search::FIRST_STEP, None); self.plan.dimming.zones()];
        let levels = |zones: &[(u32, u32, Option<bool>)]| -> Vec<u32> {
            (zones.iter().map(|z| self.level_of[z.0 as usize / 4])).collect()
        };
        for _ in 0..self.plan.rounds {
            let cells = areas.iter().zip(self.ceilings(&levels(&zones)));
            let needs: Vec<u32> = cells.map(|(area, top)| self.need(area, top)).collect();
            let gathered = self.gather.apply(&needs, weighted);
            for ((value, step, rose), need) in zones.iter_mut().zip(gathered) {
                let rises = need > Search::PRICE + self.plan.leak.1;
                *step = match rose.replace(rises) {
                    None => *step,
                    Some(rose) if rose == rises => (*step + *step / 4 + 1).min(Search::FIRST_STEP),
                    Some(_) => *step / 2,
                };
                *value = match rises {
                    true => (*value + *step).min(FULL),
                    false => value.saturating_sub(*step),
                };
            }
        }
        levels(&zones)
    }

    fn need(&self, area: &Area, ceiling: u32) -> u32 {
        let above = |value: u32| value.saturating_sub(ceiling);
        let clipped = 16 * above(area.mean)
            + 4 * (above(area.mean_of_peaks) + above(area.peak_of_means))
            + above(area.peak.value) * area.peak.crowd / 8;
        let worth = self.need_of[(area.peak.whiteness * 128 + ceiling / 8) as usize];
        let (black, leak) = self.plan.leak;
        let bonus = if area.mean < black { 0 } else { leak };
        (((clipped * worth) >> Search::NEED_BITS) + bonus).min(0xffff)
    }

    fn soften(&self, levels: Vec<u32>) -> Vec<u32> {
        let Some(shift) = self.plan.dimming.halo_bits else {
            return levels;
        };
        let filter = Filter {
            down: self.plan.y.neighbours(shift),
            across: self.plan.x.neighbours(shift),
            width: self.plan.x.zones as usize,
        };
        filter.apply(&levels, largest)
    }

    fn smooth(&mut self, mut levels: Vec<u32>) -> Vec<u32> {
        let dimming = &self.plan.dimming;
        if let Some(earlier) = &self.smoothed {
            let pairs = || levels.iter().zip(earlier);
            let change: u32 = pairs().map(|(new, old)| new.abs_diff(*old)).sum();
            // The constant keeps noise in a dark scene from counting as a cut.
            let both: u32 = pairs().map(|(new, old)| new + old + 64).sum();
            if change <= both >> (dimming.cut_bits + 1) {
                for (level, &old) in levels.iter_mut().zip(earlier) {
                    let step = level.abs_diff(old).div_ceil(1 << dimming.smoothing_bits);
                    *level = if *level > old { old + step } else { old - step };
                }
            }
        }
        self.smoothed.insert(levels).clone()
    }
}
