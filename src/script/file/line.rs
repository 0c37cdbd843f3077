//! One line of a script file.

use std::fmt::{self, Write};
use std::num::{IntErrorKind, ParseIntError};
use std::str::{FromStr, Split};

use crate::script::{
    Argument, InitialString, Model, Opening, Origin, Part, Step, StringId, Target, Word,
};
use crate::sequence::Alphabet;

const FORMAT: &str = "chiasma-script";
const LATEST: u8 = 2;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Line {
    /// With the version of the format.
    Header(u8),
    Model(Model),
    Alphabet(Alphabet),
    Choice(Choice),
    Opening(Opening),
    Initial(InitialString),
    Step(u32, Step),
    Target(Target),
    Bound(u64, Argument),
    Word(Word),
    ClosedWord(Word),
}

/// An option line that says how the strings were prepared.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Choice {
    Circular,
    FreeEnds,
    SharedMarkers,
    InitialGenome(String),
    TargetGenome(String),
}

impl Line {
    /// Parses a line without its line end. Blank lines and comments give `None`.
    pub(crate) fn parse(text: &str) -> Result<Option<Self>, String> {
        if text.trim().is_empty() || text.starts_with('#') {
            return Ok(None);
        }
        let mut columns = Columns(text.split('\t'));
        let line = match columns.word("kind")? {
            "H" => columns.header()?,
            "O" => columns.option()?,
            "A" => Self::Initial(columns.initial()?),
            "S" => Self::Step(columns.number("step number")?, columns.step()?),
            "C" => Self::Opening(Opening {
                record: columns.number("record")?,
                start: columns.number("start")?,
            }),
            kind @ ("T" | "P") => Self::Target(Target {
                record: columns.number("record")?,
                string: columns.id()?,
                part: (kind == "P").then(|| columns.part()).transpose()?,
                name: columns.label(),
                digest: columns.label(),
            }),
            "B" => Self::Bound(columns.number("bound")?, columns.argument()?),
            "W" => Self::Word(Word {
                record: columns.number("record")?,
                first: columns.number("first position")?,
                split: columns.number("split")?,
                last: columns.number("last position")?,
            }),
            "K" => {
                let (record, first) =
                    (columns.number("record")?, columns.number("first position")?);
                let last = columns.number("last position")?;
                Self::ClosedWord(Word { record, first, split: first, last })
            }
            other => {
                return Err(format!(
                    "{} is no kind of line; columns are separated by tabs",
                    quote(other)
                ));
            }
        };
        Ok(Some(line))
    }

    /// The first version of the format that has such a line.
    pub(super) fn version(&self) -> u8 {
        let is_later = match self {
            Self::Choice(_) | Self::Opening(_) | Self::ClosedWord(_) => true,
            Self::Initial(string) => matches!(string.origin, Origin::Marker { .. }),
            Self::Target(target) => target.part.is_some(),
            Self::Bound(_, argument) => argument.has_closed_words(),
            Self::Header(_)
            | Self::Model(_)
            | Self::Alphabet(_)
            | Self::Step(..)
            | Self::Word(_) => false,
        };
        1 + u8::from(is_later)
    }

