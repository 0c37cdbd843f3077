//! Whether a caller's own script holds.

use serde::{Deserialize, Serialize};

use super::summary::genomes_sentence;
use crate::audit::Audit;
use crate::named_enum;
use crate::prose::{count, list, number, percent};
use crate::script::{BlockTable, Freedom, Script, TreeAudit, TreeScript, bound_sentence};
use crate::sequence::Alphabet;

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
    /// What `lower_bound` is proved for. The releases before 0.3 did not record it.
    #[serde(default)]
    pub bound_scope: Option<BoundScope>,
    /// For a script on blocks that holds, how those were checked.
    #[serde(default)]
    pub block_check: Option<BlockCheck>,
}

named_enum! {
    pub enum BoundScope {
        /// The strings as their files give them.
        Input = "input",
        /// Those strings as the script has opened, turned and cut them. Another way may take fewer steps.
        Prepared = "prepared",
        /// The orders of the script's blocks, prepared likewise.
        Blocks = "blocks",
    }
}

named_enum! {
    pub enum BlockCheck {
        Sampled = "sampled",
        /// In full, from the alignments of a comparison's results.
        Aligned = "aligned",
        /// Marker by marker.
        Markers = "markers",
    }
}

impl BlockCheck {
    /// Where there are no alignments.
    fn of(alphabet: Alphabet) -> Self {
        if alphabet == Alphabet::Markers { Self::Markers } else { Self::Sampled }
    }
}

/// What has been learnt of a script that holds.
#[derive(Default)]
pub(crate) struct Held {
    /// Whether any record was taken for a circle.
    pub(crate) has_circles: bool,
    pub(crate) audit: Option<Audit>,
}

impl Verdict {
    /// `verified` has the reason why the script does not hold, if there is one.
    pub(crate) fn new(
        script: &Script,
        verified: Result<Held, String>,
        mut warnings: Vec<String>,
    ) -> Self {
        let (held, holds) = (verified.as_ref().ok(), verified.is_ok());
        warnings.extend(script.table.as_ref().filter(|_| holds).and_then(coverage_warning));
        warnings.extend(held.and_then(|it| it.audit.as_ref()).and_then(unconfirmed_warning));
        let preparation = &script.preparation;
        let scope = |held: &Held| match script.table {
            Some(_) => BoundScope::Blocks,
            None if choices(script, held).is_empty() => BoundScope::Input,
            None => BoundScope::Prepared,
        };
        let check = |held: &Held| {
            if held.audit.is_some() { BlockCheck::Aligned } else { BlockCheck::of(script.alphabet) }
        };
        Self {
            holds,
            message: verified.as_ref().map_or_else(String::clone, |held| what_holds(script, held)),
            bound_scope: held.filter(|_| script.bound.is_some()).map(scope),
            block_check: held.filter(|_| script.table.is_some()).map(check),
            steps: script.steps.len() as u64,
            lower_bound: script.bound.as_ref().filter(|_| holds).map(|bound| bound.steps),
            warnings,
            freedoms: script.freedoms(),
            initial_genome: preparation.initial_genome.clone().filter(|_| holds),
            target_genome: preparation.target_genome.clone().filter(|_| holds),
        }
    }
}

