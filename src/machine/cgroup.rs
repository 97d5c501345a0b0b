//! The memory limits of Linux's control groups, versions 1 and 2.
//!
//! A limit binds all groups below it. Slurm, for one, sets it on the job, and runs the process
//! several levels further down.

use std::path::{Path, PathBuf};

use super::{Pool, read};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Version {
    One,
    Two,
}

/// The limited groups among a process's own and their ancestors, given its `/proc/self/cgroup`, its
/// `/proc/self/mountinfo` and the bytes of swap on the machine.
pub(super) fn pools(memberships: &str, mounts: &str, swap: u64) -> Vec<Pool> {
    let mut pools = Vec::new();
    for (version, group) in memberships.lines().filter_map(membership) {
        let Some((mount, below)) = mounts.lines().find_map(|line| locate(line, version, group))
        else {
            continue;
        };
        let mut swap = swap;
        let levels: Vec<&Path> = below.ancestors().collect();
        for folder in levels.into_iter().rev().map(|level| mount.join(level)) {
            let limit = |name| read(folder.join(name)).trim().parse::<u64>().ok();
            swap = swap.min(limit("memory.swap.max").unwrap_or(u64::MAX));
            let memory = limit("memory.max").or_else(|| limit("memory.limit_in_bytes"));
            let with_swap = memory.map(|bytes| bytes.saturating_add(swap));
            let bytes = with_swap.into_iter().chain(limit("memory.memsw.limit_in_bytes")).min();
            pools.extend(bytes.map(|bytes| Pool { id: identity(&folder), bytes }));
        }
    }
    pools
}

/// Reads `4:memory:/job` or `0::/job`.
fn membership(line: &str) -> Option<(Version, &Path)> {
    let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
    let version = if controllers.is_empty() { Version::Two } else { Version::One };
    (version == Version::Two || lists_memory(controllers)).then(|| (version, Path::new(group)))
}

/// The mount point and the way from there to `group`, if this line of `mountinfo` shows that group.
/// A container mounts only its own part of the hierarchy.
fn locate(line: &str, version: Version, group: &Path) -> Option<(PathBuf, PathBuf)> {
    let (place, system) = line.split_once(" - ")?;
    let mut system = system.split(' ');
    let fits = match (version, system.next()?) {
        (Version::One, "cgroup") => lists_memory(system.nth(1)?),
        (Version::Two, "cgroup2") => true,
        _ => false,
    };
    let unescaped = |path: &str| PathBuf::from(path.replace("\\040", " ").replace("\\134", "\\"));
    let mut paths = place.split(' ').skip(3).map(unescaped);
    let (root, mount) = (paths.next()?, paths.next()?);
    fits.then_some((mount, group.strip_prefix(root).ok()?.into()))
}

fn lists_memory(controllers: &str) -> bool {
    controllers.split(',').any(|name| name == "memory")
}

/// Paths would not do, as each container sees its own group at the root.
#[cfg(unix)]
fn identity(folder: &Path) -> u64 {
    folder.metadata().map_or(u64::MAX, |folder| std::os::unix::fs::MetadataExt::ino(&folder))
}

#[cfg(not(unix))]
fn identity(_: &Path) -> u64 {
    u64::MAX
}

#[cfg(all(test, unix))]
mod tests {
    use std::fs;

    /// The limits that are found among these `files`. In `mounts`, `@` is the folder that has them.
    fn limits(memberships: &str, mounts: &str, swap: u64, files: &[(&str, &str)]) -> Vec<u64> {
        let root = tempfile::tempdir().unwrap();
        for (name, limit) in files {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, format!("{limit}\n")).unwrap();
        }
        let mounts = mounts.replace('@', root.path().to_str().unwrap());
        let pools = super::pools(memberships, &mounts, swap);
        assert!(pools.windows(2).all(|pair| pair[0].id != pair[1].id));
        pools.iter().map(|pool| pool.bytes).collect()
    }

    const UNIFIED: &str = "30 23 0:26 / @ rw shared:4 - cgroup2 cgroup2 rw,nsdelegate";

    #[test]
    fn version_2_has_the_limits_of_the_ancestors_and_not_of_other_jobs() {
        let files = [
            ("slurm/job_7/memory.max", "4000"),
            ("slurm/job_7/step_0/memory.max", "3000"),
            ("slurm/job_7/step_0/task_1/memory.max", "max"),
            ("slurm/job_8/memory.max", "10"),
        ];
        assert_eq!(limits("0::/slurm/job_7/step_0/task_1", UNIFIED, 0, &files), [4000, 3000]);
    }

    #[test]
    fn version_1_is_found_among_the_other_controllers() {
        let mounts = "33 32 0:30 / @/cpu rw - cgroup cgroup rw,cpu\n\
                      36 32 0:33 / @/my\\040memory rw - cgroup cgroup rw,blkio,memory\n\
                      42 32 0:39 / @/unified rw - cgroup2 cgroup2 rw";
        let files = [
            ("cpu/job/memory.limit_in_bytes", "10"),
            ("my memory/job/memory.limit_in_bytes", "2000"),
        ];
        let memberships = "5:cpu:/job\n4:blkio,memory:/job/a:b\n0::/";
        assert_eq!(limits(memberships, mounts, 0, &files), [2000]);
    }

    #[test]
    fn a_container_has_its_group_at_the_mount_point() {
        assert_eq!(limits("0::/", UNIFIED, 0, &[("memory.max", "500")]), [500]);
        let mounts = "36 32 0:33 /docker/f00 @ ro - cgroup cgroup rw,memory";
        let files = [("memory.limit_in_bytes", "600")];
        assert_eq!(limits("4:memory:/docker/f00", mounts, 0, &files), [600]);
    }

    #[test]
    fn swap_counts_as_far_as_the_groups_allow() {
        let files = [("a/memory.swap.max", "30"), ("a/b/memory.max", "500")];
        assert_eq!(limits("0::/a/b", UNIFIED, 100, &files), [530]);
        let mounts = "36 32 0:33 / @ rw - cgroup cgroup rw,memory";
        let files = [("memory.limit_in_bytes", "500"), ("memory.memsw.limit_in_bytes", "520")];
        assert_eq!(limits("4:memory:/", mounts, 100, &files), [520]);
    }
}
