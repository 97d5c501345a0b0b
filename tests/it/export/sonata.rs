use hdf5_metno::File;
use lifl::export::Sonata;
use lifl::sink::{Recorder, Sink};

use super::engine;

#[test]
fn each_chosen_module_is_a_population_with_its_spikes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("spikes.h5");
    let mut engine = engine(&["left out", "a/b", "a_b", ".", "ü\0", "silent"]);
    let mut report = Sonata::create(&path, engine.network().outline().modules().skip(1)).unwrap();
    let mut recorder = Recorder::new();
    let empty = path.metadata().unwrap().len();
    for stop in [100.0, 2_500.0] {
        engine.run_until(stop, &mut (&mut report, &mut recorder)).unwrap();
    }
    assert!(path.metadata().unwrap().len() > empty + 100_000, "full buffers leave memory");
    report.finish().unwrap();
    report.finish().unwrap();
    assert!(engine.run_until(2_501.0, &mut report).is_err());

    // A process that another test has started meanwhile inherits HDF5's lock on the original.
    let copy = folder.path().join("copy.h5");
    std::fs::copy(&path, &copy).unwrap();
    let file = File::open(&copy).unwrap();
    assert_eq!(file.attr("magic").unwrap().read_scalar::<u32>().unwrap(), 0x0A7A);
    assert_eq!(file.attr("version").unwrap().read_raw::<u32>().unwrap(), [0, 1]);
    let spikes = file.group("spikes").unwrap();
    assert_eq!(spikes.len(), 5);
    for (module, name) in (1..).zip(["a_b", "a_b_2", "._3", "ü_", "silent"]) {
        let own = recorder.firings().iter().filter(|firing| firing.module.index() == module);
        let (times, neurons): (Vec<_>, Vec<_>) = own.map(|it| (it.time, it.neuron as u64)).unzip();
        assert_eq!(times.is_empty(), name == "silent");
        let dataset = |column| spikes.group(name).unwrap().dataset(column).unwrap();
        assert!(dataset("timestamps").read_raw::<f64>().unwrap() == times, "{name}");
        assert!(dataset("node_ids").read_raw::<u64>().unwrap() == neurons, "{name}");
    }
}

#[test]
fn a_file_that_cannot_be_made_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let error = Sonata::create(folder.path().join("absent/spikes.h5"), []).unwrap_err().to_string();
    assert!(error.ends_with("absent/spikes.h5: No such file or directory"), "{error}");
}
