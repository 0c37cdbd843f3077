//! A script's steps in words.

mod blocks;
mod places;
mod prepared;

use std::collections::HashMap;
use std::fmt::{self, Formatter};

use self::places::{Places, source};
use crate::script::{
    InitialString, Rope, Script, Step, StringId, Target, VerifyError, bound_sentence,
};
use crate::sequence::{Alphabet, printable};

/// The longest string that is spelled out.
const SHORT: u128 = 80;
/// Targets that are named on the line of their string.
const MOST_NAMED: usize = 3;

pub struct Explanation<'a> {
    script: &'a Script,
    places: Places<'a>,
    /// Those of each initial string, or none if the script does not have them all.
    symbols: Vec<Option<Vec<&'a str>>>,
    initial: HashMap<StringId, &'a InitialString>,
    targets: HashMap<StringId, Vec<&'a Target>>,
    /// The number of parts of each target record.
    claims: HashMap<u64, usize>,
}

impl<'a> Explanation<'a> {
    /// Checks that the steps can be made, but not that they spell the targets.
    pub fn new(script: &'a Script) -> Result<Self, VerifyError> {
        let symbols = script.initial.iter().map(|string| {
            let symbols: Vec<_> = match script.alphabet {
                Alphabet::Markers => string.symbols.split_whitespace().collect(),
                _ => string.symbols.split_inclusive(|_| true).collect(),
            };
            Some(symbols).filter(|symbols| Some(symbols.len() as u64) == string.length)
        });
        let mut targets: HashMap<_, Vec<_>> = HashMap::new();
        for target in &script.targets {
            targets.entry(target.string).or_default().push(target);
        }
        let mut claims: HashMap<u64, usize> = HashMap::new();
        script.targets.iter().for_each(|target| *claims.entry(target.record).or_default() += 1);
        let initial = script.initial.iter().map(|it| (StringId::Initial(it.number), it)).collect();
        Ok(Self {
            script,
            places: Places::new(script)?,
            symbols: symbols.collect(),
            initial,
            targets,
            claims,
        })
    }

    /// The symbols of a short string, with a bar at `seam`.
    fn spell(&self, rope: &Rope, seam: Option<u64>) -> Option<String> {
        let mut symbols = (1..=SHORT).contains(&rope.length()).then(Vec::new)?;
        if self.script.table.is_some() {
            return self.places.spell_blocks(rope, seam);
        }
        rope.leaves(|leaf| {
            let known = self.symbols[leaf.buffer].as_ref();
            symbols.extend(leaf.range.map(|index| known.map(|symbols| symbols[index])));
        });
        let mut symbols: Vec<_> = symbols.into_iter().collect::<Option<_>>()?;
        if let Some(seam) = seam {
            symbols.insert(seam as usize, "|");
        }
        Some(printable(&symbols.join(if self.script.alphabet == Alphabet::Markers {
            " "
        } else {
            ""
        })))
    }

    fn claim(&self, target: &Target) -> String {
        let share = if self.claims[&target.record] > 1 { " in part" } else { "" };
        let strand = if target.part.is_some_and(|part| part.reverse) { " reversed" } else { "" };
        format!("{}{share}{strand}", places::target(target))
    }

    fn input(&self, id: StringId) -> String {
        self.initial.get(&id).map_or(id.to_string(), |string| format!("{id} ({})", source(string)))
    }

    /// The end of a string's line.
    fn describe(
        &self,
        out: &mut Formatter<'_>,
        id: StringId,
        spelled: Option<String>,
    ) -> fmt::Result {
        write!(out, "; length {}", self.places.tracer.length(id))?;
        if let Some(targets) = self.targets.get(&id) {
            let verb = if self.script.preparation.free_ends { "holds" } else { "is" };
            let named: Vec<_> = targets.iter().take(MOST_NAMED).map(|it| self.claim(it)).collect();
            write!(out, "; it {verb} the target {}", named.join(", "))?;
            if targets.len() > MOST_NAMED {
                write!(out, " and {} more", targets.len() - MOST_NAMED)?;
            }
        }
        spelled.iter().try_for_each(|spelled| write!(out, ":  {spelled}"))?;
        writeln!(out)
    }
}

impl fmt::Display for Explanation<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.places.blocks.iter().try_for_each(|blocks| blocks.describe(out))?;
        prepared::describe(&self.places, out)?;
        let lengths: Vec<_> = self.script.initial.iter().flat_map(|string| string.length).collect();
        for (string, rope) in self.script.initial.iter().zip(Rope::of_each(&lengths)) {
            let id = StringId::Initial(string.number);
            write!(out, "{id} is {}", source(string))?;
            self.describe(out, id, self.spell(&rope, None))?;
        }
        for ((number, step), outputs) in
            (1..).zip(&self.script.steps).zip(self.places.tracer.outputs())
        {
            let Step { x, i, y, j } = *step;
            let (x, y) = (self.input(x), self.input(y));
            writeln!(out, "\nStep {number}: cut {x} after {i} and {y} after {j}, and swap.")?;
            for output in outputs {
                let (id, rope, seam) = (output.id, output.rope, output.seam);
                let place = |index: u64| self.places.symbol(&rope, index, false);
                match (seam.checked_sub(1).and_then(place), place(seam)) {
                    (Some(left), Some(right)) => write!(out, "  {id} joins {left} to {right}")?,
                    (Some(left), None) => write!(out, "  {id} ends at {left}")?,
                    (None, Some(right)) => write!(out, "  {id} starts at {right}")?,
                    (None, None) => write!(out, "  {id} is empty")?,
                }
                self.describe(out, id, self.spell(&rope, Some(seam)))?;
            }
        }
        match &self.script.bound {
            Some(bound) => {
                let sentence = bound_sentence(bound.steps, Some(bound.argument), self.script.model);
                writeln!(
                    out,
                    "\nThe script claims a lower bound, which `verify` checks. {sentence}"
                )
            }
            None => Ok(()),
        }
    }
}
