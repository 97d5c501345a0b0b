//! Song, Miller and Abbott (2000): with hard bounds, STDP makes the inputs of a neuron compete.
//!
//! ```sh
//! cargo run --release --features report --example competitive_stdp    # writes competitive-stdp.svg
//! ```

use lifl::learning::{Bounds, Pairing};
use lifl::report::Plot;
use lifl::sink::RateCounter;
use lifl::{Decay, Edge, Engine, Module, Network, Neuron, Stdp, Stimulus};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

// The state is 0 at the rest of −70 mV and 1 at the threshold of −54 mV. A pulse has the charge that
// the original's conductance, which lasts a quarter of the membrane's time constant, gives at −57 mV.
const MAX_WEIGHT: f64 = 0.015 * 0.25 * 57.0 / 16.0;
const INHIBITION: f64 = 0.05 * 0.25 * 13.0 / 16.0;

/// The output rate in Hz, and the weights as shares of the maximum, once a `rule` has settled.
fn learn(rule: Stdp, input_rate: f64) -> Result<(f64, Vec<f64>)> {
    let lif = Neuron::new().lif(true).threshold_constant(0.0).refractory(0.0);
    let neuron = lif.decay(Decay::Exponential(20.0)).reset(10.0 / 16.0);
    let mut network = Network::builder().max_weight(MAX_WEIGHT);
    let inputs = network.add_module(Module::new(1_000).excitatory(1_000).neuron(lif));
    let output = network.add_module(Module::new(1).neuron(neuron));
    let edge = Edge::new(inputs, output).all_to_all().weight(MAX_WEIGHT).stdp(rule);
    let edge = network.add_edge(edge);
    let mut engine = Engine::builder(&network.build()?)
        .stimulus(Stimulus::background(inputs, input_rate).amplitude(2.0))
        .stimulus(Stimulus::background(output, 200.0 * 10.0).amplitude(-INHIBITION))
        .build()?;

    let mut rates = RateCounter::new();
    engine.run_until(900e3, &mut ())?;
    engine.run_until(1_000e3, &mut rates)?;
    let weights = engine.edge_synapses(edge)?.into_iter().map(|it| it.weight / MAX_WEIGHT);
    Ok((rates.rate(output), weights.collect()))
}

/// The outline of a histogram of 20 bins, in per cent.
fn histogram(weights: &[f64]) -> impl Iterator<Item = (f64, f64)> {
    let mut bins = [0.0; 20];
    for weight in weights {
        bins[((weight * 20.0) as usize).min(19)] += 100.0 / weights.len() as f64;
    }
    (0..20).flat_map(move |bin| [bin, bin + 1].map(|side| (side as f64 / 20.0, bins[bin])))
}

fn main() -> Result<()> {
    let soft = Stdp::new().learning_rates(0.005, 0.005 * 1.05).time_constants(20.0, 20.0);
    let hard = soft.bounds(Bounds::Hard).pairing(Pairing::All);
    let panel = |title| Plot::new().title(title).size(900, 240);
    let mut rates = panel("Output rate").labels("Input rate (Hz)", "Hz");
    let mut weights = Vec::new();
    println!("Rule                        input (Hz)  output (Hz)  weak  strong");
    for (name, rule) in [("Hard bounds, all pairs", hard), ("Soft bounds, nearest pairs", soft)] {
        let (mut outputs, mut plot) = (Vec::new(), panel(name));
        for input in [10.0, 15.0, 20.0] {
            let (output, learned) = learn(rule, input)?;
            let weak = learned.iter().filter(|&&weight| weight < 0.2).count();
            let strong = learned.iter().filter(|&&weight| weight > 0.8).count();
            println!("{name:27} {input:10} {output:12.1} {weak:5} {strong:7}");
            outputs.push((input, output));
            if input != 15.0 {
                plot = plot.line(&format!("input at {input} Hz"), histogram(&learned));
            }
        }
        weights.push(plot.labels("Weight, as a share of the maximum", "% of synapses"));
        rates = rates.line(name, outputs);
    }
    Ok(weights
        .into_iter()
        .rfold(rates, |rest, plot| plot.above(rest))
        .save("competitive-stdp.svg")?)
}