    /// Steps and words come in millions, so they go without `write!`.
    pub(super) fn write(&self, out: &mut impl Write) -> fmt::Result {
        match self {
            Self::Header(version) => write!(out, "H\t{FORMAT}\t{version}"),
            Self::Model(model) => write!(out, "O\tmodel\t{model}"),
            Self::Alphabet(alphabet) => write!(out, "O\talphabet\t{alphabet}"),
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

fn sign(is_reverse: bool) -> char {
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

fn write_labels(out: &mut impl Write, labels: &[&str]) -> fmt::Result {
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

/// A column as a message shows it: escaped, and cut short.
fn quote(column: &str) -> String {
    format!("{:?}", column.chars().take(40).collect::<String>())
}

struct Columns<'a>(Split<'a, char>);

impl<'a> Columns<'a> {
    fn word(&mut self, what: &str) -> Result<&'a str, String> {
        let word = self.0.next().map(str::trim_ascii);
        word.ok_or_else(|| format!("the line ends before its {what}"))
    }

    fn number<T: FromStr<Err = ParseIntError>>(&mut self, what: &str) -> Result<T, String> {
        let word = self.word(what)?;
        word.parse().map_err(|error: ParseIntError| {
            let problem = match error.kind() {
                IntErrorKind::PosOverflow => {
                    format!("is not below the limit of 2^{}", 8 * size_of::<T>())
                }
                _ => "is not a whole number".into(),
            };
            format!("the {what} {} {problem}", quote(word))
        })
    }

    fn id(&mut self) -> Result<StringId, String> {
        let word = self.word("string id")?;
        let number = word.get(1..).and_then(|digits| digits.parse().ok());
        match (word.chars().next(), number) {
            (Some('a'), Some(number)) => Ok(StringId::Initial(number)),
            (Some('u'), Some(number)) => Ok(StringId::U(number)),
            (Some('v'), Some(number)) => Ok(StringId::V(number)),
            _ => Err(format!("{} is no string id like a1, u2 or v3", quote(word))),
        }
    }

    fn label(&mut self) -> String {
        let column = self.0.next().unwrap_or("");
        percent_encoding::percent_decode_str(column).decode_utf8_lossy().into_owned()
    }

    fn header(&mut self) -> Result<Line, String> {
        match (self.word("format name")?, self.word("version")?) {
            (FORMAT, "1") => Ok(Line::Header(1)),
            (FORMAT, "2") => Ok(Line::Header(2)),
            (FORMAT, other) => Err(format!(
                "this chiasma reads script formats up to {LATEST}, not {}; a later one may",
                quote(other)
            )),
            (other, _) => Err(format!("{} is not {FORMAT:?}", quote(other))),
        }
    }

    fn option(&mut self) -> Result<Line, String> {
        let (key, value) = (self.word("option")?, self.word("value")?);
        let name = || percent_encoding::percent_decode_str(value).decode_utf8_lossy().into_owned();
        let choice = match (key, value) {
            ("model", _) => return value.parse().map(Line::Model).map_err(|it| it.to_string()),
            ("alphabet", _) => {
                return value.parse().map(Line::Alphabet).map_err(|it| it.to_string());
            }
            ("circular", "yes") => Choice::Circular,
            ("free-ends", "yes") => Choice::FreeEnds,
            ("shared-markers", "yes") => Choice::SharedMarkers,
            ("circular" | "free-ends" | "shared-markers", _) => {
                return Err(format!("the option {key} is yes, or is left out"));
            }
            ("initial-genome", _) => Choice::InitialGenome(name()),
            ("target-genome", _) => Choice::TargetGenome(name()),
            _ => return Err(format!("{} is no option of a script", quote(key))),
        };
        Ok(Line::Choice(choice))
    }

    fn initial(&mut self) -> Result<InitialString, String> {
        let StringId::Initial(number) = self.id()? else {
            return Err("an initial string has an id like a1".into());
        };
        let origin = match self.word("origin")? {
            "record" => Origin::Record(self.number("record")?),
            "revcomp" => Origin::ReverseComplement(self.number("record")?),
            "marker" => Origin::Marker {
                record: self.number("record")?,
                position: self.number("position")?,
                reverse: self.is_reverse()?,
            },
            "symbol" => {
                let word = self.word("symbol")?;
                let letter = word.parse();
                Origin::Symbol(letter.map_err(|_| format!("{} is not one letter", quote(word)))?)
            }
            other => {
                return Err(format!("{} is not record, revcomp, symbol or marker", quote(other)));
            }
        };
        let (name, digest, length) = (self.label(), self.label(), self.label().parse().ok());
        Ok(InitialString { number, origin, name, digest, length, symbols: self.label() })
    }

    fn is_reverse(&mut self) -> Result<bool, String> {
        match self.word("strand")? {
            "+" => Ok(false),
            "-" => Ok(true),
            other => Err(format!("the strand {} is not + or -", quote(other))),
        }
    }

    fn part(&mut self) -> Result<Part, String> {
        Ok(Part {
            start: self.number("start")?,
            length: self.number("length")?,
            reverse: self.is_reverse()?,
            offset: self.number("offset")?,
        })
    }

    fn step(&mut self) -> Result<Step, String> {
        Ok(Step { x: self.id()?, i: self.number("cut")?, y: self.id()?, j: self.number("cut")? })
    }

    fn argument(&mut self) -> Result<Argument, String> {
        match self.word("argument")? {
            "targets" => Ok(Argument::Targets { count: self.number("count")? }),
            "length" => Ok(Argument::Length {
                longest_initial: self.number("length")?,
                longest_target: self.number("length")?,
            }),
            "new-kmers" => Ok(Argument::NewKmers {
                k: self.number("word length")?,
                count: self.number("count")?,
            }),
            "spaced-words" => Ok(Argument::SpacedWords { count: self.number("count")? }),
            "search" => Ok(Argument::Search),
            "merges" => Ok(Argument::Merges {
                merges: self.number("count")?,
                ends: self.number("count")?,
                closed: self.number("count")?,
            }),
            "new-ends" => Ok(Argument::NewEnds {
                ends: self.number("count")?,
                merges: self.number("count")?,
                closed: self.number("count")?,
            }),
            other => Err(format!("{} is no known bound argument", quote(other))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(spaced: &str) -> Result<Option<Line>, String> {
        Line::parse(&spaced.replace(' ', "\t"))
    }

    #[test]
    fn each_kind_of_line_is_written_as_it_is_read() {
        for text in [
            "H chiasma-script 1",
            "O model one-output",
            "A a1 record 3 chr1 SQ.x 4 ACGT",
            "A a2 symbol N",
            "S 2 v1 18000 a2 0",
            "T 1 u2 der1",
            "B 3 new-kmers 12 60",
            "W 1 0 2 5",
            "H chiasma-script 2",
            "O free-ends yes",
            "O target-genome %2Bone%09two",
            "C 2 17",
            "A a3 marker 2 7 - trnK  1",
            "P 1 v2 5 30 - 4 contig",
            "B 9 merges 6 2 1",
            "B 9 new-ends 2 6 1",
            "K 1 0 5",
        ] {
            assert_eq!(parse(text).unwrap().unwrap().to_string(), text.replace(' ', "\t"));
        }
        assert_eq!(parse("# a comment"), Ok(None));
    }

    #[test]
    fn a_name_stays_one_column_and_is_no_formula() {
        let (name, digest) = ("=a\tb%".into(), String::new());
        let line =
            Line::Target(Target { record: 1, string: StringId::V(1), name, digest, part: None });
        assert_eq!(line.to_string(), "T\t1\tv1\t%3Da%09b%25");
        assert_eq!(Line::parse(&line.to_string()), Ok(Some(line)));
    }

    #[test]
    fn an_error_names_the_column() {
        for (text, message) in [
            ("S 1 a1 2 a2", "the line ends before its cut"),
            ("S 1 a1 -2 a2 0", "the cut \"-2\" is not a whole number"),
            ("T 1 w1", "\"w1\" is no string id like a1, u2 or v3"),
        ] {
            assert_eq!(parse(text).unwrap_err(), message);
        }
    }
}
