//! The figures that a history adds to a summary.

use serde::{Deserialize, Serialize};

use super::SetApart;
use crate::prose::{number, percent};
use crate::sequence::short_name;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Traced {
    /// The genome that positions are given in.
    pub reference: String,
    /// The genome that all were matched with.
    pub hub: String,
    /// The genomes that do not belong.
    pub left_out: Vec<String>,
    /// No ancestors on the tree give a smaller DCJ total.
    pub dcj_lower_bound: u64,
    /// Of the events that pass: those that are on several branches, and those that could be on another.
    pub recurrent: u64,
    pub uncertain: u64,
    pub set_apart: SetApart,
    pub blocks: u64,
    /// The least share of a genome that lies in blocks, and the greatest.
    pub least_covered: f64,
    pub most_covered: f64,
    /// A sentence on where the tree and its root come from.
    pub tree: String,
    /// What was worked out from the files, a sentence each.
    pub assumed: Vec<String>,
}

impl Traced {
    /// What there is to say besides the events that pass.
    pub(crate) fn sentences(&self) -> Vec<String> {
        let marks = [
            (self.recurrent, "on more than one branch"),
            (self.uncertain, "whose branch is uncertain"),
        ];
        let marks = marks
            .into_iter()
            .filter(|it| it.0 > 0)
            .map(|(events, what)| format!("Events {what}: {}.", number(events)));
        let [least, most] = [self.least_covered, self.most_covered].map(percent);
        let blocks = format!(
            "Positions are those of {}. The genomes were matched with {}, and their blocks span {} of each.",
            short_name(&self.reference),
            short_name(&self.hub),
            if least == most { most } else { format!("{least} to {most}") },
        );
        let assumed = self.assumed.iter().map(|it| format!("Assumed: {it}"));
        marks
            .chain(self.set_apart.sentence())
            .chain([self.tree.clone(), blocks])
            .chain(assumed)
            .collect()
    }

    /// On the DCJ total of the ancestors that were found.
    pub(crate) fn proof(&self, dcj: u64) -> String {
        let total = format!(
            "The tree takes {} (DCJ)",
            if dcj == 1 {
                "1 double cut and join".into()
            } else {
                number(dcj) + " double cuts and joins"
            }
        );
        match dcj == self.dcj_lower_bound {
            true => format!("{total}, and it is proved that no ancestors take fewer."),
            false => format!(
                "{total}, and it is proved that no ancestors take fewer than {}.",
                number(self.dcj_lower_bound)
            ),
        }
    }
}
