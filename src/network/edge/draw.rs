//! Draws the synapses of an edge.

use super::{Edge, Ends, Setting};
use crate::Distribution;
use crate::network::listing::Listing;
use crate::network::projection::{Delays, Projection, RunOrder, Values};
use crate::network::rows::{Dealer, Span};
use crate::network::{Corrections, Module, Synapse};
use crate::random::{Purpose, SeededRng};

impl Edge {
    /// Of the sending and the receiving module.
    pub(in crate::network) fn sizes(&self, modules: &[Module]) -> [usize; 2] {
        [self.from, self.to].map(|module| modules[module.index()].size)
    }

    pub(in crate::network) fn listing(&self) -> Option<&Listing> {
        match &self.ends {
            Ends::Listed(listing) => Some(listing),
            Ends::Drawn { .. } => None,
        }
    }

    pub(in crate::network) fn step(&self) -> Option<f64> {
        self.delay_step
    }

    pub(in crate::network) fn has_varied_weights(&self) -> bool {
        match self.listing() {
            Some(listing) => matches!(listing.rows().weights(), Values::Each(_)),
            None => !self.drawn_weight().is_fixed(),
        }
    }

    pub(in crate::network) fn has_varied_delays(&self) -> bool {
        let listed = self.listing().map(|listing| listing.rows().delays());
        !self.has_fixed_travel() || matches!(listed, Some(Delays::Each { .. }))
    }

    fn has_fixed_travel(&self) -> bool {
        self.length.single().is_some() && self.delay.iter().all(|delay| delay.fixed().is_some())
    }

    /// Whether threads can share the drawing of it.
    pub(in crate::network) fn is_drawn_in_blocks(&self) -> bool {
        self.rule_in_blocks().is_some()
    }

    /// Whether the order of the edge is by sender, delay and receiver, as its projection is stored,
    /// which saves storing it. Plain drawn edges have had the order of drawing since 0.1.0.
    pub(in crate::network) fn lists_as_stored(&self) -> bool {
        self.is_drawn_in_blocks() || self.listing().is_none() && self.delay_step.is_some()
    }

    /// Applies the shortest delay and the step.
    pub(super) fn adjust(&self) -> impl Fn(f64) -> f64 + use<> {
        let (shortest, step) = (self.shortest_delay.unwrap_or(0.0), self.delay_step);
        // A bound that is a whole number of steps, as written, may be a little more as a quotient.
        let fewest = step.map_or(0.0, |step| (shortest / step * (1.0 - 1e-12)).ceil().max(1.0));
        move |delay| match step {
            Some(step) => (delay / step).round().max(fewest) * step,
            None => delay.max(shortest),
        }
    }

