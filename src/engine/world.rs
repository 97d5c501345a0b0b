//! What all groups share.

use crossbeam::utils::CachePadded;

use super::links::{Link, links};
use super::post::Mailbox;
use crate::Network;

/// About the bytes that the cache of one core holds.
const CACHE: u64 = 4 << 20;

pub(super) struct World {
    pub(super) network: Network,
    pub(super) links: Vec<Link>,
    /// For every group, those that other processes run included.
    pub(super) mailboxes: Vec<CachePadded<Mailbox>>,
    /// Whether a group has left the cache by the time it runs again.
    pub(super) outgrows_cache: bool,
    /// In Hz.
    pub(super) max_rate: f64,
    /// In ms.
    pub(super) signal_bin: f64,
}

impl World {
    pub(super) fn new(network: Network, max_rate: f64, signal_bin: f64) -> Self {
        let outline = network.outline();
        let mailboxes = (0..outline.group_count()).map(|_| Mailbox::new().into()).collect();
        Self {
            links: links(outline),
            outgrows_cache: outline.group_count() > 1 && outline.memory() > CACHE,
            mailboxes,
            network,
            max_rate,
            signal_bin,
        }
    }
}
