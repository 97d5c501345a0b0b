//! The plastic synapses that end in one module: which bundle holds which, and whose turn it is.

mod build;
#[cfg(feature = "snapshot")]
mod snapshot;

use std::ops::Range;

use smallvec::SmallVec;

use crate::ParameterError;
use crate::learning::bundle::{Bundle, Control, Outgoing, Shelf, Targets};
use crate::network::indices::Row;
use crate::network::rows::Rows;

/// Weights carry a minus sign where the synapse is inverted. An `edge` of `None` stands for the
/// synapses inside the module.
pub(in crate::engine) struct Plasticity {
    /// One for each rule, as are the names.
    bundles: SmallVec<[Box<dyn Bundle>; 1]>,
    names: Vec<String>,
    inside: Option<Kept>,
    /// The edges that some rule reaches, in ascending order, and their synapses.
    edges: Vec<u32>,
    kept_edges: Vec<Kept>,
    /// Whether the first bundle has all the synapses of all the edges that end here.
    is_uniform: bool,
    /// Whether any rule is another than the paper's, which makes no mistakes.
    can_fail: bool,
}

/// The synapses inside the module, or those of one edge.
struct Kept {
    shelf: Shelf,
    /// One, or one for each class of senders. They follow each other as the synapses are stored.
    pieces: SmallVec<[Piece; 2]>,
    /// For each stored synapse of an edge, its place in the edge.
    places: Vec<u32>,
    control: Control,
}

struct Piece {
    /// As they are stored in the rows or the projection.
    synapses: Range<usize>,
    first: Seat,
}

/// Where a synapse lies.
#[derive(Clone, Copy)]
pub(in crate::engine) struct Seat {
    bundle: usize,
    number: usize,
}

impl Seat {
    /// That of a later synapse of the same sender.
    #[inline(always)]
    pub(in crate::engine) fn after(self, synapses: usize) -> Self {
        Self { number: self.number + synapses, ..self }
    }
}

impl Piece {
    fn numbers(&self) -> Range<usize> {
        self.first.number..self.first.number + self.synapses.len()
    }
}

impl Kept {
    #[inline(always)]
    fn seat(&self, synapse: usize) -> Seat {
        let piece = match &self.pieces[..] {
            [_, second] if synapse >= second.synapses.start => second,
            pieces => &pieces[0],
        };
        piece.first.after(synapse - piece.synapses.start)
    }

    fn len(&self) -> usize {
        self.pieces.last().map_or(0, |piece| piece.synapses.end)
    }

    /// Each synapse, with its place in the public order.
    fn seats(&self) -> impl Iterator<Item = (usize, Seat)> {
        let place = |synapse: usize| self.places.get(synapse).map_or(synapse, |&it| it as usize);
        (0..self.len()).map(move |synapse| (place(synapse), self.seat(synapse)))
    }
}

impl Plasticity {
    #[inline(always)]
    pub(in crate::engine) fn keeps_edges(&self) -> bool {
        !self.edges.is_empty()
    }

    #[inline(always)]
    pub(in crate::engine) fn keeps_inside(&self) -> bool {
        self.inside.is_some()
    }

    /// Of a stored `synapse` of an `edge`, unless that is fixed. `first_slot` counts the synapses of
    /// the earlier edges that end here.
    #[inline(always)]
    pub(in crate::engine) fn seat(
        &self,
        edge: u32,
        first_slot: usize,
        synapse: usize,
    ) -> Option<Seat> {
        if self.is_uniform {
            return Some(Seat { bundle: 0, number: first_slot + synapse });
        }
        Some(self.kept_edges[self.edges.binary_search(&edge).ok()?].seat(synapse))
    }

    /// Fetches the neuron's outgoing weights, and the lists of its incoming synapses.
    #[inline]
    pub(in crate::engine) fn prefetch_lists(&self, neuron: usize, rows: &Rows) {
        let row = rows.range(neuron);
        let seat = self.inside.as_ref().map(|inside| inside.seat(row.start));
        for (index, bundle) in self.bundles.iter().enumerate() {
            let own = seat.filter(|seat| seat.bundle == index);
            bundle.prefetch_lists(neuron, own.map_or(0..0, |it| it.number..it.number + row.len()));
        }
    }

    /// Fetches the synapse of a pulse that will soon arrive over an edge.
    #[inline]
    pub(in crate::engine) fn prefetch(&self, seat: Seat) {
        self.bundles[seat.bundle].prefetch_slot(seat.number);
    }

    /// Tells the rules of a spike, and gives the weights of its pulses inside the module, unless those
    /// are fixed. `next` is the neuron that will probably follow.
    #[inline(never)]
    pub(in crate::engine) fn on_spike(
        &mut self,
        neuron: usize,
        time: f64,
        rows: &Rows,
        next: usize,
    ) -> Option<&[f64]> {
        self.bundles.iter_mut().for_each(|bundle| bundle.on_spike(neuron, time, next));
        let (bundle, row) = self.outgoing(neuron, rows)?;
        Some(self.bundles[bundle].before_volley(row, next))
    }

