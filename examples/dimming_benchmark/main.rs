//! Measures each dimming rule's PSNR against its power, and plots them beside the optimum.
//!
//! It runs the bit-exact model of the gateware. `docs/dimming-benchmark.md` has the method.

mod curves;
mod pictures;
mod plot;

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Parser;
use curves::{Clip, Curve, Group, Study};
use quadlink::spec::Panel;
use quadlink::spec::catalog::PANELS;
use quadlink::spec::dimming::Rule;
use quadlink::spec::source::Source;

#[derive(Parser)]
struct Arguments {
    /// The folder of photographs
    #[arg(long, default_value = "/usr/share/backgrounds/mate/nature")]
    photographs: PathBuf,
    /// Use the half of the pictures that the rule was tuned on, and write no plot
    #[arg(long)]
    tuning: bool,
    /// The folder for the plots
    #[arg(long, default_value = "docs")]
    out: PathBuf,
}

fn panel(columns: u32, rows: u32) -> Result<Panel> {
    let text = PANELS.find("lc470eud").context("no built-in panel")?.text;
    let zones = format!("columns = {columns}\nrows = {rows}");
    let text = text.replace("columns = 2\nrows = 8", &zones);
    Ok(Panel::parse(&Source::new("lc470eud", &text))?)
}

fn clips(arguments: &Arguments) -> Result<Vec<Clip>> {
    let seed = u64::from(!arguments.tuning);
    let still = |group, picture| Clip {
        group,
        frames: vec![picture],
    };
    let mut clips = Vec::new();
    for path in pictures::photographs(&arguments.photographs, arguments.tuning)? {
        let photograph = pictures::load(&path)?;
        clips.push(still(Group::Darkened, pictures::darkened(&photograph)));
        clips.push(still(Group::Photographs, photograph));
    }
    clips.push(still(Group::Stars, pictures::star_field(seed)));
    clips.push(still(
        Group::Subtitles,
        pictures::subtitles(&clips[0].frames[0], seed),
    ));
    clips.push(Clip {
        group: Group::Highlight,
        frames: (0..12)
            .map(|frame| pictures::highlight(frame, seed))
            .collect(),
    });
    Ok(clips)
}

/// A curve's PSNR at a power, as a table's cell.
fn cell(curve: &Curve, group: Option<Group>, power: f64) -> String {
    (curve.psnr_at(group, power)).map_or("-".to_owned(), |psnr| format!("{psnr:.2}"))
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let clips = clips(&arguments)?;
    for (columns, rows) in [(2, 8), (16, 9)] {
        let panel = panel(columns, rows)?;
        let study = Study::new(&panel, &clips);
        let mut curves = vec![study.optimum()];
        curves.extend(Rule::NAMES.map(|(name, rule)| study.sweep(name, rule)));

        println!("\n{columns} x {rows} zones\n");
        println!("| Pictures | Power, % | `balance` | Optimum | `max` | `mean` | `cho-kwon` |");
        let usual = study.outcome(&panel);
        for group in [None].into_iter().chain(Group::ALL.map(Some)) {
            let (power, psnr) = usual.pooled(group);
            let others = [0, 2, 3, 4].map(|index| cell(&curves[index], group, power));
            let name = group.map_or("All".to_owned(), |group| format!("{group:?}"));
            println!(
                "| {name} | {:.1} | {psnr:.2} | {} |",
                100.0 * power,
                others.join(" | ")
            );
        }
        println!(
            "\n| `power_weight` | Power, % | `balance` | Optimum | `max` | `mean` | `cho-kwon` |"
        );
        for (weight, (power, psnr)) in Study::WEIGHTS.iter().zip(curves[1].points(None)) {
            let others = [0, 2, 3, 4].map(|index| cell(&curves[index], None, power));
            println!(
                "| {weight} | {:.1} | {psnr:.2} | {} |",
                100.0 * power,
                others.join(" | ")
            );
        }
        if !arguments.tuning {
            let path = arguments.out.join(format!("dimming-{columns}x{rows}.svg"));
            let svg = plot::draw(
                &format!("{columns} x {rows} zones"),
                &curves,
                usual.pooled(None),
            )?;
            std::fs::write(&path, svg)
                .with_context(|| format!("cannot write `{}`", path.display()))?;
        }
    }
    Ok(())
}
