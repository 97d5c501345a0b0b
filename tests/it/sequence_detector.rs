//! The detector of the `latency` example knows its sequence, and only by latency.

#[expect(dead_code, reason = "the example's figure is not drawn here")]
#[path = "../../examples/latency.rs"]
mod example;

use lifl::Neuron;

const SEQUENCE: [f64; 3] = [10.0, 15.0, 20.0];
const AT_ONCE: [f64; 3] = [15.0; 3];

fn detects(neuron: Neuron, times: [f64; 3]) -> bool {
    example::detects(neuron, times).unwrap()
}

/// The orders in which the inputs, `gap` ms apart, fire the detector.
fn detected_orders(neuron: Neuron, gap: f64) -> Vec<[u8; 3]> {
    let orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
    let times = |order: [u8; 3]| order.map(|place| 10.0 + gap * f64::from(place));
    orders.into_iter().filter(|&order| detects(neuron, times(order))).collect()
}

#[test]
fn with_latency_it_fires_for_one_order_at_one_pace() {
    let neuron = Neuron::new();
    assert_eq!(detected_orders(neuron, 5.0), [[0, 1, 2]]);
    assert!(detects(neuron, SEQUENCE.map(|time| time + 31.7)), "later");
    assert!(detects(neuron, [10.5, 14.5, 20.3]), "with jitter");
    assert!(!detects(neuron, [10.0, 13.0, 16.0]), "too fast");
    assert!(!detects(neuron, [10.0, 17.0, 24.0]), "too slow");
    assert!(!detects(neuron, AT_ONCE));
}

#[test]
fn in_lif_mode_it_misses_the_sequence_and_cannot_tell_orders_apart() {
    let neuron = Neuron::new().lif(true);
    assert!(!detects(neuron, SEQUENCE));
    assert!(detects(neuron, AT_ONCE));
    for (gap, orders) in [(0.5, 6), (1.0, 6), (2.0, 0), (5.0, 0)] {
        assert_eq!(detected_orders(neuron, gap).len(), orders, "{gap} ms apart");
    }
}
