//! The printer, on blocks that are made to trip it.

#![allow(
    clippy::collapsible_if,
    clippy::needless_range_loop,
    clippy::precedence
)]

mod faithful;
mod refusals;
