//! Writes steps, and keeps track of the lengths of their outputs.

use super::Realization;
use crate::script::{Step, StringId};
use crate::solver::text::Text;

/// An available string.
#[derive(Clone, Copy, Debug)]
pub(in crate::solver) struct Handle {
    pub(in crate::solver) id: StringId,
    pub(in crate::solver) length: u64,
}

impl Handle {
    /// The initial strings, by their numbers in the text.
    pub(in crate::solver) fn initial<C>(text: &Text<C>) -> Vec<Self> {
        let handles = text.initial().map(|string| Self {
            id: StringId::Initial(string as u32 + 1),
            length: text.letters(string).len() as u64,
        });
        handles.collect()
    }
}

#[derive(Default)]
pub(in crate::solver) struct Builder {
    steps: Vec<Step>,
}

impl Builder {
    /// One step. Returns `x[..i] + y[j..]` and `y[..j] + x[i..]`.
    pub(in crate::solver) fn swap(
        &mut self,
        x: Handle,
        i: u64,
        y: Handle,
        j: u64,
    ) -> (Handle, Handle) {
        self.steps.push(Step { x: x.id, i, y: y.id, j });
        let number = self.steps.len() as u32;
        let v = Handle { id: StringId::V(number), length: i + (y.length - j) };
        let u = Handle { id: StringId::U(number), length: j + (x.length - i) };
        (v, u)
    }

    /// One step, of which only `x[..i] + y[j..]` is used.
    pub(in crate::solver) fn join(&mut self, x: Handle, i: u64, y: Handle, j: u64) -> Handle {
        self.swap(x, i, y, j).0
    }

    pub(in crate::solver) fn finish(self, targets: &[Handle]) -> Realization {
        Realization { steps: self.steps, targets: targets.iter().map(|handle| handle.id).collect() }
    }
}
