//! Whether a caller's own script holds.

use serde::{Deserialize, Serialize};

use super::summary::genomes_sentence;
use crate::prose::{count, number, percent};
use crate::script::{BlockTable, Freedom, Script, bound_sentence};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Verdict {
    pub holds: bool,
    /// What was checked, or what is wrong.
    pub message: String,
    pub steps: u64,
    /// The script's own bound, if it has one and that holds too.
    pub lower_bound: Option<u64>,
    pub warnings: Vec<String>,
    /// Those that the script takes, allowed or not. The first release did not record them.
    #[serde(default)]
    pub freedoms: Vec<Freedom>,
    /// The genomes that a script which holds was checked on, where they were picked by name.
    #[serde(default)]
    pub initial_genome: Option<String>,
    #[serde(default)]
    pub target_genome: Option<String>,
}

impl Verdict {
    /// `verified` has the reason why the script does not hold, if there is one.
    pub(crate) fn new(
        script: &Script,
        verified: Result<(), String>,
        mut warnings: Vec<String>,
    ) -> Self {
        let holds = verified.is_ok();
        warnings.extend(script.table.as_ref().filter(|_| holds).and_then(coverage_warning));
        let preparation = &script.preparation;
        Self {
            holds,
            message: match verified {
                Ok(()) => what_holds(script),
                Err(reason) => format!("the script does not hold: {reason}"),
            },
            steps: script.steps.len() as u64,
            lower_bound: script.bound.as_ref().filter(|_| holds).map(|bound| bound.steps),
            warnings,
            freedoms: script.freedoms(),
            initial_genome: preparation.initial_genome.clone().filter(|_| holds),
            target_genome: preparation.target_genome.clone().filter(|_| holds),
        }
    }
}

fn what_holds(script: &Script) -> String {
    let freedoms: Vec<_> = script.freedoms().into_iter().map(Freedom::name).collect();
    let mut lines = vec![
        format!(
            "The script holds{} from {}, in the {} model. Steps: {}.",
            match script.table {
                Some(_) => " for its blocks: it produces their order in every target",
                None => ": it produces every target",
            },
            if script.uses_both_strands() { "both strands" } else { "one strand" },
            script.model,
            number(script.steps.len() as u64),
        ),
        format!(
            "The input was read as {}. Freedoms that the script takes: {}.",
            script.alphabet,
            if freedoms.is_empty() { "none".into() } else { freedoms.join(", ") }
        ),
    ];
    let preparation = &script.preparation;
    lines.extend(genomes_sentence(&preparation.initial_genome, &preparation.target_genome));
    if let Some(bound) = &script.bound {
        let sentence = bound_sentence(bound.steps, Some(bound.argument), script.model);
        let scope = if script.table.is_some() { ", for these blocks" } else { "" };
        lines.push(format!("Its lower bound holds too{scope}. {sentence}"));
    }
    lines.extend(script.table.iter().flat_map(what_was_sampled));
    lines.join("\n")
}

fn what_was_sampled(table: &BlockTable) -> [String; 2] {
    let [initial, targets] = table.covered().map(percent);
    let resolution = count(table.min_block, "base");
    let scale = match table.shortest_block.map(|it| count(it, "base")) {
        Some(least) => {
            format!("of {least} or more, sampled at a resolution of {resolution}. They span")
        }
        None => format!("at a resolution of {resolution}, in"),
    };
    [
        format!(
            "It has {}, {scale} {initial} of the initial set and {targets} of the targets. It says \
             nothing of the rest.",
            count(table.blocks.len() as u64, "block"),
        ),
        "The blocks are not proved: samples show that each is related to its copies along its \
         length, but other blocks may give another count."
            .into(),
    ]
}

/// A script that leaves most out holds, and must not pass for a whole answer.
fn coverage_warning(table: &BlockTable) -> Option<String> {
    let sides = match table.covered().map(|share| share < 0.5) {
        [false, false] => return None,
        [true, false] => "the initial set",
        [false, true] => "the targets",
        [true, true] => "both genomes",
    };
    Some(format!(
        "the script's blocks leave out most of {sides}, so it may miss rearrangements there"
    ))
}
