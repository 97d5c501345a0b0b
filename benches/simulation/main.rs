//! Times the engine, the build and the sinks on networks made in code. Throughput is in pulses.

mod networks;
mod rules;

use std::io;

use criterion::{BatchSize, BenchmarkGroup, Criterion, SamplingMode, Throughput};
use criterion::{criterion_group, criterion_main, measurement::WallTime};
use lifl::Model;
use lifl::sink::{Csv, Interest, RateCounter, Recorder, Sink};
use networks::{A, B, Balanced};

fn group<'a>(criterion: &'a mut Criterion, name: &str) -> BenchmarkGroup<'a, WallTime> {
    let mut group = criterion.benchmark_group(name);
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    group
}

/// Times whole runs of a model into a sink that `make_sink` gives, without the build.
fn time_runs<S: Sink>(
    group: &mut BenchmarkGroup<'_, WallTime>,
    name: &str,
    model: &Model,
    threads: Option<usize>,
    make_sink: impl Fn() -> S,
) {
    let network = model.network().build().unwrap();
    let engine = || {
        threads
            .into_iter()
            .fold(model.engine_on(&network), lifl::EngineBuilder::threads)
            .build()
            .unwrap()
    };
    let run = |mut engine: lifl::Engine| {
        engine.run_until(model.stop(), &mut make_sink()).unwrap();
        engine
    };
    group.throughput(Throughput::Elements(run(engine()).counts().pulses));
    group
        .bench_function(name, |bencher| bencher.iter_batched(engine, run, BatchSize::PerIteration));
}

fn engine(criterion: &mut Criterion) {
    let mut group = group(criterion, "engine");
    for (name, model) in [
        ("a", A.model()),
        ("a_individual", Balanced { individual: true, ..A }.model()),
        ("brunel", networks::brunel(false)),
        ("brunel_individual", networks::brunel(true)),
        ("b", B.model()),
        ("b_individual", Balanced { individual: true, ..B }.model()),
        ("b_stdp", Balanced { rule: Some(rules::paper), ..B }.model()),
        ("b_spread", Balanced { spread: true, ..B }.model()),
        (
            "nearly_silent",
            Balanced { modules: 56, input_rate: 0.01, ..B }.model().stop_at(60_000.0),
        ),
        ("14_regions", Model::default_mode_network()),
        ("14_regions_bias", networks::biased_regions()),
    ] {
        time_runs(&mut group, &format!("{name}/one_thread"), &model, Some(1), || ());
        time_runs(&mut group, &format!("{name}/default_threads"), &model, None, || ());
    }
}

fn learning(criterion: &mut Criterion) {
    let mut group = group(criterion, "learning");
    for (name, rule) in rules::ALL {
        time_runs(&mut group, name, &Balanced { rule: Some(rule), ..B }.model(), Some(1), || ());
        let on_edges = networks::delayed(rule);
        time_runs(&mut group, &format!("{name}/on_edges"), &on_edges, Some(1), || ());
    }
}

fn sinks(criterion: &mut Criterion) {
    let (mut group, model) = (group(criterion, "sinks"), B.model().stop_at(200.0));
    time_runs(&mut group, "none", &model, None, || ());
    time_runs(&mut group, "rates", &model, None, RateCounter::new);
    time_runs(&mut group, "recorder", &model, None, Recorder::new);
    time_runs(&mut group, "signal", &model, None, || Recorder::of(Interest::SIGNAL));
    time_runs(&mut group, "firing_csv", &model, None, || Csv::firing(io::sink()));
    time_runs(&mut group, "signal_csv", &model, None, || Csv::signal(io::sink()));
    time_runs(&mut group, "burning_csv", &A.model(), None, || Csv::burning(io::sink()));
}

fn build(criterion: &mut Criterion) {
    let mut group = group(criterion, "build");
    for (name, model) in
        [("b", B.model()), ("b_stdp", Balanced { rule: Some(rules::paper), ..B }.model())]
    {
        group.bench_function(name, |bencher| {
            bencher.iter(|| model.engine().unwrap().build().unwrap())
        });
    }
}

criterion_group!(benches, engine, learning, sinks, build);
criterion_main!(benches);
