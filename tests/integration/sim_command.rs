//! `quadlink sim`, as a user runs it.

use image::{DynamicImage, ImageBuffer, Luma, LumaA, Rgb, RgbImage, Rgba};
use quadlink::model::{Picture, PictureFile};

use crate::support::{Outcome, Sandbox, TINY, edited};

/// From Debian's mate-backgrounds.
const PHOTOGRAPH: &str = "/usr/share/backgrounds/mate/nature/LadyBird.jpg";

const SIM: &str = "sim --design rx --panel tiny.toml";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("tiny.toml", TINY);
    sandbox
}

fn received(sandbox: &Sandbox) -> ImageBuffer<Rgb<u16>, Vec<u16>> {
    match image::open(sandbox.path("build/received.png")).unwrap() {
        DynamicImage::ImageRgb16(image) => image,
        other => panic!("received.png is {:?}", other.color()),
    }
}

#[test]
fn a_photograph_comes_through_at_full_size_in_every_format() {
    let sandbox = Sandbox::new();
    let photograph = image::open(PHOTOGRAPH)
        .unwrap()
        .crop_imm(300, 250, 1920, 1080)
        .into_rgb8();
    photograph.save(sandbox.path("photo.png")).unwrap();
    for (format, depth) in [("jeida", 8), ("jeida", 10), ("vesa", 8), ("VESA", 10)] {
        let flags = format!("--format {format} --depth {depth} --skew 3,17,9,12");
        let outcome = sandbox
            .quadlink(&format!("sim --design rx photo.png {flags}"))
            .ok();
        assert!(outcome.stdout.contains("Wrong pixels  0 of 2073600"));
        let top_bytes = received(&sandbox)
            .into_raw()
            .into_iter()
            .map(|level| (level >> 8) as u8);
        assert!(top_bytes.eq(photograph.iter().copied()), "{format} {depth}");
        let report = sandbox.json("build/report.json");
        assert_eq!(
            (&report["depth"], &report["latency_clocks"]),
            (&depth.into(), &8.into())
        );
        assert!(report["lock_clocks"].as_u64().unwrap() <= 32);
    }
}

#[test]
fn every_kind_of_png_gives_its_colour() {
    let sandbox = sandbox();
    let kinds: [(DynamicImage, [u16; 3]); 5] = [
        (
            ImageBuffer::from_pixel(32, 6, Rgb([255_u8, 128, 0])).into(),
            [0xffff, 0x80a0, 0],
        ),
        (
            ImageBuffer::from_pixel(32, 6, Rgb([0x0040_u16, 0x8000, 0xffff])).into(),
            [0x0040, 0x8020, 0xffff],
        ),
        (
            ImageBuffer::from_pixel(32, 6, Luma([0x0400_u16])).into(),
            [0x0401; 3],
        ),
        (
            ImageBuffer::from_pixel(32, 6, LumaA([255_u8, 0])).into(),
            [0; 3],
        ),
        (
            ImageBuffer::from_pixel(32, 6, Rgba([255_u8, 0, 255, 128])).into(),
            [0x80a0, 0, 0x80a0],
        ),
    ];
    for (image, colour) in kinds {
        image.save(sandbox.path("in.png")).unwrap();
        let outcome = sandbox.quadlink(&format!("{SIM} in.png")).ok();
        assert!(!outcome.stderr.contains("fitted"));
        assert!(
            received(&sandbox).pixels().all(|pixel| pixel.0 == colour),
            "{:?}",
            image.color()
        );
    }

    let mut encoder = png::Encoder::new(
        std::fs::File::create(sandbox.path("in.png")).unwrap(),
        32,
        6,
    );
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_depth(png::BitDepth::One);
    encoder.set_palette(vec![0, 0, 255, 255, 0, 0]);
    encoder
        .write_header()
        .unwrap()
        .write_image_data(&[0x80; 24])
        .unwrap();
    sandbox.quadlink(&format!("{SIM} in.png")).ok();
    let image = received(&sandbox);
    assert_eq!(
        [image[(0, 0)].0, image[(1, 0)].0],
        [[0xffff, 0, 0], [0, 0, 0xffff]]
    );
}

#[test]
fn other_picture_formats_give_their_pixels_or_are_called_damaged() {
    let sandbox = sandbox();
    let corner = |x, y| [[0, 0, 255], [255, 128, 0]][usize::from(x < 8 && y < 2)];
    let image = RgbImage::from_fn(32, 6, |x, y| Rgb(corner(x, y)));
    let widened = |x, y| corner(x, y).map(|level| u16::from(level) << 2 | u16::from(level) >> 6);
    for ending in ["bmp", "gif", "webp", "tiff", "ppm"] {
        let path = sandbox.path(&format!("in.{ending}"));
        image.save(&path).unwrap();
        let read = || PictureFile::open(&path).and_then(|file| file.fit(32, 6));
        assert_eq!(
            read().unwrap().0,
            Picture::from_fn(32, 6, widened),
            "{ending}"
        );
        let bytes = std::fs::read(&path).unwrap();
        std::fs::write(&path, &bytes[..bytes.len() / 2]).unwrap();
        assert!(
            read().unwrap_err().to_string().contains("damaged"),
            "{ending}"
        );
    }
    sandbox.write("empty.ppm", "P6 0 0 255\n");
    sandbox
        .quadlink(&format!("{SIM} empty.ppm"))
        .fails(2, &["damaged"]);
}

