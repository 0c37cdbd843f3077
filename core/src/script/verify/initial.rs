//! The strings that a script may start from.

use std::cell::LazyCell;
use std::collections::HashSet;

use rustc_hash::FxHashSet;

use super::records::{PreparedRecords, are_markers, unsigned};
use crate::script::{Origin, Script, VerifyError};
use crate::sequence::{Alphabet, Stretch, Symbol, is_ambiguity_code};

/// The symbols of each of the script's initial strings.
pub(super) fn initial_strings<'a, S: Symbol>(
    [initial, targets]: &'a [PreparedRecords<'_, S>; 2],
    script: &Script,
) -> Result<Vec<Stretch<'a, S>>, VerifyError> {
    let alphabet = script.alphabet;
    let markers = LazyCell::new(|| {
        initial.iter().flat_map(Stretch::iter).map(unsigned).collect::<FxHashSet<_>>()
    });
    let mut seen = HashSet::new();
    let mut spell = |origin: Origin| match origin {
        Origin::Record(number) => initial.initial(number),
        // Each of these may take a pass over its record, so a short script could otherwise take long.
        _ if !seen.insert(origin) => Err("another has the same origin".into()),
        Origin::ReverseComplement(_) if !alphabet.has_strands() => {
            Err(format!("{alphabet} has no reverse complement"))
        }
        Origin::ReverseComplement(number) => {
            let symbols = initial.initial(number)?;
            symbols.reversed().map_err(|at| {
                let mut openings = script.preparation.openings.iter();
                let moved = openings.find(|it| it.record == number).map_or(0, |it| it.start);
                let position = (at as u64 + moved) % symbols.len() as u64 + 1;
                format!("position {position} of record {number} has no complement")
            })
        }
        Origin::Symbol(letter) => code(letter, initial, targets, script).map(Stretch::lone),
        Origin::Marker { .. } if !are_markers::<S>(alphabet) => {
            Err("only gene orders have markers".into())
        }
        Origin::Marker { .. } if script.preparation.shared_markers => {
            Err("no marker can be added where only the shared ones are kept".into())
        }
        Origin::Marker { record, position, reverse } => {
            let index = position.checked_sub(1).and_then(|index| usize::try_from(index).ok());
            let place = || format!("position {position} of target record {record}");
            let found = index.and_then(|index| targets.get(record)?.get(index));
            let signed = found.and_then(|it| if reverse { it.complement() } else { Some(it) });
            match signed {
                None => Err(format!("there is no {}", place())),
                Some(marker) if markers.contains(&unsigned(marker)) => {
                    Err(format!("the initial records have the marker at {}", place()))
                }
                Some(marker) => Ok(Stretch::lone(marker)),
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
/// [`initial_strings`] gave.
pub(super) fn whole_initial_set<'a, S: Symbol>(
    initial: &'a PreparedRecords<'_, S>,
    script: &Script,
    declared: Vec<Stretch<'a, S>>,
) -> Vec<Stretch<'a, S>> {
    let records = || initial.non_empty().map(|(_, symbols)| symbols);
    let mut set: Vec<_> = records().collect();
    if script.uses_both_strands() {
        set.extend(records().filter_map(|symbols| symbols.reversed().ok()));
    }
    let is_added = |origin| matches!(origin, Origin::Symbol(_) | Origin::Marker { .. });
    let added = script.initial.iter().zip(declared).filter(|(string, _)| is_added(string.origin));
    set.extend(added.map(|(_, symbols)| symbols));
    set
}
