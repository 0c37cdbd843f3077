//! What a script tells its readers beyond the steps: digests, names of markers, and the symbols of
//! small inputs.

mod remarks;

use std::borrow::Cow;
use std::collections::HashMap;

pub(super) use remarks::add_circles;

use crate::script::{BlockTable, Origin, Script};
use crate::sequence::{Genomes, Sequences, Side, Symbol, refget, reverse_complement};

const MOST_SPELLED: usize = 500;

/// The refget digest of each initial record and of each target. It is of the whole record as it is
/// written, however the script opens, turns or cuts it.
pub(super) struct RecordDigests([Vec<String>; 2]);

impl RecordDigests {
    pub(super) fn new(sides: [&Side<u8>; 2]) -> Self {
        let of = |side: &Side<u8>| side.records.records().map(|record| refget(record.2)).collect();
        Self(sides.map(of))
    }

    pub(super) fn add_to_table(self, table: &mut BlockTable) {
        for (mut digests, records) in self.0.into_iter().zip(&mut table.records) {
            for record in records {
                record.digest = std::mem::take(&mut digests[record.id.index()]);
            }
        }
    }

    pub(super) fn add_to(self, script: &mut Script) {
        let [mut initial, targets] = self.0;
        for string in &mut script.initial {
            if let Origin::Record(record) = string.origin {
                string.digest = std::mem::take(&mut initial[record as usize - 1]);
            }
        }
        for target in &mut script.targets {
            target.digest.clone_from(&targets[target.record as usize - 1]);
        }
    }
}

/// Puts into a script the symbols that its readers are shown: a small initial set whole, so that
/// `explain` can spell the strings out, and of any gene order the markers beside the seams.
pub(super) fn add_symbols(script: &mut Script, genomes: &Genomes) {
    let letter = |code: u32| char::from_u32(code).unwrap_or_default().to_string();
    match genomes {
        Genomes::Bytes([initial, targets]) => {
            spell_out(script, [&initial.records, &targets.records], "", |byte| letter(byte.into()));
        }
        Genomes::Integers([initial, targets], None) => {
            spell_out(script, [&initial.records, &targets.records], "", letter);
        }
        Genomes::Integers([initial, targets], Some(markers)) => {
            let initial = match script.preparation.shared_markers {
                true => Cow::Owned(shared(&initial.records, &targets.records)),
                false => Cow::Borrowed(&initial.records),
            };
            let spell = |symbol| markers.spell(symbol);
            for string in &mut script.initial {
                if let Some(symbol) = added_symbol(string.origin, &targets.records) {
                    string.name = spell(symbol);
                }
            }
            let names = remarks::markers(script, &initial, spell);
            script.remarks.extend(names);
            spell_out(script, [&initial, &targets.records], " ", spell);
        }
    }
}

/// The records without the markers that `other` has with neither sign.
fn shared(records: &Sequences<u32>, other: &Sequences<u32>) -> Sequences<u32> {
    let marker = |symbol: u32| symbol as usize / 2;
    let mut is_shared = vec![false; other.all().iter().map(marker).max().unwrap_or(0) + 1];
    other.all().iter().for_each(|symbol| is_shared[marker(symbol)] = true);
    let is_kept = |symbol: &u32| is_shared.get(marker(*symbol)) == Some(&true);
    let kept = |symbols: &[u32]| symbols.iter().copied().filter(is_kept).collect::<Vec<_>>();
    records.iter().map(|(_, symbols)| kept(symbols)).collect()
}

/// The one symbol of a string that comes from no initial record.
fn added_symbol<S: Symbol>(origin: Origin, targets: &Sequences<S>) -> Option<S> {
    match origin {
        Origin::Record(_) | Origin::ReverseComplement(_) => None,
        Origin::Symbol(letter) => Some(S::from(letter as u8)),
        Origin::Marker { record, position, reverse } => {
            let symbol = targets.numbered(record)?.1.get(position.checked_sub(1)? as usize)?;
            if reverse { symbol.complement() } else { Some(symbol) }
        }
    }
}

fn spell_out<S: Symbol>(
    script: &mut Script,
    [initial, targets]: [&Sequences<S>; 2],
    between: &str,
    spell: impl Fn(S) -> String,
) {
    if initial.size() > MOST_SPELLED {
        return;
    }
    let openings = script.preparation.openings.iter();
    let starts: HashMap<_, _> = openings.map(|it| (it.record, it.start as usize)).collect();
    let opened = |number: u64| {
        let record = initial.numbered(number)?.1.spelled();
        let (head, tail) = record.split_at_checked(*starts.get(&number).unwrap_or(&0))?;
        Some([tail, head].concat())
    };
    for string in &mut script.initial {
        let symbols = match string.origin {
            Origin::Record(number) => opened(number),
            Origin::ReverseComplement(number) => {
                opened(number).and_then(|record| reverse_complement(&record).ok())
            }
            added => added_symbol(added, targets).map(|symbol| vec![symbol]),
        };
        let text = symbols.into_iter().flatten().map(&spell).collect::<Vec<_>>().join(between);
        // Long names of markers must not make a line too long for a message.
        if text.len() <= 16 * MOST_SPELLED {
            string.symbols = text;
        }
    }
}
