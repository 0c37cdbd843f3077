//! Where the symbols of a script's strings come from. It takes the lengths of the initial strings
//! from the script, and needs no input files.

use rustc_hash::{FxHashMap, FxHashSet};

use super::execute::{Slots, build, measure};
use super::rope::{Leaf, Rope};
use super::{Origin, Part, Remark, Script, StringId, Target, VerifyError};

/// A script whose steps, openings and parts are all in range.
pub(crate) struct Tracer<'a> {
    script: &'a Script,
    slots: Slots,
    initial: Vec<u64>,
    lengths: Vec<u128>,
    /// By record, for the circles that the script names.
    openings: FxHashMap<u64, u64>,
    target_circles: FxHashSet<u64>,
}

/// A symbol of an initial record, and the strand on which it is read.
#[derive(Clone, Copy)]
pub(crate) struct Locus {
    pub(crate) record: u64,
    /// From 1, along the record as it is written.
    pub(crate) position: u64,
    pub(crate) is_reverse: bool,
}

/// An output of a step that the script uses.
pub(crate) struct UsedOutput {
    pub(crate) id: StringId,
    pub(crate) rope: Rope,
    /// The number of symbols before its seam.
    pub(crate) seam: u64,
}

impl<'a> Tracer<'a> {
    pub(crate) fn new(script: &'a Script) -> Result<Self, VerifyError> {
        let initial = script.initial.iter().map(|string| {
            let reason = || "its line has no length, which scripts that chiasma writes have".into();
            string
                .length
                .ok_or_else(|| VerifyError::Initial { number: string.number, reason: reason() })
        });
        let initial: Vec<_> = initial.collect::<Result<_, _>>()?;
        let slots = Slots::new(script)?;
        let lengths = measure(script, &slots, &initial)?;
        let circles = script.remarks.iter().filter_map(|remark| match *remark {
            Remark::Circle { record } => Some((record, 0)),
            _ => None,
        });
        let opened = script.preparation.openings.iter().map(|it| (it.record, it.start));
        let target_circles = script.remarks.iter().filter_map(|remark| match *remark {
            Remark::TargetCircle { record } => Some(record),
            _ => None,
        });
        let (openings, target_circles) =
            (circles.chain(opened).collect(), target_circles.collect());
        let tracer = Self { script, slots, initial, lengths, openings, target_circles };
        tracer.check_openings()?;
        script.targets.iter().try_for_each(|target| tracer.check_claim(target))?;
        Ok(tracer)
    }

    fn check_openings(&self) -> Result<(), VerifyError> {
        for (string, &length) in self.script.initial.iter().zip(&self.initial) {
            if let Origin::Record(record) | Origin::ReverseComplement(record) = string.origin
                && let Some(start) = self.opening(record).filter(|&start| start >= length.max(1))
            {
                let reason = format!("it is opened after {start} symbols, and has only {length}");
                return Err(VerifyError::Initial { number: string.number, reason });
            }
        }
        Ok(())
    }

    fn check_claim(&self, target: &Target) -> Result<(), VerifyError> {
        let (id, end) = (target.string, |it: Part| u128::from(it.offset) + u128::from(it.length));
        let reason = match (self.lengths.get(self.slots.of(id)), target.part) {
            (None, _) => format!("{id} is not available"),
            (_, Some(part)) if part.length == 0 => "a part of it is empty".into(),
            (Some(&length), Some(part)) if end(part) > length => {
                format!("it ends at {} in {id}, past its length of {length}", end(part))
            }
            _ => return Ok(()),
        };
        Err(VerifyError::Target { record: target.record, reason })
    }

    pub(crate) fn length(&self, id: StringId) -> u128 {
        self.lengths[self.slots.of(id)]
    }

    /// If an initial record is a circle, how many of its symbols have moved to its end.
    pub(crate) fn opening(&self, record: u64) -> Option<u64> {
        self.openings.get(&record).copied()
    }

    pub(crate) fn is_circle(&self, target: &Target) -> bool {
        self.target_circles.contains(&target.record)
    }

