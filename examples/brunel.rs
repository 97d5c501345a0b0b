//! Brunel (2000): one sparse network of LIF neurons in three regimes, set by the strength `g` of
//! its inhibition and the rate `η` of its input.
//!
//! ```sh
//! cargo run --release --features report --example brunel -- [NEURONS] [SEED] [MS]   # writes brunel-*.svg
//! ```

use lifl::analysis::{Band, Spectrum, population_rate};
use lifl::report::Plot;
use lifl::sink::Recorder;
use lifl::{Class, Edge, Engine, Module, Network, Neuron, Stimulus};

/// The state counts from rest in units of the threshold, which is 20 mV.
const MV: f64 = 1.0 / 20.0;
const WEIGHT: f64 = 0.1 * MV;
const TAU_MS: f64 = 20.0;
const BIN_MS: f64 = 0.5;
const REGIMES: [(&str, f64, f64); 3] =
    [("asynchronous", 5.0, 2.0), ("fast", 6.0, 4.0), ("slow", 4.5, 0.9)];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let size = arguments.next().map_or(Ok(12_500), |text| text.parse());
    let size = size.map_err(|error| format!("the number of neurons: {error}"))?;
    let seed = arguments.next().map_or(Ok(1), |text| text.parse());
    let seed = seed.map_err(|error| format!("the seed: {error}"))?;
    let duration = arguments.next().map_or(Ok(1_000.0), |text| text.parse::<f64>());
    let duration = duration.map_err(|error| format!("the duration in ms: {error}"))?;
    let (measured, shown) = (200.0..200.0 + duration, duration..200.0 + duration);

    let neuron = Neuron::leaky_integrate_and_fire(TAU_MS).refractory(2.0).reset(10.0 * MV);
    for (name, g, eta) in REGIMES {
        let mut builder = Network::builder().seed(seed);
        let module = Module::new(size).name("all").excitatory_ratio(0.8).amplitudes(1.0, -g);
        let cortex = builder.add_module(module.neuron(neuron));
        for (senders, degree) in [(Class::Excitatory, 1_000), (Class::Inhibitory, 250)] {
            let edge = Edge::new(cortex, cortex).classes(senders, Class::All);
            builder.add_edge(edge.in_degree(degree).weight(WEIGHT).delay(1.5));
        }
        let network = builder.build()?;

        // At η = 1 the input alone holds the mean state at the threshold.
        let input_hz = eta * 1_000.0 / (WEIGHT * TAU_MS);
        let input = Stimulus::background(cortex, input_hz).amplitude(WEIGHT);
        let mut engine = Engine::builder(&network).stimulus(input).build()?;
        let mut recorder = Recorder::new();
        engine.run_until(measured.end, &mut recorder)?;

        let times = recorder.firings().iter().map(|firing| firing.time);
        let rate = population_rate(times, size, measured.clone(), BIN_MS)?;
        let mean = rate.iter().sum::<f64>() / rate.len() as f64;
        let peak = Spectrum::welch(&rate, BIN_MS, 250.0)?.peak_in(Band::new(5.0, 500.0));
        println!("{name:12} {mean:6.2} Hz, with a rhythm of {:.0} Hz", peak.unwrap_or(f64::NAN));

        let bins = (0..).map(|bin| measured.start + f64::from(bin) * BIN_MS).zip(rate);
        let activity = Plot::new().line("", bins.filter(|(time, _)| shown.contains(time)));
        let raster = Plot::raster(&network, &recorder, shown.clone())?.labels("", "Neurons");
        let raster = raster.title(format!("g = {g}, η = {eta}: {mean:.1} Hz")).size(900, 280);
        let figure = raster.above(activity.labels("Time (ms)", "Rate (Hz)").size(900, 160));
        figure.save(format!("brunel-{name}.svg"))?;
    }
    Ok(())
}
