//! Writes steps, and keeps track of the lengths of their outputs.

use std::fmt;

use crate::script::{Step, StringId};
use crate::solver::coordinates::{Coordinate, Cut, IdVec, StringIndex};
use crate::solver::text::{Code, Text};

/// Steps, and the string that holds each distinct new target, with the symbols before it there.
#[derive(Default)]
pub(crate) struct Realization {
    pub(crate) steps: Vec<Step>,
    pub(crate) targets: Vec<(StringId, u64)>,
}

impl fmt::Debug for Realization {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (number, Step { x, i, y, j }) in (1..).zip(&self.steps) {
            writeln!(out, "step {number}: cut {x} after {i} and {y} after {j}")?;
        }
        (1..).zip(&self.targets).try_for_each(|(number, (id, head))| match head {
            0 => writeln!(out, "target {number}: {id}"),
            _ => writeln!(out, "target {number}: in {id} after {head}"),
        })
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

/// The string that holds a string of the text, after a junk head. Only free ends leave one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Holder {
    pub(crate) string: Handle,
    pub(crate) head: usize,
}

impl From<Handle> for Holder {
    fn from(string: Handle) -> Self {
        Self { string, head: 0 }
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

    pub(crate) fn finish(self, targets: impl IntoIterator<Item = Holder>) -> Realization {
        let targets = targets.into_iter().map(|it| (it.string.id, it.head as u64));
        Realization { steps: self.steps, targets: targets.collect() }
    }
}
