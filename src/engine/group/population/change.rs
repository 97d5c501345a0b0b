//! What a change between two runs does to a module.

use std::sync::Arc;

use super::Population;
use crate::engine::dynamics::Membranes;
use crate::network::Part;

impl Population {
    pub(in crate::engine) fn membranes_mut(&mut self) -> &mut Membranes {
        &mut self.membranes
    }

    /// Takes up other fixed weights, or other ways out.
    pub(in crate::engine) fn set_part(&mut self, part: &Arc<Part>) {
        self.part = Arc::clone(part);
    }
}
