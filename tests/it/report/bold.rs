use lifl::analysis::{PairMatrix, functional_connectivity};
use lifl::bold::{BoldRecorder, Scan};
use lifl::report::Report;
use lifl::sink::Recorder;
use lifl::stimulus::Poisson;
use lifl::{Engine, Module, Network, Stimulus};

use super::{HOSTILE, assert_says, plot_names};

/// Of four modules, of which the first so many get input.
fn report(active: usize, stop: f64) -> (Report, BoldRecorder) {
    let mut network = Network::builder();
    let modules =
        ["a", HOSTILE, "c", "d"].map(|name| network.add_module(Module::new(2).name(name)));
    let network = network.build().unwrap();
    let input = |&module| Stimulus::new(module, Poisson::new(1, 10.0)).amplitude(1.5);
    let engine = Engine::builder(&network).stimuli(modules[..active].iter().map(input));
    let mut bold = Scan::new().recorder().unwrap();
    engine.build().unwrap().run_until(stop, &mut bold).unwrap();
    let report = Report::new(&network, &Recorder::new(), 0.0..stop).unwrap();
    (report.bold(&network, &bold).unwrap(), bold)
}

#[test]
fn a_run_fits_its_own_fc_after_the_transient() {
    let (report, bold) = report(4, 100_000.0);
    assert_says(&report, "97 volumes that follow a transient of 30 s");
    let own = functional_connectivity(bold.series_after(30_000.0)).unwrap();
    let report = report.against(&own.select(&[1, 0, 2, 3])).unwrap();
    assert!(report.fit().unwrap() < 0.99);
    let report = report.against(&own).unwrap();
    assert_says(&report, "r = 1.000");
    assert_eq!(plot_names(&report), ["bold", "fc", "simulated_fc", "measured_fc"]);
    let error = report.against(&own.select(&[0, 1, 2])).unwrap_err().to_string();
    assert!(error.contains("3 regions"), "{error}");
}

#[test]
#[cfg(feature = "connectome")]
fn measured_series_may_be_an_array_with_the_regions_on_either_side() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("bold.npy");
    for by_volume in [false, true] {
        let (report, bold) = report(4, 100_000.0);
        let (series, volumes) = (bold.series(), bold.times().len());
        let (order, shape) =
            if by_volume { ("True", (volumes, 4)) } else { ("False", (4, volumes)) };
        let header = format!("{{'descr': '<f8', 'fortran_order': {order}, 'shape': {shape:?}, }}");
        let mut bytes =
            [b"\x93NUMPY\x01\x00\x76\x00", format!("{header:117}\n").as_bytes()].concat();
        bytes.extend(series.iter().flatten().flat_map(|value| value.to_le_bytes()));
        std::fs::write(&path, bytes).unwrap();
        assert!(report.against_file(&path).unwrap().fit().unwrap() > 1.0 - 1e-9);
    }
}

#[test]
fn short_and_silent_runs_say_what_is_missing() {
    let measured = PairMatrix::from_rows([[0.1, 0.2, 0.3, 0.4]; 4]).unwrap();
    assert_says(&report(4, 1_000.0).0, "too short");
    assert_says(&report(4, 1_500.0).0, "FC needs");
    assert_says(&report(4, 20_000.0).0, "passes for connectivity");
    assert!(report(1, 100_000.0).0.against(&measured).unwrap_err().to_string().contains("no FC"));
    let partly = report(3, 100_000.0).0.against(&measured).unwrap();
    assert_says(&partly, "is one silent?");
    assert_eq!(partly.fit(), None);
}