impl Verdict {
    /// The same for the script of a history, which takes these `freedoms`.
    pub(crate) fn of_history(
        script: &TreeScript,
        freedoms: Vec<Freedom>,
        verified: Result<TreeAudit, String>,
        mut warnings: Vec<String>,
    ) -> Self {
        let (holds, check) = (verified.is_ok(), BlockCheck::of(script.alphabet));
        let what_holds = |audit: TreeAudit| {
            warnings.extend((audit.unused > 0).then(|| {
                format!(
                    "the script leaves out {} of those given",
                    count(audit.unused as u64, "genome")
                )
            }));
            warnings.extend((audit.least_covered < 0.5).then(|| "the script's blocks leave out most of a genome, so it may miss rearrangements there".into()));
            let lines = [
                format!(
                    "The script holds for its blocks: from the root, it produces their order in each of {}. Steps: {}.",
                    count(audit.genomes as u64, "genome"),
                    number(script.steps())
                ),
                format!(
                    "The bound of each branch holds too: between these ancestors, no script has fewer than {}.",
                    count(script.fewest_steps(), "step")
                ),
                format!(
                    "Its branches have a DCJ total of {}, and on its tree no ancestors give less than {}.",
                    number(script.dcj()),
                    number(script.bound)
                ),
                format!(
                    "It has {}. The stretches that hold them span {} of each genome or more, and {}.",
                    count(script.blocks.len() as u64, "block"),
                    percent(audit.least_covered),
                    if check == BlockCheck::Markers {
                        "have the hub's markers in order"
                    } else {
                        "samples show that each is related to the hub's"
                    },
                ),
                format!(
                    "Freedoms that the script takes: {}. Ends of blocks whose neighbours it leaves open: {}.",
                    Vec::from_iter(freedoms.iter().map(|it| it.name())).join(", "),
                    number(audit.unknown_ends as u64)
                ),
                "Still a judgement: the blocks, the tree, and the names of the events.".into(),
            ];
            lines.join("\n")
        };
        Self {
            holds,
            message: verified.map_or_else(|why| why, what_holds),
            steps: script.steps(),
            lower_bound: holds.then(|| script.fewest_steps()),
            warnings,
            freedoms,
            initial_genome: None,
            target_genome: None,
            bound_scope: holds.then_some(BoundScope::Blocks),
            block_check: holds.then_some(check),
        }
    }
}

/// What a script has settled before its first step, and might have settled otherwise.
fn choices(script: &Script, held: &Held) -> Vec<&'static str> {
    let takes = |freedom| script.freedoms().contains(&freedom);
    let choices = [
        (takes(Freedom::SharedMarkers), "with the shared markers only"),
        (held.has_circles, "with each circle opened where the script opens it"),
        (takes(Freedom::EitherStrand), "with each target on the strand that the script makes"),
        (takes(Freedom::FreeEnds), "with free ends for the targets"),
        (takes(Freedom::FreeJoins), "with the targets cut where the script cuts them"),
    ];
    choices.into_iter().filter_map(|(is_made, choice)| is_made.then_some(choice)).collect()
}

fn what_holds(script: &Script, held: &Held) -> String {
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
        let choices = list(choices(script, held).into_iter().map(String::from));
        let scope = match (script.table.is_some(), choices.is_empty()) {
            (true, true) => ", for these blocks".into(),
            (true, false) => format!(", for these blocks as prepared: {choices}"),
            (false, true) => String::new(),
            (false, false) => format!(", for the strings as prepared: {choices}"),
        };
        lines.push(format!("Its lower bound holds too{scope}. {sentence}"));
    }
    match (&script.table, &held.audit) {
        (_, Some(audit)) => lines.extend(what_was_audited(audit)),
        (Some(table), None) if script.alphabet == Alphabet::Markers => lines.push(format!(
            "Each of its {} has its markers in the same order on both sides. It says nothing of the markers in no block.",
            count(table.blocks.len() as u64, "block")
        )),
        (Some(table), None) => lines.extend(what_was_sampled(table)),
        (None, None) => {}
    }
    lines.join("\n")
}

fn unconfirmed_warning(audit: &Audit) -> Option<String> {
    (audit.unconfirmed > 0).then(|| {
        format!(
            "the blocks, which all haplotypes share, can neither show nor rule out {}; to check every one, compare a \
             file for each haplotype",
            count(audit.unconfirmed, "rearrangement")
        )
    })
}

fn what_was_audited(audit: &Audit) -> [String; 3] {
    let Audit { records, alignments, events, longest_unlisted, .. } = *audit;
    let unlisted = match longest_unlisted {
        None => String::new(),
        Some(bases) => format!(
            " The longest stretch that differs throughout and is in no event has {}.",
            count(bases, "base")
        ),
    };
    [
        format!(
            "The sample's {} rebuilt exactly, from the reference, {} and the unaligned bases. The digests match. The VCF and \
             the chains say what the alignments do.",
            count(records, "record") + if records == 1 { " was" } else { " were" },
            count(alignments, "alignment"),
        ),
        format!(
            "Each block was checked against its alignment in full. The table of {} has the rearrangements of the blocks, and \
             every indel of 50 bases or more within an alignment.{unlisted}",
            count(events, "event")
        ),
        "Still a judgement: which copy of a repeat a stretch was matched with, whether an unaligned stretch has a source, and \
         what was set apart."
            .into(),
    ]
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
