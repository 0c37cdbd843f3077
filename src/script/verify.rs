//! Replays a script and compares what it makes with the targets.
//!
//! Three passes keep this near-linear on any script. The first works out every length and checks
//! every cut. The second goes backwards and finds how long a prefix of each string can reach a
//! target. The third builds those prefixes as ropes, and drops each after its last use.

mod initial;
mod rope;

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use self::initial::initial_strings;
use self::rope::{Rope, Ropes};
use super::recheck::recheck;
use super::{Model, Origin, Script, StringId};
use crate::sequence::{Sequences, Symbol, reverse_complement};

/// Why a script does not hold.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum VerifyError {
    /// The script starts from a string that the problem does not give.
    #[error("initial string a{number}: {reason}")]
    Initial {
        /// The `n` of the string's id.
        number: u32,
        /// What is wrong with it.
        reason: String,
    },
    /// A step is not a translocation of the script's model.
    #[error("step {number}: {reason}")]
    Step {
        /// The step, counted from 1.
        number: u64,
        /// What is wrong with it.
        reason: String,
    },
    /// A target is not produced.
    #[error("target record {record}: {reason}")]
    Target {
        /// The record, counted from 1.
        record: u64,
        /// What is wrong with it.
        reason: String,
    },
    /// The steps are right, but the lower bound is not proved.
    #[error("lower bound: {reason}")]
    Bound {
        /// What is wrong with it.
        reason: String,
    },
}

/// Replays `script` from `initial`, and succeeds only if it spells every non-empty target and the
/// bound that it carries, if any, is proved by its figures.
pub fn verify<S: Symbol>(
    initial: &Sequences<S>,
    targets: &Sequences<S>,
    script: &Script,
) -> Result<(), VerifyError> {
    replay(initial, targets, script)?;
    let Some(bound) = &script.bound else { return Ok(()) };
    // The bound must hold for all records and, if the script has a second strand, for all of that:
    // also for the strings that it leaves out.
    let records = initial.non_empty().map(|(_, _, symbols)| symbols);
    let both_strands = script.uses_both_strands();
    let reversed = records.clone().filter(|_| both_strands).flat_map(reverse_complement);
    let symbols = script.initial.iter().filter_map(|string| match string.origin {
        Origin::Symbol(letter) => Some(vec![S::from(letter as u8)]),
        _ => None,
    });
    let added: Vec<_> = reversed.chain(symbols).collect();
    let strings: Vec<_> = records.chain(added.iter().map(Vec::as_slice)).collect();
    recheck(&strings, targets, script.model, bound).map_err(|reason| VerifyError::Bound { reason })
}

/// [`verify`], without the bound.
pub(crate) fn replay<S: Symbol>(
    initial: &Sequences<S>,
    targets: &Sequences<S>,
    script: &Script,
) -> Result<(), VerifyError> {
    let strings = initial_strings(initial, targets, script)?;
    let slots = Slots::new(script)?;
    let lengths = measure(script, &slots, &strings)?;
    let claims = claims(targets, script, &slots, &lengths)?;
    drop(lengths);
    if script.model == Model::OneOutput {
        check_one_output(script)?;
    }

    let (ropes, made) = build(script, &slots, &strings, &claims);
    let mut spelled = Vec::new();
    for claim in &claims {
        spelled.clear();
        ropes.spell(&made[claim.slot], &mut spelled);
        if spelled != claim.symbols {
            let same = spelled.iter().zip(claim.symbols);
            let position = same.take_while(|(made, wanted)| made == wanted).count() + 1;
            return Err(VerifyError::Target {
                record: claim.record,
                reason: format!("{} differs from it at position {position}", claim.string),
            });
        }
    }
    Ok(())
}

/// Numbers the strings in the order in which they become available.
struct Slots {
    initial: FxHashMap<u32, usize>,
}

