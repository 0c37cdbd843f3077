//! The strings that a script may start from.

use std::borrow::Cow;
use std::cell::LazyCell;
use std::collections::{HashMap, HashSet};

use rustc_hash::FxHashSet;

use super::records::{PreparedRecords, are_markers, unsigned};
use crate::script::{Origin, Script, VerifyError};
use crate::sequence::{Alphabet, Symbol, is_ambiguity_code, reverse_complement};

/// The symbols of each of the script's initial strings.
pub(super) fn initial_strings<'a, S: Symbol>(
    [initial, targets]: &'a [PreparedRecords<'_, S>; 2],
    script: &Script,
) -> Result<Vec<Cow<'a, [S]>>, VerifyError> {
    let alphabet = script.alphabet;
    let markers =
        LazyCell::new(|| initial.iter().flatten().copied().map(unsigned).collect::<FxHashSet<_>>());
    let mut seen = HashSet::new();
    let mut spell = |origin: Origin| match origin {
        Origin::Record(number) => initial.initial(number).map(Cow::Borrowed),
        // Each of these takes a copy, so a short script could otherwise fill the memory.
        _ if !seen.insert(origin) => Err("another has the same origin".into()),
        Origin::ReverseComplement(_) if !alphabet.has_strands() => {
            Err(format!("{alphabet} has no reverse complement"))
        }
        Origin::ReverseComplement(number) => {
            let symbols = initial.initial(number)?;
            reverse_complement(symbols).map(Cow::Owned).map_err(|at| {
                let mut openings = script.preparation.openings.iter();
                let moved = openings.find(|it| it.record == number).map_or(0, |it| it.start);
                let position = (at as u64 + moved) % symbols.len() as u64 + 1;
                format!("position {position} of record {number} has no complement")
            })
        }
        Origin::Symbol(letter) => code(letter, initial, targets, script).map(|it| vec![it].into()),
        Origin::Marker { .. } if !are_markers::<S>(alphabet) => {
            Err("only gene orders have markers".into())
        }
        Origin::Marker { .. } if script.preparation.shared_markers => {
            Err("no marker can be added where only the shared ones are kept".into())
        }
        Origin::Marker { record, position, reverse } => {
            let index = position.checked_sub(1).and_then(|index| usize::try_from(index).ok());
            let place = || format!("position {position} of target record {record}");
            let found = index.and_then(|index| targets.get(record)?.get(index).copied());
            let signed = found.and_then(|it| if reverse { it.complement() } else { Some(it) });
            match signed {
                None => Err(format!("there is no {}", place())),
                Some(marker) if markers.contains(&unsigned(marker)) => {
                    Err(format!("the initial records have the marker at {}", place()))
                }
                Some(marker) => Ok(vec![marker].into()),
            }
        }
    };
    let strings = script.initial.iter().map(|string| {
        spell(string.origin)
            .map_err(|reason| VerifyError::Initial { number: string.number, reason })
    });
    strings.collect()
}

/// An ambiguity code that only the targets have, on whichever strands the script uses.
fn code<S: Symbol>(
    letter: char,
    initial: &PreparedRecords<'_, S>,
    targets: &PreparedRecords<'_, S>,
    script: &Script,
) -> Result<S, String> {
    let symbol = S::from(letter as u8);
    let is_dna = matches!(script.alphabet, Alphabet::Auto | Alphabet::Dna);
    if !is_dna || !is_ambiguity_code(letter) || symbol.as_char().is_none() {
        return Err(format!("{letter:?} is no ambiguity code"));
    }
    let other =
        symbol.complement().filter(|_| script.uses_both_strands() || script.turns_a_target());
    let on_the_other_strand = |side: &PreparedRecords<'_, S>| other.is_some_and(|it| side.has(it));
    if initial.has(symbol) || !(targets.has(symbol) || on_the_other_strand(targets)) {
        Err(format!("{letter:?} is not a code that only the targets have"))
    } else if on_the_other_strand(initial) {
        Err(format!("the initial records have {letter:?} on their other strand"))
    } else {
        Ok(symbol)
    }
}

/// The strings that a bound must hold for, also those that the script leaves out: all records, all
/// of the second strand if it has any of that, and its added symbols. `declared` is what
/// [`initial_strings`] gave, so that no reverse complement is built again.
pub(super) fn whole_initial_set<'a, S: Symbol>(
    initial: &'a PreparedRecords<'_, S>,
    script: &Script,
    declared: Vec<Cow<'a, [S]>>,
) -> Vec<Cow<'a, [S]>> {
    let (mut reversed, mut added) = (HashMap::new(), Vec::new());
    for (string, symbols) in script.initial.iter().zip(declared) {
        match string.origin {
            Origin::Record(_) => {}
            Origin::ReverseComplement(record) => _ = reversed.insert(record, symbols),
            Origin::Symbol(_) | Origin::Marker { .. } => added.push(symbols),
        }
    }
    let mut set: Vec<_> = initial.non_empty().map(|(_, symbols)| symbols.into()).collect();
    if script.uses_both_strands() {
        set.extend(initial.non_empty().filter_map(|(record, symbols)| {
            reversed.remove(&record).or_else(|| reverse_complement(symbols).ok().map(Cow::Owned))
        }));
    }
    set.extend(added);
    set
}
