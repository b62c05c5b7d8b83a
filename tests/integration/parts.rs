//! A design is a list of parts: new lists, parts left out, and a user's stage in each.

use std::collections::BTreeMap;

use quadlink::designs::Design;
use quadlink::emit::{Recipe, Selection};
use quadlink::model::{Picture, save_png};
use quadlink::output::{Kind, Output};
use quadlink::parts::{dvi_out, patterns, rgb_in};
use quadlink::simulate::run::Simulation;
use quadlink::simulate::session::{Progress, Request};
use quadlink::spec::{Depth, Panel};

use crate::ecp5::on_board;
use crate::lint::assert_clean;
use crate::support::{Sandbox, TINY, edited, opened};

static RGB_TO_DVI: Recipe = Recipe {
    name: "rgb-to-dvi",
    parts: &[rgb_in::PART, dvi_out::PART],
    ..Recipe::EMPTY
};

static PATTERNS_TO_DVI: Recipe = Recipe {
    name: "patterns-to-dvi",
    parts: &[patterns::PART, dvi_out::PART],
    ..Recipe::EMPTY
};

struct Silent;

impl Progress for Silent {
    fn doing(&self, _: &str) {}
    fn set_steps(&self, _: usize) {}
    fn step_done(&self) {}
    fn note(&self, _: &str) {}
}

/// `panel.toml` has one port of 8 bits, and `noise.png` its size.
pub fn with_small_panel() -> (Sandbox, Picture) {
    let sandbox = Sandbox::new();
    let changes = [
        ("width", "64"),
        ("height", "12"),
        ("depth", "8"),
        ("ports", "1"),
        ("port_order", "[1]"),
        ("h_blank_clocks", "{ min = 10, typ = 30, max = 60 }"),
    ];
    sandbox.write("panel.toml", edited(TINY, &changes));
    let picture = Picture::noise(64, 12, 1).at_depth(Depth::Eight);
    save_png(&picture, &sandbox.path("noise.png")).unwrap();
    (sandbox, picture)
}

/// What the monitor shows.
fn simulated(sandbox: &Sandbox, recipe: &'static Recipe, request: &Request) -> Picture {
    let selection = Selection::new(Panel::load(sandbox.path("panel.toml")).unwrap(), recipe);
    assert_clean(&selection.core().unwrap());
    let output = Output::open(&sandbox.path("build")).unwrap();
    let outcome = Simulation::new(request, selection, &Silent)
        .unwrap()
        .run(&output)
        .unwrap();
    assert_eq!(outcome.failure, None);
    output.commit(Kind::Simulation).unwrap();
    opened(sandbox, "build/received.png")
}

#[test]
fn rgb_in_to_dvi_out_takes_one_row() {
    let (sandbox, picture) = with_small_panel();
    let request = Request {
        pictures: vec![sandbox.path("noise.png")],
        ..Request::default()
    };
    assert!(simulated(&sandbox, &RGB_TO_DVI, &request) == picture);
}

#[test]
fn patterns_to_dvi_out_takes_one_row() {
    let (sandbox, _) = with_small_panel();
    let request = Request {
        patterns: vec!["green".to_owned()],
        ..Request::default()
    };
    let green = Picture::from_fn(64, 12, |_, _| [0, 1023, 0]).at_depth(Depth::Eight);
    assert!(simulated(&sandbox, &PATTERNS_TO_DVI, &request) == green);
}

#[test]
fn a_part_that_is_left_out_leaves_no_module_and_the_picture_passes() {
    let (sandbox, picture) = with_small_panel();
    for (design, part, module) in [
        ("from-rgb", "dimmer", "dimmer"),
        ("bridge", "dimmer", "dimmer"),
        ("bridge", "capture", "capture"),
        ("rx", "capture", "capture"),
    ] {
        let emit = format!("emit --design {design} --board ulx3s --panel wxga-1port");
        let file = sandbox.path(&format!("top/quadlink_{module}.v"));
        sandbox.quadlink(&format!("{emit} --out top --force")).ok();
        assert!(file.exists(), "{design}");
        sandbox
            .quadlink(&format!("{emit} --out top --without {part}"))
            .ok();
        assert!(!file.exists(), "{design}");
    }
    sandbox
        .quadlink("sim --design from-rgb --panel panel.toml --without dimmer noise.png")
        .ok();
    assert!(opened(&sandbox, "build/received.png") == picture);
    sandbox
        .quadlink("emit --design bridge --without retimer")
        .fails(2, &["retimer", "dimmer"]);
    sandbox
        .quadlink("emit --design tx --without dimmer")
        .fails(2, &["dimmer"]);
}

