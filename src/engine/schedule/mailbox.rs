//! Carries spikes from group to group.

use std::ops::Range;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use crossbeam::utils::CachePadded;

use crate::cpu::prefetch;
use crate::engine::budget::Budget;
use crate::engine::queue::{Delivery, earlier};
use crate::parallel::lock;
use crate::stimulus::StimulusId;
use crate::stimulus::spikes::Spikes;

/// Where the spikes for each group or slice of this process wait until it next runs.
pub(crate) struct Mailboxes {
    boxes: Vec<CachePadded<Mailbox>>,
    /// For each group of the network.
    addresses: Vec<Address>,
    budget: Arc<Budget>,
}

struct Address {
    /// The boxes of its slices in this process.
    boxes: Range<usize>,
    /// The spikes for other processes, if any of them runs some of it.
    outgoing: Option<Mutex<Vec<Delivery>>>,
}

struct Mailbox {
    mail: Mutex<Mail>,
    /// The bits of a time before which its owner has nothing to do. They sort as times do.
    due: AtomicU64,
}

#[derive(Default)]
pub(super) struct Mail {
    pub(super) deliveries: Vec<Delivery>,
    pub(super) stimuli: Vec<(StimulusId, Arc<Spikes>)>,
}

impl Mailboxes {
    /// Takes, for each group, its number of slices here and whether other processes have more.
    pub(super) fn new(groups: impl Iterator<Item = (usize, bool)>, budget: Arc<Budget>) -> Self {
        let (mut boxes, mut addresses) = (Vec::new(), Vec::new());
        for (slices, is_elsewhere) in groups {
            let own = boxes.len()..boxes.len() + slices;
            let empty = || Mailbox { mail: Mutex::default(), due: f64::INFINITY.to_bits().into() };
            boxes.resize_with(own.end, || empty().into());
            addresses.push(Address { boxes: own, outgoing: is_elsewhere.then(Mutex::default) });
        }
        Self { boxes, addresses, budget }
    }

    /// The boxes of the slices of a group, which are numbered as the slices of this process are.
    pub(super) fn of_group(&self, group: usize) -> Range<usize> {
        self.addresses[group].boxes.clone()
    }

    #[inline]
    pub(super) fn due(&self, place: usize) -> f64 {
        f64::from_bits(self.boxes[place].due.load(Relaxed))
    }

    #[inline]
    pub(super) fn wake_by(&self, place: usize, time: f64) {
        self.boxes[place].due.fetch_min(time.to_bits(), Relaxed);
    }

    /// Fetches the mail that waits in a box, unless another thread has it.
    #[inline]
    pub(super) fn prefetch(&self, place: usize) {
        if let Some(Ok(mail)) = self.boxes.get(place).map(|mailbox| mailbox.mail.try_lock()) {
            prefetch(&mail.deliveries);
        }
    }

    /// Sends spikes to all who run the `group`. Gives the earliest of their times.
    #[inline]
    pub(super) fn post(&self, group: usize, deliveries: &[Delivery]) -> f64 {
        if let Some(outgoing) = &self.addresses[group].outgoing {
            self.append(&mut lock(outgoing), deliveries);
        }
        self.post_here(group, deliveries)
    }

    /// The same, for this process alone.
    #[inline]
    pub(crate) fn post_here(&self, group: usize, deliveries: &[Delivery]) -> f64 {
        let earliest = deliveries.iter().fold(f64::INFINITY, |time, it| earlier(time, it.time));
        for place in self.of_group(group) {
            let mut mail = lock(&self.boxes[place].mail);
            self.append(&mut mail.deliveries, deliveries);
            self.wake_by(place, earliest);
        }
        earliest
    }

    #[inline]
    fn append(&self, waiting: &mut Vec<Delivery>, deliveries: &[Delivery]) {
        if self.budget.reserve(waiting, deliveries.len()) {
            waiting.extend_from_slice(deliveries);
        }
    }

    /// Sends the `spikes` of a stimulus to the slices of a `group`.
    pub(super) fn relay(&self, group: usize, stimulus: StimulusId, spikes: &Arc<Spikes>) {
        for place in self.of_group(group) {
            let mut mail = lock(&self.boxes[place].mail);
            mail.stimuli.push((stimulus, Arc::clone(spikes)));
            self.wake_by(place, spikes.times()[0]);
        }
    }

    /// Empties a box. Its owner must then say when it next has work.
    #[inline]
    pub(super) fn collect(&self, place: usize, receive: impl FnOnce(&mut Mail)) {
        let mut mail = lock(&self.boxes[place].mail);
        self.boxes[place].due.store(f64::INFINITY.to_bits(), Relaxed);
        receive(&mut mail);
        mail.deliveries.clear();
        mail.stimuli.clear();
    }

    /// Drops the spikes in a box but those that it `keeps`.
    pub(super) fn retain(&self, place: usize, keeps: impl Fn(&Delivery) -> bool) {
        lock(&self.boxes[place].mail).deliveries.retain(keeps);
    }

    pub(super) fn read<R>(&self, place: usize, read: impl FnOnce(&[Delivery]) -> R) -> R {
        read(&lock(&self.boxes[place].mail).deliveries)
    }

    /// Hands over the spikes for each group that other processes run.
    #[cfg(feature = "mpi")]
    pub(crate) fn drain_outgoing(&self, mut send: impl FnMut(usize, &[Delivery])) {
        for (group, address) in self.addresses.iter().enumerate() {
            if let Some(mut outgoing) = address.outgoing.as_ref().map(lock)
                && !outgoing.is_empty()
            {
                send(group, &outgoing);
                outgoing.clear();
            }
        }
    }
}
