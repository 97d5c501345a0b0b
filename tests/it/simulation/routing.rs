//! Which neurons the sources of a stimulus reach.

use std::collections::BTreeSet;

use lifl::Stimulus;
use lifl::stimulus::{Routing, Spike, from_iter};

use super::statistics::assert_even;
use super::support::{FIRST, engine_of, integrators, network_of, record};

/// The targets of each source, which must be the same for its next spike.
fn routes(routing: Routing, sources: usize, neurons: usize, seed: u64) -> Vec<Vec<usize>> {
    let twice = (0..2 * sources).map(move |index| Spike::new(index as f64, index % sources));
    let stimulus = Stimulus::new(FIRST, from_iter(sources, twice)).routing(routing);
    let mut engine = engine_of(&network_of([integrators(neurons)]).seed(seed), [stimulus]);
    let mut routes = vec![Vec::new(); 2 * sources];
    for burning in record(&mut engine, 2.0 * sources as f64).burnings() {
        routes[burning.time as usize].push(burning.neuron);
    }
    assert_eq!(routes.split_off(sources), routes);
    routes
}

#[test]
fn fixed_routings_reach_the_neurons_that_they_name() {
    assert_eq!(routes(Routing::All, 2, 3, 1), [[0, 1, 2], [0, 1, 2]]);
    assert_eq!(routes(Routing::OneEach, 5, 3, 1), [[0], [1], [2], [0], [1]]);
    let lists = vec![vec![2, 0, 2], vec![], vec![1]];
    assert_eq!(routes(Routing::Listed(lists.clone()), 3, 3, 1), lists);
}

#[test]
fn a_random_routing_draws_every_set_of_distinct_neurons_equally_often() {
    let pairs = routes(Routing::Random(2), 10_000, 9, 1).into_iter().map(|route| {
        let [a, b] = route[..] else { panic!("{route:?} is no pair") };
        assert_ne!(a, b);
        a.max(b) * (a.max(b) - 1) / 2 + a.min(b)
    });
    assert_even(pairs, 0..9 * 8 / 2);
    for route in routes(Routing::Random(9), 20, 9, 1) {
        assert_eq!(BTreeSet::from_iter(route), (0..9).collect());
    }
}

#[test]
fn a_strided_routing_reaches_every_neuron_equally_often() {
    for (count, neurons) in [(0, 5), (1, 1), (3, 1), (4, 12), (12, 12), (30, 12), (7, 100)] {
        let routes = routes(Routing::Strided(count), neurons, neurons, 1);
        for (neuron, route) in routes.iter().enumerate() {
            assert_eq!(BTreeSet::from_iter(route).len(), count.min(neurons));
            assert_eq!(routes.iter().flatten().filter(|&&it| it == neuron).count(), count);
        }
    }
}

#[test]
fn a_strided_routing_draws_its_one_stride_evenly() {
    let stride = |seed| {
        let routes = routes(Routing::Strided(3), 2, 11, seed);
        let stride = routes[0][1];
        assert_eq!(routes, [0, 1].map(|source| [0, 1, 2].map(|j| (source + j * stride) % 11)));
        stride
    };
    assert_even((0..500).map(stride), 1..11);
}
