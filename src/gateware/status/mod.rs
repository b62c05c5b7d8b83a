//! Measures the link, and sends what it finds over a UART. `docs/monitor.md` has the message.

mod core;
mod count_record;
mod frame_crc;
mod port_status;
mod status_uart;
mod timing_meter;

pub use self::core::Status;
pub use count_record::CountRecord;
pub use frame_crc::FrameCrc;
pub use status_uart::Uart;
