//! What the frame buffer's code and scaler cost, on pictures that took no part in tuning them.

#[path = "../../tests/integration/frame_buffer/bilinear.rs"]
mod bilinear;

use std::path::PathBuf;

use bilinear::bilinear;
use quadlink::model::Picture;
use quadlink::model::stored_frame::{coded, enlarged, psnr_db, shrunk};
use quadlink::spec::Depth;

use super::diagnosis::trials::{files, load, photographs, screenshots};

const HANDBOOK: &str = "/usr/share/doc/debian-handbook/html/en-US/images";
const SMALL: [u32; 2] = [1280, 720];
const FULL: [u32; 2] = [1920, 1080];

pub fn quality() {
    let is_icon = |path: &PathBuf| image::image_dimensions(path).is_ok_and(|size| size.0 <= 48);
    let (mut icons, screens): (Vec<_>, _) = screenshots().into_iter().partition(is_icon);
    let figures = files(HANDBOOK, |name| name.ends_with(".png"));
    let (more_icons, figures): (Vec<_>, _) = figures.into_iter().partition(is_icon);
    icons.extend(more_icons);
    let sets = [photographs(), screens, figures, icons]
        .map(|paths| Vec::from_iter(paths.iter().map(|path| load(path).at_depth(Depth::Eight))));
    let [photographs, screens, figures, icons] = sets.each_ref().map(Vec::len);
    println!(
        "\n| PSNR in dB, median / worst | {photographs} photographs | {screens} screenshots \
         | {figures} handbook figures | {icons} icons, tiled |\n|---|---|---|---|---|"
    );
    let row = |name: &str, change: &dyn Fn(&Picture) -> Picture| {
        let cells = sets.each_ref().map(|set| {
            let each = set
                .iter()
                .map(|it| psnr_db(it, &change(it)).unwrap_or(f64::INFINITY));
            let mut all: Vec<f64> = each.collect();
            all.sort_by(f64::total_cmp);
            format!("{:.1} / {:.1}", all[all.len() / 2], all[0])
        });
        println!("| {name} | {} |", cells.join(" | "));
    };
    for block_words in [5, 6, 7, 8] {
        row(&format!("Stored in {} bits", 2 * block_words), &|it| {
            coded(it, block_words)
        });
    }
    row("To 720p and back", &|it| {
        enlarged(&shrunk(it, SMALL), FULL, false)
    });
    row("The same, bilinear", &|it| {
        bilinear(&bilinear(it, SMALL), FULL)
    });
}
