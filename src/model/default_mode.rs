//! The built-in model: the paper's default mode network, on a synthetic connectome.

use super::Model;
use crate::stimulus::{Constant, Routing};
use crate::{Class, Edge, Module, ModuleId, Network, Stimulus};

/// The regions of the right hemisphere, at rough positions in mm. The left ones mirror them.
const REGIONS: [(&str, [f64; 3]); 7] = [
    ("precuneus", [10.0, -58.0, 40.0]),
    ("isthmus cingulate", [8.0, -46.0, 20.0]),
    ("inferior parietal", [44.0, -64.0, 32.0]),
    ("superior frontal", [12.0, 28.0, 44.0]),
    ("middle temporal", [58.0, -26.0, -12.0]),
    ("anterior cingulate", [6.0, 36.0, 8.0]),
    ("hippocampus", [26.0, -22.0, -16.0]),
];

const NEURONS: usize = 100;

/// The synapses of an edge of no length, and the distance in mm over which they fall by `e`.
const DENSEST_EDGE: f64 = 110.0;
const REACH: f64 = 32.0;

/// How much longer a fibre is than the straight line.
const DETOUR: f64 = 1.2;

impl Model {
    /// The paper's 14 regions of the default mode network, 100 neurons each, for 6,000 ms.
    ///
    /// The neurons, weights and conduction speed are the paper's. The connectome is **synthetic**:
    /// the number of synapses between two regions falls exponentially with the distance between
    /// their approximate positions.
    pub fn default_mode_network() -> Self {
        let mut network = Network::builder().conduction_speed(5.2);
        let mut regions: Vec<(ModuleId, [f64; 3])> = Vec::new();
        for (name, [x, y, z]) in REGIONS {
            for (side, x) in [("left", -x), ("right", x)] {
                let module = Module::new(NEURONS).name(format!("{side} {name}"));
                regions.push((
                    network.add_module(module.small_world(30, 0.5).weight(0.04)),
                    [x, y, z],
                ));
            }
        }
        for &(from, a) in &regions {
            for &(to, b) in regions.iter().filter(|&&(to, _)| to != from) {
                let distance = a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt();
                network.add_edge(
                    Edge::new(from, to)
                        .classes(Class::Excitatory, Class::Excitatory)
                        .synapses(
                            (DENSEST_EDGE * crate::math::exp(-distance / REACH)).round() as usize
                        )
                        .weight(0.08)
                        .length(DETOUR * distance),
                );
            }
        }
        regions.into_iter().fold(Self::new(network).stop_at(6_000.0), |model, (module, _)| {
            // Just above the decay of 0.07 per ms, so that a neuron on its own fires in the alpha band.
            model.stimulus(move || {
                let drive = Stimulus::new(module, Constant::new(NEURONS, 1.0));
                drive.routing(Routing::OneEach).amplitude(0.074)
            })
        })
    }
}
