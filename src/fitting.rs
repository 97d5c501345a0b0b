//! Searches for the parameters that give the best score (feature `fitting`).
//!
//! The search is CMA-ES, from the crate [`cmaes`](https://docs.rs/cmaes). It needs no gradient and
//! uses only the ranks of the scores, which suits the noisy scores of simulations.
//!
//! ```
//! use lifl::fitting::{Parameter, Search};
//! use lifl::sink::{RateCounter, SinkError};
//! use lifl::stimulus::{Poisson, Routing};
//! use lifl::{Engine, Module, Network, Stimulus};
//!
//! # let folder = tempfile::tempdir()?;
//! # let log = folder.path().join("search.csv");
//! // Which input makes a module fire at 20 Hz?
//! let found = Search::new([Parameter::new("input", 10.0..=1_000.0).logarithmic()])
//!     .budget(60)
//!     .log(log)
//!     .progress(|progress| eprintln!("{progress}"))
//!     .minimise(|candidate| {
//!         let mut network = Network::builder().seed(candidate.seed());
//!         let module = network.add_module(Module::new(50));
//!         let input = Stimulus::new(module, Poisson::new(50, candidate["input"]));
//!         let input = input.routing(Routing::OneEach).amplitude(0.4);
//!         let mut engine = Engine::builder(&network.build()?).stimulus(input).build()?;
//!         let mut rates = RateCounter::new();
//!         engine.run_until(1_000.0, &mut rates)?;
//!         Ok::<_, SinkError>((rates.mean_rate() - 20.0).abs())
//!     })?;
//! assert!(found.score < 1.0);
//! println!("{}", found.best);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod evaluation;
mod ledger;
mod log;
mod parameter;
mod search;
mod strategy;

pub use error::SearchError;
pub use evaluation::{Candidate, Evaluation, Found, SearchProgress};
pub use parameter::Parameter;
pub use search::Search;
