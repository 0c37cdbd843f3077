//! The places where a target goes on from somewhere else, and which of them are reciprocal.

use std::collections::BTreeSet;
use std::ops::Range;

use super::{Map, Stretch};
use crate::named::named_enum;

/// Many targets may share a junction.
const MOST_RIVALS: usize = 64;

named_enum! {
    pub(in crate::report) enum JunctionKind {
        Translocation = "translocation",
        Inversion = "inversion",
        JumpForward = "jump-forward",
        JumpBack = "jump-back",
        Insertion = "insertion",
    }
}

/// The symbol of an initial record at which a block ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::report) struct Breakend {
    pub(in crate::report) record: usize,
    /// On the forward strand, from 0.
    pub(in crate::report) position: u64,
    /// Whether the block lies before it on that strand, so that the cut comes after.
    pub(in crate::report) keeps_left: bool,
}

impl Breakend {
    fn cut(self) -> u64 {
        self.position + u64::from(self.keeps_left)
    }

    /// How far apart the two are, if they are the two sides of one break.
    fn across(self, other: Self) -> Option<u64> {
        let faces = self.record == other.record && self.keeps_left != other.keeps_left;
        faces.then(|| self.cut().abs_diff(other.cut()))
    }
}

pub(in crate::report) struct Junction {
    pub(in crate::report) kind: JunctionKind,
    pub(in crate::report) target: usize,
    /// What lies between the two blocks.
    pub(in crate::report) at: Range<u64>,
    /// In the target's order.
    pub(in crate::report) ends: [Breakend; 2],
    /// The index of the junction that joins the other sides of the same two breaks.
    pub(in crate::report) reciprocal: Option<usize>,
}

pub(super) fn find(map: &Map) -> Vec<Junction> {
    let breakend = |block: &Stretch, keeps_left: bool| {
        let from = map.forward(block);
        let position = if keeps_left { from.end - 1 } else { from.start };
        Breakend { record: block.strand.record, position, keeps_left }
    };
    let mut junctions = Vec::new();
    for (target, blocks) in map.targets.iter().map(|target| &target.blocks).enumerate() {
        for [a, b] in blocks.array_windows() {
            junctions.extend(kind(a, b, map.min_block).map(|kind| Junction {
                kind,
                target,
                at: a.at.end..b.at.start,
                ends: [breakend(a, !a.strand.is_reverse), breakend(b, b.strand.is_reverse)],
                reciprocal: None,
            }));
        }
    }
    pair(&mut junctions, map.min_block - 1);
    junctions
}

/// `None` if `b` goes on from `a`, give or take less than `least`.
fn kind(a: &Stretch, b: &Stretch, least: u64) -> Option<JunctionKind> {
    let between = b.at.start - a.at.end;
    if a.strand.record != b.strand.record {
        Some(JunctionKind::Translocation)
    } else if a.strand != b.strand {
        Some(JunctionKind::Inversion)
    } else if b.from.start >= a.from.end + between + least {
        Some(JunctionKind::JumpForward)
    } else if b.from.start + least <= a.from.end {
        Some(JunctionKind::JumpBack)
    } else {
        (b.from.start + least <= a.from.end + between).then_some(JunctionKind::Insertion)
    }
}

/// Each junction takes the closest free one whose two breaks lie `within` this of its own.
fn pair(junctions: &mut [Junction], within: u64) {
    let keys = |index: usize, junction: &Junction| {
        junction.ends.map(|end| (end.record, end.keeps_left, end.cut(), index))
    };
    let mut free = BTreeSet::new();
    for index in 0..junctions.len() {
        if junctions[index].kind == JunctionKind::Insertion {
            continue;
        }
        let [a, b] = junctions[index].ends;
        let bound = |cut: u64| (a.record, !a.keeps_left, cut, 0);
        let near = free.range(bound(a.cut().saturating_sub(within))..bound(a.cut() + within + 1));
        let distances = near.take(MOST_RIVALS).filter_map(|&(.., other): &(_, _, _, usize)| {
            let [c, d] = junctions[other].ends;
            let farther = |(c, d): (Breakend, Breakend)| Some(a.across(c)?.max(b.across(d)?));
            Some(([(c, d), (d, c)].into_iter().filter_map(farther).min()?, other))
        });
        match distances.min().filter(|&(distance, _)| distance <= within) {
            Some((_, other)) => {
                for key in keys(other, &junctions[other]) {
                    free.remove(&key);
                }
                junctions[other].reciprocal = Some(index);
                junctions[index].reciprocal = Some(other);
            }
            None => free.extend(keys(index, &junctions[index])),
        }
    }
}
