//! Connection rules: which pairs of neurons an edge joins.
//!
//! A rule draws in *blocks* of about [`BLOCK`] synapses, each from its own part of the edge's
//! stream. So threads can share an edge, and the result does not depend on how.

mod by_receiver;
mod by_sender;
mod pairs;
mod sample;

pub(super) use pairs::Pairs;

use crate::digest::Digest;
use crate::network::indices::Indices;
use crate::network::rows::Span;
use crate::parameter::{self, Checked, ParameterError};
use crate::random::{Purpose, SeededRng};

/// It is part of what a seed means, so it never changes.
pub(super) const BLOCK: usize = 1 << 14;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Rule {
    Total(usize),
    InDegree(usize),
    OutDegree(usize),
    Probability(f64),
    OneToOne,
    AllToAll,
}

/// A rule, with all that its draws depend on.
pub(super) struct Connector {
    pub(super) rule: Rule,
    pub(super) pairs: Pairs,
    /// Whether two synapses may join the same pair.
    pub(super) repeats: bool,
    pub(super) seed: u64,
    pub(super) edge: usize,
}

impl Rule {
    /// Whether it would join a pair twice, if it may.
    pub(super) fn can_repeat(self) -> bool {
        matches!(self, Self::Total(_) | Self::InDegree(_) | Self::OutDegree(_))
    }

    pub(super) fn asks_for_none(self) -> bool {
        matches!(
            self,
            Self::Total(0) | Self::InDegree(0) | Self::OutDegree(0) | Self::Probability(0.0)
        )
    }

    pub(super) fn digest(self, digest: &mut Digest) {
        match self {
            Self::Total(count) => digest.text("total").counts(&[count]),
            Self::InDegree(degree) => digest.text("in-degree").counts(&[degree]),
            Self::OutDegree(degree) => digest.text("out-degree").counts(&[degree]),
            Self::Probability(probability) => digest.text("probability").numbers(&[probability]),
            Self::OneToOne => digest.text("one to one"),
            Self::AllToAll => digest.text("all to all"),
        };
    }
}

impl Connector {
    pub(super) fn check(&self) -> Checked {
        let Pairs { senders, receivers, .. } = &self.pairs;
        let itself = u64::from(self.pairs.leaves_out_any());
        match self.rule {
            Rule::Total(count) => {
                self.check_choice("number of synapses", count, self.pairs.len(), "pairs of neurons")
            }
            Rule::InDegree(degree) => {
                self.check_choice("in-degree", degree, senders.len() as u64 - itself, "senders")
            }
            Rule::OutDegree(degree) => {
                let choices = receivers.len() as u64 - itself;
                self.check_choice("out-degree", degree, choices, "receivers")
            }
            Rule::Probability(probability) => {
                parameter::fraction("connection probability", probability)
            }
            Rule::OneToOne if senders.len() != receivers.len() => {
                let allowed = format!("{}, as many as the senders, for one to one", senders.len());
                Err(ParameterError::new("number of receivers", receivers.len(), allowed))
            }
            Rule::OneToOne if itself > 0 => Err(ParameterError::new(
                "self_connections",
                false,
                "true for one to one from neurons to themselves, which makes no other synapses",
            )),
            Rule::OneToOne | Rule::AllToAll => Ok(()),
        }
    }

    fn check_choice(&self, name: &str, wanted: usize, choices: u64, what: &str) -> Checked {
        if wanted as u64 <= choices || self.repeats && choices > 0 {
            return Ok(());
        }
        let remedy = if choices == 0 { "self-connections" } else { "repeats" };
        let allowed =
            format!("at most {choices}, the number of {what} to choose from; or allow {remedy}");
        Err(ParameterError::new(name, wanted, allowed))
    }

    /// How many synapses it draws. Far more than an edge can hold are only estimated.
    pub(super) fn count(&self) -> usize {
        let Pairs { senders, receivers, .. } = &self.pairs;
        match self.rule {
            Rule::Total(count) => count,
            Rule::InDegree(degree) => degree.saturating_mul(receivers.len()),
            Rule::OutDegree(degree) => degree.saturating_mul(senders.len()),
            Rule::Probability(probability) => match probability * self.pairs.len() as f64 {
                expected if expected > f64::from(u32::MAX) => expected as usize,
                _ => self.blocks().iter().map(|block| block.count).sum(),
            },
            Rule::OneToOne => senders.len(),
            Rule::AllToAll => self.pairs.len().try_into().unwrap_or(usize::MAX),
        }
    }

    /// The targets of each sender in ascending order, and their rows, for a receiving module of this
    /// `size`.
    pub(super) fn draw(&self, size: usize, threads: usize) -> (Indices, Vec<Span>) {
        match self.rule {
            Rule::InDegree(degree) => self.draw_by_receiver(degree, size, threads),
            _ => self.draw_by_sender(size, threads),
        }
    }

    fn stream(&self, purpose: Purpose, block: usize) -> SeededRng {
        SeededRng::block(self.seed, purpose, self.edge, block)
    }
}
