//! The figures of a result. Its JSON is what `--json` prints and the database keeps.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Compared, Settings, Traced};
use crate::prose::{count, number, percent};
use crate::script::{Argument, TreeScript, bound_sentence};
use crate::sequence::Alphabet;
use crate::solver::{Pass, Solution};
use crate::synteny::EventCounts;

pub(crate) const WHAT_IS_PROVED: &str = "The interval is proved for the orders of these blocks. The blocks \
    and the events' names are found by a heuristic.";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    pub steps: u64,
    pub lower_bound: u64,
    pub ratio: f64,
    pub optimal: bool,
    pub factors: u64,
    pub verified: bool,
    pub warnings: Vec<String>,
    /// Missing when a later server gives a kind of argument that this build does not know.
    pub bound: Option<Argument>,
    pub worst_case_factor: u64,
    /// The one that the input was read in, which is never `auto`.
    pub alphabet: Alphabet,
    #[serde(serialize_with = "Settings::serialize_whole")]
    pub options: Settings,
    pub passes: Vec<Saving>,
    /// Of the chiasma that solved it.
    pub version: String,
    /// The records of both sides that were taken for circles.
    #[serde(default)]
    pub circles: u64,
    /// The double-cut-and-join distance, if each marker or block occurs once on each side.
    #[serde(default)]
    pub dcj: Option<u64>,
    /// Set with `--blocks`. The interval is then for the orders of these blocks.
    #[serde(default)]
    pub blocks: Option<BlockFigures>,
    /// Set for blocks and for gene orders.
    #[serde(default)]
    pub events: Option<EventCounts>,
    /// A sentence each.
    #[serde(default)]
    pub largest_events: Vec<String>,
    /// Set for a comparison of assemblies.
    #[serde(default)]
    pub comparison: Option<Compared>,
    /// Set for a history: how many genomes it has, how many structures those have, and all else.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub genomes: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub types: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub history: Option<Traced>,
}

/// The blocks that the two sides share.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct BlockFigures {
    pub count: u64,
    /// The resolution that was used, in bases.
    pub min_block: u64,
    /// The share of the side's bases that lie in a block, from 0 to 1.
    pub initial_covered: f64,
    pub target_covered: f64,
}

impl fmt::Display for BlockFigures {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            out,
            "Blocks: {}, at a resolution of {} bases, covering {} of the initial set and {} of \
             the targets.",
            number(self.count),
            number(self.min_block),
            percent(self.initial_covered),
            percent(self.target_covered)
        )
    }
}

/// How many steps shorter a pass made the script.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Saving {
    pub pass: Pass,
    pub saved: u64,
}

impl Summary {
    pub(crate) fn new(
        solution: &Solution,
        options: &Settings,
        alphabet: Alphabet,
        warnings: Vec<String>,
    ) -> Self {
        Self {
            steps: solution.steps(),
            lower_bound: solution.lower_bound(),
            ratio: solution.ratio(),
            optimal: solution.is_optimal(),
            factors: solution.factors(),
            // A `Solution` exists only once its script has been replayed.
            verified: true,
            warnings,
            bound: solution.script().bound.as_ref().map(|bound| bound.argument),
            worst_case_factor: solution.worst_case_factor(),
            alphabet,
            version: env!("CARGO_PKG_VERSION").into(),
            options: options.clone(),
            passes: solution.savings.iter().map(|&(pass, saved)| Saving { pass, saved }).collect(),
            circles: 0,
            dcj: None,
            blocks: None,
            events: None,
            largest_events: Vec::new(),
            comparison: None,
            genomes: None,
            types: None,
            history: None,
        }
    }

    /// With the sums over all branches, and no events yet.
    pub(crate) fn of_history(
        script: &TreeScript,
        [factors, worst_case_factor]: [u64; 2],
        options: &Settings,
        warnings: Vec<String>,
        traced: Traced,
    ) -> Self {
        let (steps, lower_bound) = (script.steps(), script.fewest_steps());
        let circles = script.nodes.iter().flat_map(|it| &it.records).filter(|it| it.is_circle);
        Self {
            steps,
            lower_bound,
            ratio: steps.max(1) as f64 / lower_bound.max(1) as f64,
            optimal: steps == lower_bound,
            factors,
            verified: true,
            warnings,
            bound: None,
            worst_case_factor,
            alphabet: script.alphabet,
            version: env!("CARGO_PKG_VERSION").into(),
            options: options.clone(),
            passes: Vec::new(),
            circles: circles.count() as u64,
            dcj: Some(script.dcj()),
            blocks: None,
            events: None,
            largest_events: Vec::new(),
            comparison: None,
            genomes: None,
            types: None,
            history: Some(traced),
        }
    }

    /// Whether its result keeps the alignments, base by base.
    pub fn has_alignments(&self) -> bool {
        self.comparison.as_ref().is_some_and(|it| it.markers.is_none())
            && !self.options.no_small_variants
    }

    pub(crate) fn headline(&self, show: fn(u64) -> String) -> String {
        let (least, steps) = (show(self.lower_bound), show(self.steps));
        if self.optimal {
            format!("Translocation distance: exactly {steps}")
        } else {
            format!("Translocation distance: between {least} and {steps}")
        }
    }

    /// What was settled before the solve, if anything was.
    pub(crate) fn preparation(&self) -> Option<String> {
        let Settings { either_strand, free_ends, free_joins, shared_markers, .. } = self.options;
        let circles = format!("{} opened", count(self.circles, "circle"));
        let choices = [
            (shared_markers, "shared markers only"),
            (self.circles > 0, &circles),
            (either_strand, "each target on either strand"),
            (free_ends, "free ends for the targets"),
            (free_joins, "free joins between initial records"),
        ];
        let made: Vec<_> =
            choices.iter().filter(|choice| choice.0).map(|choice| choice.1).collect();
        (!made.is_empty())
            .then(|| format!("The interval is for the strings as prepared: {}.", made.join(", ")))
    }

