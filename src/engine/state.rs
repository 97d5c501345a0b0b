//! Captures the state of a run and restores it, through each part's own methods.

mod capture;
pub(crate) mod records;
mod restore;
pub(crate) mod saved;
pub(crate) mod version_1;

use std::ops::Range;

pub(super) use restore::restore_train;

use crate::parameter::{self, Checked, ParameterError};

/// Copies the values of some `neurons` of a module into a `target` that is empty if it needs none.
pub(super) fn fill<T: Copy>(
    what: &str,
    target: &mut [T],
    saved: &[T],
    neurons: &Range<usize>,
) -> Checked {
    let own = if saved.is_empty() { saved } else { saved.get(neurons.clone()).unwrap_or(saved) };
    same_length(what, own, target.len())?;
    target.copy_from_slice(own);
    Ok(())
}

pub(super) fn same_length<S>(what: &str, saved: &[S], expected: usize) -> Checked {
    let error =
        || ParameterError::new(&format!("number of {what}"), saved.len(), expected.to_string());
    if saved.len() == expected { Ok(()) } else { Err(error()) }
}

pub(super) fn not_before(time: f64, now: f64) -> Checked {
    parameter::within("time of a coming event (ms)", time, now..=f64::INFINITY)
}
