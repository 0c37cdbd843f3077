//! Gene orders in the GRIMM and UniMoG formats: `>genome`, then signed names, with a mark after
//! each chromosome.

use std::collections::HashMap;

use super::{Headers, Lines, Records, Result, Syntax, first_word, words};
use crate::sequence::ReadError;

const LINEAR: &[u8] = b"$|;";
const CIRCULAR: &[u8] = b"@)";

/// Reads both sides in turn, with one table of markers.
#[derive(Default)]
pub(in crate::sequence) struct GeneOrders<'a> {
    /// The number of each marker, in the order in which they were met.
    pub(in crate::sequence) met: HashMap<Box<[u8]>, u32>,
    /// The one genome to take from each file of the side that is being read.
    pub(in crate::sequence) wanted: Option<&'a str>,
    /// The flag that names that genome.
    pub(in crate::sequence) flag: &'a str,
}

impl GeneOrders<'_> {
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
        let number = match self.met.get(name) {
            Some(&number) => number,
            None => {
                records.name(name)?;
                let number = i32::try_from(self.met.len())
                    .map_err(|_| ReadError::new("there are more than 2^31 distinct markers"))?;
                *self.met.entry(name.into()).or_insert(number as u32)
            }
        };
        records.set.extend_last([2 * number + reversed]);
        Ok(())
    }
}

fn is_mark(byte: &u8) -> bool {
    LINEAR.contains(byte) || CIRCULAR.contains(byte)
}

impl Syntax for GeneOrders<'_> {
    type Symbol = u32;

    fn file(&mut self, lines: &mut Lines<'_>, records: &mut Records<u32>) -> Result {
        lines.is_short = |first| first == b'>';
        let mut genome = String::new();
        let (mut headers, mut is_wanted) = (Headers::default(), self.wanted.is_none());
        let (mut chromosomes, mut unmarked) = (0, 0);
        let before = records.set.symbols().len();
        // The lines of the chromosome that has not met its mark yet.
        let mut open_lines = 0;
        while lines.advance()? {
            let line = lines.trimmed();
            if let [b'>', header @ ..] = line {
                unmarked += u64::from(std::mem::take(&mut open_lines) > 1);
                records.is_open = false;
                (genome, chromosomes) = (records.name(first_word(header))?, 0);
                headers.push(header);
                is_wanted = self.wanted.is_none_or(|name| headers.last_is_called(name));
                continue;
            }
            if !is_wanted || line.starts_with(b";") && line.len() > 1 {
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
                    if CIRCULAR.contains(mark) {
                        records.set.close_last();
                    }
                    open_lines = 0;
                }
            }
        }
        unmarked += u64::from(open_lines > 1);

        if unmarked > 0 {
            records.warnings.push(format!(
                "chromosomes of several lines with no closing '$' or '|', each read as one: \
                 {unmarked}"
            ));
        }
        if let Some(name) = self.wanted {
            headers.check(name, self.flag)?;
            if records.set.symbols().len() == before {
                return Err(ReadError::of_file(format!("its genome {name:?} has no marker")));
            }
        } else if headers.count() > 1 {
            records.warnings.push(format!(
                "genomes read together as one set: {}; --initial-genome and --target-genome pick one",
                headers.count()
            ));
        }
        Ok(())
    }

    fn string(&mut self, string: &str, records: &mut Records<u32>) -> Result {
        let string = string.trim_end();
        let circle = string.strip_suffix(['@', ')']);
        let names = circle.unwrap_or(string.trim_end_matches(['$', '|'])).as_bytes();
        if names.iter().any(is_mark) {
            return Err(ReadError::new("a string is one chromosome, with no mark inside"));
        }
        if circle.is_some() {
            records.set.close_last();
        }
        words(names).try_for_each(|word| self.add(word, records))
    }
}
