//! Runs the jobs through one window, on the caller's thread and on workers that outlive it.
//!
//! Each thread has a queue of jobs, so that a group tends to stay in one core's cache, and takes
//! from the back of the others when its own is empty. Nobody waits for a thread that has not taken
//! a job, so a slow or absent worker costs little.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread::JoinHandle;

use crossbeam::sync::{Parker, Unparker};
use crossbeam::utils::CachePadded;

use super::jobs::{Jobs, Shift};
use super::pacing::Window;
use crate::parallel::lock;

/// In place of a window's number, tells the workers to end.
const DISMISSED: u64 = u64::MAX;

/// A queue is taken in about this many chunks: enough to even out the load, and few enough to be cheap.
const CHUNKS: usize = 16;

pub(in crate::engine) struct Workers {
    shared: Arc<Shared>,
    /// Started when first needed.
    handles: Vec<(JoinHandle<()>, Unparker)>,
    /// In a mutex only so that the engine is `Sync`.
    caller: Mutex<Parker>,
}

struct Shared {
    jobs: Jobs,
    /// One for each thread, as are the shifts. The last is the caller's.
    queues: Vec<CachePadded<Mutex<Queue>>>,
    shifts: Vec<CachePadded<Mutex<Shift>>>,
    window: CachePadded<AtomicU64>,
    unfinished: CachePadded<AtomicUsize>,
    caller: Unparker,
}

/// Jobs that have yet to run through a window.
#[derive(Default)]
struct Queue {
    jobs: Range<usize>,
    chunk: usize,
    window: Window,
}

/// Jobs that one thread has taken.
struct Chunk {
    jobs: Range<usize>,
    /// The thread expects to run the jobs up to here too. Fetching any others would slow the core
    /// that does run them.
    reach: usize,
    window: Window,
}

impl Workers {
    pub(in crate::engine) fn new(jobs: Jobs, threads: usize) -> Self {
        // With one thread more than jobs, the caller serves the sinks while the others simulate.
        let (threads, caller) = (threads.min(jobs.len() + 1), Parker::new());
        let shared = Shared {
            queues: (0..threads).map(|_| CachePadded::default()).collect(),
            shifts: (0..threads).map(|_| Mutex::new(Shift::new(&jobs)).into()).collect(),
            jobs,
            window: CachePadded::default(),
            unfinished: CachePadded::default(),
            caller: caller.unparker().clone(),
        };
        Self { shared: Arc::new(shared), handles: Vec::new(), caller: Mutex::new(caller) }
    }

    pub(in crate::engine) fn jobs(&self) -> &Jobs {
        &self.shared.jobs
    }

    /// Ends the threads, which share the jobs. They start again when they are needed.
    pub(in crate::engine) fn jobs_mut(&mut self) -> &mut Jobs {
        self.dismiss();
        &mut Arc::get_mut(&mut self.shared).expect("the threads have ended").jobs
    }

    pub(in crate::engine) fn threads(&self) -> usize {
        self.shared.queues.len()
    }

    pub(super) fn shifts(&self) -> impl Iterator<Item = MutexGuard<'_, Shift>> {
        self.shared.shifts.iter().map(|shift| lock(shift))
    }

    pub(super) fn own_shift(&self) -> MutexGuard<'_, Shift> {
        lock(&self.shared.shifts[self.threads() - 1])
    }

    /// Runs every job through a `window` on this thread.
    pub(super) fn run_alone(&self, window: Window) {
        let (jobs, mut shift) = (self.jobs(), self.own_shift());
        jobs.run(0..jobs.len(), jobs.len(), window, &mut shift);
        jobs.post(&mut shift);
    }

    /// Runs every job through a `window` on all threads. This one does `first` before it joins in.
    pub(super) fn run_together(&mut self, window: Window, first: impl FnOnce()) {
        self.start();
        let (shared, threads) = (&*self.shared, self.threads());
        shared.unfinished.store(shared.jobs.len(), Ordering::Release);
        let start = |thread: usize| (thread * shared.jobs.len()).div_ceil(threads);
        for (thread, queue) in shared.queues.iter().enumerate() {
            let jobs = start(thread)..start(thread + 1);
            *lock(queue) = Queue { chunk: jobs.len().div_ceil(CHUNKS), jobs, window };
        }
        shared.window.fetch_add(1, Ordering::Release);
        self.handles.iter().for_each(|(_, unparker)| unparker.unpark());
        first();
        shared.work(threads - 1);
        wait_until(&lock(&self.caller), || shared.unfinished.load(Ordering::Acquire) == 0);
    }

    fn start(&mut self) {
        if self.shared.window.load(Ordering::Relaxed) > 0 {
            return;
        }
        for number in 0..self.threads() - 1 {
            let (shared, parker) = (Arc::clone(&self.shared), Parker::new());
            let unparker = parker.unparker().clone();
            let thread = std::thread::Builder::new().name(format!("lifl-{number}"));
            // If the system has no thread to give, the others take this one's jobs.
            if let Ok(handle) = thread.spawn(move || shared.serve(number, &parker)) {
                self.handles.push((handle, unparker));
            }
        }
    }

    fn dismiss(&mut self) {
        self.shared.window.store(DISMISSED, Ordering::Release);
        for (handle, unparker) in self.handles.drain(..) {
            unparker.unpark();
            // Panics in a window are caught and passed on there.
            let _ = handle.join();
        }
        self.shared.window.store(0, Ordering::Relaxed);
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        self.dismiss();
    }
}

impl Shared {
    fn serve(&self, thread: usize, parker: &Parker) {
        let mut seen = 0;
        loop {
            wait_until(parker, || self.window.load(Ordering::Acquire) != seen);
            seen = self.window.load(Ordering::Acquire);
            if seen == DISMISSED {
                return;
            }
            self.work(thread);
        }
    }

    /// Runs jobs until none is left to take. The window cannot end before this reports them.
    fn work(&self, thread: usize) {
        let Some(first) = self.take(thread) else { return };
        let (jobs, mut shift, mut done) = (&self.jobs, lock(&self.shifts[thread]), 0);
        for chunk in std::iter::once(first).chain(std::iter::from_fn(|| self.take(thread))) {
            done += chunk.jobs.len();
            jobs.run(chunk.jobs, chunk.reach, chunk.window, &mut shift);
        }
        jobs.post(&mut shift);
        drop(shift);
        if self.unfinished.fetch_sub(done, Ordering::AcqRel) == done {
            self.caller.unpark();
        }
    }

    fn take(&self, own: usize) -> Option<Chunk> {
        (own..self.queues.len()).chain(0..own).find_map(|thread| {
            let queue = &mut *lock(&self.queues[thread]);
            let count = queue.chunk.min(queue.jobs.len());
            let start = if thread == own {
                queue.jobs.start += count;
                queue.jobs.start - count
            } else {
                queue.jobs.end -= count;
                queue.jobs.end
            };
            // Another thread is likely to take the last of a queue.
            let reach = if thread == own { queue.jobs.end.saturating_sub(1) } else { 0 };
            let (jobs, reach) = (start..start + count, reach.max(start + count));
            (count > 0).then_some(Chunk { jobs, reach, window: queue.window })
        })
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
