//! States and weights at an interval.

mod random;
mod sinks;

use lifl::sink::{Recorder, Samples};
use lifl::{Engine, ModuleId};

const FIRST: ModuleId = ModuleId::new(0);

/// Checks every sample of a `recorder` against what a fresh `engine` says when it is stopped there.
/// Gives the number of values.
#[track_caller]
fn assert_agrees(recorder: &Recorder, mut engine: Engine) -> usize {
    let states = recorder.states().map(|samples| (samples, true));
    let tables = states.chain(recorder.weights().map(|samples| (samples, false)));
    let rows =
        tables.flat_map(|(table, is_state)| table.rows().map(move |row| (row, table, is_state)));
    let mut rows: Vec<_> = rows.collect();
    rows.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
    for &((time, values), table, is_state) in &rows {
        engine.run_until(time, &mut ()).unwrap();
        let all =
            if is_state { engine.states(table.module()).unwrap() } else { weights(&engine, table) };
        assert_eq!(values.len(), table.indices().len());
        for (index, value) in table.indices().zip(values) {
            let (module, expected) = (table.module(), all[index]);
            let is_same = value.to_bits() == expected.to_bits();
            assert!(is_same, "{index} of module {module} at {time} ms: {value} for {expected}");
        }
    }
    rows.iter().map(|((_, values), ..)| values.len()).sum()
}

fn weights(engine: &Engine, table: &Samples) -> Vec<f64> {
    let synapses = match table.edge() {
        Some(edge) => engine.edge_synapses(edge),
        None => engine.module_synapses(table.module()),
    };
    synapses.unwrap().iter().map(|synapse| synapse.weight).collect()
}