    fn events_sentence(&self) -> Option<String> {
        let events = self.events?;
        let takes_more = (1..self.steps).contains(&events.total());
        let note = if takes_more { " An event may take several steps." } else { "" };
        Some(format!("Events: {events}.{note}"))
    }

    pub(crate) fn dcj_sentence(&self) -> Option<String> {
        let has_draft = self.options.free_ends || self.options.free_joins;
        let note = if has_draft { ", with each contig as a chromosome" } else { "" };
        Some(format!("The double-cut-and-join (DCJ) distance is {}{note}.", number(self.dcj?)))
    }

    /// Why each end of the interval holds, and what follows.
    pub(crate) fn reasons(&self) -> [String; 3] {
        let Self { steps, lower_bound, .. } = *self;
        // Rounded up, because the sentence is a guarantee.
        let hundredths = (100 * steps).div_ceil(lower_bound.max(1));
        [
            format!(
                "A script of {} was replayed, and it produces every target.",
                count(steps, "step")
            ),
            bound_sentence(lower_bound, self.bound, self.options.model),
            if self.optimal {
                "So this script is optimal.".into()
            } else {
                format!(
                    "So this script is at most {}.{:02} times as long as the shortest \
                     (the worst case at this size is {}).",
                    hundredths / 100,
                    hundredths % 100,
                    self.worst_case_factor
                )
            },
        ]
    }
}

/// Which genomes were picked from their files, if any was.
pub(super) fn genomes_sentence(
    initial: &Option<String>,
    target: &Option<String>,
) -> Option<String> {
    Some(match (initial, target) {
        (Some(initial), Some(target)) => {
            format!("The initial genome is {initial:?}, and the target genome is {target:?}.")
        }
        (Some(initial), None) => format!("The initial genome is {initial:?}."),
        (None, target) => format!("The target genome is {:?}.", target.as_ref()?),
    })
}

impl Summary {
    /// Of a history.
    pub(crate) fn title(&self) -> String {
        let [genomes, types] = [(self.genomes, "genome"), (self.types, "structure")]
            .map(|(number, noun)| count(number.unwrap_or(0), noun));
        format!("{genomes} in {types}: {}", self.events.unwrap_or_default())
    }

    /// What is proved of a history.
    pub(crate) fn proofs(&self, traced: &Traced) -> [String; 2] {
        let script = format!(
            "The script that makes every genome from the root has {}: replayed, and",
            count(self.steps, "step")
        );
        let script = match self.optimal {
            true => format!("{script} proved optimal on each branch."),
            false => format!("{script} the branches need {} at least.", number(self.lower_bound)),
        };
        [traced.proof(self.dcj.unwrap_or(0)), script]
    }

    fn show_history(&self, traced: &Traced, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}.", self.title())?;
        self.largest_events.iter().try_for_each(|sentence| writeln!(out, "  {sentence}"))?;
        traced.sentences().iter().try_for_each(|sentence| writeln!(out, "{sentence}"))?;
        out.write_str(&self.proofs(traced).join("\n"))
    }

    /// The events lead, and the proof has one line.
    fn show_comparison(&self, compared: &Compared, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}: {}.", compared.title(), self.events.unwrap_or_default())?;
        self.largest_events.iter().try_for_each(|sentence| writeln!(out, "  {sentence}"))?;
        compared.the_rest().try_for_each(|sentence| writeln!(out, "{sentence}"))?;
        compared.accounts().iter().try_for_each(|sentence| writeln!(out, "{sentence}"))?;
        compared.assumed.iter().try_for_each(|sentence| writeln!(out, "Assumed: {sentence}"))?;
        let steps = count(self.steps, "step");
        match self.optimal {
            true => write!(
                out,
                "The shortest script for these blocks has {steps}: replayed, and proved optimal."
            ),
            false => write!(
                out,
                "A script for these blocks has {steps}: replayed, and none is shorter than {}.",
                number(self.lower_bound)
            ),
        }
    }
}

/// The interval and its meaning, in plain lines. Warnings are left to the caller.
impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(compared) = &self.comparison {
            return self.show_comparison(compared, out);
        } else if let Some(traced) = &self.history {
            return self.show_history(traced, out);
        }
        // Programs may read the first line, so its numbers are bare.
        writeln!(out, "{}", self.headline(|number| number.to_string()))?;
        if let Some(sentence) = self.events_sentence() {
            writeln!(out, "  {sentence}")?;
        }
        for sentence in &self.largest_events {
            writeln!(out, "    {sentence}")?;
        }
        if let Some(blocks) = self.blocks {
            writeln!(out, "  {blocks}\n  {WHAT_IS_PROVED}")?;
        }
        let options = &self.options;
        let genomes = genomes_sentence(&options.initial_genome, &options.target_genome);
        let notes = [self.preparation(), self.dcj_sentence(), genomes];
        for sentence in self.reasons().into_iter().chain(notes.into_iter().flatten()) {
            writeln!(out, "  {sentence}")?;
        }
        let strands = if options.both_strands { "both strands" } else { "one strand" };
        write!(
            out,
            "  Read as {}, {strands}; strategy {}, {} model; greedy factors: {}.",
            self.alphabet,
            options.strategy,
            options.model,
            number(self.factors)
        )
    }
}
