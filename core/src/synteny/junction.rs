//! The places where a target goes on from somewhere else.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::genome::Direction::{self, Left, Right};
use super::genome::{BlockEnd, Genome};
use super::ids::{JunctionId, RecordId};
use super::region::{Record, Region};
use crate::named_enum;

named_enum! {
    /// Where the second block of a junction comes from, as seen from the first.
    #[non_exhaustive]
    pub enum JunctionKind {
        /// Another record.
        Translocation = "translocation",
        /// The other strand of the same record.
        Inversion = "inversion",
        /// Further along the strand, as after a deletion.
        JumpForward = "jump-forward",
        /// Earlier on the strand, as in a tandem duplication.
        JumpBack = "jump-back",
        /// About where the first ended, but the target has more between them.
        Insertion = "insertion",
        /// Further along, by about as many markers as the target has added between them.
        Replacement = "replacement",
    }
}

impl JunctionKind {
    /// `source` is the record of the first end, and the target has `added` symbols between the two.
    /// `None` if the second block goes on from the first, give or take less than `least`.
    pub(crate) fn between(
        [from, to]: [Breakend; 2],
        source: &Record,
        added: u64,
        least: u64,
    ) -> Option<Self> {
        if from.record != to.record {
            return Some(Self::Translocation);
        } else if from.keeps_left == to.keeps_left {
            return Some(Self::Inversion);
        }
        let (added, least) = (i128::from(added), i128::from(least));
        let ahead = i128::from(to.cut()) - i128::from(from.cut());
        let mut skipped = if from.keeps_left { ahead } else { -ahead };
        if source.is_circle {
            // The shorter way round, which does not depend on where the circle is written to start.
            let lap = i128::from(source.length);
            let lowest = added.min(lap - 1) / 2 - lap / 2;
            skipped = lowest + (skipped - lowest).rem_euclid(lap);
        }
        if skipped >= added + least {
            Some(Self::JumpForward)
        } else if skipped <= -least {
            Some(Self::JumpBack)
        } else {
            (skipped <= added - least).then_some(Self::Insertion)
        }
    }
}

/// The base or marker of the initial genome at which a block ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Breakend {
    /// The record that has it.
    pub record: RecordId,
    /// Counts from 0.
    pub position: u64,
    /// Whether the block lies before it, so that the break comes after.
    pub keeps_left: bool,
    /// How many more bases may lie on that side of the break, since the sequence cannot tell.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub slack: u64,
}

fn is_zero(number: &u64) -> bool {
    *number == 0
}

impl Breakend {
    /// On one side of a region of the initial genome.
    pub(crate) fn new(initial: &Genome, region: Region, side: Direction) -> Self {
        let position = if side == Right { region.end() - 1 } else { region.start };
        let (record, lap) = (region.record, initial[region.record].length);
        Self { record, position: position % lap, keeps_left: side == Right, slack: 0 }
    }

    /// Where the break may lie.
    pub(crate) fn interval(self) -> Region {
        let start = self.cut() - if self.keeps_left { 0 } else { self.slack };
        Region { record: self.record, start, length: self.slack }
    }

    /// How many symbols of the record come before the break.
    pub(crate) fn cut(self) -> u64 {
        self.position + u64::from(self.keeps_left)
    }
}

/// Two blocks that are neighbours in the target, where the second does not go on from the first in
/// the initial genome.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Junction {
    /// Where the second comes from.
    pub kind: JunctionKind,
    /// What the target has between them.
    pub gap: Region,
    /// Where the first ends and the second starts.
    pub ends: [Breakend; 2],
    /// The junction that joins the other sides of the same two breaks.
    pub reciprocal: Option<JunctionId>,
    /// The bases between them that neither explains, if they are known and up to 1,000.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub inserted: String,
}

/// The junctions that follow these occurrences of the target. `added` gives how much of a gap there
/// bears on the kind.
pub(super) fn after(
    [initial, target]: &[Genome; 2],
    occurrences: &[usize],
    added: impl Fn(Region) -> u64,
) -> Vec<Junction> {
    // A block cannot go on for more than the target has before the next, nor into its neighbour in the
    // initial genome. But one that touches it may be a part of the same copy.
    let breakend = |end: BlockEnd, most: u64| {
        let (block, side) = (end.block().index(), end.faces());
        let own = Breakend::new(initial, initial.occurrences[block].region, side);
        let room = if side == Right { initial[own.record].length - own.cut() } else { own.cut() };
        let gap = Some(initial.gap(block, side).length).filter(|&gap| gap > 0);
        Breakend { slack: most.min(room).min(gap.unwrap_or(room)), ..own }
    };
    let joined = |index: usize| {
        let next = target.neighbour(index, Right).unwrap_or(index);
        [target.occurrences[index].end(Right), target.occurrences[next].end(Left)]
    };
    let sorted = |[a, b]: [BlockEnd; 2]| [a.min(b), a.max(b)];

    let mut junctions: Vec<Junction> = Vec::with_capacity(occurrences.len());
    let mut unpaired = FxHashMap::<_, JunctionId>::default();
    for &index in occurrences {
        let (id, [left, right]) = (JunctionId::at(junctions.len()), joined(index));
        let others = initial.partner(left).zip(initial.partner(right));
        let mut reciprocal = None;
        // Two blocks that are neighbours on both sides have no other sides.
        if let Some(others) = others.filter(|&(other, _)| other != right) {
            reciprocal = unpaired.remove(&sorted(others.into()));
            match reciprocal {
                Some(other) => junctions[other.index()].reciprocal = Some(id),
                None => drop(unpaired.insert(sorted([left, right]), id)),
            }
        }
        let gap = target.gap(index, Right);
        let ends = [left, right].map(|end| breakend(end, gap.length - added(gap)));
        let kind = JunctionKind::between(ends, &initial[ends[0].record], added(gap), 1);
        let kind = kind.unwrap_or(JunctionKind::Replacement);
        junctions.push(Junction { kind, gap, ends, reciprocal, inserted: String::new() });
    }
    junctions
}
