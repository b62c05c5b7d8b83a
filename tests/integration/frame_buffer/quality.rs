//! What the code and the scaler do to a picture. The campaign shows that the gateware does the same.

use quadlink::model::stored_frame::{coded, enlarged, psnr_db, shrunk};
use quadlink::model::{Picture, PictureFile};
use quadlink::parts::frame_buffer::Scaling;
use quadlink::spec::{Depth, Panel};

use super::bilinear::bilinear;

fn photograph() -> Picture {
    let file = PictureFile::open("/usr/share/backgrounds/mate/nature/Garden.jpg".as_ref());
    file.unwrap()
        .fit(960, 540)
        .unwrap()
        .0
        .at_depth(Depth::Eight)
}

fn grey(width: u32, height: u32, mut level: impl FnMut(u32, u32) -> u16) -> Picture {
    Picture::from_fn(width, height, |x, y| [level(x, y) << 2; 3]).at_depth(Depth::Eight)
}

#[test]
fn any_grey_is_exact_and_more_bits_lose_less() {
    let mut random = fastrand::Rng::with_seed(0);
    let noise = grey(203, 256, |_, y| random.u16(..=y as u16));
    let photograph = photograph();
    let mut last = 36.0;
    for block_words in 5..12 {
        assert_eq!(psnr_db(&noise, &coded(&noise, block_words)), None);
        let db = psnr_db(&photograph, &coded(&photograph, block_words)).unwrap();
        assert!(db > last + 2.0, "{block_words}: {db}");
        last = db;
    }
}

#[test]
fn shades_of_any_primary_or_its_opposite_lose_equally_little() {
    let mut random = fastrand::Rng::with_seed(0);
    for odd_one in 0..3 {
        let shades = Picture::from_fn(256, 32, |_, _| {
            let (own, shared) = (random.u16(..256), random.u16(..256));
            [0, 1, 2].map(|c| 4 * if c == odd_one { own } else { shared })
        });
        let db = psnr_db(&shades, &coded(&shades, 5)).unwrap();
        assert!(db > 33.0, "{odd_one}: {db}");
    }
}

#[test]
fn enlarging_is_bilinear_and_shrinking_first_beats_it() {
    let (photograph, small, large) = (photograph(), [640, 360], [960, 540]);
    let theirs = bilinear(&photograph, small);
    let (up, their_up) = (enlarged(&theirs, large, false), bilinear(&theirs, large));
    assert!(psnr_db(&up, &their_up).unwrap() > 52.0);
    let ours = enlarged(&shrunk(&photograph, small), large, false);
    assert!(psnr_db(&photograph, &ours) > psnr_db(&photograph, &their_up));
    assert_eq!(
        enlarged(&shrunk(&photograph, large), large, false),
        photograph
    );
}

#[test]
fn a_thin_line_keeps_its_weight_wherever_it_lies_and_a_flat_field_stays_flat() {
    for to in [1728, 1366, 1280, 800, 480] {
        let lines = grey(1920, 97, |x, y| 255 * u16::from(x == 300 + y));
        for row in shrunk(&lines, [to, 97]).rows() {
            let weight: u32 = row.iter().map(|pixel| u32::from(pixel[0] >> 2)).sum();
            assert!(weight.abs_diff(255 * to / 1920) <= 2, "{to}: {weight}");
        }
        let flat = shrunk(&grey(1920, 12, |_, _| 201), [to, 7]);
        assert_eq!(flat, grey(to, 7, |_, _| 201));
    }
}

#[test]
fn stripes_of_one_pixel_leave_no_moire_and_three_stems_of_a_letter_stay() {
    for [across, down] in [[1, 0], [0, 1], [1, 1]] {
        let stripes = grey(192, 108, |x, y| 200 * ((across * x + down * y) % 2) as u16);
        for size in [[173, 97], [137, 77], [128, 72], [80, 48]] {
            let small = shrunk(&stripes, size);
            let mut inner = small.rows().skip(7).flat_map(|row| &row[7..]);
            assert!(inner.all(|pixel| pixel[0] >> 2 == 100), "{size:?}");
        }
    }
    let letter = grey(32, 1, |x, _| 200 * u16::from([16, 18, 20].contains(&x)));
    let halved = grey(16, 1, |x, _| 100 * u16::from((8..11).contains(&x)));
    assert_eq!(shrunk(&letter, [16, 1]), halved);
}

/// Picking pixels would leave all of it.
#[test]
fn a_grating_too_fine_for_the_result_keeps_about_half_its_contrast_at_most() {
    for cycles in [0.35, 0.4, 0.45, 0.49] {
        let wave = |x: u32| (std::f64::consts::TAU * cycles * f64::from(x)).sin();
        let grating = grey(1920, 1, |x, _| (128.5 + 100.0 * wave(x)) as u16);
        let left = shrunk(&grating, [1280, 1]).pixels;
        let squares = left
            .iter()
            .map(|it| (f64::from(it[0] >> 2) - 128.0).powi(2));
        let percent = (2.0 * squares.sum::<f64>() / 1280.0).sqrt();
        assert!(percent < 55.0, "{cycles}: {percent}");
    }
}

#[test]
fn each_scaling_has_its_window() {
    let panel = Panel::load("lc470eud").unwrap();
    for (source, scaling, corner, window) in [
        ([720, 400], Scaling::Fit, [0, 6], [1920, 1067]),
        ([720, 400], Scaling::Fill, [0, 0], [1920, 1080]),
        ([720, 400], Scaling::Whole, [240, 140], [1440, 800]),
        ([640, 480], Scaling::Fit, [240, 0], [1440, 1080]),
        ([640, 350], Scaling::Whole, [0, 15], [1920, 1050]),
        ([1920, 1200], Scaling::Whole, [96, 0], [1728, 1080]),
    ] {
        let place = scaling.place(source, &panel);
        assert_eq!(
            [place.corner, place.window],
            [corner, window],
            "{source:?} {scaling:?}"
        );
    }
    let dots = grey(7, 5, |x, y| (40 * x + y) as u16);
    assert_eq!(enlarged(&dots, [21, 15], true), dots.resized(21, 15));
}