#[test]
fn another_size_is_fitted_and_said() {
    let sandbox = sandbox();
    RgbImage::from_pixel(200, 100, Rgb([255; 3]))
        .save(sandbox.path("white.jpg"))
        .unwrap();
    // The content decides, not the name.
    std::fs::copy(PHOTOGRAPH, sandbox.path("photo.png")).unwrap();
    let outcome = sandbox.quadlink(&format!("{SIM} white.jpg photo.png")).ok();
    assert!(
        outcome
            .stderr
            .contains("fitted white.jpg from 200 x 100 to 32 x 6")
    );
    let image = received(&sandbox);
    assert_eq!(
        [9, 10, 21, 22].map(|x| image[(x, 3)].0[0]),
        [0, 0xffff, 0xffff, 0]
    );
    let report = sandbox.json("build/report.json");
    assert_eq!(
        report["pictures"][1]["fitted_from"],
        serde_json::json!([2560, 1600])
    );
    assert_eq!(report["wrong_pixels"], 0);
}

#[test]
fn the_model_is_cached_and_waves_are_written() {
    let sandbox = sandbox();
    sandbox.quadlink(&format!("{SIM} --vcd")).ok();
    assert!(sandbox.read("build/waves.vcd").contains(" signal_ok $end"));
    let again = sandbox.quadlink(&format!("{SIM} --vcd")).ok();
    assert!(again.stderr.contains("Sending") && !again.stderr.contains("Compiling"));
    sandbox.quadlink(SIM).ok();
    assert!(!sandbox.path("build/waves.vcd").exists());
}

#[test]
fn odd_blanking_is_reported_and_too_much_skew_fails() {
    let sandbox = sandbox();
    assert!(
        sandbox
            .quadlink(&format!("{SIM} --h-blank 16"))
            .ok()
            .stdout
            .contains("flagged")
    );
    assert!(
        !sandbox
            .quadlink(&format!("{SIM} --v-blank 12 --skew 14"))
            .ok()
            .stdout
            .contains("flagged")
    );
    sandbox
        .quadlink(&format!("{SIM} --skew 0,0,0,28"))
        .fails(1, &["no signal", "14 bit times"]);
    assert_eq!(sandbox.json("build/report.json")["wrong_pixels"], 192);
}

#[test]
fn bad_pictures_and_flags_leave_the_output_alone() {
    let sandbox = sandbox();
    sandbox.quadlink(SIM).ok();
    let before = sandbox.contents("build");
    sandbox.write("cut.jpg", &std::fs::read(PHOTOGRAPH).unwrap()[..100_000]);
    sandbox.write("cut.png", &before["received.png"][..120]);
    sandbox.write("empty.png", "");
    let cases: [(&str, &[&str]); 12] = [
        ("gone.png", &["`gone.png` does not exist"]),
        ("build", &["`build` is a folder"]),
        ("tiny.toml", &["not a PNG, JPEG, BMP", "tiny.toml"]),
        ("empty.png", &["not a PNG, JPEG, BMP"]),
        ("cut.jpg", &["damaged", "cut.jpg"]),
        ("build/received.png cut.png", &["damaged", "cut.png"]),
        ("--depth 6", &["8, 10"]),
        ("--format spwg", &["jeida, vesa"]),
        ("--skew 1,2", &["2 numbers for 4 ports"]),
        (
            "--pattern red",
            &["--pattern does nothing with `--design rx`"],
        ),
        (
            "--fault wrong-depth --format jeida",
            &["does nothing with `--fault`"],
        ),
        ("--h-blank 0", &["--h-blank"]),
    ];
    for (words, phrases) in cases {
        sandbox
            .quadlink(&format!("{SIM} {words}"))
            .fails(2, phrases);
        assert_eq!(sandbox.contents("build"), before, "{words}");
    }
}

#[test]
fn a_board_is_simulated_at_its_pads() {
    let sandbox = Sandbox::new();
    let one_port = [("width", "8"), ("ports", "1"), ("port_order", "[1]")];
    sandbox.write("tiny.toml", edited(TINY, &one_port));
    let outcome = sandbox.quadlink(&format!("{SIM} --board ulx3s")).ok();
    assert!(outcome.stdout.contains("Wrong pixels  0 of 48"));
    let lock = sandbox.json("build/report.json")["lock_clocks"].as_u64();
    assert!(lock.unwrap() > 1000, "no PLL or training ran");
    sandbox
        .quadlink("sim --design loopback --panel tiny.toml --board ulx3s")
        .ok();
    assert_eq!(sandbox.json("build/report.json")["signal_ok"], true);
}

#[test]
fn without_verilator_it_says_how_to_get_it() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command(env!("CARGO_BIN_EXE_quadlink"));
    Outcome::of(command.arg("sim").env("PATH", "")).fails(1, &["apt install verilator"]);
    Outcome::of(command.args(["--design", "tx", "--fault", "dead-lane"])).fails(2, &["--fault"]);
    let mut command = sandbox.command(env!("CARGO_BIN_EXE_quadlink"));
    Outcome::of(command.arg("sim").env("CXX", "g+++")).fails(1, &["CXX is \"g+++\""]);
    assert!(!sandbox.path("build").exists());
}
