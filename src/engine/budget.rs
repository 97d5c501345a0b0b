//! Keeps the spikes in flight within the memory that the network leaves.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

/// It counts the room that the queues have, not what they hold.
pub(super) struct Budget {
    spare: u64,
    claimed: AtomicU64,
    is_overdrawn: AtomicBool,
}

impl Budget {
    /// For this many bytes.
    pub(super) fn new(spare: u64) -> Self {
        Self { spare, claimed: AtomicU64::new(0), is_overdrawn: AtomicBool::new(false) }
    }

    /// Makes room for `more` items, unless that would overdraw the budget.
    #[inline(always)]
    pub(super) fn reserve<T>(&self, items: &mut Vec<T>, more: usize) -> bool {
        items.capacity() - items.len() >= more || self.grow(items, more)
    }

    #[cold]
    fn grow<T>(&self, items: &mut Vec<T>, more: usize) -> bool {
        let capacity = (items.len() + more).max(items.capacity() * 3 / 2).max(16);
        let bytes = ((capacity - items.capacity()) * size_of::<T>()) as u64;
        // The system may have less to give than the limit says.
        let granted = !self.is_overdrawn()
            && self.claimed.fetch_add(bytes, Relaxed) + bytes <= self.spare
            && items.try_reserve_exact(capacity - items.len()).is_ok();
        self.is_overdrawn.fetch_or(!granted, Relaxed);
        granted
    }

    /// Frees `items`, whose room was [reserved](Self::reserve) here.
    pub(super) fn release<T>(&self, items: &mut Vec<T>) {
        let bytes = (std::mem::take(items).capacity() * size_of::<T>()) as u64;
        self.claimed.fetch_sub(bytes, Relaxed);
    }

    /// Whether a spike has been dropped for want of room.
    pub(super) fn is_overdrawn(&self) -> bool {
        self.is_overdrawn.load(Relaxed)
    }
}
