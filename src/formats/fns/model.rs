//! What the elements and matrices of an experiment mean.

use super::config::Config;
use super::connectivity::Connectivity;
use super::element::Element::{self, *};
use crate::formats::Matrix;
use crate::formats::regions::off_diagonal;
use crate::stimulus::{Constant, Noise, Poisson, Routing};
use crate::{
    Class, Decay, Edge, Length, Model, Module, ModuleId, Network, Neuron, Stdp, Stimulus, Weight,
};

/// By their code in `conn_type.txt`.
const CLASSES: [Class; 3] = [Class::All, Class::Excitatory, Class::Inhibitory];

pub(super) fn model(config: &Config, connectivity: &Connectivity) -> Model {
    let nodes: Vec<_> = (0..connectivity.ratios.size()).map(|id| Node { config, id }).collect();
    let modules: Vec<_> = nodes.iter().map(|node| node.module(connectivity)).collect();
    let mut network = Network::builder().conduction_speed(nodes[0].get(Speed));
    for edge in edges(connectivity, &modules) {
        network.add_edge(edge);
    }
    for (id, module) in modules.into_iter().enumerate() {
        match connectivity.names.as_ref().map(|names| &names[id]).filter(|name| !name.is_empty()) {
            Some(name) => network.add_module(module.name(name)),
            None => network.add_module(module),
        };
    }
    let driven = nodes.iter().filter(|node| node.count(Sources) > 0);
    driven.fold(Model::new(network).stop_at(nodes[0].get(Stop)), |model, node| {
        model.stimulus(node.stimulus())
    })
}

fn edges(connectivity: &Connectivity, modules: &[Module]) -> impl Iterator<Item = Edge> {
    off_diagonal(&connectivity.ratios).filter_map(|(from, to, ratio)| {
        let cell = |matrix: &Option<Matrix>| matrix.as_ref().map(|matrix| matrix[(from, to)]);
        let code = cell(&connectivity.classes).unwrap_or(0.0) as usize;
        let (senders, receivers) = (CLASSES[code / 3], CLASSES[code % 3]);
        let synapses = (ratio * modules[from].count(senders) as f64).floor() as usize;
        let mean_length = connectivity.lengths[(from, to)];
        let length = match cell(&connectivity.shapes) {
            Some(shape) if shape > 0.0 => Length::gamma(mean_length, shape),
            _ => Length::fixed(mean_length),
        };
        let (mean, deviation) = mean_and_deviation(connectivity, from, to);
        let edge = Edge::new(ModuleId::new(from), ModuleId::new(to))
            .classes(senders, receivers)
            .synapses(synapses)
            .weight(weight(mean, deviation))
            .length(length);
        (synapses > 0).then_some(edge)
    })
}

/// Of the weights from one module to another.
fn mean_and_deviation(connectivity: &Connectivity, from: usize, to: usize) -> (f64, f64) {
    let cell = |matrix: &Option<Matrix>| matrix.as_ref().map(|matrix| matrix[(from, to)]);
    (cell(&connectivity.weights).unwrap_or(1.0), cell(&connectivity.deviations).unwrap_or(0.0))
}

fn weight(mean: f64, deviation: f64) -> Weight {
    let weight = Weight::gaussian(mean.abs(), deviation);
    if mean < 0.0 { weight.inverted() } else { weight }
}

/// The settings as one module sees them.
struct Node<'a> {
    config: &'a Config,
    id: usize,
}

impl Node<'_> {
    /// The value of an element that has a default.
    fn get(&self, element: Element) -> f64 {
        self.config.get(self.id, element).unwrap_or_default()
    }

    fn count(&self, element: Element) -> usize {
        self.get(element) as usize
    }

    fn is_on(&self, element: Element) -> bool {
        self.get(element) != 0.0
    }

    fn module(&self, connectivity: &Connectivity) -> Module {
        let onto = |mean, deviation| weight(self.get(mean), self.get(deviation));
        let mut module = Module::new(self.count(Neurons))
            .excitatory((self.get(Neurons) * self.get(ExcitatoryRatio)).floor() as usize)
            .neuron_of(Class::Excitatory, self.neuron(ExcitatoryDecay))
            .neuron_of(Class::Inhibitory, self.neuron(InhibitoryDecay))
            .amplitudes(self.get(ExcitatoryAmplitude), self.get(InhibitoryAmplitude))
            .small_world(self.count(Degree) / 2 * 2, self.get(Rewiring))
            .weight_between(
                Class::All,
                Class::Excitatory,
                onto(WeightOntoExcitatory, DeviationOntoExcitatory),
            )
            .weight_between(
                Class::All,
                Class::Inhibitory,
                onto(WeightOntoInhibitory, DeviationOntoInhibitory),
            );
        if self.is_on(Plasticity) {
            let rule = Stdp::new()
                .learning_rates(self.get(EtaPlus), self.get(EtaMinus))
                .time_constants(self.get(TauPlus), self.get(TauMinus))
                .timeout(self.get(Timeout));
            module = module.stdp(rule).max_weight(1.0);
        }
        // In FNS it bounds STDP alone. One that no weight reaches is still set, since the
        // fingerprint in a stored snapshot covers it.
        match self.config.get(self.id, MaxWeight) {
            Some(bound) if self.is_on(Plasticity) || self.heaviest(connectivity) <= bound => {
                module.max_weight(bound)
            }
            _ => module,
        }
    }

    /// A weight that no synapse onto this module is drawn above.
    fn heaviest(&self, connectivity: &Connectivity) -> f64 {
        let own = [
            (WeightOntoExcitatory, DeviationOntoExcitatory),
            (WeightOntoInhibitory, DeviationOntoInhibitory),
        ];
        let own = own.map(|(mean, deviation)| (self.get(mean), self.get(deviation)));
        let senders = (0..connectivity.ratios.size())
            .filter(|&from| from != self.id && connectivity.ratios[(from, self.id)] > 0.0);
        let incoming = senders.map(|from| mean_and_deviation(connectivity, from, self.id));
        incoming
            .chain(own)
            .map(|(mean, deviation)| mean.abs() + 10.0 * deviation)
            .fold(0.0, f64::max)
    }

    fn neuron(&self, decay: Element) -> Neuron {
        let kind = if self.is_on(ExponentialDecay) { Decay::Exponential } else { Decay::Linear };
        Neuron::new()
            .latency_curve(self.get(LatencyA), self.get(LatencyB))
            .threshold_constant(self.get(ThresholdConstant))
            .decay(kind(self.get(decay)))
            .refractory(self.get(Refractory))
            .burst(self.count(BurstSpikes).max(1), self.get(BurstInterval))
            .lif(self.is_on(Lif))
    }

    fn stimulus(&self) -> impl Fn() -> Stimulus + use<> {
        let module = ModuleId::new(self.id);
        let [kind, sources, targets] =
            [InputType, Sources, InputTargets].map(|element| self.count(element));
        let [interval, start, amplitude] =
            [InputInterval, InputStart, InputAmplitude].map(|element| self.get(element));
        let end = self.get(InputEnd);
        move || {
            let stimulus = match kind {
                0 => Stimulus::new(module, Poisson::new(sources, 1_000.0 / interval)),
                1 => Stimulus::new(module, Constant::new(sources, interval)),
                _ => Stimulus::new(module, Noise::new(sources, interval)),
            };
            // An input that ends before it starts is silent in FNS, and no error.
            let stimulus =
                stimulus.routing(Routing::Strided(targets)).amplitude(amplitude).end(end);
            if start <= end { stimulus.start(start).including_end() } else { stimulus.start(end) }
        }
    }
}
