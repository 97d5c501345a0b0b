//! `lifl::analysis`, against the values that `scripts/scipy_reference.py` wrote.

mod fmri;
mod refusals;
mod scipy;
mod silence;

/// The bin of the reference signals.
const BIN_MS: f64 = 4.0;

/// The numbers on the line of the reference files that starts with `name`.
fn reference(name: &str) -> Vec<f64> {
    let input = include_str!("../data/analysis/input.txt").lines();
    let mut lines = input.chain(include_str!("../data/analysis/scipy.txt").lines());
    let numbers = lines.find_map(|line| line.strip_prefix(name)?.strip_prefix(' '));
    let numbers = numbers.unwrap().split(' ');
    numbers.map(|number| number.parse().unwrap()).collect()
}

fn signals() -> [Vec<f64>; 4] {
    std::array::from_fn(|module| reference(&format!("signal_{module}")))
}
