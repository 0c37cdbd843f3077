//! The strings that a script may start from.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use crate::script::{Origin, Script, VerifyError};
use crate::sequence::{Alphabet, Sequences, Symbol, is_ambiguity_code, reverse_complement};

/// The symbols of each of the script's initial strings.
pub(super) fn initial_strings<'a, S: Symbol>(
    initial: &'a Sequences<S>,
    targets: &Sequences<S>,
    script: &Script,
) -> Result<Vec<Cow<'a, [S]>>, VerifyError> {
    let alphabet = script.alphabet;
    let record = |number: u64| match initial.numbered(number) {
        Some((_, symbols)) => Ok(symbols),
        None => {
            Err(format!("there is no record {number} among the {} initial records", initial.len()))
        }
    };
    let mut seen = HashSet::new();
    let mut spell = |origin: Origin| match origin {
        Origin::Record(number) => record(number).map(Cow::Borrowed),
        // Each of these takes a copy, so a short script could otherwise fill the memory.
        _ if !seen.insert(origin) => Err("another has the same origin".into()),
        Origin::ReverseComplement(_) if !alphabet.has_strands() => {
            Err(format!("{alphabet} has no reverse complement"))
        }
        Origin::ReverseComplement(number) => reverse_complement(record(number)?)
            .map(Cow::Owned)
            .map_err(|at| format!("position {} of record {number} has no complement", at + 1)),
        Origin::Marker { .. } => todo!(),
        Origin::Symbol(letter) => {
            let symbol = S::from(letter as u8);
            let is_dna = matches!(alphabet, Alphabet::Auto | Alphabet::Dna);
            if !is_dna || !is_ambiguity_code(letter) || symbol.as_char().is_none() {
                Err(format!("{letter:?} is no ambiguity code"))
            } else if initial.symbols().contains(&symbol) || !targets.symbols().contains(&symbol) {
                Err(format!("{letter:?} is not a code that only the targets have"))
            } else {
                Ok(Cow::Owned(vec![symbol]))
            }
        }
    };
    let strings = script.initial.iter().map(|string| {
        spell(string.origin)
            .map_err(|reason| VerifyError::Initial { number: string.number, reason })
    });
    strings.collect()
}

/// The strings that a bound must hold for, also those that the script leaves out: all records, all
/// of the second strand if it has any of that, and its ambiguity codes. `declared` is what
/// [`initial_strings`] gave, so that no reverse complement is built again.
pub(super) fn whole_initial_set<'a, S: Symbol>(
    initial: &'a Sequences<S>,
    script: &Script,
    declared: Vec<Cow<'a, [S]>>,
) -> Vec<Cow<'a, [S]>> {
    let (mut reversed, mut codes) = (HashMap::new(), Vec::new());
    for (string, symbols) in script.initial.iter().zip(declared) {
        match string.origin {
            Origin::Record(_) => {}
            Origin::ReverseComplement(record) => _ = reversed.insert(record, symbols),
            Origin::Symbol(_) | Origin::Marker { .. } => codes.push(symbols),
        }
    }
    let mut set: Vec<_> = initial.non_empty().map(|(.., symbols)| symbols.into()).collect();
    if script.uses_both_strands() {
        set.extend(initial.non_empty().filter_map(|(record, _, symbols)| {
            reversed.remove(&record).or_else(|| reverse_complement(symbols).ok().map(Cow::Owned))
        }));
    }
    set.extend(codes);
    set
}
