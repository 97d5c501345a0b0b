//! FNS's output files: which there are, what they are called, and the sink that fills them.

use std::fs::{self, File};
use std::io::ErrorKind::{InvalidInput, Unsupported};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::rows::{BURNING_HEADER, FIRING_HEADER, Form, GEPHI_HEADER, Origin, Rows};
use crate::formats::{FormatError, lookup};
use crate::sink::{Batch, Flow, Interest, Sink, SinkError};
use crate::{ModuleId, Network};

/// Rows are written once this many bytes of them are waiting.
const CHUNK: usize = 1 << 16;

/// The choice of FNS's output files, with a setter for each of its switches.
///
/// ```no_run
/// use lifl::ModuleId;
/// use lifl::formats::fns::Output;
///
/// let mut engine = lifl::Model::default_mode_network().engine()?.build()?;
/// let output = Output::new().nodes([3, 5].map(ModuleId::new)).reduced(true);
/// let mut files = output.create("study", engine.network())?;
/// // Fills study/output/nodes_3-5_001_firing_r.csv and nodes_3-5_001_burning_r.csv.
/// engine.run_until(1_000.0, &mut files)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[must_use]
pub struct Output {
    nodes: Vec<ModuleId>,
    matlab: bool,
    reduced: bool,
    super_reduced: bool,
    gephi: bool,
}

impl Output {
    /// The full firing and burning files of all modules.
    pub fn new() -> Self {
        Self::default()
    }

    /// Records only these nodes of interest (`-n`). An empty list means all.
    pub fn nodes(mut self, nodes: impl IntoIterator<Item = ModuleId>) -> Self {
        self.nodes = nodes.into_iter().collect();
        self
    }

    /// Sets whether to add `…_matlab.csv`, with numbers alone (`-m`).
    pub fn matlab(mut self, on: bool) -> Self {
        self.matlab = on;
        self
    }

    /// Sets whether to write `…_r.csv`, with four columns, in place of the full files (`-r`).
    pub fn reduced(mut self, on: bool) -> Self {
        self.reduced = on;
        self
    }

    /// As [`reduced`](Self::reduced), which overrides it, under the full header and the name
    /// `…_R.csv` (`-R`).
    pub fn super_reduced(mut self, on: bool) -> Self {
        self.super_reduced = on;
        self
    }

    /// Sets whether to add `…_burning_gephi.csv`, with both ends of each internal pulse (`-g`).
    pub fn gephi(mut self, on: bool) -> Self {
        self.gephi = on;
        self
    }

    /// Creates the files for a run of `network` in `folder/output`, under the first free number.
    ///
    /// # Errors
    ///
    /// If a node of interest does not exist, or a file cannot be created.
    pub fn create(
        &self,
        folder: impl AsRef<Path>,
        network: &Network,
    ) -> Result<OutputFiles, FormatError> {
        for &node in &self.nodes {
            network.outline().module(node).map_err(|error| {
                FormatError::without_file(format!("in the nodes of interest, {error}"))
            })?;
        }
        let folder = folder.as_ref();
        let folder = lookup::find(folder)?.unwrap_or_else(|| folder.to_owned()).join("output");
        let folder = lookup::find(&folder)?.unwrap_or(folder);
        fs::create_dir_all(&folder).map_err(|error| FormatError::io(&folder, &error))?;
        let taken = lookup::names_in(&folder)?;
        let mut number = 0;
        loop {
            number += 1;
            let stem = format!("{}_{number:03}_", self.prefix());
            if taken.iter().any(|name| name.to_lowercase().starts_with(&stem)) {
                continue;
            }
            match self.create_files(&folder, &stem) {
                // Another run took the number just now.
                Err((_, error)) if error.kind() == io::ErrorKind::AlreadyExists => {}
                result => return result.map_err(|(path, error)| FormatError::io(&path, &error)),
            }
        }
    }

    fn prefix(&self) -> String {
        match self.nodes.iter().map(ModuleId::to_string).collect::<Vec<_>>() {
            all if all.is_empty() => "all_nodes".to_owned(),
            some => format!("nodes_{}", some.join("-")),
        }
    }

