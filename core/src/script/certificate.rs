//! A lower bound, with the figures that prove it.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Model;
use crate::prose::{count, number};

/// No script for this problem has fewer than `steps` steps.
///
/// ```
/// use chiasma::{Bound, Options, Sequences, solve};
///
/// let initial: Sequences = ["AACC", "GGTT"].into_iter().collect();
/// let targets: Sequences = ["AATT", "GGCC"].into_iter().collect();
/// let script = solve(&initial, &targets, &Options::default())?.into_script();
/// let bound: Bound = script.bound.expect("a solve always gives one");
/// assert_eq!(bound.steps, 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bound {
    /// The bound.
    pub steps: u64,
    /// Why it holds.
    pub argument: Argument,
    /// The words of [`Argument::SpacedWords`], or the closed words of [`Argument::Merges`] and
    /// [`Argument::NewEnds`], whose `split` is their `first`. Other arguments have none.
    pub words: Vec<Word>,
}

impl Bound {
    #[doc(hidden)]
    pub fn new(steps: u64, argument: Argument) -> Self {
        Self { steps, argument, words: Vec::new() }
    }
}

/// A new word of a target, split in an early and a late part.
///
/// The target's symbols are at positions 1 to n, with a start mark at 0 and an end mark at n + 1.
/// The cuts after `first..split` are early, and those after `split..last` are late.
///
/// ```
/// use chiasma::{Script, Word};
///
/// // In the target ACGT this is CGT. The cut between C and G is early, and the next one is late.
/// let word = Word { record: 1, first: 2, split: 3, last: 4 };
/// let file = "H\tchiasma-script\t1\nB\t1\tspaced-words\t1\nW\t1\t2\t3\t4\n";
/// assert_eq!(Script::read(file.as_bytes())?.bound.unwrap().words, [word]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word {
    /// The target's record, counted from 1. If any of the script's targets has a
    /// [`part`](super::Target::part), it is instead the number of that claim among them.
    pub record: u64,
    /// The word's first position.
    pub first: u64,
    /// The position that parts its early cuts from its late ones.
    pub split: u64,
    /// Its last position.
    pub last: u64,
}

/// The reason for a lower bound. `docs/bounds.md` proves each.
///
/// ```
/// assert_eq!(
///     chiasma::Argument::Targets { count: 5 }.to_string(),
///     "5 targets are not in the initial set, and one step can create at most 2 of them"
/// );
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "argument", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Argument {
    /// Each target that is not an initial string is the output of some step.
    Targets {
        /// The distinct targets that are not initial strings.
        count: u64,
    },
    /// A step at most doubles the longest string.
    Length {
        /// The length of the longest initial string.
        longest_initial: u64,
        /// The length of the longest target.
        longest_target: u64,
    },
    /// A seam makes at most `k - 1` new words of length `k`.
    NewKmers {
        /// The word length.
        k: u64,
        /// The distinct words of that length in the targets and in no initial string.
        count: u64,
    },
    /// No seam lies in more than two of the bound's [`words`](Bound::words).
    SpacedWords {
        /// The number of words.
        count: u64,
    },
    /// Every shorter script was tried.
    Search,
    /// A step merges at most two groups of cuts. The bound is the sum of the three figures.
    Merges {
        /// The merges that the targets' pairs of neighbours need.
        merges: u64,
        /// The further ones that the targets' ends need.
        ends: u64,
        /// The further steps that the bound's closed [`words`](Bound::words) need.
        closed: u64,
    },
    /// A step makes at most one new end, and then merges nothing. The bound is the sum of the three.
    NewEnds {
        /// The symbols that start a target and no initial string, and those that end one so.
        ends: u64,
        /// The merges that the targets' pairs of neighbours need besides.
        merges: u64,
        /// The further steps that the bound's closed [`words`](Bound::words) need.
        closed: u64,
    },
}

const ENDS: &str = "to give the targets their ends";
const CLOSED: &str = "for rearrangements that lie within one string, such as transpositions";

