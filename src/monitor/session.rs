//! Commands that are repeated until the board has replied, and strips until all have come.

use std::ops::Range;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};

use super::command::StripRequest;
use super::{Command, Message, Packet, Port, Reply};
use crate::protocol::message::table_pieces;
use crate::protocol::{Register, Values};
use crate::spec::InputError;

/// How long to wait for a reply before the command is sent again, and before giving up.
const RETRY: Duration = Duration::from_millis(60);
const SILENCE: Duration = Duration::from_secs(4);
/// The first wait for a strip is several frames. It doubles, as a simulated frame takes seconds.
const FIRST_TIMEOUT: Duration = Duration::from_millis(150);
const LAST_TIMEOUT: Duration = Duration::from_secs(20);
/// To ask again costs about a frame, so fewer strips than this are not worth skipping.
const WORTH_SKIPPING: usize = 48;
/// Commands of a table that are sent without waiting, since a USB adapter delays each reply.
const BURST: usize = 31;

pub struct Session {
    port: Port,
    /// The latest.
    pub reply: Reply,
    timeout: Duration,
}

/// Those that come within a moment.
fn replies(port: &mut Port) -> impl DoubleEndedIterator<Item = Reply> + use<> {
    port.poll().into_iter().filter_map(|packet| match packet {
        Packet::Reply(reply) => Some(reply),
        _ => None,
    })
}

/// Sends `command` until a reply `is_fresh`.
fn exchange(port: &mut Port, command: Command, is_fresh: impl Fn(&Reply) -> bool) -> Option<Reply> {
    let start = Instant::now();
    while start.elapsed() < SILENCE {
        port.send(command);
        let sent = Instant::now();
        while sent.elapsed() < RETRY {
            if let Some(reply) = replies(port).rfind(&is_fresh) {
                return Some(reply);
            }
        }
    }
    None
}

impl Session {
    pub fn open(path: &Path, baud: Option<u32>) -> Result<Self> {
        let mut port = Port::open(path, baud)?;
        // An adapter may still hold a reply from before the port was opened.
        let mut ask = || exchange(&mut port, Command::Ask, |_| true);
        if let Some(reply) = ask().and_then(|_| ask()) {
            return Ok(Self {
                port,
                reply,
                timeout: FIRST_TIMEOUT,
            });
        }
        let name = port.name().to_owned();
        let packets = (0..10).flat_map(|_| port.poll());
        match packets.count() {
            0 => bail!(
                "nothing on `{name}` replies\n  fix: check that the board is loaded, that `uart_tx`, \
                 `uart_rx` and ground are wired, and that the adapter takes the board file's `baud`"
            ),
            _ => bail!(
                "the board on `{name}` sends its status, but does not reply\n  fix: wire the \
                 adapter's TX to `uart_rx`, and build the bitstream with this quadlink"
            ),
        }
    }

    /// The error for a design that cannot do what is asked.
    pub fn unfit(&self, cause: &str, fix: &str) -> InputError {
        InputError::new(format!("the board's design {cause}"), fix).at(self.port.name())
    }

    fn lost<T>(&self) -> Result<T> {
        let name = self.port.name();
        match self.port.is_plugged_in() {
            true => bail!(
                "the board on `{name}` has stopped replying\n  fix: check its supply and its wires"
            ),
            false => bail!("`{name}` was unplugged\n  fix: plug it in, and try again"),
        }
    }

    pub fn ask(&mut self) -> Result<&Reply> {
        let Some(reply) = exchange(&mut self.port, Command::Ask, |_| true) else {
            return self.lost();
        };
        self.reply = reply;
        Ok(&self.reply)
    }

    /// Returns once the board has said that it holds the value.
    pub fn set(&mut self, setting: &Register, value: Option<u16>) -> Result<&Reply> {
        let holds = |reply: &Reply| reply.holds(setting, value);
        self.confirm(Command::Set(setting.number, value), setting, holds)
    }

    /// Returns once the board has said that it has written every entry.
    pub fn load_table(&mut self, table: &Register, entries: &[u16]) -> Result<()> {
        let pieces = Vec::from_iter(table_pieces(entries));
        let command = |&(count, some): &(u8, _)| Command::Entries(table.number, count, some);
        // A stage's table waits for the end of a frame, and would drop the rest of a burst.
        let burst = if matches!(table.values, Values::File(..)) {
            BURST
        } else {
            0
        };
        let last_taken = |some: &[(u8, _)], reply: &Reply| {
            (some.iter()).position(|piece| reply.holds(table, Some(piece.0.into())))
        };
        let (mut rest, mut unanswered) = (&pieces[..], 0);
        while let [first, ..] = rest {
            // After a stall, the board may yet take the pieces that were given up for lost.
            let due = &rest[..unanswered.max(1)];
            let reply = self.confirm(command(first), table, |it| last_taken(due, it).is_some())?;
            let others = &rest[last_taken(due, reply).unwrap_or(0) + 1..];
            let sent = &others[..others.len().min(burst)];
            sent.iter().for_each(|piece| self.port.send(command(piece)));
            // A command that is lost stops the count, and the next turn goes on from there.
            let (mut taken, mut since) = (0, Instant::now());
            while taken < sent.len() && since.elapsed() < 4 * RETRY {
                for reply in replies(&mut self.port) {
                    if let Some(more) = last_taken(&sent[taken..], &reply) {
                        (taken, since) = (taken + more + 1, Instant::now());
                    }
                }
            }
            (rest, unanswered) = (&others[taken..], sent.len() - taken);
        }
        Ok(())
    }

