//! Rules of the user's own.

use lifl::learning::{Now, PlasticSynapse, Rule, Side, State, Trace, exp};
use lifl::sink::Recorder;
use lifl::{
    Edge, Engine, Length, Module, Network, ParameterError, RunError, Stdp, Stimulus, Synapse,
};

use super::{CELLS, MAX_WEIGHT, Pair, WEIGHT, assert_close, cells};

/// The paper's rule with its default parameters, from the equations in docs/model.md.
#[derive(Clone)]
struct Paper;

impl Paper {
    fn pair(synapse: &mut PlasticSynapse<Self>, lag: Option<f64>) {
        synapse.weight += match lag.filter(|lag| lag.abs() <= 90.0) {
            Some(lag @ 0.0..) => (synapse.max_weight - synapse.weight) * (0.01 * exp(-lag / 15.0)),
            Some(lag) => -synapse.weight * (0.05 * exp(lag / 30.0)),
            None => 0.0,
        };
    }
}

impl Rule for Paper {
    type Synapse = ();
    type Neuron = Option<f64>;

    fn note_spike(&self, last: &mut Option<f64>, _: Side, now: &Now) {
        *last = Some(now.time());
    }

    fn on_arrival(&self, synapse: &mut PlasticSynapse<Self>) {
        Self::pair(synapse, synapse.receiver.map(|spike| spike - synapse.now.time()));
    }

    fn on_spike(&self, synapse: &mut PlasticSynapse<Self>) {
        Self::pair(synapse, synapse.sender.map(|arrival| synapse.now.time() - arrival));
    }
}

/// The spikes of a module with a rule, and the final weights inside it and on an edge to itself.
fn outcome(module: Module) -> (Recorder, Vec<f64>) {
    let mut network = Network::builder().max_weight(0.2);
    network.add_module(module);
    let edge = Edge::new(CELLS, CELLS).synapses(2_000).weight(0.05);
    let edge = network.add_edge(edge.length(Length::gamma(20.0, 4.0)));
    let builder = Engine::builder(&network.build().unwrap());
    let mut engine =
        builder.stimulus(Stimulus::background(CELLS, 300.0).amplitude(0.4)).build().unwrap();
    let mut recorder = Recorder::new();
    engine.run_until(1_000.0, &mut recorder).unwrap();
    assert!(recorder.firings().len() > 1_000);
    let synapses = [engine.module_synapses(CELLS).unwrap(), engine.edge_synapses(edge).unwrap()];
    (recorder, synapses.concat().iter().map(|synapse| synapse.weight).collect())
}

#[test]
fn the_papers_rule_equals_one_written_on_the_trait() {
    let (built_in, custom) = (Module::new(100).stdp(Stdp::new()), Module::new(100).learning(Paper));
    assert!(outcome(built_in.clone()) == outcome(custom.clone()));

    // Inside a module the built-in one multiplies traces, which rounds otherwise than an `exp`. LIF
    // neurons fire at the times of their input, so the spikes do not magnify that.
    let wired =
        |module: Module| outcome(module.small_world(10, 0.5).neuron(lifl::Neuron::new().lif(true)));
    let (spikes, weights) = wired(built_in);
    for other in [custom, Module::new(100).learning((Stdp::new(), ()))].map(wired) {
        assert!(other.0 == spikes);
        other.1.iter().zip(&weights).for_each(|(&found, &expected)| assert_close(found, expected));
    }
    assert!(weights[..1_000].iter().all(|&weight| weight != 0.04));
}

/// Sets the weight and the scale of each arrival.
#[derive(Clone)]
struct Setting(f64, f64);

impl Rule for Setting {
    type Synapse = ();
    type Neuron = ();

    fn on_arrival(&self, synapse: &mut PlasticSynapse<Self>) {
        assert_eq!((synapse.to, synapse.max_weight), (1, MAX_WEIGHT));
        (synapse.weight, synapse.scale) = (self.0, synapse.scale * self.1);
    }

    fn check(&self, _: Option<f64>) -> Result<(), ParameterError> {
        if self.1 == 0.0 { Err(ParameterError::new("factor", self.1, "another")) } else { Ok(()) }
    }
}

#[test]
fn the_weight_is_cut_to_its_range_and_the_pulse_has_the_earlier_one() {
    for (weight, kept) in [(0.7, 0.7), (-1.0, 0.0), (f64::INFINITY, MAX_WEIGHT)] {
        for mut pair in Pair::both(cells().learning((Setting(0.1, 2.0), Setting(weight, 3.0)))) {
            assert_eq!(pair.run(&[10.0, 20.0], &[]), kept);
            assert_eq!(pair.pulses(), [6.0 * WEIGHT, 6.0 * kept]);
        }
    }
}

#[test]
fn an_inverted_synapse_stays_inverted_through_a_weight_of_zero() {
    let module =
        cells().learning(Setting(0.0, 1.0)).listed([Synapse::new(0, 1, WEIGHT).inverted()]);
    let mut pair = Pair::new(module, None);
    assert_eq!(pair.run(&[10.0], &[]), 0.0);
    assert!(pair.engine.module_synapses(CELLS).unwrap()[0].inverted);
}

#[test]
fn a_rule_checks_its_own_parameters() {
    let mut network = Network::builder();
    network.add_module(cells().name("V1").learning(Setting(1.0, 0.0)));
    let message = network.build().unwrap_err().to_string();
    assert_eq!(message, "module 0 (V1): factor is 0.0, but must be another");
}

