//! The script file: tab-separated lines, as `docs/script-format.md` gives them.

mod line;
mod read;
mod tree;
mod write;

use std::fmt;
use std::io::{self, Read, Write};

pub use line::{Choice, Line};
pub(crate) use write::write_escaped;

use self::tree::TreeReader;
use super::{BlockTable, Bound, Preparation, Script, TreeScript};
use crate::sequence::{Limits, Lines, ReadError};

/// What a script file holds.
pub enum ScriptFile {
    Pair(Box<Script>),
    History(TreeScript),
}

impl ScriptFile {
    pub fn read(input: impl Read) -> Result<Self, ReadError> {
        let mut lines = Lines::open(input, Limits { bytes: u64::MAX, ..Limits::DEFAULT }, 0)?;
        // The order of a history's node has all its blocks in one line.
        lines.is_short = |first| !b"ZL".contains(&first);
        Self::parse(&mut lines).map_err(|error| {
            if error.is_of_file {
                error
            } else {
                error.at(&format!("line {}", lines.number.max(1)))
            }
        })
    }

    /// Whether a file starts as that of a history.
    pub fn is_of_a_history(input: impl Read) -> bool {
        let Ok(mut lines) = Lines::open(input, Limits::DEFAULT, 0) else { return false };
        lines.is_short = |_| true;
        let mut next = || {
            lines
                .advance()
                .is_ok_and(|has_more| has_more)
                .then(|| lines.text.trim_ascii() == tree::MARK.as_bytes())
        };
        std::iter::from_fn(&mut next).take(100).any(|is_mark| is_mark)
    }

    fn parse(lines: &mut Lines<'_>) -> Result<Self, ReadError> {
        let header = Line::Header(1).to_string();
        let no_header = || ReadError::new(format!("a script file starts with {header:?}"));
        let (mut script, mut version) = (None, 0);
        while lines.advance()? {
            let text = String::from_utf8_lossy(&lines.text);
            if version == 3 && text.trim_end() == tree::MARK && script == Some(Script::default()) {
                let mut reader = TreeReader::default();
                while lines.advance()? {
                    reader.add(&String::from_utf8_lossy(&lines.text)).map_err(ReadError::new)?;
                }
                return Ok(Self::History(reader.script));
            }
            match (Line::parse(&text), &mut script) {
                (Ok(None), _) | (Ok(Some(Line::Remark(_))), None) => {}
                (Ok(Some(Line::Header(found))), None) => {
                    (script, version) = (Some(Script::default()), found);
                }
                (_, None) if !text.starts_with("H\t") => return Err(no_header()),
                (Ok(Some(line)), Some(_)) if line.version() > version => {
                    let error = format!("a script of format {version} has no such line");
                    return Err(ReadError::new(error));
                }
                (Ok(Some(line)), Some(script)) => script.add(line).map_err(ReadError::new)?,
                (other, _) => return Err(other.err().map_or_else(no_header, ReadError::new)),
            }
        }
        script.map(|it| Self::Pair(Box::new(it))).ok_or_else(no_header)
    }
}

