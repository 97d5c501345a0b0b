//! Draws changes of every kind for a model. The tests of MPI share this file.

use std::sync::Arc;

use lifl::stimulus::{Constant, Poisson, Routing, Spike, StimulusId, VaryingPoisson, from_fn};
use lifl::{
    Change, Class, Distribution, Model, ModuleId, PerNeuron, SeededRng, Stimulus, Synapses,
};

pub(crate) type Timed = (f64, Arc<dyn Fn() -> Change + Send + Sync>);

/// So many changes before `stop`, in order of time.
pub(crate) fn random(model: &Model, seed: u64, count: usize, stop: f64) -> Vec<Timed> {
    let network = model.network().build().unwrap();
    let (outline, mut rng) = (network.outline(), SeededRng::new(seed));
    let mut probe = model.engine_on(&network).build().unwrap();
    let mut changes: Vec<Timed> = Vec::new();
    while changes.len() < count {
        let module = outline.modules().nth(rng.below(outline.modules().len())).unwrap();
        let edge = outline.edges().nth(rng.below(outline.edges().len())).unwrap();
        let (synapses, len) = match rng.below(4) {
            0 => (Synapses::All, 0),
            1 => (module.id().into(), module.synapse_count() as usize),
            _ => (edge.id.into(), edge.synapse_count),
        };
        let (module, size, edge) = (module.id(), module.size(), edge.id);
        let (kind, form, value) = (rng.below(17), rng.below(5), rng.uniform());
        let id = StimulusId::new(rng.below(probe.stimulus_count()));
        let make = move || match kind {
            0 => Change::states(module, Distribution::uniform(0.0, 1.3)),
            1 => Change::states(module, PerNeuron::of(Class::Inhibitory, 1.5 * value)),
            2 if form < 2 => Change::bias(module, 0.2 * value),
            2 => Change::bias(module, Distribution::normal(0.0, 0.1)),
            3 => Change::silent(module, true),
            4 | 5 => Change::silent(module, false),
            6 => Change::cut(edge, form < 3),
            7 => Change::weight(synapses, 0.2 * value),
            8 => Change::weights(synapses, (0..len).map(|it| 0.02 * value * (it % 17) as f64)),
            9 => Change::scale_weights(synapses, 0.5 + value),
            10 => Change::learning(synapses, form < 2),
            11 => Change::modulator(synapses, value),
            12 => Change::add_stimulus(stimulus(form, module, size)),
            13 => Change::replace_stimulus(id, stimulus(form, module, size)),
            14 => Change::end_stimulus(id),
            15 => Change::reset(),
            _ => Change::trial(form as u64),
        };
        // Not every kind fits every model.
        if probe.apply(make()).is_ok() {
            // Some share an instant with each other, and with input on a grid.
            let time = stop * (changes.len() as f64 + value) / count as f64;
            let last = changes.last().map_or(0.0, |last| last.0);
            changes.push(([last, time.floor().max(last), time][rng.below(3)], Arc::new(make)));
        }
    }
    changes
}

fn stimulus(form: usize, module: ModuleId, size: usize) -> Stimulus {
    let mut time = 0.0;
    // It cannot be saved, so a snapshot has to replay it.
    let custom = from_fn(size, move |rng| {
        time += 0.3 * rng.exponential();
        Some(Spike::new(time, rng.below(size)))
    });
    let ramp = VaryingPoisson::ramps(size, [(0.0, 50.0), (100.0, 600.0)]);
    let stimulus = match form {
        0 => Stimulus::background(module, 600.0),
        1 => Stimulus::new(module, Poisson::new(size, 500.0)),
        2 => Stimulus::new(module, Constant::new(size, 2.0)),
        3 => Stimulus::new(module, ramp),
        _ => Stimulus::new(module, custom),
    };
    stimulus.routing(Routing::OneEach).amplitude(0.45)
}

pub(crate) fn add(model: Model, changes: &[Timed]) -> Model {
    changes.iter().cloned().fold(model, |model, (time, make)| model.change_at(time, move || make()))
}