    pub(crate) fn has_circles(&self) -> bool {
        !self.openings.is_empty() || !self.target_circles.is_empty()
    }

    /// What a claim holds of its record, even if that is all of it.
    pub(crate) fn part(&self, target: &Target) -> Part {
        let length = self.length(target.string).try_into().unwrap_or(u64::MAX);
        target.part.unwrap_or(Part { start: 0, length, reverse: false, offset: 0 })
    }

    /// Where the first symbol of a leaf comes from, unless it was added.
    pub(crate) fn locus(&self, leaf: &Leaf) -> Option<Locus> {
        let (length, index) = (self.initial[leaf.buffer], leaf.range.start as u64);
        let (record, index, is_reverse) = match self.script.initial[leaf.buffer].origin {
            Origin::Record(record) => (record, index, false),
            Origin::ReverseComplement(record) => (record, length - 1 - index, true),
            Origin::Symbol(_) | Origin::Marker { .. } => return None,
        };
        let start = self.opening(record).unwrap_or(0);
        let index = index.checked_sub(length - start).unwrap_or_else(|| start + index);
        Some(Locus { record, position: index + 1, is_reverse })
    }

    /// What each claim holds of its target, as its string has it. A leaf's buffer is an index into
    /// the script's initial strings. They are incomplete if the work was not `is_wanted` to the end.
    pub(crate) fn targets(&self, is_wanted: &dyn Fn() -> bool) -> Vec<Rope> {
        let slots = self.script.targets.iter().map(|target| self.slots.of(target.string));
        let wanted = slots.clone().map(|slot| (slot, self.lengths[slot]));
        let join = |head: Rope, tail: Rope, step: u32| head.join(tail.with_seam(step));
        let made = build(self.script, &self.slots, &self.initial, wanted, join, is_wanted);
        let claimed = |(slot, target): (usize, _)| {
            let Part { offset, length, .. } = self.part(target);
            made[slot].slice(offset.into(), u128::from(offset) + u128::from(length))
        };
        slots.zip(&self.script.targets).map(claimed).collect()
    }

    /// For each step in turn, those of its outputs `v` and `u` that the script uses.
    pub(crate) fn outputs(&self) -> impl Iterator<Item = impl Iterator<Item = UsedOutput>> {
        let inputs = |index: usize| {
            let step = self.script.steps[index];
            [self.slots.of(step.x), self.slots.of(step.y)]
        };
        let steps = 0..self.script.steps.len();
        let mut last_use = vec![None; self.lengths.len()];
        for index in steps.clone() {
            inputs(index).into_iter().for_each(|slot| last_use[slot] = Some(index));
        }
        for target in &self.script.targets {
            last_use[self.slots.of(target.string)].get_or_insert(usize::MAX);
        }
        let mut made: Vec<_> = Rope::of_each(&self.initial).collect();
        steps.map(move |index| {
            let (step, [x, y]) = (self.script.steps[index], inputs(index));
            let number = index as u32 + 1;
            let [u, v] = [
                (StringId::U(number), y, step.j, x, step.i),
                (StringId::V(number), x, step.i, y, step.j),
            ]
            .map(|(id, head, seam, tail, start)| {
                let rope = last_use[made.len()].map(|_| {
                    let tail = made[tail].slice(start.into(), self.lengths[tail]);
                    made[head].slice(0, seam.into()).join(tail)
                });
                made.push(rope.clone().unwrap_or(Rope::EMPTY));
                rope.map(|rope| UsedOutput { id, rope, seam })
            });
            for slot in [x, y].into_iter().filter(|&slot| last_use[slot] == Some(index)) {
                made[slot] = Rope::EMPTY;
            }
            v.into_iter().chain(u)
        })
    }
}

impl Rope {
    /// Where the symbol at `index` comes from.
    pub(crate) fn symbol(&self, index: u128) -> Option<Leaf> {
        let mut found = None;
        self.slice(index, self.length().min(index + 1)).leaves(|leaf| found = Some(leaf));
        found
    }
}