#[test]
fn a_boards_top_does_without_any_one_or_two_optional_parts_or_all() {
    let laptop = Panel::load("wxga-1port").unwrap();
    let lamp = Panel::load("lc320wud").unwrap();
    for &design in Design::ALL {
        let optional = design.recipe().optional;
        let all = (1_u32 << optional.len()) - 1;
        for (choice, (panel, board)) in (1..=all)
            .filter(|&it| it.count_ones() <= 2 || it == all)
            .flat_map(|it| [(it, (&laptop, "ulx3s")), (it, (&lamp, "ecp5-bare"))])
        {
            if design == Design::ToDvi && board != "ulx3s" {
                continue;
            }
            let mut selection = on_board(panel, design, board);
            let left_out = (0..optional.len()).filter(|bit| choice >> bit & 1 == 1);
            selection.without = left_out.map(|bit| optional[bit]).collect();
            let top = selection.files();
            assert!(
                top.is_ok(),
                "{design} without {:?}: {top:?}",
                selection.without
            );
        }
    }
}

#[test]
fn a_stage_works_in_every_design_that_has_pixels() {
    let (sandbox, picture) = with_small_panel();
    sandbox.write(
        "tint.v",
        include_str!("../../examples/stages/tint.v")
            .replace("DEFAULT_SWAP = 0", "DEFAULT_SWAP = 1"),
    );
    let swapped = |[red, green, blue]: [u16; 3]| [blue, green, red];
    let expected = Picture::from_fn(64, 12, |x, y| {
        swapped(picture.pixels[(y * 64 + x) as usize])
    });
    let sim = "sim --panel panel.toml --stage tint.v --design";
    for design in [
        "rx",
        "to-dvi",
        "from-rgb --without dimmer",
        "bridge --without dimmer",
    ] {
        sandbox.quadlink(&format!("{sim} {design} noise.png")).ok();
        assert!(
            opened(&sandbox, "build/received.png").pixels == expected.pixels,
            "{design}"
        );
    }
    sandbox.quadlink(&format!("{sim} tx --pattern red")).ok();
    assert!(
        opened(&sandbox, "build/received.png")
            .pixels
            .iter()
            .all(|it| it[0] == 0 && it[2] > 1000)
    );
    for design in ["tcon", "calibrate"] {
        sandbox
            .quadlink(&format!("emit --design {design} --stage tint.v"))
            .ok();
        assert!(
            sandbox
                .read(&format!("build/quadlink_{design}.f"))
                .contains("tint.v")
        );
    }
}

/// A module's text with no numbers or comments, and without its own name.
fn outline(name: &str, text: &str) -> String {
    let code = text
        .lines()
        .flat_map(|line| line.split("//").next().unwrap().split_whitespace());
    let words = code.filter(|word| format!("{word}.v") != name && !word.starts_with('['));
    words
        .flat_map(str::chars)
        .filter(|c| !c.is_ascii_digit())
        .collect()
}

#[test]
fn no_module_is_a_copy_of_another() {
    let (lg, laptop) = (
        Panel::load("lc470eud").unwrap(),
        Panel::load("wxga-1port").unwrap(),
    );
    for &design in Design::ALL {
        let selection = match design {
            Design::ToDvi => on_board(&laptop, design, "ulx3s"),
            _ => on_board(&lg, design, "ecp5-bare"),
        };
        let (top, mut seen) = (selection.files().unwrap(), BTreeMap::new());
        // A table is nothing but numbers.
        for name in top
            .sources()
            .filter(|name| !top.files[*name].contains(" FROM_0 "))
        {
            let other = seen.insert(outline(name, &top.files[name]), name);
            assert_eq!(other, None, "{design}: {name}");
        }
        if let Some(trainer) = top.files.get("quadlink_trainer.v") {
            assert_eq!(trainer.matches(" case (").count(), 1);
        }
    }
}
