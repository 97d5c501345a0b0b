//! Runs the groups through one window, on the caller's thread and on workers that outlive it.
//!
//! Each thread has a lane of groups, so that a group tends to stay in one core's cache, and takes
//! from the back of other lanes when its own is empty. Nobody waits for a thread that has not taken
//! a group, so a slow or absent worker costs little.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread::JoinHandle;

use crossbeam::sync::{Parker, Unparker};
use crossbeam::utils::CachePadded;

use super::group::Group;
use super::journal::{Fault, Journal};
use super::order::earlier;
use super::world::World;
use crate::cpu::prefetch;
use crate::parallel::lock;

/// In place of a window's number, tells the workers to end.
const DISMISSED: u64 = u64::MAX;

/// A lane is taken in about this many bites: enough to even out the load, and few enough to be cheap.
const BITES: usize = 16;

pub(super) struct Crew {
    shared: Arc<Shared>,
    /// The groups that each lane starts with. The last lane is the caller's.
    homes: Vec<Range<usize>>,
    /// Started when first needed.
    workers: Vec<(JoinHandle<()>, Unparker)>,
    /// In a mutex only so that the engine is `Sync`.
    caller: Mutex<Parker>,
}

struct Shared {
    world: World,
    /// The groups of this process, each with its number, in ascending order.
    groups: Vec<(usize, CachePadded<Mutex<Group>>)>,
    lanes: Vec<CachePadded<Mutex<Lane>>>,
    journals: Vec<CachePadded<Mutex<Journal>>>,
    window: CachePadded<AtomicU64>,
    unfinished: CachePadded<AtomicUsize>,
    caller: Unparker,
}

/// Groups that have yet to run up to `end`.
#[derive(Default)]
struct Lane {
    groups: Range<usize>,
    bite: usize,
    end: f64,
}

/// Groups that one thread has taken, to run up to `end`.
struct Bite {
    groups: Range<usize>,
    /// The thread expects to run the groups up to here too. Fetching any others would slow the
    /// core that does run them.
    reach: usize,
    end: f64,
}

impl Crew {
    pub(super) fn new(world: World, groups: Vec<Group>, threads: usize) -> Self {
        // With one thread more than groups, the caller serves the sinks while the others simulate.
        let threads = threads.min(groups.len() + 1);
        let start = |lane: usize| (lane * groups.len()).div_ceil(threads);
        let homes = (0..threads).map(|lane| start(lane)..start(lane + 1)).collect();
        let caller = Parker::new();
        let journal = || Mutex::new(Journal::new(world.mailboxes.len())).into();
        let shared = Shared {
            groups: groups
                .into_iter()
                .map(|group| (group.circuit.group, Mutex::new(group).into()))
                .collect(),
            lanes: (0..threads).map(|_| CachePadded::default()).collect(),
            journals: (0..threads).map(|_| journal()).collect(),
            world,
            window: CachePadded::default(),
            unfinished: CachePadded::default(),
            caller: caller.unparker().clone(),
        };
        Self { shared: Arc::new(shared), homes, workers: Vec::new(), caller: Mutex::new(caller) }
    }

    pub(super) fn world(&self) -> &World {
        &self.shared.world
    }

    pub(super) fn threads(&self) -> usize {
        self.homes.len()
    }

    pub(super) fn groups(&self) -> impl Iterator<Item = MutexGuard<'_, Group>> {
        self.shared.groups.iter().map(|(_, group)| lock(group))
    }

    /// The group with this number, if this process runs it.
    pub(super) fn group(&self, number: usize) -> Option<MutexGuard<'_, Group>> {
        let groups = &self.shared.groups;
        let place = groups.binary_search_by_key(&number, |(number, _)| *number).ok()?;
        Some(lock(&groups[place].1))
    }

    pub(super) fn journals(&self) -> impl Iterator<Item = MutexGuard<'_, Journal>> {
        self.shared.journals.iter().map(|journal| lock(journal))
    }

    pub(super) fn own_journal(&self) -> MutexGuard<'_, Journal> {
        lock(&self.shared.journals[self.threads() - 1])
    }

    /// Runs every group up to `end` on this thread.
    pub(super) fn run_alone(&self, end: f64) {
        let mut journal = self.own_journal();
        let all = self.shared.groups.len();
        self.shared.run_groups(Bite { groups: 0..all, reach: all, end }, &mut journal);
        self.shared.post(&mut journal);
    }

    /// Runs every group up to `end` on all threads. This one does `errand` before it joins in.
    pub(super) fn run_together(&mut self, end: f64, errand: impl FnOnce()) {
        self.hire();
        let shared = &*self.shared;
        shared.unfinished.store(shared.groups.len(), Ordering::Release);
        for (lane, home) in shared.lanes.iter().zip(&self.homes) {
            *lock(lane) = Lane { groups: home.clone(), bite: home.len().div_ceil(BITES), end };
        }
        shared.window.fetch_add(1, Ordering::Release);
        self.workers.iter().for_each(|(_, unparker)| unparker.unpark());
        errand();
        shared.work(self.threads() - 1);
        wait_until(&lock(&self.caller), || shared.unfinished.load(Ordering::Acquire) == 0);
    }

    fn hire(&mut self) {
        if self.shared.window.load(Ordering::Relaxed) > 0 {
            return;
        }
        for lane in 0..self.threads() - 1 {
            let (shared, parker) = (Arc::clone(&self.shared), Parker::new());
            let unparker = parker.unparker().clone();
            let thread = std::thread::Builder::new().name(format!("lifl-{lane}"));
            // If the system has no thread to give, the others take this lane's groups.
            if let Ok(worker) = thread.spawn(move || shared.serve(lane, &parker)) {
                self.workers.push((worker, unparker));
            }
        }
    }
}