    /// Gives the delay plus the time that the length takes, for one synapse after another from the
    /// start of a `block`. They have their own streams, so groups can be found before the rest is drawn.
    pub(super) fn travel(
        &self,
        setting: Setting<'_>,
        block: usize,
    ) -> impl FnMut() -> f64 + use<'_> {
        let [mut lengths, mut delays] = [Purpose::EdgeLengths, Purpose::EdgeDelays]
            .map(|purpose| SeededRng::block(setting.seed, purpose, setting.index, block));
        let speed = setting.speed;
        let fixed = self.length.single().map(|length| length.abs() / speed);
        move || {
            let travel = fixed.unwrap_or_else(|| self.length.draw(&mut lengths).abs() / speed);
            self.delay.as_ref().map_or(travel, |delay| travel + delay.draw(&mut delays))
        }
    }

    /// Gives the delay of a synapse that has this one of its own, unless a part of it is drawn.
    pub(in crate::network) fn fixed_delay(
        &self,
        setting: Setting<'_>,
    ) -> impl Fn(f64) -> Option<f64> {
        let travel = self.has_fixed_travel().then(|| self.least_travel(setting));
        let adjust = self.adjust();
        move |own| Some(adjust(travel? + own))
    }

    pub(in crate::network) fn raises_delays_to(&self, delay: f64) -> bool {
        self.shortest_delay == Some(delay)
    }

    /// No [`travel`](Self::travel) is shorter.
    pub(super) fn least_travel(&self, setting: Setting<'_>) -> f64 {
        let delay = self.delay.as_ref().map_or(0.0, Distribution::least);
        self.length.single().unwrap_or(0.0).abs() / setting.speed + delay
    }

    /// The shortest delay that it draws, which is infinite without synapses.
    pub(in crate::network) fn find_shortest_delay(&self, setting: Setting<'_>) -> f64 {
        if self.is_drawn_in_blocks() && self.has_varied_delays() {
            return self.shortest_delay_in_blocks(setting);
        }
        let (adjust, mut travel) = (self.adjust(), self.travel(setting, 0));
        let needed = if self.has_varied_delays() { usize::MAX } else { 1 };
        let mut shortest = |own: &mut dyn Iterator<Item = f64>| {
            let (mut shortest, bound) = (f64::INFINITY, adjust(self.least_travel(setting)));
            for own in own.take(needed) {
                shortest = shortest.min(adjust(travel() + own));
                if shortest == bound {
                    break;
                }
            }
            shortest
        };
        match self.listing() {
            None => shortest(&mut std::iter::repeat_n(0.0, self.synapse_count())),
            Some(listing) if self.has_fixed_travel() => {
                shortest(&mut listing.stored().map(|(_, synapse)| synapse.delay))
            }
            Some(listing) => shortest(&mut listing.iter().map(|synapse| synapse.delay)),
        }
    }

    /// The (sender, receiver) of each drawn synapse.
    fn drawn_ends(&self, setting: Setting<'_>) -> impl ExactSizeIterator<Item = (usize, usize)> {
        let senders = setting.modules[self.from.index()].members(self.classes[0]);
        let receivers = setting.modules[self.to.index()].members(self.classes[1]);
        let mut rng = SeededRng::stream(setting.seed, Purpose::EdgeEnds, setting.index);
        (0..self.synapse_count()).map(move |_| {
            (senders.start + rng.below(senders.len()), receivers.start + rng.below(receivers.len()))
        })
    }

    /// Its projection with the rows, if a rule draws it in blocks.
    pub(in crate::network) fn draw_in_blocks(
        &self,
        setting: Setting<'_>,
    ) -> Option<(Projection, Vec<Span>, Corrections)> {
        Some(self.draw_by_rule(&self.connector(self.rule_in_blocks()?, setting), setting))
    }

    /// Its rows alone.
    pub(in crate::network) fn spans(&self, setting: Setting<'_>) -> Vec<Span> {
        let [_, receivers] = self.sizes(setting.modules);
        match self.rule_in_blocks() {
            Some(rule) => self.connector(rule, setting).draw(receivers, setting.threads).1,
            None => self.dealer(setting).into_spans(),
        }
    }

    /// Counts the synapses of each sender, which draws nothing but their ends.
    pub(in crate::network) fn dealer(&self, setting: Setting<'_>) -> Dealer {
        let [senders, _] = self.sizes(setting.modules);
        match self.listing() {
            Some(listing) => Dealer::new(listing.iter().map(|it| it.from as u32), senders),
            None => Dealer::new(self.drawn_ends(setting).map(|(from, _)| from as u32), senders),
        }
    }

    /// Hands each synapse to `receive`, as drawn or listed. Not for an edge drawn in blocks.
    pub(in crate::network) fn draw(
        &self,
        setting: Setting<'_>,
        mut receive: impl FnMut(Synapse),
    ) -> Corrections {
        let (adjust, mut travel) = (self.adjust(), self.travel(setting, 0));
        let mut corrections = Corrections::default();
        if let Some(listing) = self.listing() {
            listing.iter().for_each(|it| receive(it.delay(adjust(travel() + it.delay))));
            return corrections;
        }
        let mut rng = SeededRng::stream(setting.seed, Purpose::EdgeWeights, setting.index);
        let (weight, bound) =
            (self.drawn_weight(), setting.modules[self.to.index()].weight_bound());
        for (from, to) in self.drawn_ends(setting) {
            let weight = weight.draw(bound, &mut rng, &mut corrections);
            receive(Synapse::new(from, to, 0.0).with_signed_weight(weight).delay(adjust(travel())));
        }
        corrections
    }

    /// Its synapses, in the order of the edge.
    pub(in crate::network) fn list(&self, setting: Setting<'_>) -> Vec<Synapse> {
        let mut synapses = Vec::with_capacity(self.synapse_count());
        if let Some((rows, spans, _)) = self.draw_in_blocks(setting) {
            for span in spans {
                synapses.extend(span.range().map(|at| {
                    let synapse = Synapse::new(span.sender as usize, rows.target(at), 0.0);
                    synapse.with_signed_weight(rows.weights().get(at)).delay(rows.delays().get(at))
                }));
            }
            return synapses;
        }
        self.draw(setting, |synapse| synapses.push(synapse));
        if self.lists_as_stored() {
            synapses.sort_by_key(|synapse| (synapse.from, synapse.delay.to_bits(), synapse.to));
        }
        synapses
    }

    /// The list, if a network can run on it as it is stored.
    pub(in crate::network) fn usable_listing(&self, order: RunOrder) -> Option<&Listing> {
        let adjusted = self.delay_step.is_some() || self.shortest_delay.is_some();
        let keeps_runs = !self.has_varied_delays() || self.has_fixed_travel() && !adjusted;
        self.listing().filter(|listing| {
            keeps_runs && (order == RunOrder::Target || listing.rows().runs_in_order())
        })
    }

    pub(in crate::network) fn share_listing(
        &self,
        setting: Setting<'_>,
        order: RunOrder,
    ) -> Option<(Projection, Vec<Span>)> {
        let listing = self.usable_listing(order)?;
        let (mut projection, length) = (listing.rows().clone(), self.travel(setting, 0)());
        match &mut projection.delays {
            Delays::Same(delay) => *delay = self.adjust()(length + *delay),
            Delays::Each { travel, .. } => *travel = length,
            Delays::Steps { .. } => return None,
        }
        Some((projection, listing.spans().to_vec()))
    }
}
