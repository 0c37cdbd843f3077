//! Gene orders in the GRIMM and UniMoG formats: `>genome`, then signed names, with a mark after
//! each chromosome.

use std::collections::HashMap;

use super::{Lines, Records, Result, Syntax, first_word, words};
use crate::sequence::ReadError;

const LINEAR: &[u8] = b"$|;";
const CIRCULAR: &[u8] = b"@)";

/// The markers of both sides. Marker `n` is the symbol `2n`, or `2n + 1` with a minus sign.
#[derive(Default)]
pub(crate) struct Markers(HashMap<Box<[u8]>, u32>);

impl Markers {
    /// A symbol as the input spells it.
    pub(crate) fn show(&self, symbol: u32) -> String {
        format!("{:?}", self.speller()(symbol))
    }

    /// Spells any number of symbols, after one pass over the names.
    pub(crate) fn speller(&self) -> impl Fn(u32) -> String {
        let mut names = vec![&[][..]; self.0.len()];
        self.0.iter().for_each(|(name, &number)| names[number as usize] = name);
        move |symbol| {
            let name = super::decode_name(names.get(symbol as usize / 2).unwrap_or(&&[][..]));
            if symbol % 2 == 1 { format!("-{name}") } else { name }
        }
    }

    fn add(&mut self, word: &[u8], records: &mut Records<u32>) -> Result {
        let (name, reversed) = match word {
            [b'-', name @ ..] => (name, 1),
            [b'+', name @ ..] | name => (name, 0),
        };
        if matches!(name, [] | [b'+' | b'-', ..]) {
            return Err(ReadError::new(
                "a sign stands alone; write it against its marker, as in -5",
            ));
        }
        if name.contains(&b'>') {
            return Err(super::letters::joined_files('>'));
        }
        let number = match self.0.get(name) {
            Some(&number) => number,
            None => {
                records.name(name)?;
                let number = i32::try_from(self.0.len())
                    .map_err(|_| ReadError::new("there are more than 2^31 distinct markers"))?;
                *self.0.entry(name.into()).or_insert(number as u32)
            }
        };
        records.set.extend_last([2 * number + reversed]);
        Ok(())
    }
}

fn is_mark(byte: &u8) -> bool {
    LINEAR.contains(byte) || CIRCULAR.contains(byte)
}

impl Syntax for Markers {
    type Symbol = u32;

    fn file(&mut self, lines: &mut Lines<'_>, records: &mut Records<u32>) -> Result {
        lines.is_short = |first| first == b'>';
        let mut genome = String::new();
        let (mut genomes, mut chromosomes, mut circular, mut unmarked) = (0, 0, 0, 0);
        // The lines of the chromosome that has not met its mark yet.
        let mut open_lines = 0;
        while lines.advance()? {
            let line = lines.trimmed();
            if let [b'>', header @ ..] = line {
                unmarked += u64::from(std::mem::take(&mut open_lines) > 1);
                records.is_open = false;
                (genome, chromosomes) = (records.name(first_word(header))?, 0);
                genomes += 1;
                continue;
            }
            if line.starts_with(b";") && line.len() > 1 {
                continue;
            }
            let comment =
                (0..line.len()).find(|&at| matches!(line[at..], [b'#', ..] | [b'/', b'/', ..]));
            let line = &line[..comment.unwrap_or(line.len())];
            for part in line.split_inclusive(is_mark) {
                let mark = part.last().filter(|byte| is_mark(byte));
                let names = &part[..part.len() - usize::from(mark.is_some())];
                if open_lines == 0 && !part.trim_ascii().is_empty() {
                    chromosomes += 1;
                    let separator = if genome.is_empty() { "" } else { ":" };
                    records.begin(format!("{genome}{separator}{chromosomes}").as_bytes())?;
                }
                words(names).try_for_each(|word| self.add(word, records))?;
                open_lines += u64::from(!names.trim_ascii().is_empty());
                if let Some(mark) = mark {
                    circular += u64::from(CIRCULAR.contains(mark));
                    open_lines = 0;
                }
            }
        }
        unmarked += u64::from(open_lines > 1);

        let warnings = [
            (circular, "circular chromosomes read as linear, from where each is written to start"),
            (unmarked, "chromosomes of several lines with no closing '$' or '|', each read as one"),
            (if genomes > 1 { genomes } else { 0 }, "genomes read together as one set"),
        ];
        let warnings = warnings.into_iter().filter(|&(count, _)| count > 0);
        records.warnings.extend(warnings.map(|(count, what)| format!("{what}: {count}")));
        Ok(())
    }

    fn string(&mut self, string: &str, records: &mut Records<u32>) -> Result {
        let names = string.trim_end().trim_end_matches(['$', '|']).as_bytes();
        if names.iter().any(is_mark) {
            return Err(ReadError::new("a string is one linear chromosome, with no mark inside"));
        }
        words(names).try_for_each(|word| self.add(word, records))
    }
}
