//! What the punctuation of a line does: end a chromosome, separate markers, or belong to a name.
//!
//! Only a *glued* gap is in doubt: one that has a single kind of character, and touches a word on
//! each side, as in `og|1` and `1,2`. The rest of the line decides, for all such gaps alike.

use std::collections::BTreeSet;

use super::pieces::{CLOSING, LinePieces, MARKS, OPENING, is_number, is_quote, is_space, two_ways};
use crate::sequence::ReadError;
use crate::sequence::reader::Result;

const QUOTE_IT: &str = "put a name that has such a character in double quotes";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Token<'a> {
    Name(&'a [u8]),
    /// One of `$|@;`.
    Mark(u8),
    Open(u8),
    Close(u8),
}

impl<'a> Token<'a> {
    pub(super) fn name(&self) -> Option<&'a [u8]> {
        if let Self::Name(name) = self { Some(name) } else { None }
    }
}

/// What earlier lines have shown, which settles a line that is too short to tell.
#[derive(Default)]
pub(super) struct Habits {
    /// The characters that were part of a name. Both sides have the same names.
    in_names: BTreeSet<u8>,
    /// Whether this file's semicolons separate cells, or end chromosomes.
    has_cells: Option<bool>,
    /// This file's lines that have mostly tabs between their names, and some spaces.
    spaced_cells: u64,
}

/// One line, with what has been counted and decided.
struct LineRoles<'a, 'p> {
    pieces: &'p LinePieces<'a>,
    is_numbers: bool,
    /// Whoever puts a space before the last mark is taken to do so before all.
    ends_in_spaced_mark: bool,
    /// The gaps between words that have nothing but white space.
    spaces: usize,
    /// The characters whose glued gaps are part of a name.
    in_names: Vec<u8>,
}

fn is_blank(gap: &[u8]) -> bool {
    gap.iter().all(|&byte| is_space(byte) || is_quote(byte))
}

fn has_mark(gap: &[u8]) -> bool {
    gap.iter().any(|byte| MARKS.contains(byte) || CLOSING.contains(byte))
}

impl Habits {
    pub(super) fn start_file(&mut self) {
        (self.has_cells, self.spaced_cells) = (None, 0);
    }

    /// A spreadsheet fills a header's row with separators, and Excel may name the one it uses.
    pub(super) fn note_padding(&mut self, line: &[u8]) {
        if line == b"sep=;" || line.ends_with(b";;") && matches!(line, [b'>', ..] | [_, b'>', ..]) {
            self.has_cells = Some(true);
        }
    }

    pub(super) fn warning(&self) -> Option<String> {
        (self.spaced_cells > 0).then(|| {
            format!(
                "lines with both tabs and spaces between markers: {}; if a name has a space, put \
                 it in double quotes",
                self.spaced_cells
            )
        })
    }

    pub(super) fn tokens<'a>(&mut self, pieces: &LinePieces<'a>) -> Result<Vec<Token<'a>>> {
        let is_numbers = (0..pieces.words.len()).all(|index| is_number(pieces.word(index)));
        let ends_in_spaced_mark =
            pieces.tail().windows(2).any(|pair| is_space(pair[0]) && has_mark(&pair[1..]));
        let mut line =
            LineRoles { pieces, is_numbers, ends_in_spaced_mark, spaces: 0, in_names: Vec::new() };
        line.spaces = line.count(is_blank);
        if !is_numbers && pieces.line.contains(&b'\t') {
            let tabs = line.count(|gap| gap.contains(&b'\t') && is_blank(gap));
            self.spaced_cells += u64::from(tabs < line.spaces && 2 * tabs > line.spaces);
        }

        // Most lines have nothing but spaces between their words.
        if line.spaces + 1 < pieces.words.len() {
            for &character in b",;$|@()[]{}" {
                if line.is_in_names(character, self.in_names.contains(&character))? {
                    line.in_names.push(character);
                    self.in_names.insert(character);
                }
            }
            line.check_commas()?;
        }
        let has_cells = line.has_cells(&mut self.has_cells)?;
        line.tokens(has_cells)
    }
}

