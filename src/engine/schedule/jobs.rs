//! The units of work of this process, each of which one thread runs through a window.

mod stimuli;

use std::any::Any;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard};

use crossbeam::utils::CachePadded;

use super::Slicing;
use super::broadcast::Broadcast;
use super::exchange::Outlook;
use super::mailbox::Mailboxes;
use super::pacing::{Load, Window};
use crate::cpu::prefetch_whole;
use crate::engine::group::{Extent, Group, Setup, Workspace};
use crate::engine::queue::{Delivery, Stamp, earlier};
use crate::parallel::{self, lock};
use crate::{BuildError, ModuleId, RunError};

/// What drawing a spike costs, in pulses.
const DRAW_WORK: u64 = 5;

/// They are numbered from the broadcasts on, which take longest and so should start first.
pub(in crate::engine) struct Jobs {
    setup: Setup,
    mailboxes: Mailboxes,
    broadcasts: Vec<CachePadded<Mutex<Broadcast>>>,
    /// In the order of the network's groups and of their neurons, as are the mailboxes.
    groups: Vec<CachePadded<Mutex<Group>>>,
    /// For each group of the network, whether it runs in slices.
    is_sliced: Vec<bool>,
    opaque_period: f64,
}

/// What one thread has done in one window.
pub(super) struct Shift {
    pub(super) workspace: Workspace,
    pub(super) outlook: Outlook,
    pub(super) load: Load,
    pub(super) fault: Option<Fault>,
}

/// What stopped a job in the middle of a window.
pub(super) enum Fault {
    Error(Stamp, RunError),
    Panic(Box<dyn Any + Send>),
}

impl Jobs {
    /// The groups at time 0, built on so many `threads`.
    pub(in crate::engine) fn new(
        setup: Setup,
        slicing: &Slicing,
        threads: usize,
    ) -> Result<Self, BuildError> {
        let plan = slicing.groups();
        let extents = plan
            .iter()
            .enumerate()
            .flat_map(|(number, (own, _))| own.iter().map(move |it| (number, it)));
        let extents: Vec<_> = extents.collect();
        let groups = parallel::map(&extents, threads, |&(number, extent)| {
            Group::new(&setup, number, extent)
        });
        let groups = groups.into_iter().map(|group| Ok(Mutex::new(group?).into()));
        let addresses = plan.iter().map(|(own, is_elsewhere)| (own.len(), *is_elsewhere));
        Ok(Self {
            groups: groups.collect::<Result<_, _>>().map_err(BuildError::at(|| "network"))?,
            mailboxes: Mailboxes::new(addresses, Arc::clone(setup.budget())),
            broadcasts: Vec::new(),
            is_sliced: plan.iter().map(|(own, _)| !matches!(own[..], [Extent::Whole])).collect(),
            opaque_period: slicing.opaque_period(),
            setup,
        })
    }

    pub(in crate::engine) fn setup(&self) -> &Setup {
        &self.setup
    }

    pub(in crate::engine) fn setup_mut(&mut self) -> &mut Setup {
        &mut self.setup
    }

    pub(in crate::engine) fn mailboxes(&self) -> &Mailboxes {
        &self.mailboxes
    }

    pub(super) fn len(&self) -> usize {
        self.broadcasts.len() + self.groups.len()
    }

    /// The slices of a module that this process runs, in order, and its place in its group.
    pub(in crate::engine) fn slices_of(
        &self,
        module: ModuleId,
    ) -> (impl Iterator<Item = MutexGuard<'_, Group>>, usize) {
        let seat = self.setup.network().outline().grouping.seats[module.index()];
        (self.groups[self.mailboxes.of_group(seat.group)].iter().map(|it| lock(it)), seat.member)
    }

    /// Visits each group with the mail that waits for it.
    pub(in crate::engine) fn for_each_group(&self, mut visit: impl FnMut(&mut Group, &[Delivery])) {
        for (place, group) in self.groups.iter().enumerate() {
            self.mailboxes.read(place, |mail| visit(&mut lock(group), mail));
        }
    }

    /// Drops the spikes on their way to a `group` of the network, but those that it `keeps`. These
    /// take their weights anew.
    pub(in crate::engine) fn requeue(
        &self,
        group: usize,
        keeps: impl Fn(&Delivery) -> bool,
        now: f64,
    ) {
        for place in self.mailboxes.of_group(group) {
            self.mailboxes.retain(place, &keeps);
            lock(&self.groups[place]).requeue(&keeps, now, &self.setup);
        }
    }

