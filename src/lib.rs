//! Exact, event-driven simulation of spiking brain networks.
//!
//! `lifl` simulates modules of LIFL neurons (leaky integrate-and-fire with latency) that are joined
//! by delayed fibre tracts. It is an independent implementation of the FNS paper (Susi et al.,
//! [arXiv:1801.00864](https://arxiv.org/abs/1801.00864)). There is no time step: every spike has its
//! exact time. Time is in ms, length in mm, speed in m/s and rates in Hz.
//!
//! # A first simulation
//!
//! **Describe** the network with [`Neuron`], [`Module`] and [`Edge`]. Setters never fail; `build`
//! checks everything and draws the synapses. **Attach** input as a [`Stimulus`], which gives an
//! [`Engine`]. **Run** it into a [sink](mod@sink).
//!
//! ```
//! use lifl::sink::{RateCounter, Recorder};
//! use lifl::stimulus::{Poisson, Routing};
//! use lifl::{Decay, Edge, Engine, Length, Module, Network, Neuron, Stdp, Stimulus};
//!
//! let cell = Neuron::new().decay(Decay::Exponential(20.0)).refractory(5.0);
//! let region = Module::new(100).neuron(cell).small_world(30, 0.5).weight(0.02);
//!
//! let mut builder = Network::builder().seed(7).conduction_speed(5.2).max_weight(1.0);
//! let sensory = builder.add_module(region.clone().name("sensory"));
//! let motor = builder.add_module(region.name("motor").stdp(Stdp::new()));
//! let tract = builder.add_edge(
//!     Edge::new(sensory, motor).synapses(1_000).weight(0.3).length(Length::gamma(50.0, 20.0)),
//! );
//! let network = builder.build()?;
//!
//! let input = Stimulus::new(sensory, Poisson::new(100, 200.0)).routing(Routing::OneEach);
//! let mut engine = Engine::builder(&network).stimulus(input.amplitude(0.4)).build()?;
//!
//! // A tuple of sinks is a sink.
//! let (mut recorder, mut rates) = (Recorder::new(), RateCounter::new());
//! engine.run_until(1_000.0, &mut (&mut recorder, &mut rates))?;
//! println!("{:?} came first", recorder.firings()[0]);
//! assert!(rates.rate(sensory) > 10.0 && rates.rate(motor) > 0.0);
//!
//! // Between runs you can read states and weights, and inject pulses: a closed loop.
//! assert!(engine.edge_synapses(tract)?.iter().any(|synapse| synapse.weight != 0.3));
//! if engine.states(motor)?[0] < 0.5 {
//!     engine.inject(engine.time(), motor, 0, 2.0)?;
//! }
//! engine.run_until(1_100.0, &mut ())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Your own input and output
//!
//! A [generator](stimulus::Generator) gives spikes in time order, and a closure will do. A
//! [sink](sink::Sink) gets batches of events on the caller's thread, so it can borrow.
//!
//! ```
//! use lifl::sink::{Batch, Flow, Sink, SinkError};
//! use lifl::stimulus::{Spike, from_fn};
//! use lifl::{Engine, Module, Network, Stimulus};
//!
//! struct Times<'a>(&'a mut Vec<f64>);
//!
//! impl Sink for Times<'_> {
//!     fn record(&mut self, batch: &Batch<'_>) -> Result<Flow, SinkError> {
//!         self.0.extend(batch.firings().map(|firing| firing.time));
//!         Ok(Flow::Continue)
//!     }
//! }
//!
//! let mut time = 0.0;
//! let every_50_ms = from_fn(1, move |_rng| {
//!     time += 50.0;
//!     Some(Spike::new(time, 0))
//! });
//!
//! let mut builder = Network::builder();
//! let cell = builder.add_module(Module::new(1).initial_state(0.0));
//! let input = Stimulus::new(cell, every_50_ms).amplitude(1.25);
//! let mut engine = Engine::builder(&builder.build()?).stimulus(input).build()?;
//!
//! let mut times = Vec::new();
//! engine.run_until(160.0, &mut Times(&mut times))?;
//! assert_eq!(times, [54.0, 104.0, 154.0]); // a state of 1.25 fires after 1/0.25 ms
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Experiments
//!
//! Between two runs, a [`Change`] sets states, weights or a bias, silences a module, swaps a
//! stimulus or clears the activity for a new trial. [`learning`] has the rules that change weights,
//! and the trait for your own. A [`Model`] holds a network with its stimuli and its changes, to make
//! many engines from, as in a [`sweep()`].
//!
//! # What you can rely on
//!
//! - Events run by time. Within an instant, due firings come first, by module and neuron, each with
//!   its undelayed pulses; then delayed pulses, by sender and synapse; then stimuli, in the order of
//!   attaching; then injected pulses. Pulses apply one by one, and none is ever late or dropped.
//! - The output depends on the model, the seed and the trial alone. It is the same to the bit on any
//!   number of threads or MPI ranks, however the run is cut into calls, and whatever is recorded.
//! - Adding a module, an edge or a stimulus changes nothing that the earlier ones draw.
//! - Bad input is an error that names its place, never a panic. The library does not print, exit or
//!   catch signals.
//!
//! # Features
//!
//! None is on by default.
//!
//! | Feature | Adds |
//! |---|---|
//! | `tables` | `formats`: matrices, spike streams and synapse lists, as people save them |
//! | `connectome` | `formats::Connectome`, from matrices and The Virtual Brain's zip files |
//! | `fns` | `formats::fns`: FNS's experiment folders and output files |
//! | `config` | `formats::model_file`: models in TOML |
//! | `analysis` | `analysis`: rates, spectra, filters and functional connectivity |
//! | `report` | `report`: SVG plots and the HTML report |
//! | `snapshot` | `Snapshot`: save a run and resume it |
//! | `run-directory` | `directory`: tables, checkpoints and `run.json`, for long runs |
//! | `parquet` | `export`: Parquet sinks |
//! | `fast-csv` | faster formatting of numbers in [`sink::Csv`] |
//! | `cli` | the `lifl` command, with all of the above |
//! | `fitting` | `fitting`: searches for the parameters that fit best |
//! | `full` | all that needs no system library, which is all of the above |
//! | `sonata` | `export`: SONATA spike reports; needs libhdf5 |
//! | `mpi` | `mpi`: runs across machines; needs an MPI library |

