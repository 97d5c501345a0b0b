use lifl::analysis::{AnalysisError, Band, Connectivity, PairMatrix, Spectrum, correlation, fit};

use super::{BIN_MS, signals};

/// No input at all, and a constant input whose sum differs in its last bit from bin to bin.
fn silences() -> [Vec<f64>; 2] {
    let rounded = [7.4, 7.4_f64.next_up(), 7.4].repeat(350);
    [vec![0.0; 1_050], rounded]
}

fn alpha() -> Connectivity {
    Connectivity::new(Band::ALPHA).segment(1_400.0)
}

#[test]
fn a_silent_module_undefines_its_own_pairs_and_the_fit() {
    let living = alpha().measure(signals(), BIN_MS).unwrap();
    for silence in silences() {
        let mut signals = signals();
        signals[2] = silence;
        let measured = alpha().measure(signals, BIN_MS).unwrap();
        for (ours, living) in [(measured.aec(), living.aec()), (measured.plv(), living.plv())] {
            for (first, second, value) in living.pairs() {
                let expected = value.filter(|_| first != 2 && second != 2);
                assert_eq!(ours.get(first, second), expected);
            }
        }
        assert_eq!(
            fit(&measured.aec(), &living.aec()).unwrap_err().to_string(),
            "the fit is undefined: the pair of modules 0 and 2 in the first matrix has no value: \
             is one silent?"
        );
    }
}

#[test]
fn a_module_that_falls_silent_is_averaged_over_its_living_segments() {
    let mut signals = signals();
    signals[0][350..].fill(0.0);
    let measured = alpha().measure(signals, BIN_MS).unwrap();
    let by_segment = measured.aec_by_segment().iter().map(|aec| aec.get(0, 1));
    let mean = measured.aec().get(0, 1).unwrap();
    assert_eq!(by_segment.collect::<Vec<_>>(), [Some(mean), None, None]);
}

#[test]
fn a_silent_module_has_no_peak_and_no_correlation() {
    for silence in silences() {
        let spectrum = Spectrum::welch(&silence, BIN_MS, 1_000.0).unwrap();
        assert_eq!(spectrum.peak(), None);
        assert_eq!(spectrum.power_in(Band::ALPHA), 0.0);
        let r = correlation(&signals()[0], &silence);
        assert!(matches!(r, Err(AnalysisError::Undefined { .. })), "{r:?}");
    }
}

#[test]
fn identical_modules_and_uniform_matrices_have_no_fit() {
    let [first, second, ..] = signals();
    let twins = alpha().measure([&first, &first, &second], BIN_MS).unwrap();
    let uniform = PairMatrix::from_rows([[0.3; 3]; 3]).unwrap();
    let gap = PairMatrix::from_rows([[1.0, f64::NAN, 0.2]; 3]).unwrap();
    for matrix in [twins.aec(), uniform, gap] {
        let r = fit(&matrix, &matrix);
        assert!(matches!(r, Err(AnalysisError::Undefined { .. })), "{r:?}");
    }
}
