//! Potjans and Diesmann (2014): the four layers under 1 mm² of cortex, here with delta synapses.
//! Its arguments are the scale, 0.1 by default, and the seed. It writes microcircuit.svg.

use lifl::report::Plot;
use lifl::sink::{RateCounter, Recorder};
use lifl::{Distribution, Edge, Engine, Module, ModuleId, Network, Neuron, Stimulus};

const NAMES: [&str; 8] = ["L2/3E", "L2/3I", "L4E", "L4I", "L5E", "L5I", "L6E", "L6I"];
const SIZES: [f64; 8] = [20683.0, 5834.0, 21915.0, 5479.0, 4850.0, 1065.0, 14395.0, 2948.0];
/// The external inputs of each neuron, which fire at 8 Hz.
const INPUTS: [f64; 8] = [1600.0, 1500.0, 2100.0, 1900.0, 2000.0, 1900.0, 2900.0, 2100.0];
/// The rates of the original model at full scale, in Hz.
const FULL_RATES: [f64; 8] = [0.971, 2.868, 4.746, 5.396, 8.142, 9.078, 0.991, 7.523];
/// A row for each receiving population.
const PROBABILITIES: [[f64; 8]; 8] = [
    [0.1009, 0.1689, 0.0437, 0.0818, 0.0323, 0.0, 0.0076, 0.0],
    [0.1346, 0.1371, 0.0316, 0.0515, 0.0755, 0.0, 0.0042, 0.0],
    [0.0077, 0.0059, 0.0497, 0.135, 0.0067, 0.0003, 0.0453, 0.0],
    [0.0691, 0.0029, 0.0794, 0.1597, 0.0033, 0.0, 0.1057, 0.0],
    [0.1004, 0.0622, 0.0505, 0.0057, 0.0831, 0.3726, 0.0204, 0.0],
    [0.0548, 0.0269, 0.0257, 0.0022, 0.06, 0.3158, 0.0086, 0.0],
    [0.0156, 0.0066, 0.0211, 0.0166, 0.0572, 0.0197, 0.0396, 0.2252],
    [0.0364, 0.001, 0.0034, 0.0005, 0.0277, 0.008, 0.0658, 0.1443],
];
/// The charge of the original synapse (87.8 pA for 0.5 ms, on 250 pF), over a threshold of 15 mV.
const FULL_WEIGHT: f64 = 0.1756 / 15.0;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let scale = arguments.next().map_or(Some(0.1), |text| text.parse::<f64>().ok());
    let scale = scale.filter(|&scale| scale > 0.0).ok_or("the scale must be a number above 0")?;
    let seed = arguments.next().map_or(Ok(1), |text| text.parse());
    let mut builder = Network::builder().seed(seed.map_err(|error| format!("the seed: {error}"))?);

    let neuron = Neuron::leaky_integrate_and_fire(10.0).refractory(2.0);
    // With fewer inputs, stronger weights keep the variance of their sum, and a bias its mean.
    let weight = FULL_WEIGHT / scale.sqrt();
    let mut inputs = Vec::new();
    for (to, name) in NAMES.into_iter().enumerate() {
        let mut drive_hz = 8.0 * INPUTS[to];
        inputs.push(Stimulus::background(ModuleId::new(to), drive_hz * scale).amplitude(weight));
        for (from, probability) in PROBABILITIES[to].into_iter().enumerate() {
            let degree = -(1.0 - probability).ln() * SIZES[from];
            let (amplitude, delay) = if from % 2 == 0 { (1.0, 1.5) } else { (-4.0, 0.75) };
            let gain = if (NAMES[from], name) == ("L4E", "L2/3E") { 2.0 } else { 1.0 };
            drive_hz += amplitude * gain * degree * FULL_RATES[from];
            let edge = Edge::new(ModuleId::new(from), ModuleId::new(to))
                .synapses((degree * SIZES[to] * scale * scale).round() as usize)
                .weight(Distribution::normal(gain * weight, 0.1 * gain * weight))
                .delay(Distribution::normal(delay, delay / 2.0).at_least(0.1));
            builder.add_edge(edge.delay_step(0.1));
        }
        let bias = (1.0 - scale.sqrt()) * FULL_WEIGHT * drive_hz / 1_000.0;
        let module = Module::new((SIZES[to] * scale).round().max(1.0) as usize).name(name);
        let module = module.excitatory_ratio(f64::from(to % 2 == 0)).amplitudes(1.0, -4.0);
        builder.add_module(module.neuron(neuron.bias(bias)));
    }
    let network = builder.build()?;

    let mut engine = Engine::builder(&network).stimuli(inputs).build()?;
    let (mut rates, mut recorder) = (RateCounter::new(), Recorder::new());
    engine.run_until(200.0, &mut ())?;
    engine.run_until(2_200.0, &mut (&mut rates, &mut recorder))?;
    for (index, name) in NAMES.into_iter().enumerate() {
        println!("{name:6} {:6.2} Hz", rates.rate(ModuleId::new(index)));
    }
    let raster = Plot::raster(&network, &recorder, 1_800.0..2_200.0)?;
    Ok(raster.title(format!("The microcircuit at a scale of {scale}")).save("microcircuit.svg")?)
}
