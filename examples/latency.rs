//! What the LIFL neuron does by itself, and a detector of spike sequences that needs its latency.
//!
//! ```sh
//! cargo run --release --features report --example latency    # writes latency.svg
//! ```

use lifl::report::Plot;
use lifl::sink::RateCounter;
use lifl::stimulus::{Routing, Stream};
use lifl::{Cell, Edge, Engine, Module, Network, Neuron, Stimulus};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Whether the detector fires when its inputs A, B and C spike at these times, in ms.
pub(crate) fn detects(neuron: Neuron, times: [f64; 3]) -> Result<bool> {
    let at_rest = |size| Module::new(size).excitatory(size).neuron(neuron).initial_state(0.0);
    let mut builder = Network::builder();
    let [relays, output] = [3, 1].map(|size| builder.add_module(at_rest(size)));
    // It takes all three pulses, close together, to reach the threshold.
    builder.add_edge(Edge::new(relays, output).all_to_all().weight(0.4));
    // The weaker an input, the longer its relay waits: A, B and C, 5 ms apart, come out as one.
    let inputs = [12.0, 7.0, 2.0].into_iter().enumerate().map(|(relay, latency)| {
        let input = Stimulus::new(relays, Stream::new(3, [(times[relay], relay)]));
        input.routing(Routing::OneEach).amplitude(1.0 + 1.0 / latency)
    });
    let mut counter = RateCounter::new();
    Engine::builder(&builder.build()?).stimuli(inputs).build()?.run_until(100.0, &mut counter)?;
    Ok(counter.rate(output) > 0.0)
}

/// The state over 250 ms, under `pulses` of (time, size) and a current that rises by `slope` a ms.
fn trace(title: &str, neuron: Neuron, pulses: &[(f64, f64)], slope: f64) -> Result<Plot> {
    const PEAK: f64 = 2.5;
    let (mut cell, mut states) = (Cell::new(neuron)?, Vec::new());
    for time in (0..=2_500).map(|step| f64::from(step) / 10.0) {
        states.extend(cell.advance_to(time)?.into_iter().map(|spike| (spike, PEAK)));
        let due: f64 = pulses.iter().filter(|pulse| pulse.0 == time).map(|pulse| pulse.1).sum();
        cell.pulse(due + slope * time / 10.0)?;
        states.push((time, cell.state().min(PEAK)));
    }
    let threshold = [0.0, 250.0].map(|time| (time, neuron.threshold()));
    let plot = Plot::new().line("", states).line("threshold", threshold);
    Ok(plot.title(title).labels("Time (ms)", "State").size(900, 180))
}

fn main() -> Result<()> {
    let neuron = Neuron::new();
    let growing = [(20.0, 1.0), (70.0, 1.045), (130.0, 1.1), (190.0, 1.5)];
    let pairs = [30.0, 38.0, 110.0, 116.0, 190.0, 193.0].map(|time| (time, 0.7));
    let features = trace("Latency: pulses of 1, 1.045, 1.1 and 1.5", neuron, &growing, 0.0)?
        .above(trace("Integrator: two pulses 8, 6 and 3 ms apart", neuron, &pairs, 0.0)?)
        .above(trace("Tonic spiking: a steady current", neuron.bias(0.1), &[], 0.0)?)
        .above(trace("Tonic bursting: the same", neuron.bias(0.1).burst(3, 3.0), &[], 0.0)?)
        .above(trace("Class 1 excitability: a rising current", neuron, &[], 0.0006)?);

    let mut tuning = Plot::new().title("Sequence detector").size(900, 200);
    for (name, neuron) in [("LIFL", neuron), ("LIF", neuron.lif(true))] {
        let mut answers = Vec::new();
        for gap in (-200..=200).map(|step| f64::from(step) / 20.0) {
            answers.push((gap, f64::from(detects(neuron, [30.0 - gap, 30.0, 30.0 + gap])?)));
        }
        let gaps = answers.iter().filter(|answer| answer.1 > 0.0).map(|answer| answer.0);
        if let Some((first, last)) = gaps.clone().next().zip(gaps.clone().next_back()) {
            println!("{name:4} fires for gaps from {first} to {last} ms");
        }
        tuning = tuning.line(name, answers);
    }
    let tuning = tuning.labels("Gap from A to B, and from B to C (ms)", "Spikes");
    Ok(features.above(tuning).save("latency.svg")?)
}
