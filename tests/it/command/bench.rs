//! A folder with a model in it, in which commands are run.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub(super) const LIFL: &str = env!("CARGO_BIN_EXE_lifl");
pub(super) const MODEL: &str = include_str!("model.toml");
pub(super) const EVERYTHING: &str = "--record firing,burning,signal,weights";

pub(super) struct Bench(TempDir);

impl Bench {
    pub(super) fn new() -> Self {
        let bench = Self(tempfile::tempdir().unwrap());
        bench.write("model.toml", MODEL);
        bench
    }

    pub(super) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(super) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    /// Writes the model with one change to `name`.
    pub(super) fn write_variant(&self, name: &str, old: &str, new: &str) {
        assert!(MODEL.contains(old), "{old}");
        self.write(name, MODEL.replacen(old, new, 1));
    }

    pub(super) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(super) fn manifest(&self, run: &str) -> Value {
        serde_json::from_str(&self.read(&format!("{run}/run.json"))).unwrap()
    }

    /// The names in a folder that are not hidden, in order.
    pub(super) fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let mut names: Vec<_> = names.filter(|name| !name.starts_with('.')).collect();
        names.sort();
        names
    }

    /// The regular files of a folder, with their bytes.
    pub(super) fn contents(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
        let path = |name: &str| self.path(folder).join(name);
        let files = self.list(folder).into_iter().filter(|name| path(name).is_file());
        files.map(|name| (name.clone(), fs::read(path(&name)).unwrap())).collect()
    }

    /// Checks that `run` is complete, and has the very files and totals of `reference`.
    #[track_caller]
    pub(super) fn assert_same(&self, run: &str, reference: &str) {
        let [found, expected] = [run, reference].map(|folder| self.contents(folder));
        assert!(found.keys().eq(expected.keys()), "{:?}", found.keys());
        for (name, bytes) in found.iter().filter(|(name, _)| *name != "run.json") {
            assert!(*bytes == expected[name], "{run}/{name} differs");
        }
        let [found, expected] = [run, reference].map(|folder| self.manifest(folder));
        assert_eq!(found["complete"], true);
        for key in ["spikes", "pulses", "reached_ms", "error"] {
            assert_eq!(found[key], expected[key], "{key}");
        }
    }

    /// The report of `run`, without its settings.
    #[track_caller]
    pub(super) fn figures(&self, run: &str) -> String {
        self.lifl(&format!("report {run} -o page.html")).succeeds();
        let page = self.read("page.html");
        assert!(page.contains("<h2>Raster</h2>") && page.contains("<h2>Spectra</h2>"));
        page.split_once("<h2>Settings</h2>").unwrap().0.into()
    }

    /// The arguments are separated by spaces.
    pub(super) fn program(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub(super) fn command(&self, arguments: &str) -> Command {
        self.program(LIFL, arguments)
    }

    #[track_caller]
    pub(super) fn lifl(&self, arguments: &str) -> Ending {
        self.command(arguments).output().unwrap().into()
    }
}

#[derive(Debug)]
#[must_use]
pub(super) struct Ending {
    pub(super) code: Option<i32>,
    pub(super) out: String,
    pub(super) err: String,
}

impl From<Output> for Ending {
    fn from(output: Output) -> Self {
        let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        Self { code: output.status.code(), out, err }
    }
}

impl Ending {
    /// Gives what was printed, on both streams.
    #[track_caller]
    pub(super) fn succeeds(self) -> String {
        assert_eq!(self.code, Some(0), "{self:?}");
        self.err + &self.out
    }

    /// Checks the exit code, and that there is one message, which names the `cause`.
    #[track_caller]
    pub(super) fn fails(self, code: i32, cause: &str) {
        assert_eq!(self.code, Some(code), "{self:?}");
        let is_message =
            |line: &&str| line.starts_with("error: ") || line.starts_with("interrupted: ");
        let messages: Vec<_> = self.err.lines().filter(is_message).collect();
        assert!(matches!(messages[..], [message] if message.contains(cause)), "{self:?}");
    }
}
