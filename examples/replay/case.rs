//! Reads the four tables of a conformance case into an engine.

use std::collections::{BTreeMap, HashMap};
use std::error::Error;
use std::path::Path;
use std::str::FromStr;

use lifl::stimulus::{Generator, Routing, Spike};
use lifl::{Class, Decay, Edge, Engine, EngineBuilder, Module, ModuleId, Network, Neuron};
use lifl::{SeededRng, Stdp, Stimulus, Synapse};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Every case runs for this long, in ms.
pub(crate) const STOP: f64 = 400.0;

/// A custom generator with a source for each neuron, which plays back recorded pulses.
struct Playback {
    neurons: usize,
    pulses: std::vec::IntoIter<Spike>,
}

impl Generator for Playback {
    fn sources(&self) -> usize {
        self.neurons
    }

    fn next_spike(&mut self, _: &mut SeededRng) -> Option<Spike> {
        self.pulses.next()
    }
}

pub(crate) fn load(folder: &Path) -> Result<EngineBuilder> {
    let mut bundles: BTreeMap<(usize, usize), Vec<Synapse>> = BTreeMap::new();
    let mut edges: Vec<((usize, usize), Vec<Synapse>)> = Vec::new();
    for row in read(&folder.join("synapses.csv"))? {
        let ends = (row.get("from_module")?, row.get("to_module")?);
        let synapse =
            Synapse::new(row.get("from_neuron")?, row.get("to_neuron")?, row.get("weight")?)
                .delay(row.get("delay")?);
        // A new edge for each run of rows keeps the synapses in the order of the file.
        match edges.last_mut() {
            _ if ends.0 == ends.1 && synapse.delay == 0.0 => {
                bundles.entry(ends).or_default().push(synapse)
            }
            Some((last, synapses)) if *last == ends => synapses.push(synapse),
            _ => edges.push((ends, vec![synapse])),
        }
    }
    let mut initial: HashMap<(usize, usize), f64> = HashMap::new();
    for row in read(&folder.join("initial.csv"))? {
        initial.insert((row.get("module")?, row.get("neuron")?), row.get("state")?);
    }

    let mut builder = Network::builder();
    for (index, row) in read(&folder.join("modules.csv"))?.iter().enumerate() {
        let module = module(row)?.listed(bundles.remove(&(index, index)).unwrap_or_default());
        let state = |neuron| initial.get(&(index, neuron)).copied().unwrap_or(0.0);
        builder.add_module(module.initial_states((0..row.get("neurons")?).map(state)));
    }
    for ((from, to), synapses) in edges {
        builder.add_edge(Edge::new(ModuleId::new(from), ModuleId::new(to)).listed(synapses));
    }
    let network = builder.build()?;
    Ok(Engine::builder(&network).stimuli(stimuli(folder, &network)?))
}

fn module(row: &Row) -> Result<Module> {
    let neuron = Neuron::new()
        .lif(row.text("model") == "lif")
        .latency_curve(row.get("a")?, row.get("b")?)
        .threshold_constant(row.get("c")?)
        .refractory(row.get("refractory")?)
        .burst(row.get("burst")?, row.get("burst_interval")?);
    let decay = if row.text("decay") == "linear" { Decay::Linear } else { Decay::Exponential };
    let mut module = Module::new(row.get("neurons")?)
        .excitatory(row.get("excitatory")?)
        .neuron_of(Class::Excitatory, neuron.decay(decay(row.get("decay_exc")?)))
        .neuron_of(Class::Inhibitory, neuron.decay(decay(row.get("decay_inh")?)))
        .amplitudes(row.get("amplitude_exc")?, row.get("amplitude_inh")?);
    if !row.text("eta_plus").is_empty() {
        let stdp = Stdp::new()
            .learning_rates(row.get("eta_plus")?, row.get("eta_minus")?)
            .time_constants(row.get("tau_plus")?, row.get("tau_minus")?)
            .timeout(row.get("timeout")?);
        module = module.stdp(stdp).max_weight(row.get("w_max")?);
    }
    Ok(module)
}

/// Within an instant, stimuli act in the order of attaching. So wherever the file returns to an
/// earlier module within one instant, its pulses go on in a further round of stimuli.
fn stimuli(folder: &Path, network: &Network) -> Result<Vec<Stimulus>> {
    let mut trains: BTreeMap<(usize, ModuleId), Vec<Spike>> = BTreeMap::new();
    let (mut round, mut last) = (0, (f64::NAN, 0));
    for row in read(&folder.join("input.csv"))? {
        let (time, module) = (row.get("time")?, row.get("module")?);
        round = if time == last.0 { round + usize::from(module < last.1) } else { 0 };
        last = (time, module);
        let pulse = Spike::new(time, row.get("neuron")?).scaled(row.get("amplitude")?);
        trains.entry((round, ModuleId::new(module))).or_default().push(pulse);
    }
    let attach = |((_, module), pulses): ((usize, ModuleId), Vec<Spike>)| {
        let neurons = network.outline().module(module)?.size();
        let playback = Playback { neurons, pulses: pulses.into_iter() };
        Ok(Stimulus::new(module, playback).routing(Routing::OneEach))
    };
    trains.into_iter().map(attach).collect()
}

/// A row of a table, by column name.
pub(crate) struct Row(HashMap<String, String>);

impl Row {
    pub(crate) fn text(&self, column: &str) -> &str {
        self.0.get(column).map_or("", |cell| cell.trim())
    }

    pub(crate) fn get<T: FromStr>(&self, column: &str) -> Result<T> {
        let cell = self.text(column);
        Ok(cell.parse().map_err(|_| format!("column {column} holds {cell:?}, not a number"))?)
    }
}

pub(crate) fn read(path: &Path) -> Result<Vec<Row>> {
    let text =
        std::fs::read_to_string(path).map_err(|error| format!("{}: {error}", path.display()))?;
    let cells = |line: &str| line.split(',').map(String::from).collect::<Vec<_>>();
    let mut lines = text.lines().filter(|line| !line.trim().is_empty()).map(cells);
    let header = lines.next().unwrap_or_default();
    Ok(lines.map(|line| Row(header.iter().cloned().zip(line).collect())).collect())
}
