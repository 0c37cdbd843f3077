//! What a script's `T` and `P` lines say that its strings hold.

use std::cell::LazyCell;

use super::joins::RecordEnds;
use super::records::{HeldSymbols, PreparedRecords};
use crate::cold_sort::ColdSort;
use crate::script::{Part, Script, StringId, Target, VerifyError};
use crate::sequence::{Sequences, Stretch, Symbol};

/// One line's claim, which fits its record and its string.
pub(super) struct TargetClaim<'a, S> {
    pub(super) record: u64,
    pub(super) string: StringId,
    pub(super) part: Part,
    whole: Stretch<'a, S>,
    is_circle: bool,
}

/// The claims in the order of their lines, if they cover each non-empty target once. `length` gives
/// that of a string that is available.
pub(super) fn claims<'a, S: Symbol>(
    [initial, targets]: &'a [PreparedRecords<'_, S>; 2],
    as_read: &Sequences<S>,
    script: &Script,
    length: impl Fn(StringId) -> Option<u128>,
) -> Result<Vec<TargetClaim<'a, S>>, VerifyError> {
    let wrong = |record: u64| move |reason: String| VerifyError::Target { record, reason };
    let preparation = &script.preparation;
    let claim = |target: &Target| {
        let (record, string) = (target.record, target.string);
        let whole =
            targets.get(record).ok_or_else(|| format!("there are {} records", targets.count()))?;
        let is_circle =
            !preparation.free_ends && (preparation.circular || as_read.is_circle(record));
        let all = Part { start: 0, length: whole.len() as u64, reverse: false, offset: 0 };
        let claim =
            TargetClaim { record, string, part: target.part.unwrap_or(all), whole, is_circle };
        if target.part.is_some() {
            claim.check_part(script)?;
        }
        let available = length(string).ok_or_else(|| format!("{string} is not available"))?;
        claim.check_length(available, preparation.free_ends && target.part.is_some())?;
        Ok(claim)
    };
    let claims = script.targets.iter().map(|target| claim(target).map_err(wrong(target.record)));
    let claims: Vec<_> = claims.collect::<Result<_, _>>()?;

    let mut sorted: Vec<_> = claims.iter().collect();
    sorted.cold_sort_by_key(|claim| (claim.record, claim.part.start));
    let ends = LazyCell::new(|| RecordEnds::new(initial, script));
    for parts in sorted.chunk_by(|a, b| a.record == b.record) {
        check_cover(parts).map_err(wrong(parts[0].record))?;
        if parts.len() > 1 {
            check_joins(parts, &ends).map_err(wrong(parts[0].record))?;
        }
    }
    let is_claimed = |record| sorted.binary_search_by_key(&record, |claim| claim.record).is_ok();
    match targets.non_empty().find(|&(record, _)| !is_claimed(record)) {
        Some((record, _)) => Err(wrong(record)("no string is claimed to spell it".into())),
        None => Ok(claims),
    }
}

/// `parts` are those of one record, by their starts.
fn check_cover<S: Symbol>(parts: &[&TargetClaim<'_, S>]) -> Result<(), String> {
    let (first, length) = (parts[0], parts[0].whole.len() as u64);
    let missing = |at: u64| Err(format!("no part has position {}", at % length + 1));
    if !first.is_circle && first.part.start > 0 {
        return missing(0);
    }
    let next_starts = parts[1..].iter().map(|next| next.part.start);
    for (claim, next) in parts.iter().zip(next_starts.chain([first.part.start + length])) {
        let end = claim.part.start + claim.part.length;
        if claim.part.length == length && parts.len() > 1 {
            return Err("it is claimed twice".into());
        } else if end > next {
            return Err(format!("two parts have position {}", next % length + 1));
        } else if end < next {
            return missing(end);
        }
    }
    Ok(())
}

/// One cut is where the record starts, or where a circle is opened. Each other must be a join.
fn check_joins<S: Symbol>(
    parts: &[&TargetClaim<'_, S>],
    ends: &RecordEnds<S>,
) -> Result<(), String> {
    let mut others = parts
        .iter()
        .filter(|claim| !ends.meet(claim.whole, claim.part.start as usize, claim.is_circle));
    match others.nth(1).map(|claim| claim.part.start) {
        Some(cut) => Err(format!("it is cut after position {cut}, where no initial records meet")),
        None => Ok(()),
    }
}

impl<'a, S: Symbol> TargetClaim<'a, S> {
    fn check_part(&self, script: &Script) -> Result<(), String> {
        let (Part { start, length, reverse, offset }, all) = (self.part, self.whole.len() as u64);
        if length == 0 {
            Err("a part is empty".into())
        } else if start >= all || length > all {
            Err(format!("it has {all} symbols, and so no part of {length} after the first {start}"))
        } else if start + length > all && !self.is_circle {
            let why = if script.preparation.free_ends { ", since ends are free" } else { "" };
            Err(format!("a part runs past its end, and it is no circle{why}"))
        } else if reverse && !script.alphabet.has_strands() {
            Err(format!("{} has no reverse complement", script.alphabet))
        } else if offset > 0 && !script.preparation.free_ends {
            Err("a part has an offset, and ends are not free".into())
        } else {
            Ok(())
        }
    }

    fn check_length(&self, available: u128, may_be_longer: bool) -> Result<(), String> {
        let (string, wanted) = (self.string, self.end());
        if available == wanted || (may_be_longer && available > wanted) {
            return Ok(());
        }
        let or_more = if may_be_longer { " or more" } else { "" };
        Err(format!("{string} has length {available}, not {wanted}{or_more}"))
    }

    /// Where the part ends in its string.
    pub(super) fn end(&self) -> u128 {
        u128::from(self.part.offset) + u128::from(self.part.length)
    }

    /// What the string must hold.
    pub(super) fn symbols(&self) -> Result<HeldSymbols<'a, S>, VerifyError> {
        let (before, rest) = self.whole.split_at(self.part.start as usize);
        let length = self.part.length as usize;
        let head = rest.slice(0..length.min(rest.len()));
        let mut parts = [head, before.slice(0..length - head.len())];
        if self.part.reverse {
            let turned = |part: Stretch<'a, S>, start: usize| {
                let position = |index: usize| self.position(length - 1 - start - index);
                part.reversed().map_err(|index| VerifyError::Target {
                    record: self.record,
                    reason: format!("position {} has no complement", position(index)),
                })
            };
            parts = [turned(head, 0)?, turned(parts[1], head.len())?];
        }
        Ok(match parts {
            [whole, none] if none.is_empty() => HeldSymbols::Given(whole),
            [head, tail] if self.part.reverse => HeldSymbols::joined([tail, head]),
            _ => HeldSymbols::joined(parts),
        })
    }

    /// The position in the record of what [`symbols`](Self::symbols) has at `index`.
    pub(super) fn position(&self, index: usize) -> u64 {
        let Part { start, length, reverse, .. } = self.part;
        let along = if reverse { length - 1 - index as u64 } else { index as u64 };
        (start + along) % self.whole.len() as u64 + 1
    }
}
