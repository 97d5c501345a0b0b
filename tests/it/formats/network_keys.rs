//! Connection rules, distributions and individual neurons in the model file.

use lifl::formats::model_file;
use lifl::{Class, Distribution, Edge, Model, Module, ModuleId, Network, Neuron, PerNeuron};

use super::support::{assert_refused, fingerprint};

const START: &str = "version = 1\n[[module]]\nneurons = 5\n";
const EDGE: &str = "[[edge]]\nfrom = 0\nto = 0\n";

#[track_caller]
fn assert_means(text: &str, module: Module, edge: Option<Edge>) {
    let (read, warnings) = model_file::parse(&format!("{START}{text}"), "m.toml").unwrap();
    let mut network = Network::builder();
    network.add_module(module);
    edge.into_iter().for_each(|edge| _ = network.add_edge(edge));
    assert_eq!(
        (fingerprint(&read), warnings),
        (fingerprint(&Model::new(network)), vec![]),
        "{text}"
    );
}

#[test]
fn an_edge_is_read_as_the_builder_makes_it() {
    let edge = || Edge::new(ModuleId::new(0), ModuleId::new(0));
    for (keys, edge) in [
        ("in_degree = 2\ndelay = 1.5", edge().in_degree(2).delay(1.5)),
        ("out_degree = 2\nrepeats = false", edge().out_degree(2).repeats(false)),
        (
            "probability = 0.5\nself_connections = false",
            edge().probability(0.5).self_connections(false),
        ),
        ("one_to_one = true\nall_to_all = false", edge().one_to_one()),
        ("all_to_all = true\n[defaults.edge]\nsynapses = 3", edge().all_to_all()),
        ("[defaults.edge]\nin_degree = 3\ndelay = 2", edge().in_degree(3).delay(2.0)),
    ] {
        assert_means(&format!("{EDGE}{keys}"), Module::new(5), Some(edge));
    }
}

#[test]
fn a_distribution_is_read_wherever_it_can_stand() {
    for (table, it) in [
        ("mean = 2, deviation = 0.1", Distribution::normal(2.0, 0.1)),
        (
            "distribution = 'normal', mean = 2, deviation = 1, min = 1, max = 4",
            Distribution::normal(2.0, 1.0).at_least(1.0).at_most(4.0),
        ),
        ("distribution = 'lognormal', mean = 2, deviation = 1", Distribution::lognormal(2.0, 1.0)),
        ("distribution = 'uniform', low = 1, high = 2", Distribution::uniform(1.0, 2.0)),
        ("mean = 2, shape = 3", Distribution::gamma(2.0, 3.0)),
    ] {
        let text = format!(
            "degree = 2\nweight = {{ {table}, inverted = true }}\ninitial_state = {{ {table} }}\n\
             neuron = {{ c = {{ {table} }}, exponential_decay = {{ {table} }} }}\n\
             inhibitory_neuron = {{ bias = {{ {table} }}, refractory = {{ {table} }} }}\n\
             {EDGE}synapses = 9\nweight = {{ {table} }}\ndelay = {{ {table} }}"
        );
        let inhibitory = || PerNeuron::of(Class::Inhibitory, it.clone());
        let module = Module::new(5).small_world(2, 0.0).weight(it.clone().inverted());
        let module = module.initial_distribution(it.clone()).threshold_constants(it.clone());
        let module = module.exponential_decays(it.clone()).biases(inhibitory());
        let edge = Edge::new(ModuleId::new(0), ModuleId::new(0)).synapses(9).weight(it.clone());
        assert_means(&text, module.refractory_periods(inhibitory()), Some(edge.delay(it.clone())));
    }
}

#[test]
fn a_list_covers_the_neurons_of_its_table() {
    let (all, module) = ("neuron.linear_decay = [1, 2, 3, 4, 5]\n", || Module::new(5));
    assert_means(all, module().linear_decays([1.0, 2.0, 3.0, 4.0, 5.0]), None);
    let text = format!("{all}inhibitory_neuron.linear_decay = [9]");
    assert_means(&text, module().linear_decays([1.0, 2.0, 3.0, 4.0, 9.0]), None);

    let text = "neuron.bias = [1, 2, 3, 4, 5]\ninhibitory_neuron.bias = 9";
    let module = module().neuron_of(Class::Inhibitory, Neuron::new().bias(9.0));
    assert_means(text, module.biases(PerNeuron::of(Class::Excitatory, [1.0, 2.0, 3.0, 4.0])), None);
}

#[test]
fn a_mistake_is_refused_on_its_line() {
    let edge = |keys| format!("{EDGE}{keys}");
    for (text, line, cause) in [
        (edge("in_degree = 2\nprobability = 0.1"), 8, "`in_degree` or `probability`, not both"),
        (edge("all_to_all = false\n[defaults.edge]\nall_to_all = true"), 4, "another rule"),
        (edge("all_to_all = 1"), 7, "true or false"),
        (edge("in_degree = 6\nrepeats = false"), 4, "at most 5"),
        (edge("synapses = []\nrepeats = false"), 8, "no effect on listed"),
        (edge("in_degree = 1\ndelay = -1"), 8, "at least 0"),
        (
            edge("in_degree = 1\ndelay = { distribution = 'lognorm' }"),
            8,
            "did you mean \"lognormal\"",
        ),
        (edge("in_degree = 1\ndelay = { low = 1 }"), 8, "needs the key `high`"),
        (edge("in_degree = 1\ndelay = { mean = 1, shape = 2, deviation = 1 }"), 8, "on a gamma"),
        (edge("in_degree = 1\nweight = -0.1"), 8, "`inverted`"),
        ("weight = { mean = -0.1 }".into(), 4, "`inverted`"),
        ("synapses = [[0, 1, -1]]".into(), 4, "`inverted`"),
        ("synapses = [[0, 1, 1, 2]]".into(), 2, "edge from the module to itself"),
        ("delay = 1.5".into(), 4, "`[[edge]]` from the module to itself"),
        ("in_degree = 2".into(), 4, "`[[edge]]` from the module to itself"),
        ("neuron.bias = [1, 2]".into(), 2, "5, one for each neuron"),
        ("neuron.refractory = [1, 2, -3, 4, 5]".into(), 4, "at least 0"),
        ("neuron.reset = { low = 0, high = 1 }".into(), 4, "can differ within a class"),
    ] {
        assert_refused(
            model_file::parse(&format!("{START}{text}"), "m.toml"),
            "m.toml",
            line,
            cause,
        );
    }
}
