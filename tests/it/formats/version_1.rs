//! Model files of version 1, which every release must read to the same models.

use std::path::Path;

use lifl::formats::model_file;
use lifl::stimulus::{Constant, Noise, Poisson, Routing, Spike, Stream};
use lifl::{
    Class, Decay, Edge, Length, Model, Module, ModuleId, Network, NetworkBuilder, Neuron, Stdp,
    Stimulus, Synapse, Weight,
};

use super::support::fingerprint;

fn read(name: &str) -> Model {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/formats/version_1");
    let (model, warnings) = model_file::read(folder.join(name)).unwrap();
    assert_eq!(warnings, []);
    model
}

fn network() -> NetworkBuilder {
    let cell = Neuron::new().decay(Decay::Exponential(20.0)).refractory(3.0);
    let sized = |size, name| Module::new(size).name(name).excitatory_ratio(0.75).neuron(cell);
    let wired = |size, name| sized(size, name).small_world(4, 0.25).weight(0.05);
    let curved = cell.latency_curve(2.0, 0.5).threshold_constant(0.05);

    let mut network =
        Network::builder().seed(42).conduction_speed(4.0).max_weight(2.0).strict(true);
    let a = network.add_module(wired(20, "A").initial_state(0.5));
    let b = network.add_module(wired(30, "B").stdp(Stdp::new()));
    let c = network.add_module(wired(20, "C").initial_state(0.5));
    let plastic = network.add_module(
        wired(20, "plastic")
            .initial_state(0.5)
            .excitatory(12)
            .amplitudes(0.9, -1.5)
            .max_weight(1.0)
            .weight_between(Class::Inhibitory, Class::Excitatory, 0.2)
            .neuron_of(Class::Excitatory, curved.burst(2, 1.5))
            .neuron_of(Class::Inhibitory, curved.decay(Decay::Linear(0.05)).lif(true))
            .stdp(Stdp::new().learning_rates(0.02, 0.03).time_constants(10.0, 20.0).timeout(4.0)),
    );
    let chain = [Synapse::new(0, 1, 1.2), Synapse::new(1, 2, 1.1)];
    let motif = network.add_module(sized(3, "motif").listed(chain).initial_states([0.1, 0.2, 0.3]));

    for (from, to, synapses, length) in [(a, b, 10, 10.0), (b, c, 20, 20.0), (c, a, 40, 30.0)] {
        let tract = Edge::new(from, to).synapses(synapses).classes(Class::All, Class::Inhibitory);
        network.add_edge(
            tract.weight(Weight::gaussian(0.1, 0.01)).length(Length::gamma(length, 30.0)),
        );
    }
    for (from, to) in [(a, plastic), (plastic, a)] {
        let edge = Edge::new(from, to).synapses(10).classes(Class::Excitatory, Class::Inhibitory);
        network
            .add_edge(edge.weight(Weight::fixed(0.3).inverted()).length(Length::gamma(40.0, 10.0)));
    }
    let listed = [Synapse::new(0, 1, 0.5), Synapse::new(2, 0, 0.25).delay(1.5).inverted()];
    network.add_edge(Edge::new(plastic, motif).listed(listed).length(20.0));
    network
}

fn stimuli() -> Vec<Stimulus> {
    let [a, b, c, plastic, motif] = [0, 1, 2, 3, 4].map(ModuleId::new);
    let usual = |stimulus: Stimulus| stimulus.routing(Routing::OneEach).amplitude(0.3);
    let background = [(a, 20), (b, 30), (c, 20), (plastic, 20), (motif, 3)]
        .map(|(module, size)| usual(Stimulus::new(module, Poisson::new(size, 200.0))));
    let on_grid = [a, b].map(|module| {
        usual(Stimulus::new(module, Poisson::new(5, 50.0).on_grid(0.1))).routing(Routing::Random(3))
    });
    let from_file = Stream::new(2, [Spike::new(12.5, 1), Spike::new(3.0, 0).scaled(2.0)]);
    let in_place =
        Stream::new(3, [Spike::new(5.0, 0), Spike::new(8.5, 2), Spike::new(3.0, 1).scaled(4.0)]);
    let others = [
        Stimulus::new(c, Constant::new(1, 7.0)).amplitude(-0.1).start(50.0).end(250.0),
        usual(Stimulus::new(plastic, Noise::new(20, 25.0))).routing(Routing::Strided(2)),
        usual(Stimulus::new(motif, from_file)).routing(Routing::Listed(vec![vec![0], vec![1, 2]])),
        usual(Stimulus::new(motif, in_place)),
    ];
    background.into_iter().chain(on_grid).chain(others).collect()
}

#[test]
fn every_key_means_what_its_builder_does() {
    let model = read("model.toml");
    assert_eq!((model.network(), model.stop()), (&network(), 300.0));
    let expected = Model::new(network()).signal_bin(2.0).engine().unwrap().stimuli(stimuli());
    assert_eq!(fingerprint(&model), expected.build().unwrap().fingerprint());
}

#[test]
fn a_connectome_is_read_by_its_path() {
    let outline = read("from_archive.toml").network().outline().unwrap();
    let edges: Vec<_> = outline
        .edges()
        .map(|edge| (edge.from.index(), edge.to.index(), edge.synapse_count))
        .collect();
    assert_eq!(edges, [(0, 1, 12), (1, 2, 24), (2, 0, 48)]);
}

#[test]
fn a_list_wires_the_whole_network() {
    let mut network = Network::builder();
    let from = network.add_module(Module::new(2).listed([Synapse::new(0, 1, 0.5)]));
    let to = network.add_module(Module::new(3).listed([]));
    network.add_edge(Edge::new(from, to).listed([Synapse::new(1, 2, 0.25).delay(10.0).inverted()]));
    assert_eq!(read("from_weights.toml").network(), &network);
}
