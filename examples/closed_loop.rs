//! A closed loop: a controller measures a module's rate and injects pulses to hold it at a target,
//! also after a second input sets in.

use lifl::sink::RateCounter;
use lifl::stimulus::{Poisson, Routing};
use lifl::{Engine, Module, Network, Stimulus};

const NEURONS: usize = 400;
const TARGET_HZ: f64 = 20.0;
const CYCLE_MS: u32 = 200;
const GAIN: f64 = 0.001;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut network = Network::builder();
    let cortex = network.add_module(Module::new(NEURONS).small_world(10, 0.5));
    let input = |rate| {
        Stimulus::new(cortex, Poisson::new(NEURONS, rate)).routing(Routing::OneEach).amplitude(0.3)
    };
    let stimuli = [input(150.0), input(150.0).start(2_000.0)];
    let mut engine = Engine::builder(&network.build()?).stimuli(stimuli).build()?;

    println!("The target is {TARGET_HZ} Hz, and the input doubles at 2000 ms");
    let mut current = 0.0;
    for _ in 0..20 {
        let now = engine.time();
        for time in (0..CYCLE_MS).map(|ms| now + f64::from(ms)) {
            (0..NEURONS).try_for_each(|neuron| engine.inject(time, cortex, neuron, current))?;
        }
        let mut rates = RateCounter::new();
        engine.run_until(now + f64::from(CYCLE_MS), &mut rates)?;

        let rate = rates.rate(cortex);
        let bar = "#".repeat(rate.round() as usize);
        println!("{now:4} ms  current {current:+.3} per ms  {rate:4.1} Hz {bar}");
        current += GAIN * (TARGET_HZ - rate);
    }
    Ok(())
}
