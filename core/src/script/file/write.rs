//! Writes one line of a script file.

use std::fmt::{self, Write};

use super::line::{Choice, FORMAT, Line};
use crate::script::{Argument, Opening, Origin, Part, Remark, Step, TableBlock, TableLine, Word};
use crate::synteny::{Occurrence, Record, Region, SIDES, Unshared};

impl Line {
    /// Steps and words come in millions, so they go without `write!`.
    pub(super) fn write(&self, out: &mut impl Write) -> fmt::Result {
        match self {
            Self::Header(version) => write!(out, "H\t{FORMAT}\t{version}"),
            Self::Model(model) => write!(out, "O\tmodel\t{model}"),
            Self::Alphabet(alphabet) => write!(out, "O\talphabet\t{alphabet}"),
            Self::Table(line) => write_table_line(out, line),
            Self::Choice(choice) => {
                let (key, value) = match choice {
                    Choice::Circular => ("circular", "yes"),
                    Choice::FreeEnds => ("free-ends", "yes"),
                    Choice::SharedMarkers => ("shared-markers", "yes"),
                    Choice::InitialGenome(name) => ("initial-genome", name.as_str()),
                    Choice::TargetGenome(name) => ("target-genome", name.as_str()),
                };
                write!(out, "O\t{key}")?;
                write_labels(out, &[value])
            }
            Self::Opening(Opening { record, start }) => write!(out, "C\t{record}\t{start}"),
            Self::Initial(string) => {
                write!(out, "A\ta{}\t", string.number)?;
                match string.origin {
                    Origin::Record(record) => write!(out, "record\t{record}")?,
                    Origin::ReverseComplement(record) => write!(out, "revcomp\t{record}")?,
                    Origin::Symbol(letter) => write!(out, "symbol\t{letter}")?,
                    Origin::Marker { record, position, reverse } => {
                        write!(out, "marker\t{record}\t{position}\t{}", sign(reverse))?;
                    }
                }
                let length = string.length.map(|length| length.to_string()).unwrap_or_default();
                write_labels(out, &[&string.name, &string.digest, &length, &string.symbols])
            }
            &Self::Step(number, Step { x, i, y, j }) => write_numbers(
                out,
                'S',
                [("", number.into()), x.parts(), ("", i), y.parts(), ("", j)],
            ),
            Self::Target(target) => {
                let kind = if target.part.is_some() { 'P' } else { 'T' };
                write!(out, "{kind}\t{}\t{}", target.record, target.string)?;
                if let Some(Part { start, length, reverse, offset }) = target.part {
                    write!(out, "\t{start}\t{length}\t{}\t{offset}", sign(reverse))?;
                }
                write_labels(out, &[&target.name, &target.digest])
            }
            Self::Remark(Remark::Circle { record }) => write!(out, "#circle\t{record}"),
            Self::Remark(Remark::TargetCircle { record }) => {
                write!(out, "#target-circle\t{record}")
            }
            Self::Remark(Remark::Genome { is_target, name }) => {
                write!(out, "#genome\t{}", SIDES[usize::from(*is_target)].name())?;
                write_labels(out, &[name])
            }
            Self::Remark(Remark::FreeJoins) => out.write_str("#free-joins"),
            Self::Remark(Remark::Marker { record, position, reverse, name }) => {
                write!(out, "#marker\t{record}\t{position}\t{}", sign(*reverse))?;
                write_labels(out, &[name])
            }
            Self::Bound(steps, argument) => {
                write!(out, "B\t{steps}\t")?;
                match argument {
                    Argument::Targets { count } => write!(out, "targets\t{count}"),
                    Argument::Length { longest_initial, longest_target } => {
                        write!(out, "length\t{longest_initial}\t{longest_target}")
                    }
                    Argument::NewKmers { k, count } => write!(out, "new-kmers\t{k}\t{count}"),
                    Argument::SpacedWords { count } => write!(out, "spaced-words\t{count}"),
                    Argument::Search => write!(out, "search"),
                    Argument::Merges { merges, ends, closed } => {
                        write!(out, "merges\t{merges}\t{ends}\t{closed}")
                    }
                    Argument::NewEnds { ends, merges, closed } => {
                        write!(out, "new-ends\t{ends}\t{merges}\t{closed}")
                    }
                }
            }
            &Self::ClosedWord(Word { record, first, last, .. }) => {
                write_numbers(out, 'K', [record, first, last].map(|number| ("", number)))
            }
            &Self::Word(Word { record, first, split, last }) => {
                write_numbers(out, 'W', [record, first, split, last].map(|number| ("", number)))
            }
        }
    }
}

