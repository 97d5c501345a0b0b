//! Every bad parameter is refused with its place, its value and what is allowed.

use lifl::stimulus::{Constant, Noise, Poisson, Routing, Stream};
use lifl::{BuildError, Class, Decay, Edge, EdgeId, Engine, Length, Module, ModuleId, Neuron};
use lifl::{NetworkBuilder, Stdp, Stimulus, Synapse, Weight};

use super::support::{FIRST, SECOND, assert_says, engine_of, network_of};

const NAN: f64 = f64::NAN;
const FROM_0: &str = "from 0.0 to 1e30";
const ABOVE_0: &str = "above 0";
const SHARE: &str = "from 0.0 to 1.0";
const SIGNED: &str = "from -1e30 to 1e30";

fn ten() -> Module {
    Module::new(10)
}

fn ending_in(module: Module) -> NetworkBuilder {
    network_of([ten(), module.name("V1")])
}

#[track_caller]
fn assert_refused<T>(built: Result<T, BuildError>, place: &str, says: &str, allowed: &str) {
    let Err(error) = built else { panic!("accepted, though {says}") };
    assert_says(error, &[&format!("{place}: "), &format!("{says}, but must be"), allowed]);
}

#[test]
fn bad_neurons() {
    let cell = Neuron::new();
    for (neuron, says, allowed) in [
        (cell.latency_curve(0.0, 0.0), "constant a is 0.0", ABOVE_0),
        (cell.latency_curve(1.0, -1.0), "constant b is -1.0", FROM_0),
        (cell.threshold_constant(0.0), "constant c is 0.0", "from 1e-12"),
        (cell.latency_curve(1.0, 25.0), "constant c is 0.04", "below a/b = 0.04"),
        (cell.decay(Decay::Linear(-0.1)), "linear decay (per ms) is -0.1", FROM_0),
        (cell.decay(Decay::Exponential(0.0)), "exponential decay (ms) is 0.0", ABOVE_0),
        (cell.refractory(NAN), "refractory period (ms) is NaN", FROM_0),
        (cell.burst(0, 1.0), "burst size is 0", "from 1 to 10000"),
        (cell.burst(2, 0.0), "burst interval (ms) is 0.0", ABOVE_0),
    ] {
        assert_refused(ending_in(ten().neuron(neuron)).build(), "module 1 (V1)", says, allowed);
    }
}

#[test]
fn bad_modules() {
    let learning = |rule| ten().max_weight(1.0).stdp(rule);
    let one = |synapse| ten().max_weight(2.0).listed([synapse]);
    let restless = Neuron::new().refractory(-1.0);
    for (module, says, allowed) in [
        (Module::new(0), "number of neurons is 0", "from 1 to"),
        (ten().excitatory_ratio(80.0), "ratio is 80.0", SHARE),
        (ten().excitatory(11), "excitatory neurons is 11", "from 0 to 10"),
        (ten().neuron_of(Class::Inhibitory, restless), "inhibitory neurons is -1.0", FROM_0),
        (ten().amplitudes(f64::INFINITY, 1.0), "excitatory amplitude is inf", SIGNED),
        (ten().amplitudes(1.0, NAN), "inhibitory amplitude is NaN", SIGNED),
        (ten().small_world(3, 0.5), "degree k is 3", "even"),
        (ten().small_world(10, 0.5), "degree k is 10", "below the module's 10"),
        (ten().small_world(4, 1.5), "rewiring probability is 1.5", SHARE),
        (ten().weight(-0.1), "mean weight is -0.1", FROM_0),
        (ten().weight(Weight::gaussian(1.0, -2.0)), "deviation is -2.0", FROM_0),
        (ten().max_weight(0.0), "maximum weight is 0.0", ABOVE_0),
        (ten().stdp(Stdp::new()), "maximum weight is not set", "STDP"),
        (learning(Stdp::new().learning_rates(2.0, 0.0)), "eta_plus is 2.0", SHARE),
        (learning(Stdp::new().learning_rates(0.0, -1.0)), "eta_minus is -1.0", SHARE),
        (learning(Stdp::new().time_constants(0.0, 1.0)), "tau_plus (ms) is 0.0", ABOVE_0),
        (learning(Stdp::new().time_constants(1.0, NAN)), "tau_minus (ms) is NaN", ABOVE_0),
        (learning(Stdp::new().timeout(-3.0)), "timeout is -3.0", FROM_0),
        (one(Synapse::new(10, 0, 1.0)), "sending neuron of listed synapse 0 is 10", "0 to 9"),
        (one(Synapse::new(0, 12, 1.0)), "receiving neuron of listed synapse 0 is 12", "0 to 9"),
        (one(Synapse::new(0, 1, 3.0)), "weight of listed synapse 0 is 3.0", "0.0 to 2.0"),
        (one(Synapse::new(0, 1, 1.0).delay(4.0)), "delay (ms) of listed synapse 0 is 4.0", "0"),
        (ten().listed([]).weight(1.0), "weight is set", "listed"),
        (ten().initial_state(-0.5), "initial state is -0.5", FROM_0),
        (ten().initial_states([0.0; 9]), "initial states is 9", "10, one for each"),
        (Module::new(2).initial_states([0.0, NAN]), "state of neuron 1 is NaN", FROM_0),
    ] {
        assert_refused(ending_in(module).build(), "module 1 (V1)", says, allowed);
    }
}

