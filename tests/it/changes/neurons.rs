//! States, bias, silence and the reset, against values worked out by hand.

use lifl::{Change, Class, Decay, Distribution, Edge, Module, Neuron, PerNeuron};

use super::*;

#[test]
fn a_state_that_is_set_starts_moves_or_cancels_a_firing() {
    for module in each_storage(integrator()) {
        let mut engine = engine_of(&network_of([module]));
        let mut firings = Vec::new();
        // The latency is 1/(S − 1).
        for (time, state) in [(1.0, 1.25), (10.0, 1.1), (12.0, 1.5), (20.0, 1.2), (22.0, 0.7)] {
            firings.extend(first_fires(&record(&mut engine, time), FIRST));
            engine.apply(Change::states(FIRST, state)).unwrap();
            assert_near(&engine.states(FIRST).unwrap()[..1], &[state]);
        }
        firings.extend(first_fires(&record(&mut engine, 100.0), FIRST));
        assert_near(&firings, &[5.0, 14.0]);
        assert_near(&engine.states(FIRST).unwrap()[..1], &[0.7]);
    }
}

#[test]
fn a_state_decays_from_when_it_is_set_and_spares_refractory_neurons() {
    for module in each_storage(Neuron::new().lif(true).decay(Decay::Exponential(10.0))) {
        let mut engine = engine_of(&network_of([module]));
        engine.inject(999.0, FIRST, 0, 2.0).unwrap();
        engine.run_until(1_000.0, &mut ()).unwrap();
        engine.apply(Change::states(FIRST, 0.8)).unwrap();
        engine.run_until(1_010.0, &mut ()).unwrap();
        assert_near(&engine.states(FIRST).unwrap()[..2], &[0.0, 0.8 / 1f64.exp()]);
    }
}

#[test]
fn states_can_be_listed_or_drawn_for_one_class() {
    let mut engine = engine_of(&network_of([Module::new(10).initial_state(0.25)]));
    let inhibitory =
        |values: PerNeuron| Change::states(FIRST, PerNeuron::of(Class::Inhibitory, values));
    engine.apply(inhibitory([0.5, 0.75].into())).unwrap();
    assert_eq!(engine.states(FIRST).unwrap()[7..], [0.25, 0.5, 0.75]);
    let [first, second] = [(); 2].map(|()| {
        engine.apply(inhibitory(Distribution::uniform(0.3, 0.4).into())).unwrap();
        engine.states(FIRST).unwrap()
    });
    assert!(first[8..].iter().all(|state| (0.3..0.4).contains(state)));
    assert!(first[..8] == [0.25; 8] && first[8..] != second[8..]);
}

#[test]
fn a_bias_acts_from_when_it_is_set_until_it_is_changed() {
    let neuron = Neuron::new().lif(true).threshold_constant(0.0).decay(Decay::Exponential(10.0));
    for module in each_storage(neuron) {
        let mut engine = engine_of(&network_of([module]));
        engine.run_until(7.3, &mut ()).unwrap();
        engine.apply(Change::bias(FIRST, 0.15)).unwrap();
        let first = 7.3 + 10.0 * 3f64.ln();
        assert_near(&first_fires(&record(&mut engine, first + 1.0), FIRST), &[first]);
        // It is refractory now, so the new bias acts from the end of that period.
        engine.apply(Change::bias(FIRST, 0.2)).unwrap();
        let period = 2.0 + 10.0 * 2f64.ln();
        let until = first + 2.0 * period - 0.01;
        assert_near(&first_fires(&record(&mut engine, until), FIRST), &[first + period]);
        engine.apply(Change::bias(FIRST, 0.0)).unwrap();
        assert!(record(&mut engine, 200.0).firings().is_empty());
    }
}

#[test]
fn a_bias_hastens_a_coming_firing_and_leaves_a_burst_alone() {
    for module in each_storage(integrator().burst(3, 1.0)) {
        let mut engine = engine_of(&network_of([module]));
        engine.inject(0.0, FIRST, 0, 1.25).unwrap();
        engine.inject(0.0, FIRST, 1, 2.0).unwrap();
        engine.run_until(2.0, &mut ()).unwrap();
        engine.apply(Change::bias(FIRST, 0.25)).unwrap();
        let recorder = record(&mut engine, 5.0);
        // From S = 1.5, dS/dt = (S − 1)² + 1/4 takes (π/2 − atan 1)/(1/2).
        let onset = 2.0 + std::f64::consts::FRAC_PI_2;
        assert_near(&first_fires(&recorder, FIRST), &[onset, onset + 1.0]);
        let burst = recorder.firings().iter().filter(|it| it.neuron == 1).map(|it| it.time);
        assert_near(&burst.collect::<Vec<_>>(), &[2.0, 3.0]);
    }
}

