//! Holds a process in the middle of its run, however fast or slow the machine is.
//!
//! Its burning table goes to a named pipe, so it gets only as far as the test reads.

use std::fs::File;
use std::io::{self, Read};
use std::process::{Child, Command};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use super::bench::{Bench, Ending};

/// Only a process that never writes takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub(super) struct Held {
    pub(super) child: Child,
    pipe: File,
}

impl Held {
    /// Starts a `command` that records burning in `run`, and lets it write `bytes` of them.
    pub(super) fn start(bench: &Bench, run: &str, mut command: Command, bytes: u64) -> Self {
        let name = format!("{run}/burning.csv");
        let path = bench.path(&name);
        if !path.exists() {
            std::fs::create_dir_all(bench.path(run)).unwrap();
            assert!(bench.program("mkfifo", &name).status().unwrap().success());
        }
        let mut child = command.spawn().unwrap();
        let (sender, receiver) = mpsc::channel();
        thread::spawn(move || {
            let pipe = File::open(path).unwrap();
            let read = io::copy(&mut (&pipe).take(bytes), &mut io::sink()).unwrap();
            sender.send((pipe, read))
        });
        match receiver.recv_timeout(PATIENCE) {
            Ok((pipe, read)) if read == bytes => Self { child, pipe },
            _ => {
                child.kill().unwrap();
                panic!("it wrote too little: {:?}", Ending::from(child.wait_with_output().unwrap()))
            }
        }
    }

    pub(super) fn signal(self, name: &str) -> Ending {
        send(name, self.child.id());
        self.release()
    }

    /// Lets the process run on to its end.
    pub(super) fn release(mut self) -> Ending {
        io::copy(&mut self.pipe, &mut io::sink()).unwrap();
        self.child.wait_with_output().unwrap().into()
    }

    pub(super) fn close_pipe(self) -> Ending {
        drop(self.pipe);
        self.child.wait_with_output().unwrap().into()
    }
}

pub(super) fn send(signal: &str, process: u32) {
    let kill = format!("kill -s {signal} {process}");
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}
