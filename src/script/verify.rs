//! Replays a script and compares what it makes with the targets.

mod buffers;
mod initial;

use std::borrow::Cow;

use self::buffers::Buffers;
use self::initial::{initial_strings, whole_initial_set};
use super::execute::{Slots, build, measure};
use super::recheck::recheck;
use super::{Model, Script, StringId, VerifyError};
use crate::sequence::{Sequences, Symbol};

/// Replays `script` from `initial`, and succeeds only if it spells every non-empty target and the
/// bound that it carries, if any, is proved by its figures.
///
/// ```
/// use chiasma::{Script, Sequences, verify};
///
/// let file = "H chiasma-script 1\nA a1 record 1\nS 1 a1 2 a1 0\nT 1 v1\n".replace(' ', "\t");
/// let script = Script::read(file.as_bytes())?;
/// let initial: Sequences = ["ab"].into_iter().collect();
/// let targets: Sequences = ["abab"].into_iter().collect();
/// assert_eq!(verify(&initial, &targets, &script), Ok(()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn verify<S: Symbol>(
    initial: &Sequences<S>,
    targets: &Sequences<S>,
    script: &Script,
) -> Result<(), VerifyError> {
    let strings = initial_strings(initial, targets, script)?;
    replay_from(&strings, targets, script)?;
    let Some(bound) = &script.bound else { return Ok(()) };
    let strings = whole_initial_set(initial, script, strings);
    let strings: Vec<_> = strings.iter().map(|string| &string[..]).collect();
    recheck(&strings, targets, script.model, bound).map_err(|reason| VerifyError::Bound { reason })
}

/// [`verify`], without the bound.
pub(crate) fn replay<S: Symbol>(
    initial: &Sequences<S>,
    targets: &Sequences<S>,
    script: &Script,
) -> Result<(), VerifyError> {
    replay_from(&initial_strings(initial, targets, script)?, targets, script)
}

/// `strings` are the symbols of the script's initial strings.
fn replay_from<S: Symbol>(
    strings: &[Cow<'_, [S]>],
    targets: &Sequences<S>,
    script: &Script,
) -> Result<(), VerifyError> {
    let slots = Slots::new(script)?;
    let initial: Vec<_> = strings.iter().map(|string| string.len() as u64).collect();
    let lengths = measure(script, &slots, &initial)?;
    let claims = claims(targets, script, &slots, &lengths)?;
    drop(lengths);
    if script.model == Model::OneOutput {
        check_one_output(script)?;
    }

    let mut buffers = Buffers::new(strings);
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

struct ClaimedTarget<'a, S> {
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
) -> Result<Vec<ClaimedTarget<'a, S>>, VerifyError> {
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
            Some(_) => claims.push(ClaimedTarget { record, symbols, string, slot }),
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
