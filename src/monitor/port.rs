//! A serial port that may be unplugged, and plugged in again.

use std::io::{ErrorKind, Read};
use std::path::Path;
use std::time::{Duration, Instant};

use serialport::SerialPort;

use super::Window;
use crate::spec::InputError;
use crate::spec::message::BAUD;

const POLL: Duration = Duration::from_millis(100);

pub struct Port {
    name: String,
    device: Option<Box<dyn SerialPort>>,
}

fn connect(name: &str) -> serialport::Result<Box<dyn SerialPort>> {
    serialport::new(name, BAUD).timeout(POLL).open()
}

impl Port {
    pub fn open(path: &Path) -> Result<Self, InputError> {
        let name = path.to_string_lossy().into_owned();
        let device = Some(connect(&name).map_err(|error| {
            InputError::new(
                format!("cannot open `{name}` as a serial port or a capture: {error}"),
                "check the name, and that you may use it (on Linux, the group `dialout`)",
            )
        })?);
        Ok(Self { name, device })
    }

    pub fn is_plugged_in(&self) -> bool {
        self.device.is_some()
    }

    /// Gives `window` what comes within `time`.
    pub fn listen(&mut self, time: Duration, window: &mut Window, on_unplug: impl Fn()) {
        let (end, mut buffer) = (Instant::now() + time, [0; 4096]);
        while Instant::now() < end {
            match self.device.as_mut().map(|device| device.read(&mut buffer)) {
                Some(Ok(count @ 1..)) => window.push(&buffer[..count]),
                Some(Err(error))
                    if matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::Interrupted) => {}
                Some(_) => {
                    on_unplug();
                    self.device = None;
                }
                None => {
                    std::thread::sleep(POLL);
                    self.device = connect(&self.name).ok();
                }
            }
        }
    }
}
