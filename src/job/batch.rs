//! Many pairs of genomes, of which the server makes jobs by itself.

use std::time::SystemTime;

use chiasma_core::sequence::genome_name;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::{Content, Outcome, Purpose, Request, Settings, State, Task, Terms};

/// The numbers of the genome that is the initial set, and of the one that is the targets.
pub(crate) type Pair = [u32; 2];

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct BatchGenome {
    /// In the table.
    pub(crate) name: String,
    pub(crate) input_name: String,
    pub(crate) content: Content,
    /// The name that picks it from a gene-order file of several.
    pub(crate) pick: Option<String>,
}

impl Request {
    pub(crate) fn of_pair([initial, target]: [BatchGenome; 2], settings: &Settings) -> Self {
        let (initial_genome, target_genome) = (initial.pick, target.pick);
        let mut settings = Settings { initial_genome, target_genome, ..settings.clone() };
        if settings.compare {
            [settings.reference_name, settings.sample_name] =
                [initial.name, target.name].map(|it| genome_name(&it));
        }
        Self {
            task: Task::Solve(settings),
            inputs: vec![
                (Purpose::Initial, initial.input_name, initial.content),
                (Purpose::Target, target.input_name, target.content),
            ],
        }
    }
}

/// Every ordered pair of two genomes, or those from one, or to one. They go by the initial genome,
/// and then by the target.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Crossing {
    /// Two at least.
    pub(crate) genomes: u32,
    pub(crate) initial: Option<u32>,
    pub(crate) target: Option<u32>,
}

impl Crossing {
    pub(crate) fn count(self) -> u64 {
        let others = u64::from(self.genomes) - 1;
        match (self.initial, self.target) {
            (None, None) => others * (others + 1),
            (Some(initial), Some(target)) => (initial != target).into(),
            _ => others,
        }
    }

    pub(crate) fn pair(self, row: u64) -> Pair {
        let others = u64::from(self.genomes) - 1;
        let index = (row % others) as u32;
        let other_than = |genome: u32| index + u32::from(index >= genome);
        match (self.initial, self.target) {
            (Some(initial), Some(target)) => [initial, target],
            (None, Some(target)) => [other_than(target), target],
            (initial, None) => {
                let initial = initial.unwrap_or((row / others) as u32);
                [initial, other_than(initial)]
            }
        }
    }
}

pub(crate) enum Pairs {
    Listed(Vec<Pair>),
    Crossed(Crossing),
}

impl Pairs {
    pub(crate) fn count(&self) -> u64 {
        match self {
            Self::Listed(pairs) => pairs.len() as u64,
            Self::Crossed(crossing) => crossing.count(),
        }
    }

    pub(crate) fn list(self) -> Vec<Pair> {
        match self {
            Self::Listed(pairs) => pairs,
            Self::Crossed(crossing) => {
                (0..crossing.count()).map(|row| crossing.pair(row)).collect()
            }
        }
    }
}

/// A batch, as its owner sees it.
#[derive(Clone, Debug)]
pub(crate) struct Batch {
    pub(crate) id: Uuid,
    pub(crate) genomes: u64,
    pub(crate) counts: PairCounts,
    pub(crate) created: SystemTime,
    pub(crate) ended: Option<SystemTime>,
    pub(crate) settings: Settings,
    pub(crate) request_id: Option<String>,
    pub(crate) terms: Terms,
    /// What it needs before more pairs can become jobs, or what any of its jobs needs.
    pub(crate) waits_for: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct PairCounts {
    /// The sum of the others.
    pub(crate) pairs: u64,
    pub(crate) queued: u64,
    pub(crate) running: u64,
    pub(crate) succeeded: u64,
    pub(crate) failed: u64,
    pub(crate) cancelled: u64,
    pub(crate) deleted: u64,
}

impl PairCounts {
    pub(crate) fn ended(self) -> u64 {
        self.pairs.saturating_sub(self.queued + self.running)
    }
}

pub(crate) struct BatchRow {
    pub(crate) pair: Pair,
    /// `None` if its job has been deleted.
    pub(crate) state: Option<State>,
    pub(crate) job: Option<Uuid>,
    pub(crate) outcome: Option<Outcome>,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crossing_has_the_pairs_that_a_filter_leaves() {
        let choices = || [None, Some(0), Some(2), Some(3)];
        for (initial, target) in choices().into_iter().flat_map(|a| choices().map(|b| (a, b))) {
            let all = (0..4).flat_map(|a| (0..4).map(move |b| [a, b]));
            let is_kept =
                |&[a, b]: &Pair| a != b && [initial.unwrap_or(a), target.unwrap_or(b)] == [a, b];
            let crossing = Crossing { genomes: 4, initial, target };
            assert_eq!(Pairs::Crossed(crossing).list(), all.filter(is_kept).collect::<Vec<_>>());
        }
    }
}
