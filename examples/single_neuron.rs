//! Three behaviours of one LIFL neuron, stepped by hand: spike latency, tonic spiking and class 1
//! excitability.

use lifl::{Cell, Neuron, ParameterError};

fn main() -> Result<(), ParameterError> {
    println!("Latency: the stronger a pulse, the sooner the spike");
    for step in [1.0, 1.05, 1.1, 1.25, 1.5, 2.0] {
        let mut cell = Cell::new(Neuron::new())?;
        cell.pulse(step)?;
        match cell.next_spike() {
            Some(time) => println!("  a pulse of {step:.2}: a spike after {time:4.1} ms"),
            None => println!("  a pulse of {step:.2}: no spike"),
        }
    }

    println!("\nTonic spiking: a steady current gives a steady train");
    println!("  spikes at {:.1?} ms", spikes(|_| 0.12, 200.0)?);

    println!("\nClass 1 excitability: on a ramp, the rate rises smoothly from zero");
    let ramp = |time: f64| 0.06 + 0.05 * time / 10_000.0;
    let train = spikes(ramp, 10_000.0)?;
    for start in (0..10).map(|second| f64::from(second) * 1_000.0) {
        let rate = train.iter().filter(|time| (start..start + 1_000.0).contains(time)).count();
        println!("  {:.4} per ms: {rate:2} Hz {}", ramp(start + 500.0), "#".repeat(rate));
    }
    Ok(())
}

/// The spikes until `stop` ms under a `current`, in state per ms, given as a pulse every 0.1 ms.
fn spikes(current: impl Fn(f64) -> f64, stop: f64) -> Result<Vec<f64>, ParameterError> {
    const STEP: f64 = 0.1;
    let mut cell = Cell::new(Neuron::new())?;
    let mut spikes = Vec::new();
    for time in (0..).map(|step| f64::from(step) * STEP).take_while(|&time| time < stop) {
        spikes.extend(cell.advance_to(time)?);
        cell.pulse(current(time) * STEP)?;
    }
    Ok(spikes)
}
