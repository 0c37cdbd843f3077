//! What a script tells its readers beyond the steps: digests, and the symbols of small inputs.

use crate::script::{Origin, Script};
use crate::sequence::{Genomes, Side, Symbol, refget, reverse_complement};

const MOST_SPELLED: usize = 500;

/// The refget digest of each initial record and of each target.
pub(super) struct RecordDigests([Vec<String>; 2]);

impl RecordDigests {
    pub(super) fn new(sides: &[Side<u8>; 2]) -> Self {
        let of = |side: &Side<u8>| side.records.iter().map(|record| refget(record.1)).collect();
        Self(sides.each_ref().map(of))
    }

    pub(super) fn add_to(self, script: &mut Script) {
        let [mut initial, mut targets] = self.0;
        for string in &mut script.initial {
            if let Origin::Record(record) = string.origin {
                string.digest = std::mem::take(&mut initial[record as usize - 1]);
            }
        }
        for target in &mut script.targets {
            target.digest = std::mem::take(&mut targets[target.record as usize - 1]);
        }
    }
}

/// Puts a small initial set into its script, so that `explain` can spell the strings out.
pub(super) fn add_symbols(script: &mut Script, genomes: &Genomes) {
    let letter = |code: u32| char::from_u32(code).unwrap_or_default().to_string();
    match genomes {
        Genomes::Bytes([initial, _]) => spell_out(script, initial, "", |byte| letter(byte.into())),
        Genomes::Integers([initial, _], Some(markers)) => {
            spell_out(script, initial, " ", |code| markers.spell(code));
        }
        Genomes::Integers([initial, _], None) => spell_out(script, initial, "", letter),
    }
}

fn spell_out<S: Symbol>(
    script: &mut Script,
    initial: &Side<S>,
    between: &str,
    spell: impl Fn(S) -> String,
) {
    if initial.records.symbols().len() > MOST_SPELLED {
        return;
    }
    let record = |number: u64| initial.records.numbered(number).map_or(&[][..], |record| record.1);
    for string in &mut script.initial {
        let symbols = match string.origin {
            Origin::Record(number) => record(number).to_vec(),
            Origin::ReverseComplement(number) => {
                reverse_complement(record(number)).unwrap_or_default()
            }
            Origin::Symbol(letter) => vec![S::from(letter as u8)],
            Origin::Marker { .. } => todo!(),
        };
        let text = symbols.into_iter().map(&spell).collect::<Vec<_>>().join(between);
        // Long names of markers must not make a line too long for a message.
        if text.len() <= 16 * MOST_SPELLED {
            string.symbols = text;
        }
    }
}
