//! Turns factors into translocations.

mod builder;
mod junctions;
mod paper;

pub(super) use junctions::best;
pub(super) use paper::paper;

use crate::script::{Step, StringId};

/// Steps, and the string that spells each distinct new target.
#[derive(Default)]
pub(super) struct Realization {
    pub(super) steps: Vec<Step>,
    pub(super) targets: Vec<StringId>,
}
