use lifl::analysis::{
    Band, Connectivity, PairMatrix, Segments, Spectrum, band_pass, connectivity_dynamics,
    correlation, cross_correlation, envelope, fit, functional_connectivity, ks_distance,
    pearson_fit, phase, population_rate,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{BIN_MS, reference, signals};

#[track_caller]
fn assert_matches(name: &str, ours: &[f64]) {
    let scipy = reference(name);
    assert_eq!(ours.len(), scipy.len(), "length of {name}");
    for (index, (ours, scipy)) in ours.iter().zip(scipy).enumerate() {
        assert!((ours - scipy).abs() < 1e-9, "{name}[{index}] is {ours}, and {scipy} in SciPy");
    }
}

fn values(matrices: &[PairMatrix]) -> Vec<f64> {
    let pairs = matrices.iter().flat_map(PairMatrix::pairs);
    pairs.map(|(_, _, value)| value.unwrap()).collect()
}

fn measure(band: Band) -> Segments {
    let connectivity = Connectivity::new(band).transient(400.0).segment(1_200.0);
    connectivity.measure(signals(), BIN_MS).unwrap()
}

#[test]
fn rate() {
    let rate = population_rate(reference("times"), 7, 100.0..900.0, 25.0).unwrap();
    assert_matches("rate", &rate);
}

#[test]
fn a_partial_last_bin_has_its_true_rate_and_rounding_adds_no_bin() {
    let rate = population_rate([0.0, 10.0, 15.0], 1, 0.0..15.0, 10.0).unwrap();
    assert_eq!(rate, [100.0, 200.0]);
    assert_eq!(population_rate([], 1, 0.0..2.1, 0.3).unwrap().len(), 7);
}

#[test]
fn welch_with_even_and_odd_segments() {
    for size in [250, 125] {
        let spectrum = Spectrum::welch(&signals()[0], BIN_MS, f64::from(size) * BIN_MS).unwrap();
        assert_matches(&format!("frequencies_{size}"), spectrum.frequencies());
        assert_matches(&format!("density_{size}"), spectrum.density());
        assert_matches(&format!("peak_{size}"), &[spectrum.peak().unwrap()]);
    }
}

#[test]
fn mean_spectrum() {
    let spectra = signals().map(|signal| Spectrum::welch(&signal, BIN_MS, 500.0).unwrap());
    assert_matches("mean_density", Spectrum::mean(&spectra).unwrap().density());
}

#[test]
fn a_band_holds_its_lower_edge_only() {
    let spectrum = Spectrum::welch(&signals()[0], BIN_MS, 1_000.0).unwrap();
    let beta = &reference("density_250")[12..30];
    assert!((spectrum.power_in(Band::BETA) - beta.iter().sum::<f64>()).abs() < 1e-9);
    assert_eq!(spectrum.peak_in(Band::new(20.0, 21.0)), Some(20.0));
}

#[test]
fn band_pass_in_each_band() {
    let signal = &signals()[0][..200];
    for (name, band) in Band::NAMED {
        let filtered = band_pass(signal, BIN_MS, band).unwrap();
        assert_matches(&format!("filtered_{name}"), &filtered);
    }
    let narrow = band_pass(signal, 1.0, Band::DELTA).unwrap();
    assert_matches("filtered_delta_1ms", &narrow);
}

#[test]
fn hilbert_with_even_and_prime_lengths() {
    for size in [100, 101] {
        let signal: Vec<f64> = signals()[0][..size].iter().map(|x| x - 5.0).collect();
        assert_matches(&format!("envelope_{size}"), &envelope(&signal).unwrap());
        assert_matches(&format!("phase_{size}"), &phase(&signal).unwrap());
    }
}

#[test]
fn correlation_at_each_lag() {
    let [first, second, ..] = signals();
    let by_lag = cross_correlation(&first, &second, 5).unwrap();
    assert_matches("cross_correlation", &by_lag);
    assert_eq!(correlation(&first, &second).unwrap(), by_lag[5]);
}

#[test]
fn aec_and_plv_of_each_segment_in_each_band() {
    for (name, band) in Band::NAMED {
        let segments = measure(band);
        assert_matches(&format!("aec_{name}"), &values(segments.aec_by_segment()));
        assert_matches(&format!("plv_{name}"), &values(segments.plv_by_segment()));
    }
}

#[test]
fn means_over_segments_and_their_fit() {
    let segments = measure(Band::ALPHA);
    assert_matches("fit", &[fit(&segments.aec(), &segments.plv()).unwrap()]);
    assert_matches("mean_aec", &values(&[segments.aec()]));
    assert_matches("mean_plv", &values(&[segments.plv()]));
}

#[test]
fn the_orthogonalised_aec_is_that_of_mne() {
    let alpha = Connectivity::new(Band::ALPHA).transient(400.0).segment(1_200.0).orthogonalised();
    let segments = alpha.measure(signals(), BIN_MS).unwrap();
    assert_matches("orthogonalised", &values(segments.aec_by_segment()));

    let [first, ..] = signals();
    let leaked: Vec<f64> = first.iter().map(|value| -3.0 * value).collect();
    assert_eq!(alpha.measure([first, leaked], BIN_MS).unwrap().aec().get(0, 1), None);
}

#[test]
fn fc_and_fcd_of_two_halves_and_how_they_agree() {
    let halves = [0, 525].map(|start| signals().map(|signal| signal[start..][..525].to_vec()));
    let fc = halves.each_ref().map(|half| functional_connectivity(half).unwrap());
    let fcd = halves.each_ref().map(|half| connectivity_dynamics(half, 60, 31).unwrap());
    assert_matches("fc", &values(&fc));
    assert_matches("fcd", &values(&fcd));
    assert_matches("pearson_fit", &[pearson_fit(&fc[0], &fc[1]).unwrap()]);
    let tied = |module: usize, count| {
        signals()[module].clone().into_iter().take(count).map(f64::round_ties_even)
    };
    let distances =
        [ks_distance(fcd[0].values(), fcd[1].values()), ks_distance(tied(0, 300), tied(3, 77))];
    assert_matches("ks", &distances.map(Result::unwrap));
}

/// Edge effects strike all signals at once, and would make independent ones look connected.
#[test]
fn independent_noise_has_no_envelope_correlation() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let noise = |_| (0..6_000).map(|_| random.random()).collect::<Vec<f64>>();
    let measured = Connectivity::new(Band::ALPHA).measure((0..40).map(noise), 1.0).unwrap();
    let aec = values(measured.aec_by_segment());
    let mean = aec.iter().sum::<f64>() / aec.len() as f64;
    assert!(mean.abs() < 0.03, "{mean}");
}
