//! Generates FPGA gateware for the 7:1 LVDS interface of LCD panels.
//!
//! The modules that are hidden from these docs serve quadlink's own binaries and tests. They may
//! change in any release.

#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod emit;
#[doc(hidden)]
pub mod gateware;
#[doc(hidden)]
pub mod model;
#[doc(hidden)]
pub mod monitor;
#[doc(hidden)]
pub mod output;
#[doc(hidden)]
pub mod simulate;
#[doc(hidden)]
pub mod spec;
#[doc(hidden)]
pub mod toolchain;
#[doc(hidden)]
pub mod verilog;