impl Slots {
    fn new(script: &Script) -> Result<Self, VerifyError> {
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
    fn of(&self, id: StringId) -> usize {
        match id {
            StringId::Initial(number) => self.initial.get(&number).copied().unwrap_or(usize::MAX),
            StringId::U(0) | StringId::V(0) => usize::MAX,
            StringId::U(number) => self.outputs(number as usize - 1),
            StringId::V(number) => self.outputs(number as usize - 1) + 1,
        }
    }
}

/// The length of every string. A step adds less than 2^64 to a length, so 128 bits hold them all.
fn measure<S: Symbol>(
    script: &Script,
    slots: &Slots,
    strings: &[Cow<'_, [S]>],
) -> Result<Vec<u128>, VerifyError> {
    let mut lengths = Vec::with_capacity(slots.outputs(script.steps.len()));
    lengths.extend(strings.iter().map(|string| string.len() as u128));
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

struct Claim<'a, S> {
    record: u64,
    symbols: &'a [S],
    string: StringId,
    slot: usize,
}

/// Checks that each non-empty target is claimed once, by a string of its length.
fn claims<'a, S: Symbol>(
    targets: &'a Sequences<S>,
    script: &Script,
    slots: &Slots,
    lengths: &[u128],
) -> Result<Vec<Claim<'a, S>>, VerifyError> {
    let wrong = |record: u64, reason: String| Err(VerifyError::Target { record, reason });
    let mut claimed = vec![false; targets.len() + 1];
    let mut claims = Vec::new();
    for target in &script.targets {
        let (record, string, slot) = (target.record, target.string, slots.of(target.string));
        let Some((_, symbols)) = targets.numbered(record) else {
            return wrong(record, format!("there are {} records", targets.len()));
        };
        if std::mem::replace(&mut claimed[record as usize], true) {
            return wrong(record, "it is claimed twice".into());
        }
        match lengths.get(slot) {
            None => return wrong(record, format!("{string} is not available")),
            Some(&length) if length != symbols.len() as u128 => {
                let wanted = symbols.len();
                return wrong(record, format!("{string} has length {length}, not {wanted}"));
            }
            Some(_) => claims.push(Claim { record, symbols, string, slot }),
        }
    }
    let mut records = targets.non_empty().map(|(record, ..)| record);
    match records.find(|&record| !claimed[record as usize]) {
        Some(record) => wrong(record, "no string is claimed to spell it".into()),
        None => Ok(claims),
    }
}

fn check_one_output(script: &Script) -> Result<(), VerifyError> {
    let mut used = vec![[false; 2]; script.steps.len() + 1];
    let inputs = script.steps.iter().flat_map(|step| [step.x, step.y]);
    for id in inputs.chain(script.targets.iter().map(|target| target.string)) {
        match id {
            StringId::Initial(_) => {}
            StringId::U(number) => used[number as usize][0] = true,
            StringId::V(number) => used[number as usize][1] = true,
        }
    }
    match used.iter().position(|&outputs| outputs == [true, true]) {
        Some(number) => Err(VerifyError::Step {
            number: number as u64,
            reason: "both of its outputs are used, in the one-output model".into(),
        }),
        None => Ok(()),
    }
}

/// Builds the claimed strings of a script whose cuts are all in range.
fn build<'a, S: Symbol>(
    script: &Script,
    slots: &Slots,
    strings: &'a [Cow<'a, [S]>],
    claims: &[Claim<'_, S>],
) -> (Ropes<'a, S>, Vec<Rope>) {
    let mut needed = vec![0u128; slots.outputs(script.steps.len())];
    for claim in claims {
        needed[claim.slot] = claim.symbols.len() as u128;
    }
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

    let (mut ropes, mut made) = Ropes::new(strings);
    made.reserve_exact(2 * script.steps.len());
    for (step, last_use) in script.steps.iter().zip(last_use) {
        let (x, y) = (slots.of(step.x), slots.of(step.y));
        let (i, j) = (u128::from(step.i), u128::from(step.j));
        for (head, head_cut, tail, tail_cut) in [(y, j, x, i), (x, i, y, j)] {
            let need = needed[made.len()];
            let head = made[head].slice(0, need.min(head_cut));
            let tail = made[tail].slice(tail_cut, tail_cut + need.saturating_sub(head_cut));
            made.push(ropes.concat(head, tail));
        }
        for (slot, last) in [x, y].into_iter().zip(last_use) {
            if last {
                made[slot] = Rope::EMPTY;
            }
        }
    }
    (ropes, made)
}
