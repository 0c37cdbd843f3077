//! Gene orders: `>genome`, then signed names, with a mark after each chromosome.
//!
//! A line is cut into `pieces`, `roles` decides what the punctuation between them does, `labels`
//! deals with words that start a line and are no markers, and `chromosomes` makes the records.

mod chromosomes;
mod labels;
mod pieces;
mod roles;
mod signs;

use std::collections::HashMap;

use self::chromosomes::Chromosomes;
use self::labels::LineLabels;
use self::pieces::LinePieces;
use self::roles::{Habits, Token};
use self::signs::Signs;
use super::headers::header_of;
use super::kind::FileKind;
use super::typeset::{plain_punctuation, plain_spaces};
use super::{Headers, Lines, Records, Result, Syntax, first_word};
use crate::sequence::ReadError;

/// Reads both sides in turn, with one table of markers.
#[derive(Default)]
pub(in crate::sequence) struct GeneOrders<'a> {
    /// The number of each marker, in the order in which they were met.
    pub(in crate::sequence) met: HashMap<Box<[u8]>, u32>,
    /// The one genome to take from each file of the side that is being read.
    pub(in crate::sequence) wanted: Option<&'a str>,
    /// The flag that names that genome.
    pub(in crate::sequence) flag: &'a str,
    /// If it is set, a file may have several genomes: it gets the name of each, and how many records come before it.
    pub(in crate::sequence) genomes: Option<Vec<(String, usize)>>,
    habits: Habits,
    signs: Signs,
}

/// Whether the start of a file has names with something between them, and not DNA or protein.
pub(in crate::sequence) fn is_gene_order(head: &[u8]) -> bool {
    let lines = head.split(|byte| b"\r\n".contains(byte)).map(<[u8]>::trim_ascii);
    let lines = lines.filter(|line| {
        line.first().is_some_and(|first| !b"#;".contains(first)) && header_of(line).is_none()
    });
    let words = Vec::from_iter(
        lines
            .flat_map(|line| line.split(|byte| b" \t,;".contains(byte)))
            .filter(|word| !word.is_empty()),
    );
    let is_letters = |word: &&&[u8]| {
        word.len() >= 10 && word.iter().all(|it| it.is_ascii_alphabetic() || b"-*.".contains(it))
            || word.len() >= 3 && word.iter().all(|it| b"ACGTUNacgtun".contains(it))
    };
    let size =
        |words: &mut dyn Iterator<Item = &&[u8]>| words.map(|word| word.len()).sum::<usize>();
    let (letters, all) = (size(&mut words.iter().filter(is_letters)), size(&mut words.iter()));
    matches!(FileKind::of(head), FileKind::Headed | FileKind::Unknown)
        && words.len() > 1
        && 2 * letters < all
        && all < 40 * words.len()
}

impl GeneOrders<'_> {
    pub(in crate::sequence) fn of_all_genomes() -> Self {
        Self { genomes: Some(Vec::new()), ..Self::default() }
    }

    fn add_line(
        &mut self,
        tokens: &[Token<'_>],
        chromosomes: &mut Chromosomes,
        records: &mut Records<u32>,
    ) -> Result {
        let trails = self.signs.trail(tokens.iter().filter_map(Token::name))?;
        chromosomes.add_line(tokens, records, |word, records| {
            let (name, is_reverse) = signs::split(word, trails)?;
            Ok(2 * self.number(name, records)? + u32::from(is_reverse))
        })
    }

    fn number(&mut self, name: &[u8], records: &Records<u32>) -> Result<u32> {
        if let Some(&number) = self.met.get(name) {
            return Ok(number);
        }
        records.name(name)?;
        let number = i32::try_from(self.met.len())
            .map_err(|_| ReadError::new("there are more than 2^31 distinct markers"))?;
        Ok(*self.met.entry(name.into()).or_insert(number as u32))
    }
}

fn refuse_other_formats(kind: FileKind) -> Result {
    let Some(format) = kind.dna_format() else { return kind.refusal().map_or(Ok(()), Err) };
    Err(ReadError::of_file(format!(
        "is in {format} format, and no gene order; to compare DNA by its shared blocks, give \
         --blocks in place of --alphabet markers"
    )))
}

impl Syntax for GeneOrders<'_> {
    type Symbol = u32;

    fn file(&mut self, lines: &mut Lines<'_>, records: &mut Records<u32>) -> Result {
        refuse_other_formats(FileKind::of(&lines.head()))?;
        lines.is_short = |first| first == b'>';
        lines.has_plain_spaces = true;
        self.habits.start_file();
        let (mut chromosomes, mut labels) = (Chromosomes::default(), LineLabels::default());
        let (mut headers, mut is_wanted) = (Headers::default(), self.wanted.is_none());
        let (before, mut firsts) = (records.set.size(), Vec::new());
        while lines.advance()? {
            let line = lines.trimmed();
            self.habits.note_padding(line);
            if let Some(header) = header_of(line) {
                chromosomes.start_genome(records.name(first_word(header))?, records)?;
                headers.push(header);
                firsts.push(records.set.len());
                is_wanted = self.wanted.is_none_or(|name| headers.last_is_called(name));
            } else if is_wanted {
                let line = plain_punctuation(line);
                let mut tokens = self.habits.tokens(&LinePieces::of_line(&line)?)?;
                labels.remove(&mut tokens)?;
                self.add_line(&tokens, &mut chromosomes, records)?;
            }
        }
        chromosomes.finish(records)?;
        labels.check()?;
        records.warnings.extend(self.habits.warning());

        if let Some(name) = self.wanted {
            headers.check(name, self.flag)?;
            if records.set.size() == before {
                return Err(ReadError::of_file(format!("its genome {name:?} has no marker")));
            }
        } else if records.set.size() == before && lines.bytes > 0 {
            return Err(ReadError::of_file("has no marker outside its '>' lines and comments"));
        } else if let Some(genomes) = &mut self.genomes {
            genomes.extend(headers.names().into_iter().map(String::from).zip(firsts));
        } else if headers.count() > 1 {
            records.warnings.push(format!(
                "genomes read together as one set: {}; --initial-genome and --target-genome pick one",
                headers.count()
            ));
        }
        Ok(())
    }

    fn string(&mut self, string: &str, records: &mut Records<u32>) -> Result {
        let mut line = string.into();
        plain_spaces(&mut line);
        let line = plain_punctuation(&line);
        let tokens = self.habits.tokens(&LinePieces::of_string(&line))?;
        let mut chromosome = Chromosomes::of_string();
        self.add_line(&tokens, &mut chromosome, records)?;
        chromosome.finish(records)
    }
}
