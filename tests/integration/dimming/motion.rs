//! The model, which the gateware matches, on films.

use quadlink::model::Picture;
use quadlink::model::dimming::{Film, Scene, Showing, measure};

use super::full_size;

fn showing(keys: &str) -> Showing {
    let panel = |keys: &str| full_size(&format!("columns = 16\nrows = 9\n{keys}")).unwrap();
    Showing::new(&panel(keys), &panel("spread = 0.5"))
}

fn grey(value: u16) -> Picture {
    Picture::from_fn(1920, 1080, |_, _| [value; 3])
}

/// Soft hills of grey up to `top`.
fn hills(top: f32, length: f32) -> Picture {
    Picture::from_fn(1920, 1080, |x, y| {
        let height = (x as f32 / length).sin() * (y as f32 / length).cos();
        [(top * (0.65 + 0.35 * height)) as u16; 3]
    })
}

#[test]
fn a_moving_highlight_keeps_its_light() {
    const PATHS: [[[i32; 2]; 2]; 4] = [
        [[300, 530], [12, 0]],
        [[850, 700], [0, -16]],
        [[1500, 90], [-11, 11]],
        [[0, 0], [16, 0]],
    ];
    let known = "spread = 0.5";
    for (keys, background) in [
        (known, 120),
        ("", 120),
        ("", 440),
        (known, 640),
        (known, 760),
    ] {
        let mut showing = showing(keys);
        let mut scene = Scene::new(&showing.dimmer, grey(background));
        // Each size with the most light that the cheapest levels give it.
        for (size, cheapest) in [(2, 0.03), (7, 0.15), (32, 0.5), (90, 0.8)] {
            for path in PATHS {
                let film = showing.follow_square(&mut scene, size, path, 24);
                assert!(
                    film.highlight.step_percent <= 4.0
                        && film.highlight.total_percent <= 12.0
                        && film.highlight_light.iter().all(|&light| light >= cheapest),
                    "{keys} {background} {size} {path:?}: {film:?}"
                );
            }
        }
    }
    let mut showing = showing("spread = 0.5\nsteady_highlights = false");
    let mut scene = Scene::new(&showing.dimmer, grey(120));
    assert!(
        showing
            .follow_square(&mut scene, 32, PATHS[0], 24)
            .highlight
            .total_percent
            > 20.0
    );
}

#[test]
fn a_square_that_enters_is_no_cut_and_another_picture_is_one() {
    let dimmer = &mut showing("").dimmer;
    let [dim, other] =
        [hills(300.0, 170.0), hills(400.0, 110.0)].map(|p| measure(&dimmer.plan, &p));
    let entered =
        Scene::new(dimmer, hills(300.0, 170.0)).with_patch(dimmer, [700..800, 400..500], [1023; 3]);
    let mut last = |film: &[&Vec<_>]| {
        dimmer.forget();
        film.iter()
            .map(|areas| dimmer.next(areas, 255).sent)
            .collect::<Vec<_>>()
            .pop()
            .unwrap()
    };
    assert_eq!(last(&[&dim, &other]), last(&[&other]));
    let [first, settled] = [last(&[&dim, &entered]), last(&[&entered])].map(|l| l[3 * 16 + 6]);
    assert!(settled > 230 && first < 145, "{first} of {settled}");
}

#[test]
fn subtitles_leave_their_background_alone() {
    let scene = hills(400.0, 170.0);
    let mut subtitled = scene.clone();
    for (at, pixel) in subtitled.pixels.iter_mut().enumerate() {
        if (400..1500).contains(&(at % 1920)) && (930..975).contains(&(at / 1920)) && at % 12 < 4 {
            *pixel = [940; 3];
        }
    }
    let film = showing("spread = 0.5").watch(&[(&scene, 1), (&subtitled, 8), (&scene, 12)], 7);
    assert!(
        film.background_step < 1.5 && film.background_total < 3.0,
        "{film:?}"
    );
}

#[test]
fn no_picture_is_shown_black() {
    let shots = [
        (&grey(0), 1),
        (&hills(900.0, 170.0), 3),
        (&grey(32), 4),
        (&grey(4), 4),
    ];
    let film = showing("").watch(&shots, 15);
    assert_eq!((film.black_frames, film.dim_frames), (0, 2));
}

#[test]
fn the_measures_are_those_of_a_film_worked_by_hand() {
    let mut film = Film::new([2, 1], 2.0);
    let meant = [[1023; 3], [400; 3]];
    for seen in [[1.0, 0.4], [0.9, 0.36], [0.8, 0.32]] {
        film.watch(&meant, &seen);
    }
    let steady = film.steadiness();
    let found = [
        steady.highlight.step_percent,
        steady.highlight.total_percent,
        steady.background_step,
        steady.background_total,
    ];
    // The light falls from 1 to 0.81 and 0.64.
    for (found, expected) in found.into_iter().zip([20.99, 36.0, 25.5, 51.0]) {
        assert!((found - expected).abs() < 0.01, "{steady:?}");
    }
    assert_eq!((steady.black_frames, steady.dim_frames), (0, 0));

    let mut film = Film::new([2, 1], 2.0);
    film.watch(&meant, &[0.05, 0.05]);
    film.watch(&[[0; 3]; 2], &[0.0, 0.0]);
    let dark = film.steadiness();
    assert_eq!((dark.black_frames, dark.dim_frames), (1, 1));
}
