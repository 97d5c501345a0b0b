//! The trials of a search under way, which its threads share.

use std::collections::BTreeMap;

use super::log::Log;
use super::strategy::WORST_COST;
use super::{Candidate, Found, SearchError, SearchProgress, Trial};

pub(super) type Hook<'a> = Box<dyn FnMut(&SearchProgress<'_>) + Send + 'a>;

/// Whether a high score is good or a low one.
#[derive(Clone, Copy)]
pub(super) enum Goal {
    Least,
    Most,
}

/// The logged trials that the search has yet to come to, by generation.
#[derive(Clone, Default)]
pub(super) struct Backlog(BTreeMap<usize, Vec<Trial>>);

pub(super) struct Ledger<'a> {
    pub(super) goal: Goal,
    pub(super) total: usize,
    pub(super) log: Option<Log>,
    pub(super) backlog: Backlog,
    pub(super) hook: Option<Hook<'a>>,
    pub(super) trials: Vec<Trial>,
    pub(super) best: Option<f64>,
    pub(super) failure: Option<SearchError>,
}

impl Goal {
    /// Lower is better.
    pub(super) fn cost(self, score: &Result<f64, String>) -> f64 {
        match (self, score) {
            (Self::Least, Ok(score)) => *score,
            (Self::Most, Ok(score)) => -score,
            (_, Err(_)) => WORST_COST,
        }
    }
}

impl Backlog {
    pub(super) fn new(trials: Vec<Trial>) -> Self {
        let mut backlog = Self::default();
        trials.into_iter().for_each(|it| backlog.0.entry(it.generation).or_default().push(it));
        backlog
    }

    pub(super) fn generations(&self) -> usize {
        self.0.last_key_value().map_or(0, |(last, _)| last.saturating_add(1))
    }

    pub(super) fn first(&self) -> Option<&Trial> {
        self.0.values().flatten().next()
    }

    /// Late in a search several trials may be close, so one with the very values goes first.
    pub(super) fn take(&mut self, generation: usize, candidate: &Candidate) -> Option<Trial> {
        let trials = self.0.get_mut(&generation)?;
        let same = trials.iter().position(|trial| trial.candidate == *candidate);
        let place =
            same.or_else(|| trials.iter().position(|it| it.candidate.is_close_to(candidate)));
        Some(trials.swap_remove(place?))
    }
}

impl Ledger<'_> {
    /// Takes a trial in, and gives its cost unless the log has failed. One that `is_new` is logged
    /// and told of.
    pub(super) fn enter(&mut self, trial: Trial, is_new: bool) -> Option<f64> {
        let cost = self.goal.cost(&trial.score);
        if self.best.is_none_or(|best| cost < self.goal.cost(&Ok(best))) {
            self.best = trial.score.clone().ok().or(self.best);
        }
        if is_new && self.failure.is_none() {
            self.failure = self.log.as_mut().and_then(|log| log.append(&trial).err());
            let (done, total, best) = (self.trials.len() + 1, self.total, self.best);
            let progress = SearchProgress { done, total, latest: &trial, best };
            self.hook.iter_mut().for_each(|hook| hook(&progress));
        }
        self.trials.push(trial);
        self.failure.is_none().then_some(cost)
    }

    pub(super) fn conclude(self, center: Candidate) -> Result<Found, SearchError> {
        let Self { goal, mut trials, failure, .. } = self;
        failure.map_or(Ok(()), Err)?;
        // They came in the order in which the threads finished.
        trials.sort_by(|first, second| {
            let key = |trial: &Trial| (trial.generation, trial.candidate.values.clone());
            key(first).partial_cmp(&key(second)).expect("values lie within their bounds")
        });
        let rank = |trial: &&Trial| (trial.score.is_err(), goal.cost(&trial.score));
        let best =
            trials.iter().min_by(|a, b| rank(a).partial_cmp(&rank(b)).expect("no cost is NaN"));
        let Trial { candidate, score, .. } = best.expect("a generation has trials").clone();
        match score {
            Ok(score) => Ok(Found { best: candidate, score, center, trials }),
            Err(reason) => Err(SearchError::NoScore { candidate: candidate.to_string(), reason }),
        }
    }
}
