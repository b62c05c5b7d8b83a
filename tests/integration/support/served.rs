//! `quadlink sim --serve`, and the pictures that come of it.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use quadlink::model::{Picture, PictureFile};

use super::Sandbox;

/// A simulated board, until it is dropped.
pub struct Served {
    child: Child,
    lines: Receiver<String>,
    pub port: String,
}

impl Served {
    pub fn start(sandbox: &Sandbox, words: &str) -> Self {
        let mut command = sandbox.command(env!("CARGO_BIN_EXE_quadlink"));
        command
            .args(["sim", "--serve"])
            .args(words.split_whitespace());
        let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
        let (sender, lines) = channel();
        let stdout = BufReader::new(child.stdout.take().unwrap());
        std::thread::spawn(move || {
            stdout
                .lines()
                .try_for_each(|line| sender.send(line.unwrap()))
        });
        let first: String = lines.recv().expect("the simulation starts");
        let port = first.split_whitespace().last().unwrap().to_owned();
        Self { child, lines, port }
    }

    /// What it prints, up to and with this line.
    pub fn until(&self, wanted: &str) -> Vec<String> {
        let mut seen = Vec::new();
        while seen.last().is_none_or(|line| line != wanted) {
            let line = self.lines.recv_timeout(Duration::from_secs(200));
            seen.push(line.unwrap_or_else(|_| panic!("no {wanted:?} after {seen:?}")));
        }
        seen
    }

    /// Stops it for 0.4 s, as a busy computer or a USB hub may.
    pub fn stall(&self) {
        for signal in ["STOP", "CONT"] {
            let kill = format!("kill -{signal} {}; sleep 0.4", self.child.id());
            Command::new("sh").args(["-c", &kill]).status().unwrap();
        }
    }

    /// The findings of the first reading that has enough samples.
    pub fn findings(&self, sandbox: &Sandbox, panel: &str) -> serde_json::Value {
        self.reading(sandbox, panel)["findings"].clone()
    }

    pub fn reading(&self, sandbox: &Sandbox, panel: &str) -> serde_json::Value {
        let mut command = sandbox.command(env!("CARGO_BIN_EXE_quadlink"));
        command.args([
            "monitor", &self.port, "--panel", panel, "--json", "--count", "200",
        ]);
        let mut monitor = command.stdout(Stdio::piped()).spawn().unwrap();
        let lines = BufReader::new(monitor.stdout.take().unwrap()).lines();
        let mut readings =
            lines.map(|line| serde_json::from_str::<serde_json::Value>(&line.unwrap()).unwrap());
        let mut messages = 0;
        let reading = readings.find(|reading| {
            messages += reading["messages"].as_u64().unwrap();
            messages >= 200
        });
        monitor.kill().unwrap();
        monitor.wait().unwrap();
        reading.unwrap()
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

pub fn opened(sandbox: &Sandbox, name: &str) -> Picture {
    let path = sandbox.path(name);
    let (width, height) = image::image_dimensions(&path).unwrap();
    PictureFile::open(&path)
        .unwrap()
        .fit(width, height)
        .unwrap()
        .0
}
