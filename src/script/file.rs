//! The script file: tab-separated lines, as `docs/script-format.md` gives them.

mod line;

use std::io::{self, BufRead, Read, Write};

pub(crate) use line::Line;

use super::{Bound, Script};

/// Longer lines are refused, so that a file of another kind cannot fill the memory.
const MAX_LINE: u64 = 1 << 20;

/// Why a script file could not be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ScriptFileError {
    /// The bytes could not be read.
    #[error("cannot be read: {0}")]
    Io(#[from] io::Error),
    /// A line breaks the format.
    #[error("line {line}: {reason}")]
    Malformed {
        /// The line, counted from 1.
        line: u64,
        /// What is wrong with it.
        reason: String,
    },
}

impl Script {
    /// Writes the script file. `out` should be buffered.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        self.lines().try_for_each(|line| writeln!(out, "{line}"))
    }

    /// Reads a script file. This checks its form; [`verify`](super::verify) checks its claims.
    pub fn read(mut input: impl BufRead) -> Result<Self, ScriptFileError> {
        let mut script = Self::default();
        let mut started = false;
        let mut bytes = Vec::new();
        for line in 1.. {
            let malformed = |reason: String| ScriptFileError::Malformed { line, reason };
            bytes.clear();
            let size = (&mut input).take(MAX_LINE).read_until(b'\n', &mut bytes)?;
            if size == 0 && started {
                break;
            }
            let text = String::from_utf8_lossy(&bytes);
            let text = text.trim_start_matches('\u{feff}');
            let parsed = Line::parse(text.trim_end_matches(['\r', '\n']));
            if !started && (size == 0 || !text.trim().is_empty()) && !text.starts_with("H\t") {
                return Err(malformed(format!(
                    "a script file starts with {:?}",
                    Line::Header.to_string()
                )));
            }
            if size as u64 == MAX_LINE {
                return Err(malformed(format!("longer than {MAX_LINE} bytes")));
            }
            match parsed.map_err(malformed)? {
                Some(Line::Header) if started => {
                    return Err(malformed("a second script starts here".into()));
                }
                Some(parsed) => {
                    started = true;
                    script.add(parsed).map_err(malformed)?;
                }
                None => {}
            }
        }
        Ok(script)
    }

    /// The lines of the file, in order.
    pub(crate) fn lines(&self) -> impl Iterator<Item = Line> {
        let steps = (1..).zip(&self.steps);
        [Line::Header, Line::Model(self.model), Line::Alphabet(self.alphabet)]
            .into_iter()
            .chain(self.initial.iter().cloned().map(Line::Initial))
            .chain(steps.map(|(number, &step)| Line::Step(number, step)))
            .chain(self.targets.iter().cloned().map(Line::Target))
            .chain((self.bound.iter()).map(|bound| Line::Bound(bound.steps, bound.argument)))
            .chain(self.bound.iter().flat_map(|bound| &bound.words).copied().map(Line::Word))
    }

    /// Takes in the next line of a file.
    pub(crate) fn add(&mut self, line: Line) -> Result<(), String> {
        match line {
            Line::Header => {}
            Line::Model(model) => self.model = model,
            Line::Alphabet(alphabet) => self.alphabet = alphabet,
            Line::Initial(string) => self.initial.push(string),
            Line::Step(number, step) => {
                let due = self.steps.len() + 1;
                if number as usize != due {
                    return Err(format!("step {number} stands where step {due} is due"));
                }
                self.steps.push(step);
            }
            Line::Target(target) => self.targets.push(target),
            Line::Bound(..) if self.bound.is_some() => return Err("a second bound".into()),
            Line::Bound(steps, argument) => self.bound = Some(Bound::new(steps, argument)),
            Line::Word(word) => {
                self.bound.as_mut().ok_or("a word comes before its bound")?.words.push(word);
            }
        }
        Ok(())
    }
}
