//! Neurons that sum simultaneous pulses.

use lifl::{Edge, Module, Neuron, Synapse};

use super::support::{FIRST, SECOND, engine_of, integrators, network_of, record};

#[test]
fn inhibition_of_the_same_instant_is_seen_whichever_sender_comes_first() {
    for (sums, inverted, fires) in
        [(false, 1, true), (false, 0, false), (true, 1, false), (true, 0, false)]
    {
        let lif = Neuron::new().lif(true);
        let senders = Module::new(2).excitatory(2).neuron(lif).initial_state(2.0);
        let receiver = integrators(1).initial_state(0.5).neuron(lif.sum_simultaneous(sums));
        let mut network = network_of([senders, receiver]);
        let synapses = [0, 1].map(|from| Synapse::new(from, 0, 0.7).delay(1.0));
        let synapses = synapses.map(|it| if it.from == inverted { it.inverted() } else { it });
        network.add_edge(Edge::new(FIRST, SECOND).listed(synapses));
        let recorder = record(&mut engine_of(&network, []), 2.0);
        assert_eq!(recorder.firings().iter().any(|firing| firing.module == SECOND), fires);
        assert_eq!(recorder.burnings().len(), 2);
        if sums {
            assert!(
                recorder
                    .burnings()
                    .iter()
                    .all(|it| (it.after - 0.43).abs() < 1e-12 && it.before == it.after)
            );
        }
    }
}
