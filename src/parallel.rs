//! Spreads independent jobs over the cores.

use std::cell::Cell;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

thread_local! {
    /// Set on a thread that is one of several at work, whose own jobs should not spread further.
    static SHARING: Cell<bool> = const { Cell::new(false) };
}

/// The threads to use where the user named no number.
pub(crate) fn default_threads() -> usize {
    // Asking the system reads several files.
    static CORES: OnceLock<usize> = OnceLock::new();
    if SHARING.get() {
        return 1;
    }
    *CORES.get_or_init(|| std::thread::available_parallelism().map_or(1, usize::from))
}

/// Calls `work` as one of several jobs at once, so that what it builds keeps to one thread.
#[cfg(feature = "fitting")]
pub(crate) fn as_one_of_many<R>(work: impl FnOnce() -> R) -> R {
    let was_sharing = SHARING.replace(true);
    let result = work();
    SHARING.set(was_sharing);
    result
}

/// Locks, whether or not a holder panicked: that panic is passed on by other means.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Calls `job` on each item, on up to `threads` threads, and gives the results in order.
pub(crate) fn map<T: Sync, R: Send>(
    items: &[T],
    threads: usize,
    job: impl Fn(&T) -> R + Sync,
) -> Vec<R> {
    /// Makes the other threads stop taking jobs once this one ends, be it by a panic.
    struct Closer<'a>(&'a AtomicUsize, usize);
    impl Drop for Closer<'_> {
        fn drop(&mut self) {
            self.0.store(self.1, Ordering::Relaxed);
        }
    }

    let threads = threads.min(items.len());
    if threads <= 1 {
        return items.iter().map(job).collect();
    }
    let next = AtomicUsize::new(0);
    let work = || {
        SHARING.set(true);
        let _closer = Closer(&next, items.len());
        std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
            .map_while(|index| Some((index, job(items.get(index)?))))
            .collect::<Vec<_>>()
    };
    let mut results: Vec<_> = std::thread::scope(|scope| {
        let workers: Vec<_> = (0..threads).map(|_| scope.spawn(work)).collect();
        workers
            .into_iter()
            .flat_map(|worker| worker.join().unwrap_or_else(|panic| resume_unwind(panic)))
            .collect()
    });
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// As [`map`], for jobs that take their items, such as the parts of an array to fill.
pub(crate) fn map_owned<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    threads: usize,
    job: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let items: Vec<_> = items.into_iter().map(|item| Mutex::new(Some(item))).collect();
    map(&items, threads, |item| lock(item).take().map(&job)).into_iter().flatten().collect()
}

pub(crate) fn check_threads(threads: Option<usize>) -> crate::parameter::Checked {
    crate::parameter::count("number of threads", threads.unwrap_or(1), 1..=1024)
}
