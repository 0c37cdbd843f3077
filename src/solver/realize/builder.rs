//! Writes steps, and keeps track of the lengths of their outputs.

use std::fmt;

use crate::script::{Step, StringId};
use crate::solver::coordinates::{Coordinate, Cut, IdVec, StringIndex};
use crate::solver::text::{Code, Text};

/// Steps, and the string that spells each distinct new target.
#[derive(Default)]
pub(crate) struct Realization {
    pub(crate) steps: Vec<Step>,
    pub(crate) targets: Vec<StringId>,
}

impl fmt::Debug for Realization {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (number, Step { x, i, y, j }) in (1..).zip(&self.steps) {
            writeln!(out, "step {number}: cut {x} after {i} and {y} after {j}")?;
        }
        (1..).zip(&self.targets).try_for_each(|(number, id)| writeln!(out, "target {number}: {id}"))
    }
}

/// An available string.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Handle {
    id: StringId,
    /// The cut after its last letter.
    pub(crate) end: Cut,
}

impl Handle {
    pub(crate) fn initial<C: Code>(text: &Text<C>) -> IdVec<StringIndex, Self> {
        let handles = text.initial().map(|string| Self {
            id: StringId::Initial(string.get() as u32 + 1),
            end: Cut::new(text.letters(string).len()),
        });
        handles.collect()
    }

    fn can_be_cut_at(self, cut: Cut) -> bool {
        Cut::START < self.end && cut <= self.end
    }
}

#[derive(Default)]
pub(crate) struct Builder {
    steps: Vec<Step>,
}

impl Builder {
    /// One step. Returns `x[..i] + y[j..]` and `y[..j] + x[i..]`.
    pub(crate) fn swap(&mut self, x: Handle, i: Cut, y: Handle, j: Cut) -> (Handle, Handle) {
        debug_assert!(x.can_be_cut_at(i) && y.can_be_cut_at(j), "{x:?} at {i:?}, {y:?} at {j:?}");
        self.steps.push(Step { x: x.id, i: i.into(), y: y.id, j: j.into() });
        let number = self.steps.len() as u32;
        let v = Handle { id: StringId::V(number), end: i + (y.end - j) };
        let u = Handle { id: StringId::U(number), end: j + (x.end - i) };
        (v, u)
    }

    /// One step, of which only `x[..i] + y[j..]` is used.
    pub(crate) fn join(&mut self, x: Handle, i: Cut, y: Handle, j: Cut) -> Handle {
        self.swap(x, i, y, j).0
    }

    pub(crate) fn finish(self, targets: &[Handle]) -> Realization {
        Realization { steps: self.steps, targets: targets.iter().map(|handle| handle.id).collect() }
    }
}