fn merging(merges: u64) -> String {
    let links = count(merges, "link");
    format!("the targets need {links} between breakpoints, and one step can make at most one")
}

/// A further part of a sum of steps, if there is any.
fn more(steps: u64, what_for: &str) -> String {
    if steps == 0 { String::new() } else { format!("; it takes {} more {what_for}", number(steps)) }
}

impl Argument {
    /// What must be made, and how much of it one step can make in this `model`.
    fn reason(self, model: Model) -> String {
        let at_most = |by_each_output: u64| {
            let most = number(by_each_output.saturating_mul(model.outputs()));
            format!("and one step can create at most {most} of them")
        };
        match self {
            Self::Targets { count: 0 } => "every target is in the initial set already".into(),
            Self::Targets { count: 1 } => {
                "one target is not in the initial set, so a step must create it".into()
            }
            Self::Targets { count } => {
                format!("{} targets are not in the initial set, {}", number(count), at_most(1))
            }
            Self::Length { longest_initial, longest_target } => format!(
                "the longest string must grow from {} to {} symbols, and one step can at most \
                 double its length",
                number(longest_initial),
                number(longest_target)
            ),
            Self::NewKmers { count: 1, .. } | Self::SpacedWords { count: 1 } => {
                "the targets contain a stretch that the initial set lacks, so a step must create it"
                    .into()
            }
            Self::NewKmers { k, count } => format!(
                "the targets contain {} stretches of length {} that the initial set lacks, {}",
                number(count),
                number(k),
                at_most(k.saturating_sub(1))
            ),
            Self::SpacedWords { count } => format!(
                "the targets contain {} stretches that the initial set lacks, {}",
                number(count),
                at_most(2)
            ),
            Self::Search => "every shorter script was tried, and none produces the targets".into(),
            Self::Merges { merges, ends, closed } => {
                format!("{}{}{}", merging(merges), more(ends, ENDS), more(closed, CLOSED))
            }
            Self::NewEnds { ends, merges, closed } => format!(
                "the targets have {} that the initial set lacks, and one step can create at most \
                 one{}{}",
                count(ends, "end"),
                more(merges, "to link the breakpoints"),
                more(closed, CLOSED)
            ),
        }
    }

    pub(crate) fn has_closed_words(self) -> bool {
        matches!(self, Self::Merges { .. } | Self::NewEnds { .. })
    }
}

/// The reason in words. It allows a step both of its outputs, so it is true in either model.
impl fmt::Display for Argument {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.reason(Model::TwoOutput))
    }
}

/// A lower bound as every output words it. A client may not know a later server's `argument`.
pub(crate) fn bound_sentence(steps: u64, argument: Option<Argument>, model: Model) -> String {
    let reason = argument.map(|argument| format!(": {}", argument.reason(model)));
    format!("No script can have fewer than {}{}.", count(steps, "step"), reason.unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sentence_says_what_one_step_can_do_in_its_model() {
        let words = Some(Argument::SpacedWords { count: 60_619 });
        assert_eq!(
            bound_sentence(15_155, words, Model::TwoOutput),
            "No script can have fewer than 15,155 steps: the targets contain 60,619 stretches that \
             the initial set lacks, and one step can create at most 4 of them."
        );
        for (argument, of_two, of_one) in [
            (Argument::Targets { count: 9 }, 2, 1),
            (Argument::NewKmers { k: 12, count: 99 }, 22, 11),
            (Argument::SpacedWords { count: 9 }, 4, 2),
        ] {
            for (model, most) in [(Model::TwoOutput, of_two), (Model::OneOutput, of_one)] {
                let reason = argument.reason(model);
                assert!(reason.ends_with(&format!("at most {most} of them")), "{reason}");
            }
        }
    }

    #[test]
    fn an_unknown_argument_leaves_the_bare_bound() {
        let sentence = bound_sentence(1, None, Model::TwoOutput);
        assert_eq!(sentence, "No script can have fewer than 1 step.");
    }
}
