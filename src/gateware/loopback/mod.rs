//! A self-test that needs no panel: a pseudo-random picture out, and its errors counted coming in.

mod core;
mod lane_errors;
mod noise_pixel;

pub use self::core::Loopback;