#[test]
fn a_bias_for_one_class_leaves_that_of_the_other() {
    let module = Module::new(10).neuron(integrator().bias(0.01)).initial_state(0.0);
    let mut engine = engine_of(&network_of([module]));
    engine.apply(Change::bias(FIRST, PerNeuron::of(Class::Inhibitory, [0.02, 0.03]))).unwrap();
    engine.run_until(10.0, &mut ()).unwrap();
    engine.apply(Change::bias(FIRST, PerNeuron::of(Class::Excitatory, 0.0))).unwrap();
    engine.run_until(20.0, &mut ()).unwrap();
    assert_near(&engine.states(FIRST).unwrap()[7..], &[0.1, 0.4, 0.6]);
}

/// Neuron 0 of the first module makes that of the second fire 10 ms later.
fn relay(module: Module) -> Engine {
    let mut network = network_of([module, Module::new(1).neuron(integrator().lif(true))]);
    network.add_edge(Edge::new(FIRST, SECOND).listed([lifl::Synapse::new(0, 0, 2.0)]).delay(10.0));
    engine_of(&network)
}

#[test]
fn a_silent_module_drops_its_firings_and_ignores_pulses_but_its_spikes_arrive() {
    for module in each_storage(integrator().burst(2, 3.0).reset(0.25)) {
        let mut engine = relay(module);
        engine.inject(0.0, FIRST, 0, 2.0).unwrap();
        engine.inject(0.0, FIRST, 1, 1.25).unwrap();
        engine.inject(20.0, FIRST, 0, 2.0).unwrap();
        engine.run_until(2.0, &mut ()).unwrap();
        engine.apply(Change::silent(FIRST, true)).unwrap();
        engine.apply(Change::bias(FIRST, 1.0)).unwrap();
        let lesioned = record(&mut engine, 30.0);
        assert_eq!((first_fires(&lesioned, SECOND), lesioned.firings().len()), (vec![11.0], 1));
        assert!(lesioned.burnings().iter().any(|it| it.time == 20.0 && it.refractory));

        for change in [Change::bias(FIRST, 0.0), Change::reset(), Change::states(FIRST, 2.0)] {
            engine.apply(change).unwrap();
        }
        assert!(engine.states(FIRST).unwrap().iter().all(|&state| state == 0.25));
        engine.apply(Change::silent(FIRST, false)).unwrap();
        engine.inject(30.0, FIRST, 0, 1.25).unwrap();
        engine.run_until(31.0, &mut ()).unwrap();
        // A module that is not silent is left as it is.
        engine.apply(Change::silent(FIRST, false)).unwrap();
        assert_near(&first_fires(&record(&mut engine, 50.0), FIRST), &[32.0, 35.0]);
    }
}

#[test]
fn a_reset_clears_states_firings_and_pulses_in_flight() {
    for module in each_storage(integrator().refractory(50.0)) {
        let mut engine = relay(module.initial_state(0.5));
        engine.inject(0.0, FIRST, 0, 1.5).unwrap();
        engine.inject(0.0, FIRST, 1, 0.6).unwrap();
        engine.inject(20.0, FIRST, 2, 2.0).unwrap();
        engine.run_until(2.0, &mut ()).unwrap();
        assert_eq!(engine.counts().pulses_in_flight, 2);
        engine.apply(Change::reset()).unwrap();
        assert_eq!((engine.counts().pulses_in_flight, engine.time()), (0, 2.0));
        assert!(engine.states(FIRST).unwrap().iter().all(|&state| state == 0.5));
        engine.inject(3.0, FIRST, 0, 1.5).unwrap();
        let recorder = record(&mut engine, 100.0);
        assert_eq!(recorder.firings().iter().map(|it| it.time).collect::<Vec<_>>(), [4.0, 14.0]);
    }
}

#[test]
fn resets_do_not_use_up_the_memory_for_spikes_in_flight() {
    let mut network = network_of([Module::new(500).initial_state(2.0)]).memory_limit(1_000_000);
    network.add_edge(Edge::new(FIRST, FIRST).out_degree(2).weight(0.0).delay(1.5));
    let mut engine = engine_of(&network);
    for trial in 1..=300 {
        engine.run_until(3.0 * f64::from(trial), &mut ()).unwrap();
        engine.apply(Change::reset()).unwrap();
    }
    assert_eq!(engine.counts().pulses, 300 * 1_000);
}