impl Script {
    /// Writes the script file. `out` should be buffered.
    ///
    /// ```
    /// use chiasma::{Options, Script, Sequences, solve};
    ///
    /// let initial: Sequences = ["AACC", "GGTT"].into_iter().collect();
    /// let targets: Sequences = ["AATT", "GGCC"].into_iter().collect();
    /// let script = solve(&initial, &targets, &Options::default())?.into_script();
    /// let mut file = Vec::new();
    /// script.write(&mut file)?;
    /// assert!(file.starts_with(b"H\tchiasma-script\t1\n"));
    /// assert_eq!(Script::read(&file[..])?, script);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        write!(out, "{}", self.text())
    }

    #[doc(hidden)]
    pub fn text(&self) -> impl fmt::Display {
        fmt::from_fn(|out| {
            let mut text = String::new();
            self.lines().try_for_each(|line| {
                text.clear();
                line.write(&mut text)?;
                text.push('\n');
                out.write_str(&text)
            })
        })
    }

    /// Reads a script file, plain or compressed. This checks its form;
    /// [`verify`](super::verify) checks its claims.
    ///
    /// ```
    /// use chiasma::Script;
    ///
    /// let file = "H chiasma-script 1\nA a1 record 1\nS 1 a1 2 a1 0\nT 1 v1\n".replace(' ', "\t");
    /// assert_eq!(Script::read(file.as_bytes())?.steps.len(), 1);
    /// assert!(Script::read(">chr1\nACGT\n".as_bytes()).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read(input: impl Read) -> Result<Self, ReadError> {
        match ScriptFile::read(input)? {
            ScriptFile::Pair(script) => Ok(*script),
            ScriptFile::History(_) => {
                Err(ReadError::new("it is the script of a history, which `chiasma verify` checks"))
            }
        }
    }

    /// The earliest format that has all of its lines.
    pub(crate) fn version(&self) -> u8 {
        let lines = self.lines_before_steps().chain(self.target_lines()).chain(self.bound_line());
        lines.map(|line| line.version()).max().unwrap_or(1)
    }

    fn lines_before_steps(&self) -> impl Iterator<Item = Line> {
        let table = self.table.iter().flat_map(BlockTable::lines).map(Line::Table);
        let initial = self.initial.iter().cloned().map(Line::Initial);
        table.chain(preparation_lines(&self.preparation)).chain(initial)
    }

    fn target_lines(&self) -> impl Iterator<Item = Line> {
        self.targets.iter().cloned().map(Line::Target)
    }

    fn bound_line(&self) -> Option<Line> {
        self.bound.as_ref().map(|bound| Line::Bound(bound.steps, bound.argument))
    }

    /// The lines of the file, in order.
    #[doc(hidden)]
    pub fn lines(&self) -> impl Iterator<Item = Line> {
        let words = self.bound.iter().flat_map(|bound| {
            let line =
                if bound.argument.has_closed_words() { Line::ClosedWord } else { Line::Word };
            bound.words.iter().copied().map(line)
        });
        [Line::Header(self.version()), Line::Model(self.model), Line::Alphabet(self.alphabet)]
            .into_iter()
            .chain(self.lines_before_steps())
            .chain((1..).zip(&self.steps).map(|(number, &step)| Line::Step(number, step)))
            .chain(self.target_lines())
            .chain(self.remarks.iter().cloned().map(Line::Remark))
            .chain(self.bound_line())
            .chain(words)
    }

    /// Takes in the next line of a file.
    #[doc(hidden)]
    pub fn add(&mut self, line: Line) -> Result<(), String> {
        match line {
            Line::Header(_) => return Err("a second script starts here".into()),
            Line::Model(model) => self.model = model,
            Line::Alphabet(alphabet) => self.alphabet = alphabet,
            Line::Table(line) => BlockTable::add(&mut self.table, line)?,
            Line::Choice(Choice::Circular) => self.preparation.circular = true,
            Line::Choice(Choice::FreeEnds) => self.preparation.free_ends = true,
            Line::Choice(Choice::SharedMarkers) => self.preparation.shared_markers = true,
            Line::Choice(Choice::InitialGenome(name)) => {
                self.preparation.initial_genome = Some(name)
            }
            Line::Choice(Choice::TargetGenome(name)) => self.preparation.target_genome = Some(name),
            Line::Opening(opening) => self.preparation.openings.push(opening),
            Line::Initial(string) => self.initial.push(string),
            Line::Step(number, step) => {
                let due = self.steps.len() + 1;
                if number as usize != due {
                    return Err(format!("step {number} stands where step {due} is due"));
                }
                self.steps.push(step);
            }
            Line::Target(target) => self.targets.push(target),
            Line::Remark(remark) => self.remarks.push(remark),
            Line::Bound(..) if self.bound.is_some() => return Err("a second bound".into()),
            Line::Bound(steps, argument) => self.bound = Some(Bound::new(steps, argument)),
            Line::Word(word) | Line::ClosedWord(word) => {
                let bound = self.bound.as_mut().ok_or("a word comes before its bound")?;
                if matches!(line, Line::ClosedWord(_)) != bound.argument.has_closed_words() {
                    return Err("the bound has no words of this kind".into());
                }
                bound.words.push(word);
            }
        }
        Ok(())
    }
}

fn preparation_lines(preparation: &Preparation) -> impl Iterator<Item = Line> + use<> {
    let Preparation {
        circular,
        free_ends,
        shared_markers,
        initial_genome,
        target_genome,
        openings,
    } = preparation.clone();
    let choices = [
        initial_genome.map(Choice::InitialGenome),
        target_genome.map(Choice::TargetGenome),
        shared_markers.then_some(Choice::SharedMarkers),
        circular.then_some(Choice::Circular),
        free_ends.then_some(Choice::FreeEnds),
    ];
    choices.into_iter().flatten().map(Line::Choice).chain(openings.into_iter().map(Line::Opening))
}
