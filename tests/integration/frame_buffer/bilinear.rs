//! The scaler that ours is compared with. The benchmark shares this file.

use image::imageops::{FilterType, resize};
use quadlink::model::Picture;

/// By the `image` crate, whose filter widens when it shrinks.
pub fn bilinear(picture: &Picture, [width, height]: [u32; 2]) -> Picture {
    let bytes = picture
        .pixels
        .as_flattened()
        .iter()
        .map(|level| (level >> 2) as u8);
    let old = image::RgbImage::from_vec(picture.width, picture.height, bytes.collect()).unwrap();
    let new = resize(&old, width, height, FilterType::Triangle);
    Picture::from_fn(width, height, |x, y| {
        new[(x, y)].0.map(|level| u16::from(level) << 2)
    })
}
