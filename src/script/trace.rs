//! Where the symbols of a script's strings come from. It takes the lengths of the initial strings
//! from the script, and needs no input files.

use super::execute::{Slots, build, measure};
use super::rope::{Leaf, Rope};
use super::{Script, StringId, VerifyError};

/// A script whose steps are all in range.
pub(crate) struct Tracer<'a> {
    script: &'a Script,
    slots: Slots,
    initial: Vec<u64>,
    lengths: Vec<u128>,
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
        match script.targets.iter().find(|target| slots.of(target.string) >= lengths.len()) {
            Some(target) => {
                let reason = format!("{} is not available", target.string);
                Err(VerifyError::Target { record: target.record, reason })
            }
            None => Ok(Self { script, slots, initial, lengths }),
        }
    }

    pub(crate) fn length(&self, id: StringId) -> u128 {
        self.lengths[self.slots.of(id)]
    }

    /// Each of the script's targets. A leaf's buffer is an index into its initial strings.
    pub(crate) fn targets(&self) -> Vec<Rope> {
        let slots = self.script.targets.iter().map(|target| self.slots.of(target.string));
        let wanted = slots.clone().map(|slot| (slot, self.lengths[slot]));
        let join = |head: Rope, tail: Rope, step: u32| head.join(tail.with_seam(step));
        let made = build(self.script, &self.slots, &self.initial, wanted, join);
        slots.map(|slot| made[slot].clone()).collect()
    }

    /// The outputs `u` and `v` of each step in turn, each with whether the script uses it.
    pub(crate) fn outputs(&self) -> impl Iterator<Item = [(Rope, bool); 2]> {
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
            let outputs =
                [(y, step.j, x, step.i), (x, step.i, y, step.j)].map(|(head, end, tail, start)| {
                    let tail = made[tail].slice(start.into(), self.lengths[tail]);
                    let (rope, is_used) = (
                        made[head].slice(0, end.into()).join(tail),
                        last_use[made.len()].is_some(),
                    );
                    made.push(if is_used { rope.clone() } else { Rope::EMPTY });
                    (rope, is_used)
                });
            for slot in [x, y].into_iter().filter(|&slot| last_use[slot] == Some(index)) {
                made[slot] = Rope::EMPTY;
            }
            outputs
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