impl Drop for Crew {
    fn drop(&mut self) {
        self.shared.window.store(DISMISSED, Ordering::Release);
        for (worker, unparker) in self.workers.drain(..) {
            unparker.unpark();
            // Panics in a window are caught and passed on there.
            let _ = worker.join();
        }
    }
}

impl Shared {
    fn serve(&self, lane: usize, parker: &Parker) {
        let mut seen = 0;
        loop {
            wait_until(parker, || self.window.load(Ordering::Acquire) != seen);
            seen = self.window.load(Ordering::Acquire);
            if seen == DISMISSED {
                return;
            }
            self.work(lane);
        }
    }

    /// Runs groups until none is left to take. The window cannot end before this reports them.
    fn work(&self, lane: usize) {
        let Some(first) = self.take(lane) else { return };
        let mut journal = lock(&self.journals[lane]);
        let mut done = 0;
        for bite in std::iter::once(first).chain(std::iter::from_fn(|| self.take(lane))) {
            done += bite.groups.len();
            self.run_groups(bite, &mut journal);
        }
        self.post(&mut journal);
        drop(journal);
        if self.unfinished.fetch_sub(done, Ordering::AcqRel) == done {
            self.caller.unpark();
        }
    }

    fn take(&self, own: usize) -> Option<Bite> {
        (own..self.lanes.len()).chain(0..own).find_map(|index| {
            let lane = &mut *lock(&self.lanes[index]);
            let count = lane.bite.min(lane.groups.len());
            let start = if index == own {
                lane.groups.start += count;
                lane.groups.start - count
            } else {
                lane.groups.end -= count;
                lane.groups.end
            };
            // Another thread is likely to take the last of a lane.
            let reach = if index == own { lane.groups.end.saturating_sub(1) } else { 0 };
            let (groups, reach) = (start..start + count, reach.max(start + count));
            (count > 0).then_some(Bite { groups, reach, end: lane.end })
        })
    }

    fn run_groups(&self, Bite { groups, reach, end }: Bite, journal: &mut Journal) {
        for place in groups {
            let (number, group) = &self.groups[place];
            let mailbox = &self.world.mailboxes[*number];
            if mailbox.due() < end {
                if self.world.outgrows_cache && place + 1 < reach {
                    self.look_past(place, journal);
                }
                let run = || lock(group).run_before(end, &self.world, journal);
                match catch_unwind(AssertUnwindSafe(run)) {
                    Ok(Ok(())) => {}
                    Ok(Err(error)) => {
                        Fault::Error(journal.stamp, error).keep_first(&mut journal.fault)
                    }
                    Err(panic) => Fault::Panic(panic).keep_first(&mut journal.fault),
                }
            }
            journal.next_due = earlier(journal.next_due, mailbox.due());
        }
    }

    /// Gets ready to fetch the group after the one at `place`.
    fn look_past(&self, place: usize, journal: &mut Journal) {
        prefetch(self.groups.get(place + 2..place + 3).unwrap_or_default());
        if let Some(Ok(next)) = self.groups.get(place + 1).map(|(_, group)| group.try_lock()) {
            journal.upcoming = next.footprint;
        }
    }

    fn post(&self, journal: &mut Journal) {
        journal.next_due = earlier(journal.next_due, journal.outbox.post(&self.world.mailboxes));
    }
}

/// Spins first, since waking a sleeping thread takes longer than many a window.
fn wait_until(parker: &Parker, ready: impl Fn() -> bool) {
    const SPINS: u32 = 500;
    const YIELDS: u32 = 2_000;
    let mut attempts = 0;
    while !ready() {
        if attempts < SPINS {
            std::hint::spin_loop();
        } else if attempts < SPINS + YIELDS {
            std::thread::yield_now();
        } else {
            parker.park();
            continue;
        }
        attempts += 1;
    }
}
