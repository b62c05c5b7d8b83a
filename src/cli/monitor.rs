//! `quadlink monitor`

use std::collections::VecDeque;
use std::fs::File;
use std::io::{ErrorKind, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::Result;

use super::note;
use crate::monitor::{Decoder, Message, Reading, table};
use crate::spec::message::BAUD;
use crate::spec::{InputError, Panel};

/// A reading covers this time, or this many messages at the end of a capture.
const INTERVAL: Duration = Duration::from_secs(1);
const MOST_MESSAGES: usize = 2000;

#[derive(clap::Args)]
pub struct Arguments {
    /// A serial port such as /dev/ttyUSB0 or COM3, or a file of bytes saved from one
    #[arg(value_name = "PORT|FILE")]
    source: PathBuf,
    /// The panel that the bitstream was built for
    #[arg(long, value_name = "NAME|FILE", default_value = "lc470eud")]
    panel: PathBuf,
    /// Print each reading as one line of JSON
    #[arg(long)]
    json: bool,
    /// Stop after this many readings of a port, one a second [default: go on]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    count: Option<u64>,
}

/// The latest messages from a stream of bytes.
#[derive(Default)]
struct Window {
    decoder: Decoder,
    messages: VecDeque<Message>,
}

impl Window {
    fn push(&mut self, bytes: &[u8]) {
        self.messages.extend(self.decoder.push(bytes));
        self.messages
            .drain(..self.messages.len().saturating_sub(MOST_MESSAGES));
    }

    fn take(&mut self, source: &Path, panel: &Panel) -> Result<Reading, InputError> {
        let messages: Vec<Message> = self.messages.drain(..).collect();
        let (cause, fix) = match (
            self.decoder.other_version,
            std::mem::take(&mut self.decoder.skipped_bytes),
        ) {
            (Some(_), _) => (
                "the messages are of another version",
                "use the quadlink that built the bitstream",
            ),
            (None, 0) => (
                "no bytes came",
                "check that the board is loaded, and `uart_tx` and ground are wired",
            ),
            (None, _) => (
                "no whole message came",
                "check that this is the board's `uart_tx`, at 1,000,000 baud",
            ),
        };
        Reading::of(&messages, panel)
            .ok_or_else(|| InputError::new(cause, fix).at(source.display()))
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let (source, panel) = (&arguments.source, Panel::load(&arguments.panel)?);
    if !source.is_file() && !source.is_dir() {
        return watch(arguments, &panel);
    }
    let unreadable = |error| InputError::unreadable("capture", source, &error);
    let (mut file, mut window) = (File::open(source).map_err(unreadable)?, Window::default());
    let mut buffer = vec![0; 1 << 16];
    while let count @ 1.. = file.read(&mut buffer).map_err(unreadable)? {
        window.push(&buffer[..count]);
    }
    // A false start near the end may be waiting for bytes that never come.
    if window.decoder.skipped_bytes > 0 {
        window.push(&[0; 255]);
    }
    super::say(text(arguments, &window.take(source, &panel)?, &panel)?)
}

fn text(arguments: &Arguments, reading: &Reading, panel: &Panel) -> Result<String> {
    Ok(match arguments.json {
        true => serde_json::to_string(reading)?,
        false => table(reading, panel),
    })
}

fn watch(arguments: &Arguments, panel: &Panel) -> Result<()> {
    let source = &arguments.source;
    let open = || {
        serialport::new(source.to_string_lossy(), BAUD)
            .timeout(INTERVAL / 10)
            .open()
    };
    let mut port = Some(open().map_err(|error| {
        let cause = format!(
            "cannot open `{}` as a serial port or a capture: {error}",
            source.display()
        );
        InputError::new(
            cause,
            "check the name, and that you may use it (on Linux, the group `dialout`)",
        )
    })?);
    let redraw = if std::io::stdout().is_terminal() && !arguments.json {
        "\x1b[H\x1b[J"
    } else {
        ""
    };
    let (mut window, mut buffer) = (Window::default(), [0; 4096]);
    let mut last = Ok(());
    for _ in 0..arguments.count.unwrap_or(u64::MAX) {
        let end = Instant::now() + INTERVAL;
        while Instant::now() < end {
            match port.as_mut().map(|port| port.read(&mut buffer)) {
                Some(Ok(count @ 1..)) => window.push(&buffer[..count]),
                Some(Err(error))
                    if matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::Interrupted) => {}
                Some(_) => {
                    note(format!(
                        "note: {} is unplugged; waiting for it",
                        source.display()
                    ));
                    port = None;
                }
                None => {
                    std::thread::sleep(INTERVAL / 10);
                    port = open().ok();
                }
            }
        }
        last = match window.take(source, panel) {
            Ok(reading) => {
                let gap = if arguments.json { "" } else { "\n" };
                if writeln!(
                    std::io::stdout(),
                    "{redraw}{}{gap}",
                    text(arguments, &reading, panel)?
                )
                .is_err()
                {
                    return Ok(());
                }
                Ok(())
            }
            Err(silence) => {
                if last.is_ok() && port.is_some() {
                    note(format!("note: {silence}"));
                }
                Err(anyhow::anyhow!("the last second had no status message"))
            }
        };
    }
    last
}