// The layers, from the bottom: each imports only from those above it here.

mod cpu;
mod digest;
mod machine;
mod math;
mod parallel;
mod parameter;
mod random;
mod text;

mod distribution;
pub mod learning;
mod neuron;
mod stdp;

mod network;

pub mod stimulus;

mod change;

pub mod sink;

pub mod bold;

mod engine;

mod model;
#[cfg(feature = "mpi")]
pub mod mpi;
#[cfg(feature = "snapshot")]
mod snapshot;
mod sweep;

#[cfg(feature = "analysis")]
pub mod analysis;
#[cfg(any(feature = "parquet", feature = "sonata"))]
pub mod export;
#[cfg(feature = "fitting")]
pub mod fitting;
#[cfg(feature = "tables")]
pub mod formats;
#[cfg(feature = "report")]
pub mod report;

#[cfg(feature = "run-directory")]
pub mod directory;

pub use change::{Change, Synapses};
pub use distribution::Distribution;
pub use engine::{Counts, Engine, EngineBuilder, Outcome, RunError};
pub use model::Model;
pub use network::{
    AnyWeight, BuildError, BuildWarning, Class, Corrections, Edge, EdgeId, EdgeInfo, Length,
    Module, ModuleId, ModuleInfo, Network, NetworkBuilder, Outline, PerNeuron, Synapse, Weight,
};
pub use neuron::{Cell, Decay, Neuron};
pub use parameter::ParameterError;
/// The version of `rand` whose traits [`SeededRng`] implements.
pub use rand;
/// The version of `rand_distr` whose distributions [`Distribution::new`] takes.
pub use rand_distr;
pub use random::SeededRng;
#[cfg(feature = "snapshot")]
pub use snapshot::{Snapshot, SnapshotError};
pub use stdp::Stdp;
#[doc(no_inline)]
pub use stimulus::Stimulus;
pub use sweep::sweep;

#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../README.md")]
    struct Readme;
    #[doc = include_str!("../docs/first-network.md")]
    struct FirstNetwork;
    #[doc = include_str!("../docs/input.md")]
    struct Input;
    #[doc = include_str!("../docs/recording.md")]
    struct Recording;
    #[doc = include_str!("../docs/model.md")]
    struct Model;
    #[doc = include_str!("../docs/extending.md")]
    struct Extending;
    #[doc = include_str!("../docs/experiments.md")]
    struct Experiments;
    #[doc = include_str!("../docs/learning.md")]
    struct Learning;
    #[doc = include_str!("../docs/probes.md")]
    struct Probes;
    #[cfg(feature = "run-directory")]
    #[doc = include_str!("../docs/long-runs.md")]
    struct LongRuns;
    #[cfg(feature = "connectome")]
    #[doc = include_str!("../docs/connectomes.md")]
    struct Connectomes;
    #[cfg(feature = "analysis")]
    #[doc = include_str!("../docs/fmri.md")]
    struct Fmri;
    #[cfg(feature = "fitting")]
    #[doc = include_str!("../docs/fitting.md")]
    struct Fitting;
}
