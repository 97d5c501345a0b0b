use lifl::analysis::{Band, Spectrum};
use lifl::report::Plot;
use proptest::prelude::*;

use super::{HOSTILE, assert_clean, texts};

#[test]
fn axes_carry_round_numbers_labels_and_a_legend() {
    let plot = Plot::new().line("ramp", [(0.0, 0.0), (0.3, 2_000.0)]).labels("Weight", "Rate (Hz)");
    let svg = plot.title("Gain").to_svg();
    for text in ["0", "0.10", "0.30", "1000", "2000", "Weight", "Rate (Hz)", "Gain", "ramp"] {
        assert!(texts(&svg).contains(&text), "{text} is not in {:?}", texts(&svg));
    }
}

#[test]
fn a_heat_map_has_its_first_row_on_top_and_gaps_in_grey() {
    let svg = Plot::heat_map("r", [[0.0, 0.0, 1.0], [f64::NAN, 0.0, 0.0]]).to_svg();
    assert!(svg.contains(r##"<path stroke="#0e1c54" d="M2 0h1"/>"##), "{svg}");
    assert!(svg.contains(r##"<path stroke="#cdcdcd" d="M0 1h1"/>"##), "{svg}");
}

#[test]
fn a_long_line_stays_small_and_keeps_its_one_spike() {
    let points = (0..1_000_000).map(|x| (f64::from(x), f64::from(u8::from(x == 777_777))));
    let svg = Plot::new().line("", points).to_svg();
    assert!(svg.len() < 40_000, "{} bytes", svg.len());
    let line = svg.lines().max_by_key(|line| line.len()).unwrap();
    let pixels = line.split("points=\"").nth(1).unwrap().split(' ');
    let heights = pixels.filter_map(|pixel| pixel.split_once(',')?.1.parse::<i32>().ok());
    assert!(heights.clone().max().unwrap() - heights.min().unwrap() > 400);
}

#[test]
fn signals_and_spectra_name_their_units() {
    let signal: Vec<f64> = (0..2_000).map(|ms| (f64::from(ms) / 16.0).sin()).collect();
    let svg = Plot::signal(&signal, 1.0, Band::ALPHA, 500.0..1_000.0).unwrap().to_svg();
    assert!(["Time (ms)", "7.5–12 Hz", "500"].iter().all(|text| texts(&svg).contains(text)));
    let spectrum = Spectrum::welch(&signal, 1.0, 500.0).unwrap();
    let svg = Plot::spectra([("cortex", &spectrum)], Band::new(0.0, 40.0)).to_svg();
    assert!(["Frequency (Hz)", "cortex", "40"].iter().all(|text| texts(&svg).contains(text)));
}

#[test]
fn every_text_stays_text() {
    let map = Plot::heat_map(HOSTILE, [[1.0]]).row_names([HOSTILE]).column_names([HOSTILE]);
    let svg =
        map.line(HOSTILE, []).labels(HOSTILE, HOSTILE).title(HOSTILE).size(2_000, 900).to_svg();
    assert_clean(&svg);
    let escaped = texts(&svg).into_iter().filter(|text| text.starts_with("&lt;/svg&gt;"));
    assert_eq!(escaped.count(), 7);
}

#[test]
fn saving_writes_the_picture_or_names_the_path() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plot.svg");
    Plot::new().save(&path).unwrap();
    assert_eq!(std::fs::read_to_string(&path).unwrap(), Plot::new().to_svg());
    let error = Plot::new().save(folder.path().join("absent/plot.svg")).unwrap_err().to_string();
    assert!(error.starts_with("cannot write") && error.contains("plot.svg"), "{error}");
}

fn number() -> impl Strategy<Value = f64> {
    prop_oneof![-5.0..5.0, Just(1.0), Just(1.0 + 1e-8), Just(1e-14), proptest::num::f64::ANY]
}

proptest! {
    #![proptest_config(crate::seeded(500))]

    #[test]
    fn any_numbers_can_be_drawn_at_any_size(
        points in prop::collection::vec((number(), number()), 0..4),
        rows in prop::collection::vec(prop::collection::vec(number(), 0..4), 0..4),
        (low, high) in (number(), number()),
        (width, height) in (0..900_u32, 0..400_u32),
        name in "[a-z ]{0,40}",
    ) {
        let map = Plot::heat_map(&name, rows).row_names([&name; 5]).column_names([&name; 2]);
        let map = map.labels(&name, &name).title(&name).size(width, height);
        let lines = Plot::new().line(&name, points).size(width, height);
        assert_clean(&lines.above(map.clone()).above(map.color_range(low, high)).to_svg());
    }
}
