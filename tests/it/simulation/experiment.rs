//! One experiment, in the forms that the engine and the reference take.

use lifl::sink::{Burning, Interest, Recorder, Sender};
use lifl::stimulus::{Routing, Spike, StimulusId, Stream};
use lifl::{Change, EdgeId, Engine, ModuleId, Network, Stimulus, Synapses};

use super::random_case::Drive;
use super::reference::{Circuit, Edit, External, Link, Overrides, Population, Pulse, Trace};

#[derive(Debug)]
pub(super) struct Experiment {
    pub(super) network: Network,
    pub(super) populations: Vec<Population>,
    /// For each edge.
    pub(super) overrides: Vec<[Overrides; 2]>,
    pub(super) drives: Vec<Drive>,
    /// In time order.
    pub(super) injections: Vec<External>,
    /// In time order. A reset would drop the injections that have been made by then.
    pub(super) changes: Vec<(f64, Edit)>,
    pub(super) signal_bin: f64,
}

impl Drive {
    fn stimulus(&self, spikes: impl IntoIterator<Item = Spike>) -> Stimulus {
        let stimulus = Stimulus::new(ModuleId::new(self.module), Stream::new(self.sources, spikes));
        stimulus.routing(self.routing.clone()).amplitude(self.amplitude)
    }
}

impl Experiment {
    pub(super) fn circuit(&self) -> Circuit {
        // Each source spikes once by itself, which shows the routes that the library drew.
        let once = |drive: &Drive| drive.stimulus((0..drive.sources).map(|i| Spike::new(0.0, i)));
        let probes = self.drives.iter().map(once);
        let mut engine = Engine::builder(&self.network).stimuli(probes).build().unwrap();
        let links = links(&engine, &self.overrides);
        let mut probed = Recorder::of(Interest::BURNINGS);
        engine.run_until(f64::MIN_POSITIVE, &mut probed).unwrap();

        let mut externals = Vec::new();
        for (index, drive) in self.drives.iter().enumerate() {
            let stimulus = StimulusId::new(index);
            let routes = self.routes(stimulus, probed.burnings());
            for spike in &drive.spikes {
                let (time, amplitude) = (spike.time(), drive.amplitude * spike.scale());
                for source in spike.sources() {
                    let sender = Sender::Source { stimulus, source };
                    let targets = routes[source].iter().map(|&neuron| (drive.module, neuron));
                    externals.extend(targets.map(|to| External { time, to, amplitude, sender }));
                }
            }
        }
        externals.extend(&self.injections);
        let (populations, signal_bin) = (self.populations.clone(), self.signal_bin);
        Circuit { populations, links, externals, changes: self.changes.clone(), signal_bin }
    }

    fn routes(&self, id: StimulusId, probed: &[Burning]) -> Vec<Vec<usize>> {
        let drive = &self.drives[id.index()];
        let size = self.populations[drive.module].initial.len();
        match &drive.routing {
            Routing::All => vec![(0..size).collect(); drive.sources],
            Routing::OneEach => (0..drive.sources).map(|source| vec![source % size]).collect(),
            Routing::Listed(lists) => lists.clone(),
            _ => {
                let mut routes = vec![Vec::new(); drive.sources];
                for burning in probed {
                    if let Sender::Source { stimulus, source } = burning.sender
                        && stimulus == id
                    {
                        routes[source].push(burning.neuron);
                    }
                }
                routes
            }
        }
    }

    /// Runs the engine to each of `stops` in turn, injecting each pulse as late as it can.
    pub(super) fn run(&self, threads: usize, stops: &[f64], interest: Interest) -> Trace {
        let stimuli = self.drives.iter().map(|drive| drive.stimulus(drive.spikes.clone()));
        let builder = Engine::builder(&self.network).stimuli(stimuli).signal_bin(self.signal_bin);
        let mut engine = builder.threads(threads).max_rate(1e30).build().unwrap();
        let mut recorder = Recorder::of(interest);
        let mut injections = self.injections.iter().peekable();
        let mut changes = self.changes.iter().peekable();
        for &stop in stops {
            while let Some(pulse) = injections.next_if(|pulse| pulse.time < stop) {
                let (module, neuron) = (ModuleId::new(pulse.to.0), pulse.to.1);
                engine.inject(pulse.time, module, neuron, pulse.amplitude).unwrap();
            }
            while let Some((time, edit)) = changes.next_if(|(time, _)| *time < stop) {
                engine.run_until(*time, &mut recorder).unwrap();
                let applied = engine.apply(change(edit.clone()));
                // A network without rules refuses that one.
                assert!(applied.is_ok() || matches!(edit, Edit::Learning(_)), "{applied:?}");
            }
            engine.run_until(stop, &mut recorder).unwrap();
        }
        let (modules, counts) = (self.network.outline().modules(), engine.counts());
        let firings = recorder.firings().iter();
        Trace {
            spikes: firings
                .map(|spike| (spike.time, (spike.module.index(), spike.neuron)))
                .collect(),
            pulses: recorder.burnings().iter().map(pulse).collect(),
            states: modules.flat_map(|module| engine.states(module.id()).unwrap()).collect(),
            weights: links(&engine, &self.overrides).iter().map(|link| link.weight).collect(),
            signal: recorder.signals().flat_map(|(_, signal)| signal).copied().collect(),
            counts: [counts.spikes, counts.pulses, counts.pulses_in_flight],
        }
    }
}

fn change(edit: Edit) -> Change {
    match edit {
        Edit::States(module, states) => Change::states(ModuleId::new(module), states),
        Edit::Bias(module, biases) => Change::bias(ModuleId::new(module), biases),
        Edit::Silent(module, silent) => Change::silent(ModuleId::new(module), silent),
        Edit::Cut(edge, _, cut) => Change::cut(EdgeId::new(edge), cut),
        Edit::ScaleWeights(factor) => Change::scale_weights(Synapses::All, factor),
        Edit::Learning(on) => Change::learning(Synapses::All, on),
        Edit::Reset => Change::reset(),
    }
}

fn links(engine: &Engine, overrides: &[[Overrides; 2]]) -> Vec<Link> {
    let outline = engine.network().outline();
    let inside = outline.modules().map(|module| module.id());
    let inside = inside.map(|id| (id, id, engine.module_synapses(id).unwrap()));
    let edges = outline.edges().map(|it| (it.from, it.to, engine.edge_synapses(it.id).unwrap()));
    let inside = inside.zip(std::iter::repeat([Overrides::default(); 2]));
    let edges = edges.zip(overrides.iter().copied());
    let bundles = inside.chain(edges).flat_map(|((from, to, synapses), overrides)| {
        synapses.into_iter().map(move |synapse| Link {
            from: (from.index(), synapse.from),
            to: (to.index(), synapse.to),
            weight: synapse.weight,
            delay: synapse.delay,
            inverted: synapse.inverted,
            overrides,
        })
    });
    bundles.collect()
}

fn pulse(burning: &Burning) -> Pulse {
    let Burning { time, sender, sent_at, weight, amplitude, fires_at, .. } = *burning;
    let (to, ignored) = ((burning.module.index(), burning.neuron), burning.refractory);
    let states = [burning.before, burning.after];
    Pulse { time, to, sender, sent_at, weight, amplitude, states, fires_at, ignored }
}