    fn create_files(&self, folder: &Path, stem: &str) -> Result<OutputFiles, (PathBuf, io::Error)> {
        let main = match (self.reduced, self.super_reduced) {
            (true, _) => ("_r", Form::Reduced),
            (false, true) => ("_R", Form::Reduced),
            (false, false) => ("", Form::Full),
        };
        let create = |events: &str, suffix: &str, form, header| {
            let path = folder.join(format!("{stem}{events}{suffix}.csv"));
            match File::create_new(&path) {
                Ok(file) => Ok(OutputFile { path, file, rows: Rows::new(form, header) }),
                Err(error) => Err((path, error)),
            }
        };
        let (mut firing, mut burning) = (Vec::new(), Vec::new());
        for (suffix, form) in
            [main].into_iter().chain(self.matlab.then_some(("_matlab", Form::Matlab)))
        {
            // FNS keeps the full header above the short rows of `-R`.
            let header = |header| if form == Form::Full || suffix == "_R" { header } else { "" };
            firing.push(create("firing", suffix, form, header(FIRING_HEADER))?);
            burning.push(create("burning", suffix, form, header(BURNING_HEADER))?);
        }
        if self.gephi {
            burning.push(create("burning", "_gephi", Form::Gephi, GEPHI_HEADER)?);
        }
        let all = Interest::FIRINGS | Interest::INPUTS | Interest::BURNINGS;
        let interest =
            if self.nodes.is_empty() { all } else { all.only(self.nodes.iter().copied()) };
        Ok(OutputFiles { interest, firing, burning })
    }
}

/// The sink that fills the files of an [`Output`].
///
/// External source `i` of a module of `n` neurons appears as its inhibitory neuron `n + i`.
#[derive(Debug)]
pub struct OutputFiles {
    interest: Interest,
    firing: Vec<OutputFile>,
    burning: Vec<OutputFile>,
}

impl OutputFiles {
    /// The files that it writes.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.firing.iter().chain(&self.burning).map(|file| file.path.as_path())
    }
}

impl Sink for OutputFiles {
    fn interest(&self) -> Interest {
        self.interest.clone()
    }

    fn record(&mut self, batch: &Batch<'_>) -> Result<Flow, SinkError> {
        let batch = batch.narrowed(&self.interest);
        let outline = batch.network().outline();
        for file in &mut self.firing {
            let (mut firings, mut inputs) = (batch.firings().peekable(), batch.inputs().peekable());
            loop {
                let next_input = inputs.peek().map_or(f64::INFINITY, |input| input.time);
                if let Some(firing) = firings.next_if(|firing| firing.time <= next_input) {
                    let origin = Origin {
                        module: firing.module.index(),
                        neuron: firing.neuron,
                        external: false,
                    };
                    file.rows.push_firing(
                        firing.time,
                        origin,
                        firing.neuron < outline.module(firing.module)?.excitatory(),
                    );
                } else if let Some(input) = inputs.next() {
                    let neuron = outline.module(input.module)?.size() + input.source;
                    file.rows.push_firing(
                        input.time,
                        Origin { module: input.module.index(), neuron, external: true },
                        false,
                    );
                } else {
                    break;
                }
                file.write_from(CHUNK)?;
            }
        }
        for file in &mut self.burning {
            for burning in batch.burnings() {
                file.rows.push_burning(
                    burning,
                    Origin::of(burning, outline.module(burning.module)?.size()),
                    outline,
                );
                file.write_from(CHUNK)?;
            }
        }
        Ok(Flow::Continue)
    }

    fn flush(&mut self) -> Result<(), SinkError> {
        self.firing.iter_mut().chain(&mut self.burning).try_for_each(|file| file.write_from(0))
    }

    /// Waits for the disk, since NFS may tell of a full quota only then.
    fn finish(&mut self) -> Result<(), SinkError> {
        self.flush()?;
        self.firing.iter().chain(&self.burning).try_for_each(OutputFile::sync)
    }
}

#[derive(Debug)]
struct OutputFile {
    path: PathBuf,
    file: File,
    rows: Rows,
}

impl OutputFile {
    fn sync(&self) -> Result<(), SinkError> {
        match self.file.sync_data() {
            // Some file systems cannot sync, which is no reason to fail.
            Err(error) if !matches!(error.kind(), InvalidInput | Unsupported) => {
                Err(FormatError::io(&self.path, &error).into())
            }
            _ => Ok(()),
        }
    }

    /// Writes the waiting rows if they are at least `bytes` long.
    #[inline]
    fn write_from(&mut self, bytes: usize) -> Result<(), SinkError> {
        if self.rows.bytes.len() < bytes {
            return Ok(());
        }
        let written = self.file.write_all(&self.rows.bytes);
        self.rows.bytes.clear();
        written.map_err(|error| FormatError::io(&self.path, &error).into())
    }
}
