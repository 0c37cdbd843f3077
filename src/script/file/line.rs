//! One line of a script file.

use std::fmt::{self, Write};
use std::num::{IntErrorKind, ParseIntError};
use std::str::{FromStr, Split};

use crate::script::{Argument, InitialString, Model, Origin, Step, StringId, Target, Word};
use crate::sequence::Alphabet;

const FORMAT: &str = "chiasma-script";
const VERSION: &str = "1";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Line {
    Header,
    Model(Model),
    Alphabet(Alphabet),
    Initial(InitialString),
    Step(u32, Step),
    Target(Target),
    Bound(u64, Argument),
    Word(Word),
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
            "T" => Self::Target(Target {
                record: columns.number("record")?,
                string: columns.id()?,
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
            other => {
                return Err(format!(
                    "{} is no kind of line; columns are separated by tabs",
                    quote(other)
                ));
            }
        };
        Ok(Some(line))
    }

    /// Steps and words come in millions, so they go without `write!`.
    pub(super) fn write(&self, out: &mut impl Write) -> fmt::Result {
        match self {
            Self::Header => write!(out, "H\t{FORMAT}\t{VERSION}"),
            Self::Model(model) => write!(out, "O\tmodel\t{model}"),
            Self::Alphabet(alphabet) => write!(out, "O\talphabet\t{alphabet}"),
            Self::Initial(string) => {
                write!(out, "A\ta{}\t", string.number)?;
                match string.origin {
                    Origin::Record(record) => write!(out, "record\t{record}")?,
                    Origin::ReverseComplement(record) => write!(out, "revcomp\t{record}")?,
                    Origin::Symbol(letter) => write!(out, "symbol\t{letter}")?,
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
                write!(out, "T\t{}\t{}", target.record, target.string)?;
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
                }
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
            (FORMAT, VERSION) => Ok(Line::Header),
            (FORMAT, other) => Err(format!(
                "this chiasma reads script format {VERSION}, not {}; a later one may",
                quote(other)
            )),
            (other, _) => Err(format!("{} is not {FORMAT:?}", quote(other))),
        }
    }

    fn option(&mut self) -> Result<Line, String> {
        let (key, value) = (self.word("option")?, self.word("value")?);
        let line = match key {
            "model" => value.parse().map(Line::Model),
            "alphabet" => value.parse().map(Line::Alphabet),
            _ => return Err(format!("{} is no option of a script", quote(key))),
        };
        line.map_err(|error| error.to_string())
    }

    fn initial(&mut self) -> Result<InitialString, String> {
        let StringId::Initial(number) = self.id()? else {
            return Err("an initial string has an id like a1".into());
        };
        let origin = match self.word("origin")? {
            "record" => Origin::Record(self.number("record")?),
            "revcomp" => Origin::ReverseComplement(self.number("record")?),
            "symbol" => {
                let word = self.word("symbol")?;
                let letter = word.parse();
                Origin::Symbol(letter.map_err(|_| format!("{} is not one letter", quote(word)))?)
            }
            other => return Err(format!("{} is not record, revcomp or symbol", quote(other))),
        };
        let (name, digest, length) = (self.label(), self.label(), self.label().parse().ok());
        Ok(InitialString { number, origin, name, digest, length, symbols: self.label() })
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
        ] {
            assert_eq!(parse(text).unwrap().unwrap().to_string(), text.replace(' ', "\t"));
        }
        assert_eq!(parse("# a comment"), Ok(None));
    }

    #[test]
    fn a_name_stays_one_column_and_is_no_formula() {
        let (name, digest) = ("=a\tb%".into(), String::new());
        let line = Line::Target(Target { record: 1, string: StringId::V(1), name, digest });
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
