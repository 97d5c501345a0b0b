//! Comparisons with theory, each of which a correct sampler fails less than once in a million.

/// In standard deviations.
pub(super) const MARGIN: f64 = 5.0;

#[track_caller]
pub(super) fn assert_near(observed: f64, expected: f64, deviation: f64) {
    let margin = MARGIN * deviation;
    assert!((observed - expected).abs() <= margin, "{observed} is not {expected} ± {margin}");
}

#[track_caller]
pub(super) fn assert_binomial(successes: usize, trials: usize, chance: f64) {
    let expected = trials as f64 * chance;
    assert_near(successes as f64, expected, (expected * (1.0 - chance)).sqrt());
}

/// Pearson's test that the draws fall evenly on all of `range`, and nowhere else.
#[track_caller]
pub(super) fn assert_even(draws: impl Iterator<Item = usize>, range: std::ops::Range<usize>) {
    let mut counts = vec![0.0; range.len()];
    for draw in draws {
        assert!(range.contains(&draw), "{draw} is outside {range:?}");
        counts[draw - range.start] += 1.0;
    }
    let expected = counts.iter().sum::<f64>() / counts.len() as f64;
    let chi_squared: f64 = counts.iter().map(|count| (count - expected).powi(2) / expected).sum();
    // Wilson and Hilferty: this cube root is close to Gaussian.
    let freedom = counts.len() as f64 - 1.0;
    let variance = 2.0 / (9.0 * freedom);
    let excess = ((chi_squared / freedom).cbrt() - (1.0 - variance)) / variance.sqrt();
    assert!(excess < MARGIN, "χ² is {chi_squared} with {freedom} degrees of freedom");
}

/// Kolmogorov's test, with the bound of Dvoretzky, Kiefer and Wolfowitz.
#[track_caller]
pub(super) fn assert_follows(samples: impl IntoIterator<Item = f64>, cdf: impl Fn(f64) -> f64) {
    let mut samples: Vec<f64> = samples.into_iter().collect();
    samples.sort_by(f64::total_cmp);
    assert!(samples.len() >= 5_000, "{} samples prove little", samples.len());
    let count = samples.len() as f64;
    let bound = (2e6_f64.ln() / (2.0 * count)).sqrt();
    for (rank, &sample) in samples.iter().enumerate() {
        let (observed, expected) = (rank as f64 / count, cdf(sample));
        assert!(
            (observed - expected).abs() <= bound,
            "P(≤ {sample}) is {observed}, not {expected}"
        );
    }
}

pub(super) fn gaussian_cdf(z: f64) -> f64 {
    libm::erfc(-z / std::f64::consts::SQRT_2) / 2.0
}

/// For a scale of 1, by the power series of the incomplete gamma function.
pub(super) fn gamma_cdf(shape: f64, x: f64) -> f64 {
    let first = (shape * x.ln() - x - libm::lgamma(shape + 1.0)).exp();
    let terms = (1..200).scan(first, |term, index| {
        *term *= x / (shape + f64::from(index));
        Some(*term)
    });
    first + terms.sum::<f64>()
}
