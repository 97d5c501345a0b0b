use std::fmt::Debug;

use lifl::analysis::{
    AnalysisError, Band, Connectivity, PairMatrix, Spectrum, band_pass, cross_correlation,
    envelope, fit, population_rate,
};
use proptest::prelude::*;

#[track_caller]
fn assert_refused(result: Result<impl Debug, AnalysisError>, message: &str) {
    assert_eq!(result.unwrap_err().to_string(), message);
}

#[test]
fn errors_name_the_value_and_what_is_allowed() {
    let signal = [1.0; 100];
    assert_refused(
        band_pass(&signal, 20.0, Band::BETA),
        "the band's upper edge is 30, but must be above 12 Hz and below 25 Hz \
         (half the sampling rate)",
    );
    assert_refused(
        band_pass(&signal[..1], 1.0, Band::ALPHA),
        "the signal has a length of 1, but the band-pass filter needs at least 2 bins",
    );
    assert_refused(
        envelope(&[0.0, f64::NAN]),
        "value 1 of the signal is NaN, but must be within ±1e100",
    );
    assert_refused(
        Spectrum::welch(&signal, 0.0, 10.0),
        "the bin is 0, but must be from 1e-9 to 1e12 ms",
    );
    assert_refused(
        population_rate([], 0, 0.0..1.0, 1.0),
        "the number of neurons is 0, but must be at least 1",
    );
    let alpha = Connectivity::new(Band::ALPHA);
    assert_refused(
        alpha.transient(60.0).segment(50.0).measure([signal], 1.0),
        "the signal has a length of 100, but one segment after the transient needs at least 110 bins",
    );
    assert_refused(
        alpha.transient(-1.0).measure([signal], 1.0),
        "the transient is -1, but must be finite and at least 0 ms",
    );
    assert_refused(
        alpha.measure([&signal[..], &signal[1..]], 1.0),
        "the length of signal 1 is 99, but must be 100",
    );
    assert_refused(
        PairMatrix::from_rows([[0.0; 3]; 2]),
        "the length of row 0 of the square matrix is 3, but must be 2",
    );
    let counts = PairMatrix::from_rows([[0.0, 12.0], [12.0, 0.0]]).unwrap();
    assert_refused(
        fit(&counts, &counts),
        "the pair of modules 0 and 1 in the first matrix is 12, but must be between -1 and 1",
    );
    let spectra = [10.0, 20.0].map(|ms| Spectrum::welch(&signal, 1.0, ms).unwrap());
    assert_refused(
        Spectrum::mean(&spectra),
        "the mean spectrum is undefined: spectra 0 and 1 have different frequencies",
    );
}

fn parameter() -> impl Strategy<Value = f64> {
    prop_oneof![6 => 0.0..20.0, 1 => proptest::num::f64::ANY]
}

proptest! {
    #![proptest_config(crate::seeded(2_000))]

    #[test]
    fn any_input_gives_an_error_or_finite_values(
        shape in prop::collection::vec(-1.0..1.0, 0..90),
        [scale, bin, low, high, transient, segment] in prop::array::uniform6(parameter()),
    ) {
        let signal: Vec<f64> = shape.iter().map(|value| value * scale).collect();
        let reversed: Vec<f64> = signal.iter().rev().copied().collect();
        let band = Band::new(low, high);
        let connectivity = Connectivity::new(band).transient(transient).segment(segment);
        let results = [
            band_pass(&signal, bin, band),
            envelope(&signal),
            cross_correlation(&signal, &reversed, low as usize),
            population_rate(signal.clone(), 3, low..high, bin),
            Spectrum::welch(&signal, bin, segment).map(|spectrum| spectrum.density().to_vec()),
            connectivity.measure([&signal, &reversed], bin).map(|measured| {
                [measured.aec(), measured.plv()].iter().filter_map(|m| m.get(0, 1)).collect()
            }),
        ];
        for values in results.into_iter().flatten() {
            prop_assert!(values.iter().all(|value| value.is_finite()), "{values:?}");
        }
    }
}
