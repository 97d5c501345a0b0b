//! CMA-ES, one generation at a time.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use cmaes::{CMAESOptions, DVector};

use super::{Candidate, Parameter};
use crate::digest::Digest;

/// All that decides which candidates are drawn, beside their costs.
pub(super) struct Strategy {
    pub(super) parameters: Arc<[Parameter]>,
    pub(super) population: usize,
    pub(super) spread: f64,
    pub(super) seed: u64,
}

/// That of a failed evaluation. An infinite one would turn the crate's statistics into NaN.
pub(super) const WORST_COST: f64 = 1e300;

impl Strategy {
    /// Calls `cost` with each generation's number and candidates, on the present pool of threads,
    /// and gives the centre at the end. It ends early once the candidates no longer differ, or as
    /// soon as a cost is `None`, or when `go_on` says so after a generation.
    pub(super) fn run(
        &self,
        generations: usize,
        cost: impl Fn(usize, Candidate) -> Option<f64> + Sync,
        mut go_on: impl FnMut() -> bool,
    ) -> Candidate {
        let generation = AtomicUsize::new(0);
        let candidate = |places: &DVector<f64>| {
            let values = self.parameters.iter().zip(places).map(|(it, &place)| it.value(place));
            self.candidate(generation.load(Ordering::Relaxed), values.collect())
        };
        let objective = |places: &DVector<f64>| {
            let cost = cost(generation.load(Ordering::Relaxed), candidate(places));
            cost.map_or(f64::NAN, |cost| cost.clamp(-WORST_COST, WORST_COST))
        };
        let start: Vec<f64> = self.parameters.iter().map(Parameter::starting_place).collect();
        let mut search = CMAESOptions::new(start, self.spread)
            .population_size(self.population)
            .seed(self.seed)
            // Neither the scale of the scores nor a stretch of noise should end the search.
            .tol_fun(0.0)
            .tol_fun_hist(0.0)
            .tol_stagnation(usize::MAX)
            .build(objective)
            .expect("the settings have been checked");
        while generation.load(Ordering::Relaxed) < generations {
            let ended = search.next_parallel().is_some();
            generation.fetch_add(1, Ordering::Relaxed);
            if !go_on() || ended {
                break;
            }
        }
        candidate(search.mean())
    }

    pub(super) fn candidate(&self, generation: usize, values: Vec<f64>) -> Candidate {
        // 31 bits, which every program that reads the log keeps whole.
        let seed = Digest::default().word(self.seed).word(generation as u64).finish() >> 33;
        Candidate { parameters: self.parameters.clone(), values, seed }
    }
}
