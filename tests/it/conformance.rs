//! Small networks with every spike that they must produce.

#[path = "../../examples/replay/case.rs"]
pub(crate) mod case;

use std::path::Path;

use lifl::sink::Recorder;

#[test]
fn every_case_gives_its_expected_firings() {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/conformance");
    let folders: Vec<_> = cases.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    assert_eq!(folders.len(), 7);
    for (folder, threads) in folders.iter().flat_map(|folder| [(folder, 1), (folder, 3)]) {
        let mut engine = case::load(folder).unwrap().threads(threads).build().unwrap();
        let mut recorder = Recorder::new();
        engine.run_until(case::STOP, &mut recorder).unwrap();

        // The files list the firings of one instant by neuron, not as they caused one another.
        let mut firings = recorder.firings().to_vec();
        firings.sort_by_key(|firing| (firing.time.to_bits(), firing.module, firing.neuron));
        let expected = case::read(&folder.join("expected.csv")).unwrap();
        for (firing, row) in firings.iter().zip(&expected) {
            let neuron = (row.get("module").unwrap(), row.get("neuron").unwrap());
            let time: f64 = row.get("time").unwrap();
            assert!(
                (firing.module.index(), firing.neuron) == neuron
                    && (firing.time - time).abs() < 1e-6,
                "{folder:?} on {threads} threads: {firing:?}, but expected {neuron:?} at {time}"
            );
        }
        assert_eq!(firings.len(), expected.len(), "{folder:?}");
    }
}

#[test]
#[cfg(feature = "config")]
fn every_network_gives_the_spikes_that_nest_gave() {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/nest");
    for (name, threads) in
        ["plain", "reset", "bias", "ties"].into_iter().flat_map(|it| [(it, 1), (it, 3)])
    {
        let (model, _) =
            lifl::formats::model_file::read(cases.join(name).join("model.toml")).unwrap();
        let mut recorder = Recorder::new();
        let mut engine = model.engine().unwrap().threads(threads).build().unwrap();
        engine.run_until(model.stop(), &mut recorder).unwrap();

        let rows = case::read(&cases.join(name).join("expected.csv")).unwrap();
        let expected =
            rows.iter().map(|row| (row.get("neuron").unwrap(), row.get("time").unwrap()));
        let found = recorder.firings().iter().map(|firing| (firing.neuron, firing.time));
        let [mut expected, mut found]: [Vec<(usize, f64)>; 2] =
            [expected.collect(), found.collect()];
        expected.sort_by_key(|&(neuron, _)| neuron);
        found.sort_by_key(|&(neuron, _)| neuron);
        assert_eq!(found.len(), expected.len(), "{name} on {threads} threads");
        for (found, expected) in found.iter().zip(&expected) {
            assert!(
                found.0 == expected.0 && (found.1 - expected.1).abs() < 1e-6,
                "{name}: {found:?} for {expected:?}"
            );
        }
    }
}
