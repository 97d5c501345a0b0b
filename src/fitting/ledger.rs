//! The evaluations of a search under way, which its threads share.

use std::collections::BTreeMap;

use super::log::Log;
use super::strategy::WORST_COST;
use super::{Candidate, Evaluation, Found, SearchError, SearchProgress};

pub(super) type Hook<'a> = Box<dyn FnMut(&SearchProgress<'_>) + Send + 'a>;

/// Whether a high score is good or a low one.
#[derive(Clone, Copy)]
pub(super) enum Goal {
    Least,
    Most,
}

/// The logged evaluations that the search has yet to come to, by generation.
#[derive(Clone, Default)]
pub(super) struct Backlog(BTreeMap<usize, Vec<Evaluation>>);

pub(super) struct Ledger<'a> {
    pub(super) goal: Goal,
    pub(super) total: usize,
    pub(super) log: Option<Log>,
    pub(super) backlog: Backlog,
    pub(super) hook: Option<Hook<'a>>,
    pub(super) evaluations: Vec<Evaluation>,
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
    pub(super) fn new(evaluations: Vec<Evaluation>) -> Self {
        let mut backlog = Self::default();
        evaluations.into_iter().for_each(|it| backlog.0.entry(it.generation).or_default().push(it));
        backlog
    }

    pub(super) fn generations(&self) -> usize {
        self.0.last_key_value().map_or(0, |(last, _)| last.saturating_add(1))
    }

    pub(super) fn first(&self) -> Option<&Evaluation> {
        self.0.values().flatten().next()
    }

    /// Late in a search several evaluations may be close, so one with the very values goes first.
    pub(super) fn take(&mut self, generation: usize, candidate: &Candidate) -> Option<Evaluation> {
        let evaluations = self.0.get_mut(&generation)?;
        let same = evaluations.iter().position(|evaluation| evaluation.candidate == *candidate);
        let place =
            same.or_else(|| evaluations.iter().position(|it| it.candidate.is_close_to(candidate)));
        Some(evaluations.swap_remove(place?))
    }
}

impl Ledger<'_> {
    /// Takes an evaluation in, and gives its cost unless the log has failed. One that `is_new` is
    /// logged and told of.
    pub(super) fn enter(&mut self, evaluation: Evaluation, is_new: bool) -> Option<f64> {
        let cost = self.goal.cost(&evaluation.score);
        if self.best.is_none_or(|best| cost < self.goal.cost(&Ok(best))) {
            self.best = evaluation.score.clone().ok().or(self.best);
        }
        if is_new && self.failure.is_none() {
            self.failure = self.log.as_mut().and_then(|log| log.append(&evaluation).err());
            let (done, total, best) = (self.evaluations.len() + 1, self.total, self.best);
            let progress = SearchProgress { done, total, latest: &evaluation, best };
            self.hook.iter_mut().for_each(|hook| hook(&progress));
        }
        self.evaluations.push(evaluation);
        self.failure.is_none().then_some(cost)
    }

    pub(super) fn conclude(self, centre: Candidate) -> Result<Found, SearchError> {
        let Self { goal, mut evaluations, failure, .. } = self;
        failure.map_or(Ok(()), Err)?;
        // They came in the order in which the threads finished.
        evaluations.sort_by(|first, second| {
            let key = |evaluation: &Evaluation| {
                (evaluation.generation, evaluation.candidate.values.clone())
            };
            key(first).partial_cmp(&key(second)).expect("values lie within their bounds")
        });
        let rank =
            |evaluation: &&Evaluation| (evaluation.score.is_err(), goal.cost(&evaluation.score));
        let best = evaluations
            .iter()
            .min_by(|a, b| rank(a).partial_cmp(&rank(b)).expect("no cost is NaN"));
        let Evaluation { candidate, score, .. } =
            best.expect("a generation has evaluations").clone();
        match score {
            Ok(score) => Ok(Found { best: candidate, score, centre, evaluations }),
            Err(reason) => Err(SearchError::NoScore { candidate: candidate.to_string(), reason }),
        }
    }
}
