//! The Parquet and SONATA sinks. `scripts/check_exports.py` opens their files with other tools.

#[cfg(feature = "parquet")]
mod parquet;
#[cfg(feature = "sonata")]
mod sonata;

use lifl::stimulus::Poisson;
use lifl::{Engine, Module, Network, Stimulus};

/// A module for each name, of which the last stays silent.
fn engine(names: &[&str]) -> Engine {
    let mut network = Network::builder();
    let module = |name: &&str| Module::new(50).small_world(10, 0.5).name(*name);
    let modules: Vec<_> = names.iter().map(|name| network.add_module(module(name))).collect();
    let drive = |&module| Stimulus::new(module, Poisson::new(5, 100.0)).amplitude(0.4);
    let stimuli = modules[..names.len() - 1].iter().map(drive);
    Engine::builder(&network.build().unwrap()).stimuli(stimuli).build().unwrap()
}
