//! Saves a run, and resumes it later.

mod envelope;
mod error;
#[cfg(all(feature = "mpi", feature = "run-directory"))]
pub(crate) mod stream;

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

pub use error::SnapshotError;

use crate::engine::state::{records, saved, version_1};
use crate::{Engine, EngineBuilder};

/// The whole state of a run at one instant: states, plastic weights, spike times, bursts, pulses in
/// flight and generators. It holds a fingerprint of the model, not the model.
///
/// A resumed run equals the unbroken one to the bit, on any number of threads.
///
/// ```
/// use lifl::{Model, Snapshot};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("run.snapshot");
/// let model = Model::default_mode_network();
/// let mut engine = model.engine()?.build()?;
/// engine.run_until(100.0, &mut ())?;
/// engine.snapshot()?.save(&path)?;
/// engine.run_until(200.0, &mut ())?;
///
/// let mut resumed = model.engine()?.resume(&Snapshot::load(&path)?)?;
/// resumed.run_until(200.0, &mut ())?;
/// assert_eq!(resumed.counts(), engine.counts());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Snapshot {
    run: saved::Run,
    attachment: Vec<u8>,
}

impl Snapshot {
    /// The time of the run, in ms.
    pub fn time(&self) -> f64 {
        self.run.time
    }

    /// The seed of the run.
    pub fn seed(&self) -> u64 {
        self.run.seed
    }

    /// The [fingerprint](Engine::fingerprint) of its model.
    pub fn fingerprint(&self) -> u64 {
        self.run.fingerprint
    }

    /// Stores bytes of your own with the snapshot, such as the state of your sinks.
    #[must_use]
    pub fn with_attachment(mut self, bytes: impl Into<Vec<u8>>) -> Self {
        self.attachment = bytes.into();
        self
    }

    /// The bytes that were [attached](Self::with_attachment).
    pub fn attachment(&self) -> &[u8] {
        &self.attachment
    }

    /// The contents of a snapshot file.
    pub fn to_bytes(&self) -> Vec<u8> {
        envelope::seal(|header| self.run.write(0, &self.attachment, header))
    }

    /// Reads the contents of a snapshot file.
    ///
    /// # Errors
    /// If they are not a snapshot, or a truncated, altered or newer one.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, SnapshotError> {
        let (run, attachment) = match envelope::open(bytes)? {
            (1, contents) => {
                let (run, attachment): (version_1::Run, _) =
                    postcard::from_bytes(contents).map_err(|_| SnapshotError::Altered)?;
                (run.into(), attachment)
            }
            (_, contents) => {
                let mut reader = records::Reader::new(0, |_| true);
                match (reader.read(contents), reader.finish()) {
                    (Some([]), (run, Some(attachment))) => (run, attachment),
                    _ => return Err(SnapshotError::Altered),
                }
            }
        };
        Ok(Self { run, attachment })
    }

    /// Writes the file atomically: whenever the process or the machine stops, `path` holds either
    /// what it held before or the whole snapshot.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), SnapshotError> {
        let path = path.as_ref();
        replace(path, &self.to_bytes()).map_err(SnapshotError::io(path))
    }

    /// Reads a file.
    ///
    /// # Errors
    /// If it cannot be read, and those of [`from_bytes`](Self::from_bytes).
    pub fn load(path: impl AsRef<Path>) -> Result<Self, SnapshotError> {
        let path = path.as_ref();
        Self::from_bytes(&fs::read(path).map_err(SnapshotError::io(path))?)
    }
}

impl std::fmt::Debug for Snapshot {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Snapshot")
            .field("time", &self.time())
            .field("seed", &self.seed())
            .field("fingerprint", &self.fingerprint())
            .finish_non_exhaustive()
    }
}

impl Engine {
    /// Takes a [`Snapshot`] of the run at its present time.
    ///
    /// # Errors
    /// If an earlier run ended in the middle of a window, or a custom learning rule cannot
    /// [save](crate::learning::State::save) its state.
    pub fn snapshot(&self) -> Result<Snapshot, SnapshotError> {
        let run = self.whole(self.capture())?;
        Ok(Snapshot { run, attachment: Vec::new() })
    }

    /// What was `captured` of this engine, unless something is missing from it.
    pub(crate) fn whole(&self, captured: Option<saved::Run>) -> Result<saved::Run, SnapshotError> {
        let run = captured.ok_or(SnapshotError::Unavailable)?;
        let Some((module, rule)) = run.unsaved_rule() else { return Ok(run) };
        let place = self.network().outline().module_place(module);
        Err(SnapshotError::UnsavedRule { rule: rule.to_owned(), place })
    }
}

impl EngineBuilder {
    /// Gives the engine at the time of a [`Snapshot`] that was taken of this same model.
    ///
    /// # Errors
    /// Those of [`build`](Self::build), and if the seed, the network or a stimulus is not that of
    /// the snapshot.
    pub fn resume(self, snapshot: &Snapshot) -> Result<Engine, SnapshotError> {
        let mut engine = self.build()?;
        snapshot.run.check_model(&engine)?;
        engine.restore(&snapshot.run).map_err(SnapshotError::misfit)?;
        Ok(engine)
    }
}

impl saved::Run {
    /// Refuses an `engine` of another seed or model.
    pub(crate) fn check_model(&self, engine: &Engine) -> Result<(), SnapshotError> {
        let seed = engine.network().outline().seed();
        if seed != self.seed {
            return Err(SnapshotError::OtherSeed { saved: self.seed, given: seed });
        }
        if engine.fingerprint() != self.fingerprint {
            return Err(SnapshotError::OtherModel);
        }
        Ok(())
    }
}

/// Writes beside `path`, and renames once all is on the disk.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let draft = path.with_added_extension("part");
    let write = || {
        let mut file = File::create(&draft)?;
        file.write_all(bytes)?;
        file.sync_all()?;
        fs::rename(&draft, path)
    };
    write().inspect_err(|_| drop(fs::remove_file(&draft)))?;
    // This makes the rename last. Not every system can sync a folder, and the file is whole anyway.
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let _ = File::open(folder.unwrap_or(Path::new("."))).and_then(|folder| folder.sync_all());
    Ok(())
}