impl<'a> LineRoles<'a, '_> {
    /// The indices of the gaps between words.
    fn gaps(&self) -> std::ops::Range<usize> {
        1..self.pieces.words.len()
    }

    fn count(&self, counts: impl Fn(&[u8]) -> bool) -> usize {
        self.gaps().filter(|&index| counts(self.pieces.gap(index))).count()
    }

    /// The character of a glued gap.
    fn glue(&self, index: usize) -> Option<u8> {
        let (&first, rest) = self.pieces.gap(index).split_first()?;
        let is_glued = !is_blank(&[first]) && rest.iter().all(|&byte| byte == first);
        (is_glued && self.gaps().contains(&index)).then_some(first)
    }

    fn is_in_a_name(&self, index: usize) -> bool {
        self.in_names.iter().any(|&character| self.glue(index) == Some(character))
    }

    /// The first gap between words that has `character`, outside a name.
    fn first_with(&self, character: u8) -> Option<usize> {
        self.gaps().find(|&it| self.pieces.gap(it).contains(&character) && !self.is_in_a_name(it))
    }

    /// Decides the glued gaps of one character. Commas and semicolons must come first.
    fn is_in_names(&self, character: u8, was_in_names: bool) -> Result<bool> {
        let pieces = self.pieces;
        let glued: Vec<_> = self.gaps().filter(|&it| self.glue(it) == Some(character)).collect();
        let Some(&first) = glued.first() else { return Ok(false) };

        let separates = |index: &usize| match self.glue(*index) {
            Some(other) => {
                other != character && b",;".contains(&other) && !self.is_in_a_name(*index)
            }
            None => true,
        };
        let breaks: Vec<_> = self.gaps().filter(separates).collect();
        let stretch = |gap: &usize| breaks.partition_point(|other| other < gap);
        // Would every name of the line have the character?
        let is_uniform = glued.iter().map(stretch).collect::<BTreeSet<_>>().len() > breaks.len();
        let has_sign = |&gap: &usize| matches!(pieces.word(gap), [b'+' | b'-', _, ..]);
        let joins_numbers =
            |&gap: &usize| [gap - 1, gap].iter().all(|&it| is_number(pieces.word(it)));
        let is_glued_at_end =
            pieces.tail().first() == Some(&character) && !self.ends_in_spaced_mark;
        let is_separator = b",;".contains(&character);

        let decision = if is_separator && self.spaces == 0 {
            Some(was_in_names && glued.len() == 1 && breaks.is_empty() && !self.is_numbers)
        } else if character != b',' && self.is_numbers && !OPENING.contains(&character) {
            let is_unmarked = is_blank(pieces.tail()) && glued.len() <= breaks.len();
            let is_name = is_uniform && (was_in_names || breaks.len() >= 2);
            (is_name || is_glued_at_end || is_unmarked).then_some(is_name)
        } else if character == b'$' && is_glued_at_end && !was_in_names {
            // No gene is known to have it in its name.
            Some(false)
        } else if glued.iter().any(has_sign) || is_separator && glued.iter().any(joins_numbers) {
            None
        } else if is_glued_at_end && character != b',' {
            (was_in_names || is_uniform && breaks.len() > usize::from(is_separator)).then_some(true)
        } else if is_separator {
            let is_rare = glued.len() < self.spaces;
            (was_in_names || is_rare || is_uniform && breaks.len() >= 2).then_some(true)
        } else {
            Some(true)
        };
        decision.ok_or_else(|| {
            let other = format!("as two, with '{}' between them", char::from(character));
            let way_out = match is_separator {
                true => format!("use one kind of separator in a line, and {QUOTE_IT}"),
                false => format!("put spaces around a mark, and {QUOTE_IT}"),
            };
            two_ways(pieces.around(first), "as one name", &other, &way_out)
        })
    }

    /// In `cox1, 16S rRNA, nad1` the space may be part of a name.
    fn check_commas(&self) -> Result {
        let space = self.gaps().find(|&index| is_blank(self.pieces.gap(index)));
        match space.filter(|_| !self.is_numbers && self.first_with(b',').is_some()) {
            Some(index) => Err(two_ways(
                self.pieces.around(index),
                "as two markers",
                "as one name between commas",
                "use one kind of separator in a line, and put a name with a space in double quotes",
            )),
            None => Ok(()),
        }
    }

    /// Whether semicolons separate markers, as a spreadsheet's do. In GRIMM they end chromosomes.
    fn has_cells(&self, habit: &mut Option<bool>) -> Result<bool> {
        let pieces = self.pieces;
        if !pieces.line.contains(&b';') {
            return Ok(false);
        }
        let is_marked = has_mark(pieces.tail());
        let stands_alone =
            |gap: &[u8]| gap.len() > 2 && is_space(gap[0]) && gap.trim_ascii() == b";";
        let between = self.first_with(b';').filter(|&index| !stands_alone(pieces.gap(index)));
        let unclear = |index: usize| {
            Err::<_, ReadError>(two_ways(
                pieces.around(index),
                "as neighbours",
                "as the ends of two chromosomes",
                "end each chromosome with '$', and use one kind of separator between its markers",
            ))
        };
        let has_commas = self.first_with(b',').is_some();
        let has_cells = match between {
            None if pieces.words.len() <= 1 => return Ok(is_marked || *habit == Some(true)),
            None if !pieces.tail().contains(&b';') => return Ok(false),
            None => *habit == Some(true),
            Some(_) if self.spaces > 0 => false,
            Some(index) if has_commas && is_marked && pieces.gap(index).trim_ascii() == b";" => {
                return unclear(index);
            }
            Some(_) if has_commas => false,
            Some(_) if is_marked => true,
            // As in `1; 2; 3;`. A spreadsheet writes no spaces.
            Some(index) if pieces.gap(index).ends_with(b" ") && pieces.tail().contains(&b';') => {
                false
            }
            Some(index) => habit.map_or_else(|| unclear(index), Ok)?,
        };
        *habit = Some(has_cells);
        Ok(has_cells)
    }

    fn tokens(&self, has_cells: bool) -> Result<Vec<Token<'a>>> {
        let pieces = self.pieces;
        let is_mark = |byte: &u8| MARKS.contains(byte) || *byte == b';' && !has_cells;
        let mut tokens = Vec::with_capacity(pieces.words.len() + 1);
        let (mut index, mut gap) = (0, pieces.gap(0));
        loop {
            tokens.extend(gap.iter().filter_map(|&byte| match byte {
                _ if is_space(byte) => None,
                _ if is_mark(&byte) => Some(Token::Mark(byte)),
                _ if OPENING.contains(&byte) => Some(Token::Open(byte)),
                _ => CLOSING.contains(&byte).then_some(Token::Close(byte)),
            }));
            let Some(first) = pieces.words.get(index) else { return Ok(tokens) };
            let starts_word = gap.len() < 2 || is_space(gap[gap.len() - 2]);
            if gap.last().is_some_and(is_mark)
                && starts_word
                && (gap.len() > 1 || index == 0)
                && !is_number(pieces.word(index))
                && !matches!(pieces.word(index), [b'+' | b'-', ..])
            {
                return Err(self.glued_mark(first.start - 1..first.end));
            }

            let start = index + 1;
            index = (start..).find(|&next| !self.is_in_a_name(next)).unwrap_or(start);
            let mut name = first.start..pieces.words[index - 1].end;
            gap = pieces.gap(index);
            // A name with bars may end in one, as in `gi|42|`.
            if let Some(&mark) = gap.first().filter(|byte| is_mark(byte))
                && (start..index).any(|inner| self.glue(inner) == Some(mark))
            {
                if self.ends_in_spaced_mark {
                    (name.end, gap) = (name.end + 1, &gap[1..]);
                } else if index < pieces.words.len() {
                    return Err(self.glued_mark(name.start..name.end + 1));
                }
            }
            tokens.push(Token::Name(&pieces.line[name]));
        }
    }

    fn glued_mark(&self, text: std::ops::Range<usize>) -> ReadError {
        let way_out = format!("put spaces around a mark, and {QUOTE_IT}");
        two_ways(&self.pieces.line[text], "as one name", "as a name and a mark", &way_out)
    }
}
