//! How much of the machine this process may have.

mod cgroup;

use std::cell::Cell;
use std::fs;
use std::sync::OnceLock;

use crate::parallel;

/// The bytes that glibc reserves for a thread's allocations.
const ARENA: u64 = 64 << 20;

thread_local! {
    /// This process's part of the pools, while it builds a network together with others.
    static SHARE: Cell<Option<u64>> = const { Cell::new(None) };
}

/// Memory that several processes may draw on: the machine's, or that of a control group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pool {
    /// The same in every process of the machine that draws on it.
    pub(crate) id: u64,
    pub(crate) bytes: u64,
}

/// The bytes that this process could hope to get.
pub(crate) fn memory() -> u64 {
    let pools = pools().iter().map(|pool| pool.bytes);
    pools.chain(SHARE.get()).chain(left_by_ulimit()).min().unwrap_or(u64::MAX)
}

/// Calls `build` with [`memory`] held to a share of `bytes`.
#[cfg(feature = "mpi")]
pub(crate) fn with_share<T>(bytes: u64, build: impl FnOnce() -> T) -> T {
    let before = SHARE.replace(Some(bytes));
    let built = build();
    SHARE.set(before);
    built
}

/// Every pool that this process draws on.
pub(crate) fn pools() -> &'static [Pool] {
    static POOLS: OnceLock<Vec<Pool>> = OnceLock::new();
    POOLS.get_or_init(|| {
        let summary = read("/proc/meminfo");
        let swap = kibibytes(&summary, "SwapTotal:").unwrap_or(0);
        let installed = kibibytes(&summary, "MemTotal:").map(|bytes| bytes + swap);
        let machine = Pool { id: 0, bytes: installed.unwrap_or_else(largest_reservation) };
        let groups = cgroup::pools(&read("/proc/self/cgroup"), &read("/proc/self/mountinfo"), swap);
        [machine].into_iter().chain(groups).collect()
    })
}

/// The numbers of the cores that this thread is bound to, where the system tells.
#[cfg(feature = "mpi")]
pub(crate) fn allowed_cores() -> Option<Vec<u64>> {
    core_list(first_word(&read("/proc/thread-self/status"), "Cpus_allowed_list:")?)
}

/// Reads a list such as `0-3,8`.
#[cfg(feature = "mpi")]
fn core_list(list: &str) -> Option<Vec<u64>> {
    let mut cores = Vec::new();
    for range in list.split(',') {
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        cores.extend(first.parse::<u64>().ok()?..=last.parse().ok()?);
    }
    Some(cores)
}

/// What `ulimit -v` and `ulimit -d` leave. They count all that is mapped, be it never touched.
fn left_by_ulimit() -> Option<u64> {
    static LIMITS: OnceLock<Vec<(u64, &str)>> = OnceLock::new();
    let limits = LIMITS.get_or_init(|| {
        let table = read("/proc/self/limits");
        let soft = |(name, usage)| Some((first_word(&table, name)?.parse().ok()?, usage));
        let kinds = [("Max address space", "VmSize:"), ("Max data size", "VmData:")];
        kinds.into_iter().filter_map(soft).collect()
    });
    let used = |usage| kibibytes(&read("/proc/self/status"), usage).unwrap_or(0);
    let left = limits.iter().map(|&(limit, usage)| limit.saturating_sub(used(usage))).min()?;
    // The allocator maps an arena for each thread while there is room, and does without after that.
    Some(left - (ARENA * parallel::default_threads() as u64).min(left / 4))
}

/// Off Linux these files are missing, which reads as no limit.
fn read(path: impl AsRef<std::path::Path>) -> String {
    String::from_utf8_lossy(&fs::read(path).unwrap_or_default()).into_owned()
}

fn first_word<'a>(table: &'a str, label: &str) -> Option<&'a str> {
    table.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()
}

/// In bytes.
fn kibibytes(table: &str, label: &str) -> Option<u64> {
    Some(first_word(table, label)?.parse::<u64>().ok()? * 1024)
}

/// Off Linux: the largest power of two, up to 1 TiB, that the allocator would reserve.
fn largest_reservation() -> u64 {
    let granted = |bytes: &u64| {
        usize::try_from(*bytes).is_ok_and(|bytes| Vec::<u8>::new().try_reserve_exact(bytes).is_ok())
    };
    (28..=40).rev().map(|power| 1 << power).find(granted).map_or(1 << 28, |bytes| 2 * bytes)
}

#[cfg(all(test, feature = "mpi"))]
mod tests {
    #[test]
    fn a_list_of_cores_has_ranges_and_single_ones() {
        assert_eq!(super::core_list("0-2,8,64-65"), Some(vec![0, 1, 2, 8, 64, 65]));
        assert_eq!(super::core_list(""), None);
    }
}
