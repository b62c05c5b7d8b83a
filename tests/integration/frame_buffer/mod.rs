//! The frame buffer, its scaler, its code and its SDRAM.

mod bilinear;
mod black_frames;
mod campaign;
mod command;
mod litedram;
mod memory;
mod memory_pins;
mod quality;
mod rig;
mod simulated;
mod timing;
