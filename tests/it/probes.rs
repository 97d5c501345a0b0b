//! Probes of states and weights.