impl fmt::Display for Line {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(out)
    }
}

fn write_table_line(out: &mut impl Write, line: &TableLine) -> fmt::Result {
    let place = |Region { record, start, length }| format!("{record}\t{start}\t{length}");
    match *line {
        TableLine::Resolution(min_block) => write!(out, "O\tblocks\t{min_block}"),
        TableLine::ShortestBlock(length) => write!(out, "O\tshortest-block\t{length}"),
        TableLine::Break(record, position) => write!(out, "X\t{record}\t{position}"),
        TableLine::Record(side, Record { id, length, is_circle, ref name, ref digest }) => {
            let shape = if is_circle { "circle" } else { "linear" };
            write!(out, "R\t{}\t{id}\t{length}\t{shape}", side.name())?;
            write_labels(out, &[name, digest])
        }
        TableLine::Block(id, TableBlock { region, bases }) => {
            write!(out, "M\t{id}\t{}\t{}", place(region), bases.escape_ascii())
        }
        TableLine::Copy(Occurrence { block, region, is_reverse, identity }) => {
            write!(out, "N\t{block}\t{}\t{}\t{identity}", place(region), sign(is_reverse))
        }
        TableLine::Unshared(side, Unshared { region, is_repeat }) => {
            let kind = if is_repeat { "repeat" } else { "own" };
            write!(out, "U\t{}\t{}\t{kind}", side.name(), place(region))
        }
    }
}

pub(super) fn sign(is_reverse: bool) -> char {
    if is_reverse { '-' } else { '+' }
}

/// Each column is a number with a prefix.
fn write_numbers<const N: usize>(
    out: &mut impl Write,
    kind: char,
    columns: [(&str, u64); N],
) -> fmt::Result {
    out.write_char(kind)?;
    columns.into_iter().try_for_each(|(prefix, number)| {
        out.write_char('\t')?;
        out.write_str(prefix)?;
        out.write_str(itoa::Buffer::new().format(number))
    })
}

pub(super) fn write_labels(out: &mut impl Write, labels: &[&str]) -> fmt::Result {
    let used = labels.iter().rposition(|label| !label.is_empty()).map_or(0, |last| last + 1);
    labels[..used].iter().try_for_each(|label| {
        out.write_char('\t')?;
        write_escaped(out, label, |_, _| false)
    })
}

/// Writes a column of free text. Whatever could end a column or a line, open a quoted field or steer
/// a terminal is percent-encoded, as in GFF3; and so is what `also` picks by its index.
pub(crate) fn write_escaped(
    out: &mut impl Write,
    label: &str,
    also: impl Fn(usize, char) -> bool,
) -> fmt::Result {
    for (index, letter) in label.char_indices() {
        let opens_formula = index == 0 && "=+-@\"".contains(letter);
        let is_control = letter.is_control() || matches!(letter, '\u{2028}' | '\u{2029}');
        if opens_formula || is_control || letter == '%' || also(index, letter) {
            for byte in letter.encode_utf8(&mut [0; 4]).bytes() {
                write!(out, "%{byte:02X}")?;
            }
        } else {
            out.write_char(letter)?;
        }
    }
    Ok(())
}