    /// Those pulses have been delivered.
    #[inline(never)]
    pub(in crate::engine) fn after_volley(&mut self, neuron: usize, rows: &Rows, next: usize) {
        if let Some((bundle, row)) = self.outgoing(neuron, rows) {
            self.bundles[bundle].after_volley(row, next);
        }
    }

    /// The bundle that keeps a neuron's synapses inside the module, if it has any there.
    #[inline(always)]
    fn outgoing<'a>(&self, sender: usize, rows: &'a Rows) -> Option<(usize, Outgoing<'a>)> {
        let row = rows.range(sender);
        let Seat { bundle, number: first } = self.inside.as_ref()?.seat(row.start);
        let targets = match rows.row(sender) {
            Row::Narrow(targets) if !row.is_empty() => Targets::Narrow(targets),
            Row::Wide(targets) if !row.is_empty() => Targets::Wide(targets),
            _ => return None,
        };
        Some((bundle, Outgoing { sender, first, len: row.len(), targets }))
    }

    /// Tells the rule of a pulse over an edge, and gives the pulse's weight.
    #[inline(always)]
    pub(in crate::engine) fn on_arrival(&mut self, seat: Seat, target: usize, time: f64) -> f64 {
        self.bundles[seat.bundle].on_arrival(seat.number, target, time)
    }

    /// Whether a rule has given a number that no synapse can have.
    #[inline(always)]
    pub(in crate::engine) fn has_failed(&self) -> bool {
        self.can_fail && self.bundles.iter().any(|bundle| bundle.fault().is_some())
    }

    /// Says what went wrong in the module at this `place`.
    #[cold]
    pub(in crate::engine) fn fault(&self, place: &str) -> Option<ParameterError> {
        let mut named = self.bundles.iter().zip(&self.names);
        let (fault, name) = named.find_map(|(bundle, name)| Some((bundle.fault()?, name)))?;
        let (neuron, time) = (fault.neuron, fault.time);
        Some(fault.error.clone().of(format_args!(
            "a synapse onto neuron {neuron} of {place}, as the learning rule {name} left it at {time} ms,"
        )))
    }

    /// In the public order, if they are kept here.
    pub(in crate::engine) fn weights(&self, edge: Option<usize>) -> Option<Vec<f64>> {
        let kept = match edge {
            Some(edge) => &self.kept_edges[self.position(edge)?],
            None => self.inside.as_ref()?,
        };
        let mut weights = vec![0.0; kept.len()];
        for (place, seat) in kept.seats() {
            weights[place] = self.bundles[seat.bundle].weight(kept.shelf, seat.number);
        }
        Some(weights)
    }

    /// Maps each (place, weight) to a new weight. Gives whether they are kept here.
    pub(in crate::engine) fn rewrite(
        &mut self,
        edge: Option<usize>,
        new: &dyn Fn(usize, f64) -> f64,
    ) -> bool {
        let Some((kept, bundles)) = self.open(edge) else { return false };
        for (place, Seat { bundle, number }) in kept.seats() {
            let weight = new(place, bundles[bundle].weight(kept.shelf, number));
            bundles[bundle].set_weight(kept.shelf, number, weight);
        }
        true
    }

    pub(in crate::engine) fn set_learning(&mut self, edge: Option<usize>, learns: bool) {
        self.steer(edge, |control| Control { learns, ..control });
    }

    pub(in crate::engine) fn set_modulator(
        &mut self,
        edge: Option<usize>,
        modulator: f64,
        now: f64,
    ) {
        let Some((kept, bundles)) = self.open(edge) else { return };
        for piece in kept.pieces.iter().filter(|piece| !piece.synapses.is_empty()) {
            bundles[piece.first.bundle].on_modulator(kept.shelf, piece.numbers(), modulator, now);
        }
        self.steer(edge, |control| Control { modulator, ..control });
    }

    pub(in crate::engine) fn forget_activity(&mut self) {
        self.bundles.iter_mut().for_each(|bundle| bundle.forget_activity());
    }

    /// Gives whether the synapses are kept here.
    fn steer(&mut self, edge: Option<usize>, change: impl FnOnce(Control) -> Control) -> bool {
        let Some((kept, bundles)) = self.open(edge) else { return false };
        kept.control = change(kept.control);
        for piece in &kept.pieces {
            bundles[piece.first.bundle].steering().set(kept.shelf, piece.numbers(), kept.control);
        }
        true
    }

    fn position(&self, edge: usize) -> Option<usize> {
        self.edges.binary_search(&edge.try_into().ok()?).ok()
    }

    fn open(&mut self, edge: Option<usize>) -> Option<(&mut Kept, &mut [Box<dyn Bundle>])> {
        let kept = match edge.map(|edge| self.position(edge)) {
            Some(position) => &mut self.kept_edges[position?],
            None => self.inside.as_mut()?,
        };
        Some((kept, &mut self.bundles))
    }
}
