//! Random changes give the same bits on any threads, whatever is recorded, and through snapshots.

use lifl::Model;
use lifl::sink::Interest;

use super::*;
use crate::specimen;

/// Models with random changes, each with its length in ms.
fn cases() -> impl Iterator<Item = (Model, f64)> {
    let small = (0..24).map(|seed| (specimen::model(), seed, 40, 120.0));
    let learning = (50..56).map(|seed| (crate::learning::specimen::model(), seed, 40, 80.0));
    let sliced = specimen::divisible_models().flat_map(|model| [model.clone(), model]);
    let sliced = sliced.zip(100..).map(|(model, seed)| (model, seed, 24, 36.0));
    small.chain(learning).chain(sliced).map(|(model, seed, count, stop)| {
        let changes = protocol::random(&model, seed, count, stop - 4.0);
        (protocol::add(model, &changes), stop)
    })
}

/// All that can be read between two runs.
fn readings(engine: &Engine) -> impl PartialEq + use<> {
    let outline = engine.network().outline();
    let modules =
        outline.modules().map(|it| (engine.states(it.id()), engine.module_synapses(it.id())));
    let edges = outline.edges().map(|it| engine.edge_synapses(it.id));
    (engine.counts(), modules.collect::<Vec<_>>(), edges.collect::<Vec<_>>())
}

fn spikes_and_signal() -> Recorder {
    Recorder::of(Interest::FIRINGS | Interest::SIGNAL)
}

#[test]
fn neither_threads_nor_sinks_change_a_bit() {
    for (case, (model, stop)) in cases().enumerate() {
        let network = model.network().build().unwrap();
        let run = |threads, mut recorder: Recorder| {
            let mut engine = model.engine_on(&network).threads(threads).build().unwrap();
            engine.run_until(stop, &mut recorder).unwrap();
            (recorder, readings(&engine))
        };
        let expected = run(1, spikes_and_signal());
        assert!(expected.0.firings().len() > 20, "case {case}");
        assert!(run(3, spikes_and_signal()) == expected, "case {case}");
        for other in [run(4, Recorder::new()), run(2, specimen::everything())] {
            assert!(
                other.0.firings() == expected.0.firings() && other.1 == expected.1,
                "case {case}"
            );
        }
    }
}

#[test]
#[cfg(feature = "snapshot")]
fn a_run_that_is_resumed_after_every_change_equals_the_unbroken_one() {
    for (case, (model, stop)) in cases().enumerate() {
        let network = model.network().build().unwrap();
        let builder = |threads| model.engine_on(&network).threads(threads);
        let (mut unbroken, mut broken) = (builder(1).build().unwrap(), builder(3).build().unwrap());
        let (mut expected, mut recorder) = (spikes_and_signal(), spikes_and_signal());
        let mut times: Vec<_> = model.change_times().map(f64::next_up).chain([stop]).collect();
        times.sort_by(f64::total_cmp);
        for (turn, time) in times.into_iter().enumerate() {
            unbroken.run_until(time, &mut expected).unwrap();
            broken.run_until(time, &mut recorder).unwrap();
            let bytes = broken.snapshot().unwrap().to_bytes();
            assert!(bytes == unbroken.snapshot().unwrap().to_bytes(), "case {case} at {time} ms");
            broken =
                builder(1 + turn % 3).resume(&lifl::Snapshot::from_bytes(&bytes).unwrap()).unwrap();
        }
        assert!(recorder == expected && readings(&broken) == readings(&unbroken), "case {case}");
    }
}
