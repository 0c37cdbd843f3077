//! Reads one line of a script file.

use std::num::{IntErrorKind, ParseIntError};
use std::str::{FromStr, Split};

use super::line::{Choice, FORMAT, Line};
use crate::script::{
    Argument, InitialString, Opening, Origin, Part, Remark, Step, StringId, TableBlock, TableLine,
    Target, Word,
};
use crate::synteny::{
    BlockId, GenomeId, Occurrence, Record, RecordId, Region, SIDES, TARGET, Unshared,
};

const LATEST: u8 = 3;

impl Line {
    /// Parses a line without its line end. Blank lines give `None`, as do comments that are no
    /// remarks.
    pub fn parse(text: &str) -> Result<Option<Self>, String> {
        if text.trim().is_empty() {
            return Ok(None);
        }
        let mut columns = Columns::new(text);
        if text.starts_with('#') {
            return Ok(columns.remark().map(Self::Remark));
        }
        let line = match columns.word("kind")? {
            "H" => columns.header()?,
            "O" => columns.option()?,
            "R" => Self::Table(TableLine::Record(columns.side()?, columns.record()?)),
            "M" => Self::Table(TableLine::Block(columns.block_number()?, columns.block()?)),
            "N" => Self::Table(TableLine::Copy(columns.copy()?)),
            "U" => Self::Table(TableLine::Unshared(columns.side()?, columns.unshared()?)),
            "X" => Self::Table(TableLine::Break(
                RecordId::new(columns.number("record")?),
                columns.number("position")?,
            )),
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
}

/// A column as a message shows it: escaped, and cut short.
pub(super) fn quote(column: &str) -> String {
    format!("{:?}", column.chars().take(40).collect::<String>())
}

pub(super) struct Columns<'a>(Split<'a, char>);

impl<'a> Columns<'a> {
    pub(super) fn new(line: &'a str) -> Self {
        Self(line.split('\t'))
    }

    pub(super) fn word(&mut self, what: &str) -> Result<&'a str, String> {
        let word = self.0.next().map(str::trim_ascii);
        word.ok_or_else(|| format!("the line ends before its {what}"))
    }

    pub(super) fn number<T: FromStr<Err = ParseIntError>>(
        &mut self,
        what: &str,
    ) -> Result<T, String> {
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

    pub(super) fn label(&mut self) -> String {
        let column = self.0.next().unwrap_or("");
        percent_encoding::percent_decode_str(column).decode_utf8_lossy().into_owned()
    }

    fn header(&mut self) -> Result<Line, String> {
        match (self.word("format name")?, self.word("version")?) {
            (FORMAT, "1") => Ok(Line::Header(1)),
            (FORMAT, "2") => Ok(Line::Header(2)),
            (FORMAT, "3") => Ok(Line::Header(3)),
            (FORMAT, other) => Err(format!(
                "this chiasma reads script formats up to {LATEST}, not {}; a later one may",
                quote(other)
            )),
            (other, _) => Err(format!("{} is not {FORMAT:?}", quote(other))),
        }
    }

    fn option(&mut self) -> Result<Line, String> {
        let key = self.word("option")?;
        if key == "blocks" {
            return Ok(Line::Table(TableLine::Resolution(self.number("resolution")?)));
        } else if key == "shortest-block" {
            return Ok(Line::Table(TableLine::ShortestBlock(self.number("length")?)));
        }
        let value = self.word("value")?;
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

    pub(super) fn is_reverse(&mut self) -> Result<bool, String> {
        self.is_second("strand", ["+", "-"])
    }

    /// For a column that is one of two words.
    fn is_second(&mut self, what: &str, [first, second]: [&str; 2]) -> Result<bool, String> {
        match self.word(what)? {
            word if word == first || word == second => Ok(word == second),
            other => Err(format!("the {what} {} is not {first} or {second}", quote(other))),
        }
    }

    fn side(&mut self) -> Result<GenomeId, String> {
        Ok(SIDES[usize::from(self.is_second("side", SIDES.map(GenomeId::name))?)])
    }

    pub(super) fn record(&mut self) -> Result<Record, String> {
        Ok(Record {
            id: RecordId::new(self.number("record")?),
            length: self.number("length")?,
            is_circle: self.is_second("shape", ["linear", "circle"])?,
            name: self.label(),
            digest: self.label(),
        })
    }

    pub(super) fn region(&mut self) -> Result<Region, String> {
        Ok(Region {
            record: RecordId::new(self.number("record")?),
            start: self.number("start")?,
            length: self.number("length")?,
        })
    }

    pub(super) fn block_number(&mut self) -> Result<BlockId, String> {
        let word = self.word("block")?;
        let number = word.strip_prefix('b').and_then(|digits| digits.parse().ok());
        number.map(BlockId::new).ok_or_else(|| format!("{} is no block like b1", quote(word)))
    }

    fn block(&mut self) -> Result<TableBlock, String> {
        let (region, word) = (self.region()?, self.word("bases")?);
        match <[u8; 4]>::try_from(word.as_bytes()) {
            Ok(bases) if bases.iter().all(|base| b"ACGTN".contains(base)) => {
                Ok(TableBlock { region, bases })
            }
            _ => Err(format!("{} is not four of the letters ACGTN", quote(word))),
        }
    }

    fn copy(&mut self) -> Result<Occurrence, String> {
        Ok(Occurrence {
            block: self.block_number()?,
            region: self.region()?,
            is_reverse: self.is_reverse()?,
            identity: self.number("identity")?,
        })
    }

    fn unshared(&mut self) -> Result<Unshared, String> {
        Ok(Unshared {
            region: self.region()?,
            is_repeat: self.is_second("kind", ["own", "repeat"])?,
        })
    }

    fn part(&mut self) -> Result<Part, String> {
        Ok(Part {
            start: self.number("start")?,
            length: self.number("length")?,
            reverse: self.is_reverse()?,
            offset: self.number("offset")?,
        })
    }

    /// A comment may say anything, so one that does not fit is no error.
    fn remark(&mut self) -> Option<Remark> {
        match self.0.next()? {
            "#circle" => Some(Remark::Circle { record: self.number("record").ok()? }),
            "#target-circle" => Some(Remark::TargetCircle { record: self.number("record").ok()? }),
            "#genome" => Some(Remark::Genome {
                is_target: self.side().ok()? == TARGET,
                name: Some(self.label()).filter(|name| !name.is_empty())?,
            }),
            "#free-joins" => Some(Remark::FreeJoins),
            "#marker" => Some(Remark::Marker {
                record: self.number("record").ok()?,
                position: self.number("position").ok()?,
                reverse: self.is_reverse().ok()?,
                name: Some(self.label()).filter(|name| !name.is_empty())?,
            }),
            _ => None,
        }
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
