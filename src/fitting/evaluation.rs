//! What a search tries, and what it finds.

use std::fmt::{self, Display};
use std::ops::Index;
use std::sync::Arc;

use super::Parameter;

/// A value for each parameter. `candidate["weight"]` gives one, and panics if none has that name.
#[derive(Clone, PartialEq)]
pub struct Candidate {
    pub(super) parameters: Arc<[Parameter]>,
    pub(super) values: Vec<f64>,
    pub(super) seed: u64,
}

impl Candidate {
    /// The values, in the order of the parameters.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// A seed for the model. The evaluations of one generation share it, so that they are ranked under
    /// the same noise. The next generation has another, so that the search does not fit that noise.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    fn named(&self) -> impl Iterator<Item = (&str, &f64)> {
        self.parameters.iter().map(|parameter| parameter.name.as_str()).zip(&self.values)
    }

    /// Another processor may round the strategy's arithmetic otherwise, and a spreadsheet the log.
    pub(super) fn is_close_to(&self, other: &Self) -> bool {
        let mut pairs = self.parameters.iter().zip(self.values.iter().zip(&other.values));
        pairs.all(|(it, (&ours, &theirs))| (it.place(ours) - it.place(theirs)).abs() < 1e-9)
    }
}

impl Index<&str> for Candidate {
    type Output = f64;

    #[track_caller]
    fn index(&self, name: &str) -> &f64 {
        match self.named().find(|&(own, _)| own == name) {
            Some((_, value)) => value,
            None => panic!("there is no parameter `{name}` among {self}"),
        }
    }
}

/// Such as `weight = 0.08, input = 412.5`.
impl Display for Candidate {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (place, (name, value)) in self.named().enumerate() {
            write!(formatter, "{}{name} = ", if place == 0 { "" } else { ", " })?;
            Display::fmt(value, formatter)?;
        }
        Ok(())
    }
}

impl fmt::Debug for Candidate {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Candidate({self}; seed {})", self.seed)
    }
}

/// One call of the objective.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Evaluation {
    /// From 0.
    pub generation: usize,
    /// What was tried.
    pub candidate: Candidate,
    /// Its score, or why it has none.
    pub score: Result<f64, String>,
}

/// How far a search has got. It prints as one line.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SearchProgress<'a> {
    /// The evaluations so far, those from the log included.
    pub done: usize,
    /// The most that there will be.
    pub total: usize,
    /// The one that has just ended.
    pub latest: &'a Evaluation,
    /// The best score so far.
    pub best: Option<f64>,
}

impl Display for SearchProgress<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "evaluation {} of {}: ", self.done, self.total)?;
        match &self.latest.score {
            Ok(score) => write!(formatter, "{score:.4}")?,
            Err(reason) => write!(formatter, "failed ({reason})")?,
        }
        self.best.map_or(Ok(()), |best| write!(formatter, ", best so far {best:.4}"))
    }
}

/// The result of a search.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Found {
    /// The candidate with the best score.
    pub best: Candidate,
    /// That score. If scores are noisy it is too good, so score the result again on fresh seeds.
    pub score: f64,
    /// The centre of the search at its end, which was not tried itself. Under noise it is often
    /// the better choice.
    pub centre: Candidate,
    /// Every evaluation, by generation and then by its values.
    pub evaluations: Vec<Evaluation>,
}
