//! The benchmark's pictures.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use image::imageops::FilterType;
use quadlink::model::{Picture, Pixel};

pub const WIDTH: u32 = 1920;
pub const HEIGHT: u32 = 1080;

/// Every other photograph by name: the first, third and so on for tuning, or else the rest.
pub fn photographs(folder: &Path, for_tuning: bool) -> Result<Vec<PathBuf>> {
    let advice = || {
        format!(
            "cannot read `{}`; install mate-backgrounds",
            folder.display()
        )
    };
    let entries = std::fs::read_dir(folder).with_context(advice)?;
    let mut paths = (entries.map(|entry| Ok(entry?.path()))).collect::<Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|ending| ending == "jpg"));
    paths.sort();
    ensure!(
        paths.len() >= 2,
        "there are too few JPEG files in `{}`",
        folder.display()
    );
    let half = paths.into_iter().skip(usize::from(!for_tuning));
    Ok(half.step_by(2).collect())
}

/// Cropped to fill the screen, because black bars would favour any dimming.
pub fn load(path: &Path) -> Result<Picture> {
    let image = image::open(path).with_context(|| format!("cannot read `{}`", path.display()))?;
    let image = (image.resize_to_fill(WIDTH, HEIGHT, FilterType::Triangle)).into_rgb16();
    Ok(Picture::from_fn(WIDTH, HEIGHT, |x, y| {
        image[(x, y)].0.map(|v| v >> 6)
    }))
}

/// Half the pixel values, which is 22 % of the light.
pub fn darkened(picture: &Picture) -> Picture {
    let mut dark = picture.clone();
    dark.pixels
        .as_flattened_mut()
        .iter_mut()
        .for_each(|v| *v /= 2);
    dark
}

fn fill(picture: &mut Picture, [left, top]: [u32; 2], [width, height]: [u32; 2], colour: Pixel) {
    for y in top..top + height {
        let start = (y * WIDTH + left) as usize;
        picture.pixels[start..start + width as usize].fill(colour);
    }
}

/// 600 stars of 2 to 5 pixels across, on black.
pub fn star_field(seed: u64) -> Picture {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut sky = Picture::black(WIDTH, HEIGHT);
    for _ in 0..600 {
        let corner = [random.u32(..WIDTH - 5), random.u32(..HEIGHT - 5)];
        let (size, grey) = (random.u32(2..=5), random.u16(200..1024));
        fill(&mut sky, corner, [size; 2], [grey; 3]);
    }
    sky
}

/// Two lines of white seven-segment letters over a scene.
pub fn subtitles(scene: &Picture, seed: u64) -> Picture {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut picture = scene.clone();
    let bars = [0, 18, 36].map(|y| ([0, y], [24, 4]));
    let stems = [[0, 0], [20, 0], [0, 20], [20, 20]].map(|corner| (corner, [4, 20]));
    for (top, letters) in [(910, 36), (975, 24)] {
        for left in (0..letters).map(|letter| WIDTH / 2 - 16 * letters + 32 * letter) {
            for ([x, y], size) in bars.into_iter().chain(stems).filter(|_| random.u8(..5) < 3) {
                fill(&mut picture, [left + x, top + y], size, [940; 3]);
            }
        }
    }
    picture
}

/// A white disc of 100 pixels across on dark grey, which moves 8 pixels right and 3 down a frame.
pub fn highlight(frame: u32, seed: u64) -> Picture {
    let start = 300 + 137 * seed as u32;
    let (centre_x, centre_y) = (start + 8 * frame, start + 3 * frame);
    Picture::from_fn(WIDTH, HEIGHT, |x, y| {
        let is_inside = x.abs_diff(centre_x).pow(2) + y.abs_diff(centre_y).pow(2) < 50 * 50;
        [if is_inside { 1023 } else { 120 }; 3]
    })
}
