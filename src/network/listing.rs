//! Listed synapses, stored once: in the rows that a network runs on, with the way back to the list.

use std::sync::Arc;

use super::Synapse;
use super::indices::Indices;
use super::projection::{Delays, Projection, RunOrder, Values};
use super::rows::{Dealer, Span};
use super::synapse::Limits;
use crate::digest::Digest;
use crate::parameter::Checked;

#[derive(Clone, PartialEq)]
pub(super) struct Listing {
    /// Its places are those in the list.
    rows: Projection,
    spans: Vec<Span>,
    /// The first synapse that no network could take, and that the rows cannot hold.
    unfit: Option<(usize, Synapse)>,
}

/// A number for each synapse, which takes no room while all are the same.
#[derive(Default)]
struct Column {
    first: f64,
    each: Vec<f64>,
}

impl Column {
    #[inline]
    fn push(&mut self, place: usize, value: f64) {
        if place == 0 {
            self.first = value;
        } else if !self.each.is_empty() || value.to_bits() != self.first.to_bits() {
            self.each.resize(place, self.first);
            self.each.push(value);
        }
    }

    fn sorted(self, places: &Indices) -> Values {
        if self.each.is_empty() {
            return Values::Same(self.first);
        }
        Values::Each((0..places.len()).map(|index| self.each[places.get(index) as usize]).collect())
    }
}

impl Listing {
    pub(super) fn new(synapses: impl IntoIterator<Item = Synapse>, order: RunOrder) -> Arc<Self> {
        let (mut senders, mut targets, mut unfit) = (Vec::new(), Vec::new(), None);
        let (mut weights, mut delays) = (Column::default(), Column::default());
        for (place, mut synapse) in synapses.into_iter().enumerate() {
            if synapse.from.max(synapse.to) >= u32::MAX as usize
                || !(synapse.weight >= 0.0 && synapse.delay >= 0.0)
            {
                unfit = unfit.or(Some((place, synapse)));
                synapse = Synapse::new(0, 0, 0.0);
            }
            senders.push(synapse.from as u32);
            targets.push(synapse.to as u32);
            weights.push(place, synapse.signed_weight());
            delays.push(place, synapse.delay);
        }

        // Each column goes as soon as it is sorted, so the list is never held twice.
        let bound = |numbers: &[u32]| numbers.iter().max().map_or(0, |&last| last as usize + 1);
        let (count, was_sorted) = (senders.len(), senders.is_sorted());
        let mut dealer = Dealer::new(senders.iter().copied(), bound(&senders));
        let mut places = Indices::zeroed(count, count);
        let mut open = places.open();
        senders.into_iter().zip(0..).for_each(|(from, place)| open.set(dealer.deal(from), place));
        let sorted = (0..count).map(|index| targets[places.get(index) as usize]);
        let sorted = Indices::of(sorted, bound(&targets));
        drop(targets);
        let weights = weights.sorted(&places);
        let delays = match delays.sorted(&places) {
            Values::Same(delay) => Delays::Same(delay),
            Values::Each(own) => Delays::Each { travel: 0.0, own },
        };
        let places = Some(places);
        let mut rows = Projection { targets: sorted, weights, delays, places, runs_in_order: true };
        let spans = dealer.into_spans();
        rows.arrange(&spans, order, true);
        if was_sorted && (0..count).all(|index| rows.place(index) as usize == index) {
            rows.places = None;
        }
        Arc::new(Self { rows, spans, unfit })
    }

    pub(super) fn len(&self) -> usize {
        self.rows.targets.len()
    }

    pub(super) fn rows(&self) -> &Projection {
        &self.rows
    }

    pub(super) fn spans(&self) -> &[Span] {
        &self.spans
    }

    pub(super) fn bytes(&self) -> u64 {
        self.rows.bytes() + size_of_val(&self.spans[..]) as u64
    }

    fn synapse(&self, sender: u32, index: usize) -> Synapse {
        let delay = match &self.rows.delays {
            // Adding no travel would still turn −0 into 0, and the fingerprint tells them apart.
            Delays::Each { own, .. } => own[index],
            delays => delays.get(index),
        };
        let synapse = Synapse::new(sender as usize, self.rows.target(index), 0.0).delay(delay);
        synapse.with_signed_weight(self.rows.weights.get(index))
    }

    /// Each synapse with its place in the list, row by row.
    pub(super) fn stored(&self) -> impl Iterator<Item = (usize, Synapse)> + Clone {
        self.spans.iter().flat_map(move |span| {
            let synapse = move |index| self.synapse(span.sender, index);
            span.range().map(move |index| (self.rows.place(index) as usize, synapse(index)))
        })
    }

    /// In the order of the list.
    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = Synapse> {
        let mut indices = vec![0u32; self.len()];
        (0..self.len()).for_each(|index| indices[self.rows.place(index) as usize] = index as u32);
        // The span of every so many synapses, from which that of any is a short way on.
        const STRIDE: usize = 16;
        let mut marks = Vec::with_capacity(self.len().div_ceil(STRIDE));
        for (span, number) in self.spans.iter().zip(0u32..) {
            marks.resize((span.end as usize).div_ceil(STRIDE), number);
        }
        indices.into_iter().map(move |index| {
            let mut span = marks[index as usize / STRIDE] as usize;
            while self.spans[span].end <= index {
                span += 1;
            }
            self.synapse(self.spans[span].sender, index as usize)
        })
    }

    /// Names the first synapse of the list that is out of range.
    pub(super) fn check(&self, limits: &Limits) -> Checked {
        let synapses = self.unfit.into_iter().chain(self.stored());
        let wrong = synapses.filter(|(_, synapse)| !limits.admit(synapse));
        wrong.min_by_key(|&(place, _)| place).map_or(Ok(()), |(place, synapse)| {
            limits.check(&synapse).map_err(|error| error.of(format_args!("listed synapse {place}")))
        })
    }

    pub(super) fn digest(&self, digest: &mut Digest) {
        digest.word(self.len() as u64);
        for synapse in self.iter() {
            digest
                .counts(&[synapse.from, synapse.to])
                .numbers(&[synapse.signed_weight(), synapse.delay]);
        }
    }
}

impl std::fmt::Debug for Listing {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{} synapses", self.len())
    }
}