#[test]
fn bad_edges() {
    let edge = || Edge::new(FIRST, SECOND);
    for (edge, says, allowed) in [
        (edge().length(-1.0), "length (mm) is -1.0", FROM_0),
        (edge().length(Length::gamma(5.0, 0.0)), "gamma shape is 0.0", "from 1e-6"),
        (edge().weight(NAN), "mean weight is NaN", FROM_0),
        (edge().classes(Class::All, Class::Inhibitory), "class is Inhibitory", "has neurons"),
        (edge().listed([Synapse::new(0, 1, 1.0)]), "neuron of listed synapse 0 is 1", "0 to 0"),
        (edge().listed([Synapse::new(0, 0, 1.0).delay(-1.0)]), "synapse 0 is -1.0", FROM_0),
    ] {
        let mut network = ending_in(Module::new(1));
        network.add_edge(edge);
        assert_refused(network.build(), "edge 0, from module 0 to module 1 (V1)", says, allowed);
    }
    let mut network = network_of([ten()]);
    network.add_edge(edge());
    assert_refused(network.build(), "to module 1", "receiving module is 1", "from 0 to 0");
}

#[test]
fn bad_networks_and_engines() {
    for (network, says, allowed) in [
        (network_of([]), "number of modules is 0", "from 1"),
        (ending_in(ten()).conduction_speed(0.0), "speed (m/s) is 0.0", "from 1e-12"),
        (ending_in(ten()).max_weight(-1.0), "maximum weight is -1.0", ABOVE_0),
        (ending_in(ten()).threads(0), "threads is 0", "from 1 to 1024"),
    ] {
        assert_refused(network.build(), "network", says, allowed);
    }
    let engine = || Engine::builder(&ending_in(ten()).build().unwrap());
    for (engine, says, allowed) in [
        (engine().threads(1_025), "threads is 1025", "from 1 to 1024"),
        (engine().signal_bin(0.0), "signal bin (ms) is 0.0", "from 0.001"),
        (engine().max_rate(NAN), "rate (Hz) is NaN", ABOVE_0),
    ] {
        assert_refused(engine.build(), "engine", says, allowed);
    }
}

