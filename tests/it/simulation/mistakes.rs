//! Common mistakes get a warning, or an error with a remedy.

use lifl::stimulus::{Constant, Poisson, Routing};
use lifl::{
    Class, Distribution, Edge, Model, Module, NetworkBuilder, Neuron, Stimulus, Synapse, Weight,
};

use super::support::{FIRST, SECOND, assert_says, network_of};

fn warnings(network: &NetworkBuilder) -> Vec<String> {
    network.outline().unwrap().warnings().iter().map(ToString::to_string).collect()
}

fn with_edges(module: Module, edges: &[Edge]) -> NetworkBuilder {
    let mut network = network_of([module.name("V1")]);
    edges.iter().for_each(|edge| _ = network.add_edge(edge.clone()));
    network
}

#[test]
fn lif_neurons_with_equal_delays_from_both_classes_are_warned_of() {
    let lif = Neuron::new().lif(true);
    let module = |neuron| Module::new(10).excitatory(8).neuron(neuron);
    let from = |class| Edge::new(FIRST, FIRST).classes(class, Class::All).in_degree(5).delay(1.5);
    let [all, up, down] = [Class::All, Class::Excitatory, Class::Inhibitory].map(from);
    let spread = || all.clone().delay(Distribution::uniform(1.0, 2.0));
    let listed = |delay| {
        let synapses = [Synapse::new(0, 1, 0.1).delay(1.0), Synapse::new(9, 2, 0.1).delay(delay)];
        Edge::new(FIRST, FIRST).listed(synapses)
    };
    for (edges, is_mistake) in [
        (vec![all.clone()], true),
        (vec![up.clone(), down.clone()], true),
        (vec![up.clone(), up.clone().weight(Weight::fixed(0.1).inverted())], true),
        (vec![spread().delay_step(0.1)], true),
        (vec![spread().shortest_delay(1.5)], true),
        (vec![listed(1.0)], true),
        (vec![listed(1.1)], false),
        (vec![spread()], false),
        (vec![spread().shortest_delay(0.5)], false),
        (vec![up.clone()], false),
        (vec![up.clone(), down.clone().delay(0.8)], false),
        (vec![up.clone(), down.clone().in_degree(0)], false),
        (vec![all.clone().delay(0.0)], false),
    ] {
        let found = warnings(&with_edges(module(lif), &edges));
        assert_eq!(found.len(), usize::from(is_mistake), "{edges:?}");
        found.iter().for_each(|it| assert_says(it, &["V1", "equal delays", "sum_simultaneous"]));
        for neuron in [lif.sum_simultaneous(true), Neuron::new()] {
            assert!(warnings(&with_edges(module(neuron), &edges)).is_empty());
        }
    }
}

#[test]
fn listed_synapses_that_the_default_ratio_flips_are_warned_of() {
    let ring = || (0..3).map(|neuron| Synapse::new(neuron, (neuron + 1) % 3, 1.2));
    let module = || Module::new(3).listed(ring());
    let says = ["V1", "neuron 2 inhibitory", "1 of the listed", "`excitatory_ratio` to 1"];
    assert_says(&warnings(&with_edges(module(), &[]))[0], &says);
    let edge = Edge::new(FIRST, FIRST).listed(ring());
    assert_says(&warnings(&with_edges(Module::new(3), &[edge]))[0], &says);
    assert_says(warnings(&network_of(vec![module(); 3])).concat(), &["module 0, and 2 more"]);

    let chain = Module::new(3).listed(ring().take(2));
    let meant = [chain, module().excitatory(3), module().excitatory_ratio(0.8)];
    assert!(warnings(&network_of(meant)).is_empty());
}

