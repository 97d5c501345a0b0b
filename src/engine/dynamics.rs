//! What a pulse or a spike does: states, the inner loops, and plasticity. Nothing here knows of
//! threads or windows.

mod membranes;
mod plasticity;
mod spiking;
mod volley;

pub(super) use membranes::{
    Gains, Intake, IntakeUser, LOOKAHEAD, Membranes, Moment, Progress, PulseTrain, Until,
};
pub(super) use plasticity::{Plasticity, Seat};
pub(super) use spiking::Spiking;
pub(super) use volley::{Volley, VolleyWeights};