#[test]
fn bad_stimuli() {
    let good = || Stimulus::new(SECOND, Constant::new(1, 1.0));
    let on_grid = |rate, step| Stimulus::new(SECOND, Poisson::new(1, rate).on_grid(step));
    let stream = |spike: (f64, usize)| Stimulus::new(SECOND, Stream::new(2, [(1.0, 0), spike]));
    let network = ending_in(ten()).build().unwrap();
    for (stimulus, says, allowed) in [
        (good().amplitude(NAN), "amplitude is NaN", SIGNED),
        (good().start(-1.0), "start (ms) is -1.0", "from 0.0"),
        (good().start(5.0).end(4.0), "end (ms) is 4.0", "from 5.0"),
        (good().routing(Routing::Random(11)), "targets per source is 11", "from 0 to 10"),
        (good().routing(Routing::Listed(vec![])), "target lists is 0", "1, one for each"),
        (good().routing(Routing::Listed(vec![vec![10]])), "of source 0 is 10", "from 0 to 9"),
        (Stimulus::new(SECOND, Constant::new(1, 0.0)), "interval (ms) is 0.0", "from 1e-6"),
        (Stimulus::new(SECOND, Noise::new(1, -1.0)), "interval (ms) is -1.0", "from 1e-6"),
        (Stimulus::new(SECOND, Poisson::new(1, -5.0)), "rate (Hz) is -5.0", "from 0.0"),
        (on_grid(2_000.0, 1.0), "rate (Hz) is 2000.0", "to 1000.0"),
        (on_grid(1.0, 0.0), "step (ms) is 0.0", "from 1e-6"),
        (stream((-1.0, 0)), "time (ms) is -1.0", "at least 0.0"),
        (stream((NAN, 0)), "time (ms) is NaN", "at least 0.0"),
        (stream((9.0, 2)), "source of the spike at 9.0 ms is 2", "from 0 to 1"),
    ] {
        let built = Engine::builder(&network).stimuli([good(), stimulus]).build();
        assert_says(built.as_ref().unwrap_err(), &["stimulus 1 ("]);
        assert_refused(built, "on module 1 (V1)", says, allowed);
    }
    let nowhere = Stimulus::new(ModuleId::new(2), Constant::new(1, 1.0));
    let built = Engine::builder(&network).stimulus(nowhere).build();
    assert_refused(built, "stimulus 0 (Constant) on module 2", "module is 2", "from 0 to 1");
}

#[test]
fn bad_calls_leave_the_engine_as_it_was() {
    let mut engine = engine_of(&network_of([ten()]), []);
    engine.run_until(5.0, &mut ()).unwrap();
    for stop in [4.0, NAN, f64::INFINITY] {
        let error = engine.run_until(stop, &mut ()).unwrap_err();
        assert_says(error, &[&format!("is {stop:?}"), "from 5.0"]);
    }
    for (error, says) in [
        (engine.inject(4.0, FIRST, 0, 1.0).err(), "time (ms) is 4.0"),
        (engine.inject(6.0, SECOND, 0, 1.0).err(), "module is 1"),
        (engine.inject(6.0, FIRST, 10, 1.0).err(), "neuron is 10"),
        (engine.inject(6.0, FIRST, 0, NAN).err(), "amplitude is NaN"),
        (engine.states(SECOND).err(), "module is 1"),
        (engine.module_synapses(SECOND).err(), "module is 1"),
        (engine.edge_synapses(EdgeId::new(0)).err(), "edge is 0"),
    ] {
        assert_says(error.unwrap(), &[says, "must be"]);
    }
    engine.run_until(10.0, &mut ()).unwrap();
    assert_eq!(engine.counts().pulses_sent, 0);
}

#[test]
fn networks_beyond_the_index_types() {
    let many = network_of(vec![Module::new(1 << 31); 2]);
    assert_refused(many.build(), "network", "neurons is 4294967296", "at most 4294967295");
    let dense = ending_in(Module::new(1_000_000).small_world(10_000, 0.5));
    assert_refused(dense.build(), "(V1)", "synapses is 10000000000", "at most 4294967295");
    let mut thick = ending_in(ten());
    thick.add_edge(Edge::new(FIRST, SECOND).synapses(1 << 31).length(Length::gamma(5.0, 2.0)));
    assert_refused(thick.build(), "module 0", "synapses is 2147483648", "at most 1073741824");
}
