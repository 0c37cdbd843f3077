//! Makes the steps of a script, on ropes.
//!
//! Three passes keep this near-linear on any script. The first works out every length and checks
//! every cut. The second goes backwards and finds how long a prefix of each string is wanted. The
//! third builds those prefixes, and drops each after its last use.

use rustc_hash::FxHashMap;

use super::rope::Rope;
use super::{Script, StringId, VerifyError};

/// Numbers the strings in the order in which they become available.
pub(super) struct Slots {
    initial: FxHashMap<u32, usize>,
}

impl Slots {
    pub(super) fn new(script: &Script) -> Result<Self, VerifyError> {
        let mut initial = FxHashMap::default();
        for (slot, string) in script.initial.iter().enumerate() {
            if initial.insert(string.number, slot).is_some() {
                return Err(VerifyError::Initial {
                    number: string.number,
                    reason: "it is declared twice".into(),
                });
            }
        }
        Ok(Self { initial })
    }

    /// The slot of `u` of the step at `index`; `v` has the next.
    fn outputs(&self, index: usize) -> usize {
        self.initial.len() + 2 * index
    }

    /// An id that names nothing gets a slot that never becomes available.
    pub(super) fn of(&self, id: StringId) -> usize {
        match id {
            StringId::Initial(number) => self.initial.get(&number).copied().unwrap_or(usize::MAX),
            StringId::U(0) | StringId::V(0) => usize::MAX,
            StringId::U(number) => self.outputs(number as usize - 1),
            StringId::V(number) => self.outputs(number as usize - 1) + 1,
        }
    }
}

/// The length of every string. A step adds less than 2^64 to a length, so 128 bits hold them all.
pub(super) fn measure(
    script: &Script,
    slots: &Slots,
    initial: &[u64],
) -> Result<Vec<u128>, VerifyError> {
    let mut lengths = Vec::with_capacity(slots.outputs(script.steps.len()));
    lengths.extend(initial.iter().copied().map(u128::from));
    for (number, step) in (1..).zip(&script.steps) {
        let tail = |id: StringId, cut: u64| {
            let reason = match lengths.get(slots.of(id)) {
                None => format!("{id} is not available"),
                Some(0) => format!("{id} is empty"),
                Some(&length) if u128::from(cut) <= length => return Ok(length - u128::from(cut)),
                Some(length) => format!("it cuts {id} at {cut}, past its length of {length}"),
            };
            Err(VerifyError::Step { number, reason })
        };
        let (x_tail, y_tail) = (tail(step.x, step.i)?, tail(step.y, step.j)?);
        lengths.extend([u128::from(step.j) + x_tail, u128::from(step.i) + y_tail]);
    }
    Ok(lengths)
}

/// Builds a prefix of each `wanted` slot, of the given length, in a script whose cuts are in range.
/// `join` gets the two parts of an output, and the number of its step. Once the work is no longer
/// `is_wanted`, the outputs that are left stay empty.
pub(super) fn build(
    script: &Script,
    slots: &Slots,
    initial: &[u64],
    wanted: impl Iterator<Item = (usize, u128)>,
    mut join: impl FnMut(Rope, Rope, u32) -> Rope,
    is_wanted: &dyn Fn() -> bool,
) -> Vec<Rope> {
    let mut needed = vec![0u128; slots.outputs(script.steps.len())];
    wanted.for_each(|(slot, length)| needed[slot] = length.max(needed[slot]));
    let mut last_use = vec![[false; 2]; script.steps.len()];
    for (index, step) in script.steps.iter().enumerate().rev() {
        let (u, v) = (needed[slots.outputs(index)], needed[slots.outputs(index) + 1]);
        let (i, j) = (u128::from(step.i), u128::from(step.j));
        let inputs = [(step.x, i, v, u, j), (step.y, j, u, v, i)];
        for (side, (id, cut, with_head, with_tail, other_cut)) in inputs.into_iter().enumerate() {
            let need = match with_tail.saturating_sub(other_cut) {
                0 => with_head.min(cut),
                tail => cut + tail,
            };
            let known = &mut needed[slots.of(id)];
            last_use[index][side] = *known == 0;
            *known = need.max(*known);
        }
    }

    let mut made: Vec<_> = Rope::of_each(initial).collect();
    made.reserve_exact(2 * script.steps.len());
    for ((number, step), last_use) in (1..).zip(&script.steps).zip(last_use) {
        if number % 1024 == 0 && !is_wanted() {
            made.resize(needed.len(), Rope::EMPTY);
            break;
        }
        let (x, y) = (slots.of(step.x), slots.of(step.y));
        let (i, j) = (u128::from(step.i), u128::from(step.j));
        for (head, head_cut, tail, tail_cut) in [(y, j, x, i), (x, i, y, j)] {
            let need = needed[made.len()];
            let head = made[head].slice(0, need.min(head_cut));
            let tail = made[tail].slice(tail_cut, tail_cut + need.saturating_sub(head_cut));
            made.push(join(head, tail, number));
        }
        for (slot, last) in [x, y].into_iter().zip(last_use) {
            if last {
                made[slot] = Rope::EMPTY;
            }
        }
    }
    made
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A script from two strings of 4 and 6 symbols.
    fn script(steps: &str) -> (Script, Slots) {
        let text = format!("H chiasma-script 1\nA a1 record 1\nA a2 record 2\n{steps}");
        let script = Script::read(text.replace(' ', "\t").as_bytes()).unwrap();
        let slots = Slots::new(&script).unwrap();
        (script, slots)
    }

    #[test]
    fn lengths_come_in_the_order_a1_a2_u1_v1() {
        let (script, slots) = script("S 1 a1 1 a2 4");
        assert_eq!(measure(&script, &slots, &[4, 6]), Ok(vec![4, 6, 4 + 3, 1 + 2]));
        assert_eq!(slots.of(StringId::V(1)), 3);
    }

    #[test]
    fn a_step_that_cannot_be_made_is_named() {
        for (steps, message) in [
            ("S 1 a1 5 a2 0", "step 1: it cuts a1 at 5, past its length of 4"),
            ("S 1 a1 1 v1 0", "step 1: v1 is not available"),
            ("S 1 a1 4 a2 0\nS 2 u1 0 a1 1", "step 2: u1 is empty"),
        ] {
            let (script, slots) = script(steps);
            assert_eq!(measure(&script, &slots, &[4, 6]).unwrap_err().to_string(), message);
        }
    }

    #[test]
    fn only_what_reaches_a_wanted_string_is_built() {
        // v1 is all of a1 and a2, and v2 keeps its first five symbols.
        let (script, slots) = script("S 1 a1 4 a2 0\nS 2 v1 5 a1 4");
        let (wanted, mut built) = (slots.of(StringId::V(2)), Vec::new());
        let made = build(
            &script,
            &slots,
            &[4, 6],
            [(wanted, 5)].into_iter(),
            |head, tail, _| {
                built.push(head.length() + tail.length());
                head.join(tail)
            },
            &|| true,
        );
        assert_eq!(built, [0, 5, 0, 5], "u1, v1, u2 and v2");
        let mut pieces = Vec::new();
        made[wanted].leaves(|leaf| pieces.push((leaf.buffer, leaf.range)));
        assert_eq!(pieces, [(0, 0..4), (1, 0..1)]);
    }
}
