//! Replays a script and compares what it makes with the targets.

mod buffers;
mod initial;

use self::buffers::Buffers;
use self::initial::initial_strings;
use super::execute::{Slots, build, measure};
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
    let initial: Vec<_> = strings.iter().map(|string| string.len() as u64).collect();
    let lengths = measure(script, &slots, &initial)?;
    let claims = claims(targets, script, &slots, &lengths)?;
    drop(lengths);
    if script.model == Model::OneOutput {
        check_one_output(script)?;
    }

    let mut buffers = Buffers::new(&strings);
    let wanted = claims.iter().map(|claim| (claim.slot, claim.symbols.len() as u128));
    let made = build(script, &slots, &initial, wanted, |head, tail, _| buffers.join(head, tail));
    for claim in &claims {
        if let Some(index) = buffers.difference(&made[claim.slot], claim.symbols) {
            let position = index + 1;
            return Err(VerifyError::Target {
                record: claim.record,
                reason: format!("{} differs from it at position {position}", claim.string),
            });
        }
    }
    Ok(())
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
