//! The intervals of all pairs, as TSV and as PHYLIP.

use std::collections::HashMap;

use super::members::{Member, Pair};
use crate::report::column;

pub(super) struct PairTable<'a> {
    members: &'a [Member],
    pairs: &'a [Pair],
    /// The lower bound and the steps.
    intervals: HashMap<Pair, (u64, u64)>,
}

impl<'a> PairTable<'a> {
    pub(super) fn new(members: &'a [Member], pairs: &'a [Pair]) -> Self {
        Self { members, pairs, intervals: HashMap::new() }
    }

    pub(super) fn members(&self) -> &'a [Member] {
        self.members
    }

    pub(super) fn pairs(&self) -> &'a [Pair] {
        self.pairs
    }

    pub(super) fn set(&mut self, pair: Pair, lower_bound: u64, steps: u64) {
        self.intervals.insert(pair, (lower_bound, steps));
    }

    pub(super) fn has_any(&self) -> bool {
        !self.intervals.is_empty()
    }

    pub(super) fn missing(&self) -> usize {
        self.pairs.len() - self.intervals.len()
    }

    pub(super) fn tsv(&self) -> String {
        let mut text = String::from("initial\ttarget\tlower_bound\tsteps\n");
        for pair in self.pairs {
            let [initial, target] = pair.map(|index| column(&self.members[index].name));
            let interval = self.intervals.get(pair);
            let interval =
                interval.map_or("NA\tNA".into(), |(least, steps)| format!("{least}\t{steps}"));
            text += &format!("{initial}\t{target}\t{interval}\n");
        }
        text
    }

    /// Names are padded to the strict format's ten characters, but not cut to them.
    pub(super) fn phylip(&self) -> String {
        let steps = |pair: Pair| self.intervals.get(&pair).map_or(0, |interval| interval.1);
        let mut text = format!("{:5}\n", self.members.len());
        for (a, member) in self.members.iter().enumerate() {
            text += &format!("{:10}", member.taxon());
            for b in 0..self.members.len() {
                text += &format!(" {:.1}", (steps([a, b]) + steps([b, a])) as f64 / 2.0);
            }
            text.push('\n');
        }
        text
    }
}
