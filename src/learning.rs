//! Learning rules: the built-in ones, and the [`Rule`] trait for your own.
//!
//! [`Stdp`] changes weights, and [`ShortTerm`] scales pulses. A rule is given to a
//! [`Module`](crate::Module::learning) or to an [`Edge`](crate::Edge::learning).
//!
//! ```
//! use lifl::learning::{Now, PlasticSynapse, Rule, Side, Trace};
//! use lifl::{Class, Module};
//!
//! /// Inhibition grows until the receiver fires at about 5 Hz.
//! #[derive(Clone)]
//! struct Balancing;
//!
//! impl Rule for Balancing {
//!     type Synapse = ();
//!     type Neuron = Trace;
//!
//!     fn note_spike(&self, trace: &mut Trace, _: Side, now: &Now) {
//!         trace.add(1.0, 20.0, now);
//!     }
//!     fn on_arrival(&self, synapse: &mut PlasticSynapse<Self>) {
//!         synapse.weight += 0.001 * (synapse.receiver.at(synapse.now) - 0.2);
//!     }
//!     fn on_spike(&self, synapse: &mut PlasticSynapse<Self>) {
//!         synapse.weight += 0.001 * synapse.sender.at(synapse.now);
//!     }
//! }
//!
//! let cortex = Module::new(100).small_world(20, 0.5).learning_from(Class::Inhibitory, Balancing);
//! ```

mod assignment;
pub(crate) mod bundle;
mod pair;
mod rule;
mod short_term;
mod state;
mod trace;

pub(crate) use assignment::{AnyRule, Assignment, Overrides};
pub use rule::{PlasticSynapse, Rule, Side};
pub use short_term::ShortTerm;
pub use state::State;
pub(crate) use trace::masked;
pub use trace::{Now, Trace};

#[doc(no_inline)]
pub use crate::Stdp;
pub use crate::stdp::{Bounds, Pairing};

/// `e` to the power `x`, with the same bits on every platform, which [`f64::exp`] does not promise.
#[inline]
pub fn exp(x: f64) -> f64 {
    crate::math::exp(x)
}
