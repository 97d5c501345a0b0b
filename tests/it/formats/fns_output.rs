//! FNS's output files, on a network whose events are worked out by hand.

use std::collections::BTreeMap;
use std::fs;

use lifl::formats::fns::Output;
use lifl::formats::read_spikes;
use lifl::stimulus::{Routing, Spike, Stream};
use lifl::{Decay, Edge, Engine, Module, ModuleId, Network, Neuron, Stimulus, Synapse};

use super::support::Folder;

/// An input at 1 ms fires the inhibitory neuron 0-1 at 3 ms, and one at 4 ms finds it refractory.
/// Its pulse reaches neuron 1-0 at 5.5 ms, whose sum falls below 0.
fn engine() -> Engine {
    let cell = Neuron::new().decay(Decay::Linear(0.0));
    let mut network = Network::builder();
    let from = network.add_module(Module::new(2).excitatory(1).neuron(cell).initial_state(0.0));
    let to = network.add_module(Module::new(1).neuron(cell).initial_state(0.25));
    network.add_edge(Edge::new(from, to).listed([Synapse::new(1, 0, 0.5).delay(2.5)]));
    let input = Stimulus::new(from, Stream::new(2, [(1.0, 1), (4.0, 1)]));
    let engine = Engine::builder(&network.build().unwrap());
    engine.stimulus(input.routing(Routing::OneEach).amplitude(1.5)).build().unwrap()
}

fn run(output: &Output, folder: &Folder) -> BTreeMap<String, String> {
    let mut engine = engine();
    let mut files = output.create(folder.path(), engine.network()).unwrap();
    engine.run_until(10.0, &mut files).unwrap();
    let named = files.paths().map(|path| {
        let name = path.strip_prefix(folder.path().join("output")).unwrap();
        (name.display().to_string(), fs::read_to_string(path).unwrap())
    });
    named.collect()
}

#[test]
fn the_full_matlab_and_gephi_files_have_the_rows_of_fns() {
    let files = run(&Output::new().matlab(true).gephi(true), &Folder::new());
    assert_eq!(files.len(), 5);
    assert_eq!(
        files["all_nodes_001_firing.csv"],
        "Firing Time, Firing Node, Firing Neuron, Neuron Type, External Source\n\
         1, 0, 3, inhibitory, true\n3, 0, 1, inhibitory, false\n4, 0, 3, inhibitory, true\n"
    );
    assert_eq!(
        files["all_nodes_001_burning.csv"],
        "Burning Time, Firing Node, Firing Neuron, Burning Node, Burning Neuron, External Source, \
         From Internal State, To Internal State, Step in State, Post Synaptic Weight, \
         Pre Synaptic Weight, Instant to Fire, (Afferent) Firing Time\n\
         1, 0, 3, 0, 1, true, 0, 1.5, 1.5, 1, 1.5, 3, 1\n\
         4, 0, 3, 0, 1, true, refr, refr, refr, 1, 1.5, -1, 4\n\
         5.5, 0, 1, 1, 0, false, 0.25, -0.25, -0.5, 0.5, -1, -1, 3\n"
    );
    assert_eq!(
        files["all_nodes_001_firing_matlab.csv"],
        "1, 0, 3, 0, 1\n3, 0, 1, 0, 0\n4, 0, 3, 0, 1\n"
    );
    assert_eq!(
        files["all_nodes_001_burning_matlab.csv"],
        "1, 0, 3, 0, 1, 1, 0, 1.5, 1.5, 1, 1.5, 3, 1\n\
         4, 0, 3, 0, 1, 1, 0, 0, 0, 1, 1.5, -1, 4\n\
         5.5, 0, 1, 1, 0, 0, 0.25, -0.25, -0.5, 0.5, -1, -1, 3\n"
    );
    assert_eq!(files["all_nodes_001_burning_gephi.csv"], "Firing, Burning\n0-1, 1-0\n");
}

#[test]
fn the_reduced_files_replace_the_full_ones() {
    let full = run(&Output::new(), &Folder::new());
    for (output, suffix) in [
        (Output::new().reduced(true), 'r'),
        (Output::new().reduced(true).super_reduced(true), 'r'),
        (Output::new().super_reduced(true), 'R'),
    ] {
        let header = |events| {
            let header = full[&format!("all_nodes_001_{events}.csv")].split_inclusive('\n').next();
            header.filter(|_| suffix == 'R').unwrap_or_default().to_owned()
        };
        let files = run(&output, &Folder::new());
        assert_eq!(files.len(), 2);
        assert_eq!(
            files[&format!("all_nodes_001_firing_{suffix}.csv")],
            header("firing") + "1, 0, 3, 1\n3, 0, 1, 0\n4, 0, 3, 1\n"
        );
        assert_eq!(
            files[&format!("all_nodes_001_burning_{suffix}.csv")],
            header("burning") + "1, 0, 1, 1.5\n4, 0, 1, 0\n5.5, 1, 0, -0.25\n"
        );
    }
}

#[test]
fn every_form_of_the_firing_file_plays_back_its_neurons() {
    let folder = Folder::new();
    let forms = [
        Output::new().matlab(true),
        Output::new().reduced(true),
        Output::new().super_reduced(true),
    ];
    let files: Vec<_> = forms.iter().flat_map(|output| run(output, &folder)).collect();
    assert_eq!(files.len(), 8);
    for (name, text) in files {
        let spikes = read_spikes(folder.write(&name, &text));
        if name.contains("firing") {
            assert_eq!(spikes, Ok(vec![Spike::new(3.0, 1)]), "{name}");
            assert_eq!(read_spikes(folder.write("renamed.csv", text)), spikes, "{name}");
        } else {
            assert!(spikes.is_err(), "{name}");
        }
    }
}

#[test]
fn each_run_takes_the_next_free_number_of_its_nodes() {
    let folder = Folder::new();
    let earlier = folder.write("output/nodes_1_001_burning_matlab.csv", "kept");
    let second = Output::new().nodes([ModuleId::new(1)]).reduced(true);
    for number in ["002", "003"] {
        let files = run(&second, &folder);
        assert_eq!(files[&format!("nodes_1_{number}_firing_r.csv")], "");
        assert_eq!(files[&format!("nodes_1_{number}_burning_r.csv")], "5.5, 1, 0, -0.25\n");
    }
    assert!(
        run(&Output::new().nodes([0, 1].map(ModuleId::new)), &folder)
            .contains_key("nodes_0-1_001_firing.csv")
    );
    assert_eq!(fs::read_to_string(earlier).unwrap(), "kept");
}

#[test]
fn an_unknown_node_is_refused_before_any_file_is_made() {
    let folder = Folder::new();
    let error = Output::new()
        .nodes([ModuleId::new(2)])
        .create(folder.path(), engine().network())
        .unwrap_err();
    assert!(error.message().contains("is 2, but must be from 0 to 1"), "{error}");
    assert!(!folder.path().join("output").exists());
}
