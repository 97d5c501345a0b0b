//! The settings of a search, and its course.

use std::fmt::{self, Display};
use std::io;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use super::ledger::{Backlog, Goal, Hook, Ledger};
use super::log::{COLUMNS, Log};
use super::strategy::Strategy;
use super::{Candidate, Evaluation, Found, Parameter, SearchError, SearchProgress};
use crate::parallel::{self, lock};
use crate::parameter::{self, Checked, ParameterError};

/// Describes a search. See the [module](super) for an example.
#[must_use]
pub struct Search<'a> {
    strategy: Strategy,
    budget: Option<usize>,
    threads: Option<usize>,
    log: Option<PathBuf>,
    hook: Option<Hook<'a>>,
}

impl<'a> Search<'a> {
    /// A search over these parameters, with seed 1.
    pub fn new(parameters: impl IntoIterator<Item = Parameter>) -> Self {
        let parameters: std::sync::Arc<[_]> = parameters.into_iter().collect();
        let population = 4 + (3.0 * libm::log(parameters.len() as f64)) as usize;
        let strategy = Strategy { parameters, population, spread: 0.25, seed: 1 };
        Self { strategy, budget: None, threads: None, log: None, hook: None }
    }

    /// Sets the most evaluations, of which whole generations are used. The default is 30 generations.
    pub fn budget(mut self, evaluations: usize) -> Self {
        self.budget = Some(evaluations);
        self
    }

    /// Sets the seed of the search, from which the [candidates' seeds](Candidate::seed) come too.
    pub fn seed(mut self, seed: u64) -> Self {
        self.strategy.seed = seed;
        self
    }

    /// Sets the evaluations in a generation, which can run side by side. The default for `n`
    /// parameters is 4 + 3 ln `n`. More of them cope better with noise and with local optima.
    pub fn population(mut self, evaluations: usize) -> Self {
        self.strategy.population = evaluations;
        self
    }

    /// Sets the standard deviation of the first generation, as a share of each parameter's range.
    /// The default is 0.25.
    pub fn spread(mut self, share: f64) -> Self {
        self.strategy.spread = share;
        self
    }

    /// Sets the most evaluations that run at once. The default is one for each core, and no result
    /// depends on it.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// Appends each evaluation to a CSV file, and takes the evaluations that are already there in
    /// place of running them. So a search that was killed, or that gets a larger budget, goes on
    /// where it was.
    ///
    /// The log of a search with other settings is refused. A changed objective cannot be detected.
    pub fn log(mut self, path: impl Into<PathBuf>) -> Self {
        self.log = Some(path.into());
        self
    }