    pub(in crate::engine) fn broadcasts(&self) -> impl Iterator<Item = MutexGuard<'_, Broadcast>> {
        self.broadcasts.iter().map(|broadcast| lock(broadcast))
    }

    /// Finds when each job next has work, after whatever was done to it between two runs.
    pub(super) fn survey(&self, outlook: &mut Outlook) {
        outlook.opaque_period = self.opaque_period;
        for (place, group) in self.groups.iter().enumerate() {
            self.mailboxes.wake_by(place, lock(group).next_time());
            outlook.next_due = earlier(outlook.next_due, self.mailboxes.due(place));
        }
        self.broadcasts().for_each(|broadcast| note(&broadcast, f64::INFINITY, outlook));
    }

    /// Runs some `jobs` through a window. The thread expects to run those up to `reach` too.
    pub(super) fn run(&self, jobs: Range<usize>, reach: usize, window: Window, shift: &mut Shift) {
        for job in jobs {
            let Some(place) = job.checked_sub(self.broadcasts.len()) else {
                let mut broadcast = lock(&self.broadcasts[job]);
                shift.attempt(|_| {
                    let drawn = broadcast.run(window.end, window.draw_until, &self.mailboxes)?;
                    Ok(DRAW_WORK * drawn as u64)
                });
                note(&broadcast, window.end, &mut shift.outlook);
                continue;
            };
            if self.mailboxes.due(place) < window.end {
                if self.setup.outgrows_cache() && job + 1 < reach {
                    self.look_past(place, &mut shift.workspace);
                }
                shift.attempt(|work| self.run_group(place, window.end, work));
            }
            shift.outlook.next_due = earlier(shift.outlook.next_due, self.mailboxes.due(place));
        }
    }

    #[inline]
    fn run_group(
        &self,
        place: usize,
        end: f64,
        work: &mut Workspace,
    ) -> Result<u64, (Stamp, RunError)> {
        let mut group = lock(&self.groups[place]);
        self.mailboxes.collect(place, |mail| {
            group.accept(&mail.deliveries, &self.setup);
            mail.stimuli.drain(..).for_each(|(stimulus, spikes)| group.relay(stimulus, spikes));
        });
        group.run_before(end, &self.setup, work).map_err(|error| (work.log().stamp(), error))?;
        self.mailboxes.wake_by(place, group.next_time());
        Ok(work.take_work())
    }

    /// Gets ready to fetch the group after the one at `place`.
    fn look_past(&self, place: usize, work: &mut Workspace) {
        self.groups.get(place + 2).into_iter().for_each(prefetch_whole);
        self.mailboxes.prefetch(place + 1);
        if let Some(Ok(next)) = self.groups.get(place + 1).map(|group| group.try_lock()) {
            work.expect(next.footprint());
        }
    }

    /// Posts the spikes that a thread has sent.
    pub(super) fn post(&self, Shift { workspace, outlook, .. }: &mut Shift) {
        workspace.drain_outbox(|group, deliveries| {
            outlook.next_due = earlier(outlook.next_due, self.mailboxes.post(group, deliveries));
        });
    }
}

fn note(broadcast: &Broadcast, now: f64, outlook: &mut Outlook) {
    outlook.known_until = earlier(outlook.known_until, broadcast.next_time());
    if let Some((first, last)) = broadcast.last_stretch() {
        // Its slices may have reported before the stretch reached them.
        outlook.next_due =
            earlier(outlook.next_due, if last < now { f64::INFINITY } else { first });
        outlook.drawn_until = outlook.drawn_until.max(last.next_up());
    }
}

impl Shift {
    pub(super) fn new(jobs: &Jobs) -> Self {
        let workspace = Workspace::new(jobs.is_sliced.len());
        Self { workspace, outlook: Outlook::default(), load: Load::default(), fault: None }
    }

    /// Runs one job, which gives its work.
    #[inline]
    fn attempt(&mut self, job: impl FnOnce(&mut Workspace) -> Result<u64, (Stamp, RunError)>) {
        match catch_unwind(AssertUnwindSafe(|| job(&mut self.workspace))) {
            Ok(Ok(work)) => self.load.add(Load::of_job(work)),
            Ok(Err((stamp, error))) => Fault::Error(stamp, error).keep_first(&mut self.fault),
            Err(panic) => Fault::Panic(panic).keep_first(&mut self.fault),
        }
    }
}

impl Fault {
    /// Keeps a panic or else the earliest error, whichever threads met them.
    pub(super) fn keep_first(self, kept: &mut Option<Self>) {
        let stamp = |fault: &Self| match fault {
            Self::Error(stamp, _) => Some(*stamp),
            Self::Panic(_) => None,
        };
        if kept.as_ref().is_none_or(|kept| stamp(&self) < stamp(kept)) {
            *kept = Some(self);
        }
    }
}
