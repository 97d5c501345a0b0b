//! STDP finds the inputs that predict a neuron's spikes.
//!
//! Of 100 inputs at the same rate, 20 fire together and the rest at random. The synapses of the
//! 20 grow, and the others weaken.

use lifl::stimulus::{Poisson, Routing};
use lifl::{Decay, Edge, Engine, Module, Network, Neuron, Stdp, Stimulus, Synapse};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut network = Network::builder();
    let learner = network.add_module(
        Module::new(1)
            .neuron(Neuron::new().decay(Decay::Exponential(10.0)))
            .stdp(Stdp::new().learning_rates(0.02, 0.02).time_constants(10.0, 30.0))
            .max_weight(0.15),
    );
    let mut add_inputs = |size| {
        let module = network.add_module(Module::new(size).excitatory(size));
        let synapses = (0..size).map(|input| Synapse::new(input, 0, 0.06).delay(2.0));
        (module, network.add_edge(Edge::new(module, learner).listed(synapses)))
    };
    let (together, from_together) = add_inputs(20);
    let (random, from_random) = add_inputs(80);

    let mut engine = Engine::builder(&network.build()?)
        .stimulus(Stimulus::new(together, Poisson::new(1, 5.0)).amplitude(2.0))
        .stimulus(
            Stimulus::new(random, Poisson::new(80, 5.0)).amplitude(2.0).routing(Routing::OneEach),
        )
        .build()?;

    println!("Mean weight of the inputs that fire\n time  together  at random");
    for seconds in [0.0, 2.0, 5.0, 10.0, 20.0, 40.0, 80.0] {
        engine.run_until(seconds * 1e3, &mut ())?;
        let together = mean_weight(&engine.edge_synapses(from_together)?);
        let random = mean_weight(&engine.edge_synapses(from_random)?);
        println!("{seconds:3} s {together:9.3} {random:10.3}");
    }
    Ok(())
}

fn mean_weight(synapses: &[Synapse]) -> f64 {
    synapses.iter().map(|synapse| synapse.weight).sum::<f64>() / synapses.len() as f64
}
