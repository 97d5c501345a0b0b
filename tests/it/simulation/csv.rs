//! The plain CSV tables.

use lifl::Module;
use lifl::sink::{Csv, Sender};

use super::support::{FIRST, busy_engine, engine_of, network_of};
use crate::specimen;

fn text(table: Csv<Vec<u8>>) -> String {
    String::from_utf8(table.into_inner()).unwrap()
}

/// The rows under `header`, with `None` for an empty cell.
fn rows(table: Csv<Vec<u8>>, header: &str) -> Vec<Vec<Option<f64>>> {
    let text = text(table);
    assert!(text.lines().next() == Some(header) && text.ends_with('\n'));
    let cell = |cell: &str| (!cell.is_empty()).then(|| cell.parse().unwrap());
    text.lines().skip(1).map(|line| line.split(',').map(cell).collect()).collect()
}

#[test]
fn every_number_of_every_table_reads_back_exactly() {
    let (mut engine, mut recorder) = (busy_engine(2), specimen::everything());
    for (time, amplitude) in [(5e-324, 1e-300), (1e-7, -1e30), (0.1 + 0.2, 1e22)] {
        engine.inject(time, FIRST, 0, amplitude).unwrap();
    }
    let mut tables = [Csv::firing, Csv::burning, Csv::signal].map(|table| table(Vec::new()));
    for stop in [0.0, 33.3, 100.0] {
        engine.run_until(stop, &mut (&mut tables[..], &mut recorder)).unwrap();
    }
    let [firing, burning, signal] = tables;
    let index = |index: usize| Some(index as f64);

    let firings = recorder.firings().iter();
    let firings = firings.map(|it| vec![Some(it.time), index(it.module.index()), index(it.neuron)]);
    assert!(firings.eq(rows(firing, "time,module,neuron")));

    let burnings = recorder.burnings().iter().map(|it| {
        let sender = match it.sender {
            Sender::Neuron { module, neuron } => [index(module.index()), index(neuron), None, None],
            Sender::Source { stimulus, source } => {
                [None, None, index(stimulus.index()), index(source)]
            }
            _ => [None; 4],
        };
        let place = [Some(it.time), index(it.module.index()), index(it.neuron)];
        let effect =
            [it.sent_at, it.weight, it.amplitude, it.before, it.after, it.refractory.into()];
        [&place[..], &sender, &effect.map(Some)].concat()
    });
    let header = "time,module,neuron,from_module,from_neuron,stimulus,source,\
                  sent_at,weight,amplitude,before,after,refractory";
    assert!(burnings.eq(rows(burning, header)));

    let bins = recorder.signal_times().iter().enumerate().map(|(bin, &time)| {
        let values = recorder.signals().map(|(_, signal)| signal[bin]);
        std::iter::once(time).chain(values).map(Some).collect::<Vec<_>>()
    });
    assert!(bins.eq(rows(signal, "time,module_0,module_1,module_2,module_3,module_4")));
}

#[test]
fn hostile_names_stay_text_in_one_cell() {
    for (name, cell) in [
        ("Área 17", "Área 17"),
        ("a,b", "\"a,b\""),
        ("the \"hub\"", "\"the \"\"hub\"\"\""),
        ("two\nlines", "\"two\nlines\""),
        ("=1+1", "'=1+1"),
        ("+1", "'+1"),
        ("-x", "'-x"),
        ("@SUM(A1,B1)", "\"'@SUM(A1,B1)\""),
    ] {
        let mut table = Csv::signal(Vec::new());
        engine_of(&network_of([Module::new(1).name(name)]), []).run_until(0.5, &mut table).unwrap();
        assert_eq!(text(table), format!("time,{cell}\n"));
    }
}

#[test]
fn a_table_without_header_continues_an_earlier_one() {
    let (mut engine, mut whole) = (busy_engine(1), Csv::firing(Vec::new()));
    let mut first = Csv::firing(Vec::new());
    engine.run_until(20.0, &mut (&mut whole, &mut first)).unwrap();
    let mut continued = Csv::firing(first.into_inner()).without_header();
    engine.run_until(40.0, &mut (&mut whole, &mut continued)).unwrap();
    assert_eq!(text(continued), text(whole));
}