    /// Calls `hook` after each evaluation that is run.
    pub fn progress(mut self, hook: impl FnMut(&SearchProgress<'_>) + Send + 'a) -> Self {
        self.hook = Some(Box::new(hook));
        self
    }

    /// Searches for the lowest score, until the budget is spent or the candidates no longer differ.
    ///
    /// An evaluation whose `objective` gives an error or no finite number ranks last, and the
    /// search goes on: some candidates will be silent or run away. As in a
    /// [`sweep`](crate::sweep()), engines that are built inside the objective use one thread, and a
    /// panic reaches the caller.
    ///
    /// # Errors
    /// If a setting is out of range, the log cannot be used, or the whole first generation fails.
    #[doc(alias = "minimize")]
    pub fn minimise<E: Display>(
        self,
        objective: impl Fn(&Candidate) -> Result<f64, E> + Sync,
    ) -> Result<Found, SearchError> {
        self.search(Goal::Least, objective)
    }

    /// As [`minimise`](Self::minimise), for the highest score.
    ///
    /// # Errors
    /// Those of [`minimise`](Self::minimise).
    #[doc(alias = "maximize")]
    pub fn maximise<E: Display>(
        self,
        objective: impl Fn(&Candidate) -> Result<f64, E> + Sync,
    ) -> Result<Found, SearchError> {
        self.search(Goal::Most, objective)
    }

    fn search<E: Display>(
        self,
        goal: Goal,
        objective: impl Fn(&Candidate) -> Result<f64, E> + Sync,
    ) -> Result<Found, SearchError> {
        self.check()?;
        let Self { strategy, budget, threads, log, hook } = self;
        let generations = budget.map_or(30, |budget| budget / strategy.population);
        let threads = threads.unwrap_or_else(parallel::default_threads).min(strategy.population);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let pool = pool.map_err(|error| SearchError::Threads(io::Error::other(error)))?;

        let (log, logged) = log.map(|path| Log::open(&path, &strategy)).transpose()?.unzip();
        let backlog = Backlog::new(logged.unwrap_or_default());
        if let Some(log) = &log {
            pool.install(|| replay(&strategy, goal, backlog.clone()))
                .map_err(|it| log.other(it))?;
        }
        let (total, evaluations) = (generations * strategy.population, Vec::new());
        let ledger = Mutex::new(Ledger {
            goal,
            total,
            log,
            backlog,
            hook,
            evaluations,
            best: None,
            failure: None,
        });
        let cost = |generation, candidate: Candidate| {
            let logged = lock(&ledger).backlog.take(generation, &candidate);
            let is_new = logged.is_none();
            let evaluation = logged.unwrap_or_else(|| Evaluation {
                generation,
                score: score(&objective, &candidate),
                candidate,
            });
            lock(&ledger).enter(evaluation, is_new)
        };
        let centre =
            pool.install(|| strategy.run(generations, cost, || lock(&ledger).best.is_some()));
        ledger.into_inner().unwrap_or_else(PoisonError::into_inner).conclude(centre)
    }

    fn check(&self) -> Checked {
        let Strategy { parameters, population, spread, .. } = &self.strategy;
        parameter::count("number of parameters", parameters.len(), 1..=10_000)?;
        let mut taken = std::collections::HashSet::from(COLUMNS);
        for parameter in parameters.iter() {
            parameter.check()?;
            if !taken.insert(&parameter.name) {
                let allowed = format!("unlike the others and {COLUMNS:?}");
                return Err(ParameterError::new("a parameter's name", &parameter.name, allowed));
            }
        }
        parameter::count("population", *population, 4..=100_000)?;
        if let Some(budget) = self.budget.filter(|budget| budget < population) {
            let allowed = format!("at least one generation of {population} evaluations");
            return Err(ParameterError::new("budget", budget, allowed));
        }
        parameter::within("spread", *spread, 1e-6..=1.0)?;
        parallel::check_threads(self.threads)
    }
}

/// Checks that the strategy would have drawn every logged evaluation, before any is run or added.
fn replay(strategy: &Strategy, goal: Goal, backlog: Backlog) -> Result<(), String> {
    let generations = backlog.generations();
    let state = Mutex::new((backlog, true));
    let cost = |generation, candidate| {
        let (backlog, whole) = &mut *lock(&state);
        let logged = backlog.take(generation, &candidate);
        *whole &= logged.is_some();
        Some(logged.map_or(0.0, |evaluation| goal.cost(&evaluation.score)))
    };
    strategy.run(generations, cost, || lock(&state).1);
    match lock(&state).0.first() {
        None => Ok(()),
        Some(Evaluation { generation, .. }) => Err(format!(
            "generation {generation} has an evaluation that these bounds, starts, population, spread and \
             direction do not lead to"
        )),
    }
}

fn score<E: Display>(
    objective: &(impl Fn(&Candidate) -> Result<f64, E> + Sync),
    candidate: &Candidate,
) -> Result<f64, String> {
    let call = || match objective(candidate) {
        Ok(score) if score.is_finite() => Ok(score),
        Ok(score) => Err(format!("the score is {score}")),
        // It must stay on its line of the log.
        Err(error) => Err(error.to_string().replace(char::is_control, " ")),
    };
    parallel::as_one_of_many(call)
}

impl fmt::Debug for Search<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Search")
            .field("parameters", &self.strategy.parameters)
            .field("budget", &self.budget)
            .field("seed", &self.strategy.seed)
            .field("log", &self.log)
            .finish_non_exhaustive()
    }
}
