//! Warnings about descriptions that are valid, but probably not what was meant.

mod simultaneous;
mod units;

use super::{Class, Outline};

/// Something in a model that is allowed, but is often a mistake.
///
/// It prints as the place, what will happen there, and what to do instead.
///
/// ```
/// use lifl::{Module, Network, Synapse};
///
/// let mut builder = Network::builder();
/// builder.add_module(Module::new(3).listed((0..3).map(|i| Synapse::new(i, (i + 1) % 3, 1.2))));
/// let warnings = builder.outline()?.warnings();
/// assert!(warnings[0].to_string().contains("neuron 2 inhibitory"));
/// # Ok::<(), lifl::BuildError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BuildWarning {
    place: String,
    message: String,
}

impl BuildWarning {
    pub(crate) fn of_network(message: impl Into<String>) -> Self {
        Self { place: "network".into(), message: message.into() }
    }

    /// One warning for all the places that have the same mistake, with the message of the first.
    pub(crate) fn first_of(mut found: impl Iterator<Item = (String, String)>) -> Option<Self> {
        let (place, message) = found.next()?;
        let place = match found.count() {
            0 => place,
            more => format!("{place}, and {more} more like it"),
        };
        Some(Self { place, message })
    }
}

impl std::fmt::Display for BuildWarning {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}: {}", self.place, self.message)
    }
}

impl Outline {
    /// What is allowed in this network, but is often a mistake.
    /// [`Model::warnings`](crate::Model::warnings) covers the stimuli too.
    pub fn warnings(&self) -> Vec<BuildWarning> {
        let mistakes = [self.unsummed_pulses(), self.flipped_signs()].into_iter();
        mistakes.chain(self.doubtful_units()).flatten().collect()
    }

    /// Whether some neuron may fire with no input at all.
    pub(crate) fn may_fire_unprompted(&self) -> bool {
        self.description
            .modules
            .iter()
            .any(|module| module.may_start_active() || module.may_have_bias())
    }

    /// Listed synapses that inhibit although nobody said which neurons are inhibitory.
    fn flipped_signs(&self) -> Option<BuildWarning> {
        let (modules, edges) = (&self.description.modules, &self.description.edges);
        let inside = modules.iter().enumerate().map(|(index, module)| (index, module.listing()));
        let leaving = edges.iter().map(|edge| (edge.from.index(), edge.listing()));
        let mut flipped = vec![0; modules.len()];
        for (index, listing) in inside.chain(leaving) {
            let Some(listing) = listing.filter(|_| modules[index].has_default_classes()) else {
                continue;
            };
            let inhibitory = modules[index].members(Class::Inhibitory);
            let rows =
                listing.spans().iter().filter(|it| inhibitory.contains(&(it.sender as usize)));
            flipped[index] += rows.map(|span| span.range().len()).sum::<usize>();
        }
        let found = flipped.into_iter().enumerate().filter(|&(_, count)| count > 0);
        BuildWarning::first_of(found.map(|(index, count)| {
            let inhibitory = modules[index].members(Class::Inhibitory);
            let neurons = match inhibitory.len() {
                1 => format!("neuron {}", inhibitory.start),
                _ => format!("neurons {} to {}", inhibitory.start, inhibitory.end - 1),
            };
            let message = format!(
                "the default excitatory ratio makes {neurons} inhibitory, which flips the sign of \
                 {count} of the listed synapses; set `excitatory_ratio` to 1 to make all neurons \
                 excitatory, or to 0.8 if this is meant"
            );
            (self.module_place(index), message)
        }))
    }
}
