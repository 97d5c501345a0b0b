//! The reference must itself give the firings of the conformance cases.

use std::path::Path;

use lifl::sink::Sender;

use super::{Address, Circuit, External, Link, Population, Soma, Variant, simulate};
use super::{Learning, Pairs, Rules};
use crate::conformance::case::{self, Row};

impl Row {
    fn number(&self, column: &str) -> f64 {
        self.get(column).unwrap()
    }

    fn address(&self, prefix: &str) -> Address {
        let index = |column| self.get(&format!("{prefix}{column}")).unwrap();
        (index("module"), index("neuron"))
    }
}

fn table(folder: &Path, name: &str) -> Vec<Row> {
    case::read(&folder.join(name)).unwrap()
}

fn population(row: &Row) -> Population {
    let soma = |decay| Soma {
        a: row.number("a"),
        b: row.number("b"),
        c: row.number("c"),
        lif: row.text("model") == "lif",
        exponential: row.text("decay") == "exponential",
        decay: row.number(decay),
        refractory: row.number("refractory"),
        burst: row.number("burst") as usize,
        burst_interval: row.number("burst_interval"),
        reset: 0.0,
        floor: 0.0,
        bias: 0.0,
        sums: false,
    };
    let learns = !row.text("eta_plus").is_empty();
    let learning = learns.then(|| {
        Learning::Stdp(Pairs {
            eta: [row.number("eta_plus"), row.number("eta_minus")],
            tau: [row.number("tau_plus"), row.number("tau_minus")],
            timeout: row.number("timeout"),
            hard: false,
            all: false,
        })
    });
    Population {
        initial: vec![0.0; row.number("neurons") as usize],
        excitatory: row.number("excitatory") as usize,
        own_somas: Vec::new(),
        somas: [soma("decay_exc"), soma("decay_inh")],
        amplitudes: [row.number("amplitude_exc"), row.number("amplitude_inh")],
        rules: [Rules { learning, short_term: None }; 2],
        max_weight: if learns { row.number("w_max") } else { f64::INFINITY },
    }
}

fn circuit(folder: &Path) -> Circuit {
    let mut populations: Vec<_> = table(folder, "modules.csv").iter().map(population).collect();
    for row in table(folder, "initial.csv") {
        let (module, neuron) = row.address("");
        populations[module].initial[neuron] = row.number("state");
    }
    let link = |row: &Row| Link {
        from: row.address("from_"),
        to: row.address("to_"),
        weight: row.number("weight"),
        delay: row.number("delay"),
        inverted: false,
        overrides: Default::default(),
    };
    let external = |row: &Row| External {
        time: row.number("time"),
        to: row.address(""),
        amplitude: row.number("amplitude"),
        sender: Sender::Injection,
    };
    let links = table(folder, "synapses.csv").iter().map(link).collect();
    let externals = table(folder, "input.csv").iter().map(external).collect();
    Circuit { populations, links, externals, changes: Vec::new(), signal_bin: 1.0 }
}

#[test]
fn the_reference_gives_the_expected_firings() {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/conformance");
    for folder in cases.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let trace = simulate(&circuit(&folder), case::STOP, usize::MAX, Variant::Exact).unwrap();
        let mut spikes = trace.spikes;
        spikes.sort_by_key(|&(time, neuron)| (time.to_bits(), neuron));
        let expected = table(&folder, "expected.csv");
        assert_eq!(spikes.len(), expected.len(), "{folder:?}");
        for ((time, neuron), row) in spikes.into_iter().zip(expected) {
            assert_eq!(neuron, row.address(""), "{folder:?} at {time}");
            assert!((time - row.number("time")).abs() < 1e-6, "{folder:?} at {time}");
        }
    }
}
