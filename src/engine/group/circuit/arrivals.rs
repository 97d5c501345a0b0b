//! Delivers the pulses that come over edges.

use super::{Circuit, alternation};
use crate::RunError;
use crate::engine::group::population::Origin;
use crate::engine::group::{Setup, Workspace};
use crate::engine::queue::{Delivery, Projections, earlier};

/// A run's synapses are fetched this many runs ahead.
const RUNS_AHEAD: usize = 4;

/// Fewer runs in a row are not worth a loop of their own.
const FEWEST_RUNS: usize = 8;

impl Circuit {
    pub(in crate::engine) fn member_count(&self) -> usize {
        self.populations.len()
    }

    /// Delivers the run that is due next, if its time is more than a bound, and perhaps more that
    /// come before `bound`.
    #[inline(always)]
    pub(super) fn deliver_next(
        &mut self,
        bound: f64,
        setup: &Setup,
        work: &mut Workspace,
    ) -> Result<(), RunError> {
        if self.can_alternate(earlier(bound, self.firings.next_time()), FEWEST_RUNS)
            && self.deliver_short_runs(bound, setup, work)?
        {
            return Ok(());
        }
        self.deliver_one(setup, work)
    }

    #[inline(never)]
    fn deliver_one(&mut self, setup: &Setup, work: &mut Workspace) -> Result<(), RunError> {
        let Some(run) = self.deliveries.pop(setup) else {
            self.look_ahead(setup, work);
            return Ok(());
        };
        let (lone, run) = (run.lone(), run.delivery());
        let link = setup.link(run.edge);
        // Where there is no choice, the link need not be fetched.
        let member = if self.populations.len() > 1 { link.member() } else { 0 };
        let population = &mut self.populations[member];
        let Some((target, step)) = lone.filter(|_| population.takes_lone_pulses()) else {
            return self.deliver_run(run, setup, work);
        };
        work.count_event(0);
        let effects = (&mut self.firings, &mut work.log);
        if population.receive_lone(run.time, target, step, effects) <= run.time {
            work.log.begin_pulse(link.stamp(&run, 0));
            self.fire_at_once(member, target, run.time, setup, work)?;
        }
        Ok(())
    }

    /// Looks for the mistakes that rules have made on pulses without delay.
    #[inline(never)]
    pub(super) fn check_rules(&self, setup: &Setup) -> Result<(), RunError> {
        self.populations.iter().try_for_each(|population| population.check_rules(setup))
    }

    #[inline(never)]
    fn look_ahead(&mut self, setup: &Setup, work: &mut Workspace) {
        self.deliveries.look_ahead(setup, setup.budget(), &mut work.scratch);
        alternation::prefetch_first(self.deliveries.imminent(), setup);
        let imminent = if self.is_plastic { self.deliveries.imminent() } else { &[] };
        for run in imminent.iter().rev().map(|it| it.delivery()) {
            let link = setup.link(run.edge);
            let population = &self.populations[link.member()];
            if let Some((plasticity, seat)) =
                population.plasticity().zip(population.seat(link, &run))
            {
                plasticity.prefetch(seat);
            }
        }
    }

    #[inline(always)]
    fn deliver_run(
        &mut self,
        mut run: Delivery,
        setup: &Setup,
        work: &mut Workspace,
    ) -> Result<(), RunError> {
        let link = setup.link(run.edge);
        let (member, time) = (link.member(), run.time);
        if let Some(ahead) = self.deliveries.imminent().iter().nth_back(RUNS_AHEAD - 1)
            && !setup.fit_cache()
        {
            let ahead = ahead.delivery();
            let (link, own) = (setup.link(ahead.edge), ahead.synapses());
            link.projection().prefetch(self.populations[link.member()].likely_share(own));
        }
        if self.is_divisible {
            run = self.populations[member].share_of(link, run, &mut work.log);
            self.populations[member].prepare(time);
        }
        work.count_event(run.synapses().len());
        while run.start < run.end {
            let (population, effects) =
                (&mut self.populations[member], (&mut self.firings, &mut work.log));
            let origin = |position| Origin {
                sender: link.sender(&run),
                sent_at: run.sent_at,
                stamp: Some(link.stamp(&run, position)),
            };
            let progress = match self.is_divisible {
                true => population.apply(time, &link.volley(&run), origin, effects),
                false => population.receive_run(link, &run, true, origin, effects),
            };
            population.check_rules(setup)?;
            run.start += progress.taken as u32;
            if progress.fired {
                let neuron = link.projection().target(run.start as usize - 1);
                self.fire_at_once(member, neuron, time, setup, work)?;
                // What the spike causes in this instant goes before the rest of the run.
                if !self.is_independent() && run.start < run.end {
                    self.deliveries.put_back(run, setup);
                    break;
                }
            }
        }
        Ok(())
    }

    /// Delivers the pulses of a spike that have no delay, and gives where the others start. The
    /// firings that they cause must wait until all are delivered.
    pub(super) fn deliver_undelayed(
        &mut self,
        row: Delivery,
        setup: &Setup,
        work: &mut Workspace,
    ) -> u32 {
        let link = setup.link(row.edge);
        let delays = link.projection().delays();
        if delays.get(row.start as usize) > 0.0 {
            return row.start;
        }
        let mut run =
            Delivery { end: delays.run_end(row.start as usize, row.end as usize) as u32, ..row };
        work.count_event(run.synapses().len());
        while run.start < run.end {
            let origin =
                |_| Origin { sender: link.sender(&row), sent_at: row.sent_at, stamp: None };
            let effects = (&mut self.firings, &mut work.log);
            run.start += self.populations[link.member()]
                .receive_run(link, &run, false, origin, effects)
                .taken as u32;
        }
        self.has_unchecked_rules |=
            self.populations[link.member()].plasticity().is_some_and(|it| it.has_failed());
        run.end
    }
}
