//! Local dimming in plain Rust: what the gateware must compute, the drivers, and the light.

mod compensation;
mod dimmer;
mod driver;
mod optics;
mod optimum;
mod statistics;

pub use compensation::LightMap;
pub use dimmer::{Dimmer, Levels};
pub use driver::{Driver, DriverPins};
pub use optics::{Lattice, Optics, psnr};
pub use optimum::Optimum;
pub use statistics::{Area, Peak, measure};
