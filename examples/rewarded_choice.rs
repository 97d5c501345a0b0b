//! A custom rule learns from rewards which of two actions goes with each of two cues.
//!
//! ```sh
//! cargo run --release --features report --example rewarded_choice    # writes rewarded-choice.svg
//! ```

use lifl::learning::{Now, PlasticSynapse, Rule, Side, Trace};
use lifl::report::Plot;
use lifl::sink::RateCounter;
use lifl::{Change, Decay, Edge, Engine, Module, Network, Neuron, Stimulus, Synapses};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const TRIALS: usize = 160;
const SUBJECTS: u64 = 50;

/// A pulse shortly before a spike makes a synapse eligible. A reward turns that into a change.
#[derive(Clone)]
struct Rewarded;

impl Rule for Rewarded {
    type Synapse = Trace;
    type Neuron = Trace;

    fn note_spike(&self, spikes: &mut Trace, _: Side, now: &Now) {
        spikes.add(1.0, 20.0, now);
    }
    fn on_spike(&self, synapse: &mut PlasticSynapse<Self>) {
        synapse.state.add(synapse.sender.at(synapse.now), 500.0, synapse.now);
    }
    fn on_modulator(&self, synapse: &mut PlasticSynapse<Self>, reward: f64) {
        synapse.weight += 1e-3 * reward * synapse.state.at(synapse.now);
    }
}

/// Whether each choice of one subject was right. Halfway through, the right answers swap.
fn session(seed: u64, learns: bool) -> Result<Vec<bool>> {
    let neuron = Neuron::new().lif(true).decay(Decay::Exponential(20.0));
    let cells = |size| Module::new(size).excitatory(size).neuron(neuron);
    let mut network = Network::builder().seed(seed).max_weight(0.06);
    let cues = [(); 2].map(|()| network.add_module(cells(40)));
    let actions = [(); 2].map(|()| network.add_module(cells(20).excitatory(0)));
    for (action, rival) in [(actions[0], actions[1]), (actions[1], actions[0])] {
        network.add_edge(Edge::new(rival, action).all_to_all().weight(0.06).delay(1.0));
        for cue in cues {
            let edge = Edge::new(cue, action).all_to_all().weight(0.03).delay(1.0);
            network.add_edge(edge.learning(Rewarded));
        }
    }
    let noise = actions.map(|action| Stimulus::background(action, 200.0).amplitude(0.15));
    let mut engine = Engine::builder(&network.build()?).stimuli(noise).build()?;
    engine.apply(Change::learning(Synapses::All, learns))?;

    let trial = |trial: usize| {
        let (cue, end, mut rates) = (trial % 2, engine.time() + 200.0, RateCounter::new());
        engine.apply(Change::reset())?;
        engine.apply(Change::add_stimulus(
            Stimulus::background(cues[cue], 25.0).amplitude(2.0).end(end),
        ))?;
        engine.run_until(end, &mut rates)?;
        let choice = usize::from(rates.rate(actions[1]) > rates.rate(actions[0]));
        let is_right = (choice == cue) == (trial < TRIALS / 2);
        engine.apply(Change::modulator(Synapses::All, if is_right { 0.2 } else { -1.0 }))?;
        Ok(is_right)
    };
    (0..TRIALS).map(trial).collect()
}

fn main() -> Result<()> {
    let mut plot = Plot::new().title("The right answers swap after trial 80").size(900, 300);
    for (name, learns) in [("learning", true), ("learning off", false)] {
        let sessions: Vec<_> =
            (1..=SUBJECTS).map(|seed| session(seed, learns)).collect::<Result<_>>()?;
        let right = |trial| sessions.iter().filter(|choices: &&Vec<bool>| choices[trial]).count();
        let shares: Vec<f64> =
            (0..TRIALS).map(|it| 100.0 * right(it) as f64 / SUBJECTS as f64).collect();
        let blocks: Vec<f64> =
            shares.chunks(10).map(|ten| (ten.iter().sum::<f64>() / 10.0).round()).collect();
        println!("{name}, % right in each ten trials: {blocks:?}");
        plot = plot.line(name, (1..).map(f64::from).zip(shares));
    }
    Ok(plot.labels("Trial", "% right").save("rewarded-choice.svg")?)
}