#[test]
fn constant_sources_that_all_reach_every_neuron_are_warned_of() {
    let network = network_of([Module::new(100), Module::new(100)]);
    let outline = network.outline().unwrap();
    let model = Model::new(network)
        .stimulus(|| Stimulus::new(FIRST, Constant::new(1, 1.0)))
        .stimulus(|| Stimulus::new(FIRST, Constant::new(100, 1.0)).routing(Routing::OneEach))
        .stimulus(|| Stimulus::new(FIRST, Poisson::new(100, 1.0)));
    assert_eq!(model.warnings(&outline), []);
    let model = model.stimulus(|| Stimulus::new(SECOND, Constant::new(100, 1.0)));
    assert_says(&model.warnings(&outline)[0], &["stimulus 3", "module 1", "100 times", "bias"]);

    let model = Model::default_mode_network();
    assert_eq!(model.warnings(&model.network().outline().unwrap()), []);
}

#[test]
fn a_delay_inside_a_module_and_a_negative_weight_get_their_remedies() {
    let (module, edge) = (|| Module::new(3), || Edge::new(FIRST, FIRST));
    let delayed = module().listed([Synapse::new(0, 1, 1.0).delay(2.0)]);
    assert_says(
        network_of([delayed]).build().unwrap_err(),
        &["2.0", "edge from the module to itself"],
    );
    for network in [
        network_of([module().weight(-0.1)]),
        network_of([module().listed([Synapse::new(0, 1, -0.1)])]),
        with_edges(module(), &[edge().weight(Weight::gaussian(-0.1, 0.01))]),
        with_edges(module(), &[edge().weight(Distribution::uniform(-0.2, -0.1))]),
        with_edges(module(), &[edge().listed([Synapse::new(0, 1, -0.1)])]),
    ] {
        assert_says(network.build().unwrap_err(), &["weight", "inhibitory senders", "`inverted`"]);
    }
}

#[test]
fn numbers_in_the_units_of_other_simulators_are_warned_of() {
    let neuron = Neuron::leaky_integrate_and_fire(20.0);
    let module = |neuron| Module::new(10).neuron(neuron);
    let edge = |delay| [Edge::new(FIRST, FIRST).synapses(5).delay(delay)];
    for (network, parts) in [
        (with_edges(module(neuron.reset(-65.0)), &[]), ["V1", "reset is -65", "mV"]),
        (
            with_edges(module(neuron).initial_state(-65.0), &[]),
            ["V1", "initial state is -65", "mV"],
        ),
        (with_edges(module(neuron.bias(24.0)), &[]), ["V1", "bias of 24", "time constant"]),
        (
            with_edges(module(neuron).exponential_decays([0.02; 10]), &[]),
            ["V1", "0.02 ms", "seconds"],
        ),
        (with_edges(module(neuron), &edge(0.00055)), ["edge 0", "5.5e-4 ms", "in ms"]),
        (
            with_edges(module(neuron), &[]).conduction_speed(0.005),
            ["network", "0.005 m/s", "mm per ms"],
        ),
    ] {
        let found = warnings(&network);
        assert_eq!(found.len(), 1, "{found:?}");
        assert_says(&found[0], &parts);
    }
    let in_millivolts = neuron.threshold_constant(19.0).reset(-10.0).bias(1.2);
    assert!(warnings(&with_edges(module(in_millivolts), &edge(0.55))).is_empty());
    assert_says(with_edges(module(neuron.reset(10.0)), &[]).build().unwrap_err(), &["reset", "mV"]);
}

#[test]
fn a_model_that_nothing_drives_is_warned_of() {
    let is_warned = |model: &Model| {
        let found = model.warnings(&model.network().outline().unwrap());
        found.iter().any(|it| it.to_string().contains("add a stimulus or a bias"))
    };
    let model = |module| Model::new(network_of([module]));
    assert!(is_warned(&model(Module::new(10))));
    assert!(!is_warned(&model(Module::new(10)).stimulus(|| Stimulus::background(FIRST, 5.0))));
    assert!(!is_warned(&model(Module::new(10).biases(Distribution::uniform(0.0, 0.1)))));
    assert!(!is_warned(&model(Module::new(2).initial_states([0.0, 1.5]))));
}
