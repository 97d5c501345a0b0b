//! The order of events, and the queues that keep it. Nothing here knows what a neuron does.

mod calendar;
mod deliveries;
mod delivery;
mod firings;
mod horizon;
mod order;
mod parked;
mod sorting;

pub(super) use deliveries::{DeliveryQueue, Projections, Sieve};
pub(crate) use delivery::Delivery;
pub(super) use delivery::Run;
pub(super) use firings::{FiringQueue, Schedule};
pub(super) use horizon::{Places, Scratch};
pub(super) use order::earlier;
pub(crate) use order::{Rank, Stamp};
pub(super) use parked::Parked;
pub(super) use sorting::Sorter;
