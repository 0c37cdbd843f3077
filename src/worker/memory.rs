//! The memory that running jobs share.

use std::path::Path;
use std::sync::Arc;

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

/// The unit of a permit.
const MIB: u64 = 1 << 20;
/// Of the limit, an eighth up to this much is left to the server itself.
const FOR_THE_SERVER: u64 = 512 * MIB;

#[derive(Clone)]
pub(crate) struct Budget {
    /// Fair: permits go to those that have waited longest, and nobody can jump the line.
    permits: Arc<Semaphore>,
    total: u32,
}

pub(crate) struct Reservation(OwnedSemaphorePermit);

fn permits(bytes: u64) -> u32 {
    u32::try_from(bytes.div_ceil(MIB)).unwrap_or(u32::MAX)
}

impl Budget {
    pub(crate) fn new(bytes: u64) -> Self {
        let total = permits(bytes);
        Self { permits: Arc::new(Semaphore::new(total as usize)), total }
    }

    /// What this process's cgroup allows, or else the machine has.
    pub(crate) fn of_machine() -> Self {
        // SAFETY: `sysconf` takes and returns plain integers.
        let pages = unsafe { libc::sysconf(libc::_SC_PHYS_PAGES) };
        let physical = u64::try_from(pages).unwrap_or(0) * page_size();
        let groups = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
        let limit = cgroup_limit(Path::new("/sys/fs/cgroup"), &groups);
        let limit = limit.map_or(physical, |limit| limit.min(physical));
        Self::new(limit - FOR_THE_SERVER.min(limit / 8))
    }

    pub(crate) fn bytes(&self) -> u64 {
        u64::from(self.total) * MIB
    }

    pub(crate) async fn reserve(&self, bytes: u64) -> Reservation {
        let permit = self.permits.clone().acquire_many_owned(permits(bytes).min(self.total));
        Reservation(permit.await.expect("the semaphore is never closed"))
    }
}

impl Reservation {
    pub(super) fn bytes(&self) -> u64 {
        self.0.num_permits() as u64 * MIB
    }

    /// Returns whether this much is now reserved. It never waits, since two jobs that each held
    /// some and waited for more would wait for ever.
    pub(super) fn grow_to(&mut self, bytes: u64) -> bool {
        let more = permits(bytes.saturating_sub(self.bytes()));
        let permit = self.0.semaphore().clone().try_acquire_many_owned(more);
        permit.map(|permit| self.0.merge(permit)).is_ok()
    }
}

/// The lowest limit on the way from a process's cgroup up to the root, in either version.
fn cgroup_limit(root: &Path, groups: &str) -> Option<u64> {
    let files = groups.lines().filter_map(|line| {
        let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
        let path = Path::new(path.trim_start_matches('/'));
        match controllers {
            "" => Some((root.to_owned(), path, "memory.max")),
            _ if controllers.split(',').any(|name| name == "memory") => {
                Some((root.join(controllers), path, "memory.limit_in_bytes"))
            }
            _ => None,
        }
    });
    let files = files.flat_map(|(root, path, file)| {
        path.ancestors().map(move |group| root.join(group).join(file))
    });
    files.filter_map(|file| std::fs::read_to_string(file).ok()?.trim().parse().ok()).min()
}

/// The memory that a process has to itself, or 0 where the system does not tell.
pub(super) fn resident(pid: u32) -> u64 {
    let pages = std::fs::read_to_string(format!("/proc/{pid}/statm")).unwrap_or_default();
    let mut pages = pages.split(' ').skip(1).map(|field| field.parse().unwrap_or(0));
    let (resident, shared): (u64, u64) = (pages.next().unwrap_or(0), pages.next().unwrap_or(0));
    resident.saturating_sub(shared) * page_size()
}

fn page_size() -> u64 {
    // SAFETY: `sysconf` takes and returns plain integers.
    u64::try_from(unsafe { libc::sysconf(libc::_SC_PAGESIZE) }).unwrap_or(4096)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_cgroup_limit_above_a_process_counts() {
        let root = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("pod/memory.max", "3000\n"),
            ("pod/box/memory.max", "max\n"),
            ("memory/memory.limit_in_bytes", "2000\n"),
        ] {
            let file = root.path().join(file);
            std::fs::create_dir_all(file.parent().unwrap()).unwrap();
            std::fs::write(file, limit).unwrap();
        }
        assert_eq!(cgroup_limit(root.path(), "0::/pod/box\n"), Some(3000));
        assert_eq!(cgroup_limit(root.path(), "5:cpu:/pod\n4:memory:/docker/x\n"), Some(2000));
        assert_eq!(cgroup_limit(root.path(), "0::/\n"), None);
    }

    #[tokio::test]
    async fn a_small_job_cannot_pass_a_large_one_that_waits() {
        let budget = Budget::new(100 * MIB);
        let mut running = budget.reserve(10 * MIB).await;
        assert!(running.grow_to(20 * MIB));
        let mut large = std::pin::pin!(budget.reserve(90 * MIB));
        let mut small = std::pin::pin!(budget.reserve(10 * MIB));
        tokio::select! {
            biased;
            _ = &mut large => panic!("the large job does not fit yet"),
            _ = &mut small => panic!("the small job came later"),
            () = std::future::ready(()) => {}
        }
        assert!(!running.grow_to(21 * MIB));
        drop(running);
        let (large, small) = tokio::join!(large, small);
        assert_eq!(large.bytes() + small.bytes(), budget.bytes());
    }
}
