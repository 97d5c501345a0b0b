use lifl::analysis::{Band, band_pass};
use lifl::report::{Plot, Report};
use lifl::sink::Interest;
use lifl::stimulus::{Spike, Stream, from_iter};
use lifl::{Edge, Model, Module, ModuleId, Network, Stimulus};

use super::{ALL_PLOTS, HOSTILE, assert_says, plot_names, record};

fn report(model: &Model, interest: Interest, stop: f64) -> Report {
    let (network, recorder) = record(model, interest, stop);
    Report::new(&network, &recorder, 0.0..stop).unwrap()
}

fn both() -> Interest {
    Interest::FIRINGS | Interest::SIGNAL
}

#[test]
fn a_full_page_has_every_plot_and_the_true_rate() {
    let (network, recorder) = record(&Model::default_mode_network(), both(), 1_000.0);
    let report = Report::new(&network, &recorder, 0.0..1_000.0).unwrap();
    assert_eq!(plot_names(&report), ALL_PLOTS);
    assert_says(&report, &format!("<dd>{:.1} Hz</dd>", recorder.firings().len() as f64 / 1_400.0));
    assert!(!report.to_html().contains("src=") && !report.to_html().contains("href="));
}

#[test]
fn a_mark_sits_at_its_time_and_neuron_in_the_colour_of_its_class() {
    let mut network = Network::builder();
    let pair = network.add_module(Module::new(2).excitatory(1).initial_state(0.0));
    // A state of 3 fires after 0.5 ms.
    let kick = move || Stimulus::new(pair, Stream::new(1, [(250.0, 0)])).amplitude(3.0);
    let (network, recorder) = record(&Model::new(network).stimulus(kick), both(), 1_000.0);
    let svg = Plot::raster(&network, &recorder, 0.0..1_000.0).unwrap().to_svg();
    assert!(svg.contains(r##"<path stroke="#1c5ca8" d="M250 0h1"/>"##), "{svg}");
    assert!(svg.contains(r##"<path stroke="#de6e1e" d="M250 1h1"/>"##), "{svg}");
    // One firing for each neuron in a bin of 5 ms.
    assert!(Plot::rates(&network, &recorder, 0.0..1_000.0).unwrap().to_svg().contains("\n200\n"));
}

#[test]
fn a_step_in_the_input_does_not_hide_the_rhythm() {
    let mut network = Network::builder();
    let cell = network.add_module(Module::new(1));
    let rhythm = (0..6_000).map(|ms| {
        let time = f64::from(ms);
        let level = f64::from(ms / 3_000) + 0.1 * (std::f64::consts::TAU * time / 50.0).sin();
        Spike::new(time, 0).scaled(level)
    });
    let model =
        Model::new(network).stimulus(move || Stimulus::new(cell, from_iter(1, rhythm.clone())));
    assert_says(&report(&model, both(), 6_000.0), "is at 20.0 Hz, apart from drifts below 2 Hz");
}

#[test]
fn modules_that_were_not_recorded_do_not_count_as_silent() {
    let model = Model::default_mode_network();
    let (network, recorder) = record(&model, both().only([ModuleId::new(3)]), 1_000.0);
    let report = Report::new(&network, &recorder, 0.0..1_000.0).unwrap();
    assert_says(&report, &format!("<dd>{:.1} Hz</dd>", recorder.firings().len() as f64 / 100.0));
    assert_says(&report, "Connectivity needs the signals of at least two modules");
    assert_eq!(report.to_html().matches("<td>–</td>").count(), 13 * 3);
}

#[test]
fn what_is_missing_short_or_silent_is_said_in_words() {
    let model = Model::default_mode_network();
    assert_says(&report(&model, Interest::FIRINGS, 100.0), "No signal was recorded");
    assert_says(&report(&model, Interest::SIGNAL, 100.0), "No firings were recorded");
    assert_says(&report(&model, both(), 50.0), "45 ms of signal in bins of 1 ms is too little");
    assert_says(&report(&model, both(), 0.0), "No recorded neuron fired");
    let coarse = model.clone().signal_bin(50.0);
    assert_says(&report(&coarse, both(), 1_000.0), "below 10 Hz (half the sampling rate)");

    let silent = report(&Model::new(model.network().clone()), both(), 1_000.0);
    assert_eq!(plot_names(&silent), ["signal", "structure"]);
    assert_says(&silent, "their spectral peak is undefined");
    assert_says(&silent, "Connectivity is undefined");
}

#[test]
fn every_text_stays_text() {
    let mut network = Network::builder();
    let first = network.add_module(Module::new(3).name(HOSTILE).initial_state(2.0));
    let second = network.add_module(Module::new(3).name(HOSTILE.repeat(100_000)));
    network.add_edge(Edge::new(first, second).synapses(2).length(10.0));
    let report = report(&Model::new(network), both(), 600.0)
        .title(HOSTILE)
        .setting(HOSTILE, HOSTILE)
        .figure(HOSTILE, HOSTILE, Plot::new());
    assert_says(&report, "<h1>&lt;/svg&gt;&lt;script&gt;&quot;&amp;\u{fffd}\u{fffd}</h1>");
    assert!(report.to_html().len() < 200_000);
}

#[test]
fn a_wrong_span_or_network_is_refused() {
    let (network, recorder) = record(&Model::default_mode_network(), both(), 200.0);
    let error = Report::new(&network, &recorder, 0.0..f64::NAN).unwrap_err();
    assert_eq!(
        error.to_string(),
        "the span is 0.0..NaN ms, but must run forwards, between 0 and 1e15 ms"
    );
    let mut small = Network::builder();
    small.add_module(Module::new(1));
    let error = Plot::raster(&small.build().unwrap(), &recorder, 0.0..200.0).unwrap_err();
    assert!(error.to_string().starts_with("the recorder does not belong to this network"));
}

/// Set `LIFL_README_PICTURE` to a path to save it.
#[test]
fn the_readme_picture_is_small() {
    let (network, recorder) = record(&Model::default_mode_network(), both(), 4_000.0);
    let raster = Plot::raster(&network, &recorder, 2_000.0..3_000.0).unwrap();
    let mut signals = Plot::new().title("Signal, 2–45 Hz").labels("Time (ms)", "A·W per ms");
    for (module, (_, signal)) in network.outline().modules().zip(recorder.signals()).take(2) {
        let filtered = band_pass(signal, 1.0, Band::new(2.0, 45.0)).unwrap();
        let points = (2_000..=3_000).map(|ms| (ms as f64, filtered[ms]));
        signals = signals.line(&module.to_string(), points);
    }
    let raster =
        raster.title("Firings of 20 neurons from each region").labels("", "").size(900, 380);
    let picture = raster.above(signals.size(900, 190));
    assert!(picture.to_svg().len() < 150_000);
    if let Some(path) = std::env::var_os("LIFL_README_PICTURE") {
        picture.save(path).unwrap();
    }
}
