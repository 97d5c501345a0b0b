//! Six seconds of the paper's 14 regions of the default mode network, on a synthetic connectome.
//!
//! `cargo run --example default_mode_network`

use std::time::Instant;

use lifl::Model;
use lifl::sink::{Interest, RateCounter, Recorder};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let model = Model::default_mode_network();
    let mut engine = model.engine()?.build()?;
    let mut rates = RateCounter::new();
    let mut recorder = Recorder::of(Interest::SIGNAL);

    let started = Instant::now();
    engine.run_until(model.stop(), &mut (&mut rates, &mut recorder))?;
    let seconds = started.elapsed().as_secs_f64();

    let (outline, counts) = (engine.network().outline(), engine.counts());
    println!(
        "Default mode network on a synthetic connectome: {} neurons, {} synapses",
        outline.neuron_count(),
        outline.synapse_count()
    );
    println!(
        "{} ms with {} spikes and {} pulses, simulated in {seconds:.2} s\n",
        engine.time(),
        counts.spikes,
        counts.pulses
    );
    println!("{:24} {:>7}  post-synaptic signal, last 500 ms", "region", "rate");
    for (region, (id, signal)) in outline.modules().zip(recorder.signals()) {
        let trace = sparkline(&signal[signal.len() - 500..]);
        println!("{region:24} {:4.1} Hz  {trace}", rates.rate(id));
    }
    Ok(())
}

/// One bar for each ten bins.
fn sparkline(signal: &[f64]) -> String {
    const BARS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
    let sums = signal.chunks(10).map(|bins| bins.iter().sum::<f64>());
    let low = sums.clone().fold(f64::INFINITY, f64::min);
    let high = sums.clone().fold(low, f64::max);
    sums.map(|sum| BARS[((sum - low) / (high - low) * 7.0).round() as usize]).collect()
}
