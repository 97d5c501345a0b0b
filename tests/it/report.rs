//! `lifl::report`: single plots, and pages from memory and from run directories.

mod bold;
mod directory;
mod memory;
mod plots;
mod probes;

use lifl::report::Report;
use lifl::sink::{Interest, Recorder};
use lifl::{Model, Network};

const ALL_PLOTS: [&str; 7] = ["raster", "rates", "signal", "spectra", "aec", "plv", "structure"];
const HOSTILE: &str = "</svg><script>\"&\u{0}\u{202e}";

fn record(model: &Model, interest: Interest, stop: f64) -> (Network, Recorder) {
    let network = model.network().build().unwrap();
    let mut recorder = Recorder::of(interest);
    model.engine_on(&network).build().unwrap().run_until(stop, &mut recorder).unwrap();
    (network, recorder)
}

fn plot_names(report: &Report) -> Vec<&str> {
    report.plots().map(|(name, _)| name).collect()
}

/// Checks that markup holds no number that failed and nothing that a user's text slipped in.
#[track_caller]
fn assert_clean(markup: &str) {
    for unwanted in ["NaN", ">inf", "\ninf", "<script", "\u{0}", "\u{202e}"] {
        assert!(!markup.contains(unwanted), "found {unwanted:?}");
    }
    assert_eq!(markup.matches("<svg").count(), markup.matches("</svg>").count());
}

#[track_caller]
fn assert_says(report: &Report, text: &str) {
    let html = report.to_html();
    assert_clean(&html);
    let prose: Vec<&str> = html.lines().filter(|line| line.starts_with("<p>")).collect();
    assert!(html.contains(text), "{text:?} is not on the page, which says {prose:#?}");
}

/// The texts of an SVG, in the order of drawing.
fn texts(svg: &str) -> Vec<&str> {
    let lines = svg.lines().zip(svg.lines().skip(1));
    lines.filter(|(tag, _)| tag.starts_with("<text")).map(|(_, text)| text).collect()
}