    /// Sets a register until the reply's figures begin with the same number, and returns the rest.
    pub fn look_up(&mut self, register: &Register, key: u16) -> Result<&[u32]> {
        let command = Command::Set(register.number, Some(key));
        let has_it = |reply: &Reply| reply.figures.first() == Some(&key.into());
        let Some(reply) = exchange(&mut self.port, command, has_it) else {
            self.ask()?;
            bail!(
                "the board on `{}` replies, but does not give its table\n  fix: if a `quadlink set` \
                 was stopped half way, run that again",
                self.port.name()
            );
        };
        self.reply = reply;
        Ok(&self.reply.figures[1..])
    }

    /// Repeats a command until a reply `holds` what it sets.
    fn confirm(
        &mut self,
        command: Command,
        setting: &Register,
        holds: impl Fn(&Reply) -> bool + Copy,
    ) -> Result<&Reply> {
        match exchange(&mut self.port, command, holds) {
            Some(reply) => self.reply = reply,
            None if holds(self.ask()?) => {}
            None => bail!(
                "the board on `{}` replies, but does not take `{}`\n  fix: its pixel clock stands \
                 still; check the clocks, or load the board again",
                self.port.name(),
                setting.name
            ),
        }
        Ok(&self.reply)
    }

    /// Status messages, until they span this many whole frames.
    pub fn watch(&mut self, frames: u16) -> Result<Vec<Message>> {
        let (mut messages, mut heard) = (Vec::<Message>::new(), Instant::now());
        let start = heard;
        loop {
            for packet in self.port.poll() {
                if let Packet::Status(message) = packet {
                    heard = Instant::now();
                    messages.push(message);
                }
            }
            if let [first, .., last] = &messages[..]
                && last.frames.wrapping_sub(first.frames) as u16 >= frames
            {
                return Ok(messages);
            }
            if heard.elapsed() > SILENCE {
                return self.lost();
            }
            if start.elapsed() > 3 * LAST_TIMEOUT {
                bail!("the board makes no frames\n  fix: see what `quadlink monitor` says");
            }
        }
    }

    /// The bytes of these strips. `on_strip` is called once for each.
    pub fn fetch(
        &mut self,
        request: StripRequest,
        numbers: Range<u32>,
        on_strip: &dyn Fn(),
    ) -> Result<Vec<u8>> {
        let mut strips: Vec<Option<Vec<u8>>> = vec![None; numbers.len()];
        let mut heard = Instant::now();
        while let Some(first) = strips.iter().position(Option::is_none) {
            self.port
                .send(Command::Capture(request, numbers.start + first as u32));
            let (mut since, mut is_accepted, mut is_under_way) = (Instant::now(), false, false);
            let mut is_fruitful = false;
            'stream: while since.elapsed() < if is_accepted { self.timeout } else { 3 * RETRY } {
                for packet in self.port.poll() {
                    let strip = match packet {
                        Packet::Reply(_) => {
                            (is_accepted, heard) = (true, Instant::now());
                            continue;
                        }
                        Packet::Strip(strip) => strip,
                        Packet::Status(_) => continue,
                    };
                    let place = strip.number.wrapping_sub(numbers.start) as usize;
                    let fits =
                        (strip.options, strip.bytes.len()) == (request.options(), request.bytes);
                    // A strip or two of the last request may still come.
                    is_under_way |= fits && (first..first + WORTH_SKIPPING).contains(&place);
                    if !is_under_way || !fits {
                        continue;
                    }
                    (since, heard, is_accepted) = (Instant::now(), Instant::now(), true);
                    if let Some(slot @ None) = strips.get_mut(place) {
                        *slot = Some(strip.bytes);
                        is_fruitful = true;
                        on_strip();
                    }
                    let mut next = strips.iter().skip(place).take(WORTH_SKIPPING);
                    if next.all(Option::is_some) {
                        break 'stream;
                    }
                }
            }
            if !is_accepted && heard.elapsed() > SILENCE {
                return self.lost();
            }
            if is_accepted && !is_fruitful {
                self.timeout *= 2;
            }
            if self.timeout > LAST_TIMEOUT {
                bail!(
                    "the board replies, but sends no picture\n  fix: check that the source stays on, and as it is"
                );
            }
        }
        Ok(strips.into_iter().flatten().flatten().collect())
    }
}
