//! Streams firings as a SONATA spike report.

use std::io;
use std::path::{Path, PathBuf};

use hdf5_metno::types::VarLenAscii;
use hdf5_metno::{File, Group, H5Type, Location};

use super::names;
use crate::sink::{Batch, Flow, Interest, Sink, SinkError};
use crate::{ModuleId, ModuleInfo};

/// The spikes of one population that HDF5 stores together. Each chunk takes its full room.
const CHUNK: usize = 1 << 10;

/// A population's spikes are written once this many are waiting.
const BUFFER: usize = 4 * CHUNK;

/// Streams firings to an HDF5 file in the SONATA format, with a population for each module.
///
/// `/spikes/<module>/timestamps` holds the times in ms, in order, and `node_ids` beside it the
/// neurons. In a name, `/` and control characters become `_`, and a name that is taken gets the
/// module's number, as in `V1_3`. The file is whole after [`finish`](Sink::finish).
///
/// ```
/// use lifl::export::Sonata;
/// use lifl::sink::Sink;
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("spikes.h5");
/// let mut engine = lifl::Model::default_mode_network().engine()?.build()?;
/// let mut report = Sonata::create(path, engine.network().outline().modules())?;
/// engine.run_until(100.0, &mut report)?;
/// report.finish()?;
/// # Ok::<(), Box<dyn std::error::Error + Send + Sync>>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Sonata {
    path: PathBuf,
    /// `None` once finished.
    file: Option<File>,
    interest: Interest,
    /// In ascending order of module.
    populations: Vec<Population>,
}

/// Its datasets are opened for each write, since an open one keeps a cache.
#[derive(Debug)]
struct Population {
    module: ModuleId,
    group: String,
    times: Vec<f64>,
    neurons: Vec<u64>,
}

/// The attributes by which a reader knows a SONATA file.
const MAGIC: u32 = 0x0A7A;
const VERSION: [u32; 2] = [0, 1];

/// The format fixes these names and numbers.
#[derive(H5Type, Clone, Copy)]
#[repr(u8)]
#[expect(non_camel_case_types, dead_code)]
enum Sorting {
    none = 0,
    by_id = 1,
    by_time = 2,
}

impl Sonata {
    /// Creates or replaces the file at `path`, for the firings of these `modules`. One that stays
    /// silent is an empty population.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn create<'a>(
        path: impl AsRef<Path>,
        modules: impl IntoIterator<Item = ModuleInfo<'a>>,
    ) -> io::Result<Self> {
        let path = path.as_ref();
        let mut named: Vec<_> =
            modules.into_iter().map(|module| (module.id(), link_name(&module))).collect();
        named.sort_unstable();
        named.dedup();
        let population = |(&(module, _), name): (&(ModuleId, String), String)| Population {
            module,
            group: format!("/spikes/{name}"),
            times: Vec::new(),
            neurons: Vec::new(),
        };
        let names = names::distinct(&named, &["", "."], str::to_owned);
        let populations: Vec<_> = named.iter().zip(names).map(population).collect();
        let file = lay_out(path, &populations).map_err(|cause| error(path, &cause))?;
        let interest = Interest::FIRINGS.only(named.iter().map(|&(module, _)| module));
        Ok(Self { path: path.into(), file: Some(file), interest, populations })
    }
}

fn link_name(module: &ModuleInfo<'_>) -> String {
    module.to_string().replace(|letter: char| letter == '/' || letter.is_control(), "_")
}

fn lay_out(path: &Path, populations: &[Population]) -> hdf5_metno::Result<File> {
    let file = File::create(path)?;
    set_attribute(&file, "magic", &MAGIC)?;
    file.new_attr::<u32>().shape(VERSION.len()).create("version")?.write_raw(&VERSION[..])?;
    file.create_group("spikes")?;
    let ms = VarLenAscii::from_ascii("ms").map_err(|error| error.to_string())?;
    for population in populations {
        let group = file.create_group(&population.group)?;
        set_attribute(&group, "sorting", &Sorting::by_time)?;
        let times = group.new_dataset::<f64>().chunk(CHUNK).shape(0..).create("timestamps")?;
        set_attribute(&times, "units", &ms)?;
        group.new_dataset::<u64>().chunk(CHUNK).shape(0..).create("node_ids")?;
    }
    file.flush()?;
    Ok(file)
}

fn set_attribute<T: H5Type>(owner: &Location, name: &str, value: &T) -> hdf5_metno::Result<()> {
    owner.new_attr::<T>().create(name)?.write_scalar(value)
}

impl Population {
    fn write(&mut self, file: &File) -> hdf5_metno::Result<()> {
        if self.times.is_empty() {
            return Ok(());
        }
        let group = file.group(&self.group)?;
        let (times, neurons) = (self.times.drain(..), self.neurons.drain(..));
        append(&group, "timestamps", times.as_slice())?;
        append(&group, "node_ids", neurons.as_slice())
    }
}

fn append<T: H5Type>(group: &Group, name: &str, values: &[T]) -> hdf5_metno::Result<()> {
    let dataset = group.dataset(name)?;
    let start = dataset.size();
    dataset.resize(start + values.len())?;
    dataset.write_slice(values, start..)?;
    // Closing it would write too, but hide a failure.
    dataset.flush()
}

/// HDF5 buries the system's reason in a long list of its own variables.
fn error(path: &Path, cause: &dyn std::fmt::Display) -> io::Error {
    let text = cause.to_string();
    let reason = text.split_once("error message = '").and_then(|(_, rest)| rest.split_once('\''));
    let reason = reason.map_or(text.as_str(), |(reason, _)| reason);
    let advice = match text.contains("unable to lock") {
        true => {
            "; HDF5 cannot lock it, so close any program that has it open, or on a file \
                 system without locks set HDF5_USE_FILE_LOCKING=FALSE"
        }
        false => "",
    };
    io::Error::other(format!("cannot write {}: {reason}{advice}", path.display()))
}

impl Sink for Sonata {
    fn interest(&self) -> Interest {
        self.interest.clone()
    }

    fn record(&mut self, batch: &Batch<'_>) -> Result<Flow, SinkError> {
        let Self { path, file, populations, .. } = self;
        let file = file.as_ref().ok_or_else(|| error(path, &"it is already finished"))?;
        for firing in batch.firings() {
            let place = populations.binary_search_by_key(&firing.module, |found| found.module);
            let Ok(place) = place else { continue };
            let population = &mut populations[place];
            population.times.push(firing.time);
            population.neurons.push(firing.neuron as u64);
            if population.times.len() >= BUFFER {
                population.write(file).map_err(|cause| error(path, &cause))?;
            }
        }
        Ok(Flow::Continue)
    }

    fn finish(&mut self) -> Result<(), SinkError> {
        let Some(file) = self.file.take() else { return Ok(()) };
        let written = self.populations.iter_mut().try_for_each(|waiting| waiting.write(&file));
        let closed = written.and_then(|()| file.flush()).and_then(|()| file.close());
        closed.map_err(|cause| error(&self.path, &cause).into())
    }
}