#[test]
fn a_number_that_cannot_be_ends_the_run_with_the_rule_and_the_place() {
    for (rule, what, value) in
        [(Setting(f64::NAN, 1.0), "weight", "NaN"), (Setting(1.0, f64::INFINITY), "scale", "inf")]
    {
        let module = cells().name("V1").learning(rule);
        let undelayed = Pair::on_edge(module.clone(), |edge| edge.delay(0.0));
        for mut pair in Pair::both(module).into_iter().chain([Pair { delay: 0.0, ..undelayed }]) {
            pair.schedule(&[10.0], &[]);
            let message = pair.engine.run_until(20.0, &mut ()).unwrap_err().to_string();
            let expected = format!(
                "{what} of a synapse onto neuron 1 of module 0 (V1), as the learning rule Setting \
                 left it at 10 ms, is {value}, but must be"
            );
            assert!(message.starts_with(&expected), "{message}");
            assert!(matches!(pair.engine.run_until(30.0, &mut ()), Err(RunError::Broken)));
        }
    }
}

/// Reads more time constants than the engine keeps factors for.
#[derive(Clone)]
struct ManyTraces;

impl Rule for ManyTraces {
    type Synapse = ();
    type Neuron = [Trace; 9];

    fn note_spike(&self, traces: &mut [Trace; 9], _: Side, now: &Now) {
        traces.iter_mut().zip(1..).for_each(|(trace, tau)| trace.add(0.01, f64::from(tau), now));
    }

    fn on_spike(&self, synapse: &mut PlasticSynapse<Self>) {
        synapse.weight += synapse.sender.iter().map(|trace| trace.at(synapse.now)).sum::<f64>();
    }
}

#[test]
fn a_rule_can_have_any_number_of_time_constants() {
    let gain: f64 = (1..=9).map(|tau| 0.01 * (-3.0 / f64::from(tau)).exp()).sum();
    for mut pair in Pair::both(cells().learning(ManyTraces)) {
        assert_close(pair.run(&[10.0], &[13.0]), WEIGHT + gain);
    }
}

#[derive(Clone, Default)]
struct Unsaved(u32);

impl State for Unsaved {}

#[derive(Clone)]
struct Forgetful;

impl Rule for Forgetful {
    type Synapse = Unsaved;
    type Neuron = ();

    fn on_arrival(&self, synapse: &mut PlasticSynapse<Self>) {
        synapse.state.0 += 1;
        synapse.weight = 0.25 * f64::from(synapse.state.0);
    }
}

#[test]
fn a_state_that_cannot_be_saved_runs_but_has_no_snapshot() {
    for mut pair in Pair::both(cells().name("V1").learning(Forgetful)) {
        assert_eq!(pair.run(&[10.0, 20.0], &[]), 0.5);
        #[cfg(feature = "snapshot")]
        {
            let error = pair.engine.snapshot().unwrap_err();
            assert!(matches!(error, lifl::SnapshotError::UnsavedRule { .. }));
            let message = error.to_string();
            assert!(message.contains("rule Forgetful in module 0 (V1) cannot save"), "{message}");
        }
        assert_eq!(pair.run(&[30.0], &[]), 0.75);
    }
}

#[test]
#[cfg(feature = "run-directory")]
fn a_run_directory_with_checkpoints_refuses_such_a_state_before_it_begins() {
    let (folder, mut network) = (tempfile::tempdir().unwrap(), lifl::Network::builder());
    network.add_module(lifl::Module::new(5).small_world(2, 0.0).learning(Forgetful));
    let engine = || lifl::Engine::builder(&network.build().unwrap());
    let directory = || lifl::directory::RunDirectory::new(folder.path());
    let refusal = directory().checkpoint_every(5.0).prepare(engine(), 10.0).unwrap_err();
    assert!(refusal.to_string().contains("rule Forgetful in module 0 cannot save"), "{refusal}");
    assert!(directory().prepare(engine(), 10.0).unwrap().run(&mut ()).is_ok());
}

/// Has one name, whatever its state.
#[cfg(feature = "snapshot")]
#[derive(Clone)]
struct Keeping<S>(std::marker::PhantomData<fn() -> S>);

#[cfg(feature = "snapshot")]
impl<S: State> Rule for Keeping<S> {
    type Synapse = S;
    type Neuron = ();
}

#[cfg(feature = "snapshot")]
#[test]
fn a_rule_whose_state_has_changed_is_refused_on_resuming() {
    fn engine<S: State>() -> Engine {
        Pair::inside(cells().learning(Keeping::<S>(std::marker::PhantomData))).engine
    }
    let snapshot = engine::<(f64, bool)>().snapshot().unwrap();
    for other in [engine::<f64>(), engine::<Trace>()] {
        let message = Engine::builder(other.network()).resume(&snapshot).unwrap_err().to_string();
        assert!(message.contains("state of the learning rule Keeping is 3 numbers"), "{message}");
    }
}

#[test]
fn the_estimate_of_memory_counts_the_states_of_a_rule() {
    let memory = |module: Module| {
        let mut network = Network::builder();
        network.add_module(module.small_world(10, 0.5));
        network.add_edge(Edge::new(CELLS, CELLS).synapses(5_000).delay(1.0));
        network.outline().unwrap().memory()
    };
    let [small, large] = [Module::new(1_000).learning(()), Module::new(1_000).learning(ManyTraces)];
    // Both sides of each neuron, and the sender of each synapse of the edge.
    assert_eq!(memory(large) - memory(small), (2_000 + 5_000) * size_of::<[Trace; 9]>() as u64);
}
