//! The places where a target goes on from somewhere else, and which of them are reciprocal.

use std::collections::BTreeSet;
use std::ops::Range;

use super::frame::Frame;
use super::{MapRecord, MapStretch};
use crate::named_enum;
use crate::report::names::{MarkerNames, SignedName};
use crate::script::{Locus, Script};

/// Many targets may share a junction.
const MOST_RIVALS: usize = 64;
/// Of the added markers in one junction.
const MOST_NAMED: usize = 10;

named_enum! {
    pub(in crate::report) enum JunctionKind {
        Translocation = "translocation",
        Inversion = "inversion",
        JumpForward = "jump-forward",
        JumpBack = "jump-back",
        Insertion = "insertion",
        Replacement = "replacement",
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
    /// The length of its record, if that is a circle.
    circle: Option<u64>,
}

impl Breakend {
    pub(super) fn new(
        sources: &[MapRecord],
        record: usize,
        position: u64,
        keeps_left: bool,
    ) -> Self {
        let circle = sources[record].is_circle.then_some(sources[record].length);
        Self { record, position, keeps_left, circle }
    }

    /// On a circle it is counted from one lap earlier, which leaves room for a lap on either side.
    fn cut(self) -> u64 {
        self.position + u64::from(self.keeps_left) + self.circle.unwrap_or(0)
    }

    /// Its cut, and on a circle the same place a lap before and after.
    fn laps(self) -> impl Iterator<Item = u64> {
        let others = self.circle.map(|length| [self.cut() - length, self.cut() + length]);
        others.into_iter().flatten().chain([self.cut()])
    }

    /// How far apart the two are, if they are the two sides of one break.
    fn across(self, other: Self) -> Option<u64> {
        let faces = self.record == other.record && self.keeps_left != other.keeps_left;
        self.laps().map(|cut| cut.abs_diff(other.cut())).min().filter(|_| faces)
    }
}

pub(in crate::report) struct Junction {
    pub(in crate::report) kind: JunctionKind,
    pub(in crate::report) target: usize,
    /// What lies between the two blocks. Over a circle's written end, it starts after it ends.
    pub(in crate::report) at: Range<u64>,
    /// The length of that.
    pub(in crate::report) between: u64,
    /// In the target's order.
    pub(in crate::report) ends: [Breakend; 2],
    /// The markers at the two ends as the target has them, if the script names them.
    pub(in crate::report) markers: [Option<SignedName>; 2],
    /// The first of the added markers between the blocks, and whether there are more.
    pub(in crate::report) added: (Vec<SignedName>, bool),
    /// The index of the junction that joins the other sides of the same two breaks.
    pub(in crate::report) reciprocal: Option<usize>,
}

impl Junction {
    /// What every report calls the junction with this index.
    pub(in crate::report) fn label(index: usize) -> String {
        format!("J{}", index + 1)
    }
}

pub(super) struct JunctionFinder<'a> {
    script: &'a Script,
    names: &'a MarkerNames<'a>,
    min_block: u64,
    found: Vec<Junction>,
}

impl<'a> JunctionFinder<'a> {
    pub(super) fn new(script: &'a Script, names: &'a MarkerNames<'a>, min_block: u64) -> Self {
        Self { script, names, min_block, found: Vec::new() }
    }

    /// Takes the blocks and the added markers of one claim, turned but not yet split. So a free join
    /// or the written end of a circle makes no junction.
    pub(super) fn search(
        &mut self,
        target: usize,
        frame: &Frame<'_>,
        blocks: &[Vec<MapStretch>],
        added: &[(u64, usize)],
    ) {
        let blocks: Vec<_> = blocks.iter().map(|pieces| MapStretch::spanning(pieces)).collect();
        let before = |end: u64| added.partition_point(|marker| marker.0 < end);
        for [a, b] in blocks.array_windows() {
            self.add(target, frame, [a, b], &added[before(a.at.end)..before(b.at.start)]);
        }
        // A circle may have been opened at a rearrangement, which then has no seam. To close it
        // between two ends of linear records is none: that is free, and may be a free join.
        if let (true, Some(last), Some(first)) = (frame.is_circle, blocks.last(), blocks.first()) {
            let source = |block: &MapStretch| &frame.sources[block.strand.record];
            let beyond = (source(last).length - last.from.end).max(first.from.start);
            if beyond >= self.min_block || source(last).is_circle || source(first).is_circle {
                let at = first.at.start + frame.length..first.at.end + frame.length;
                let added = [&added[before(last.at.end)..], &added[..before(first.at.start)]];
                self.add(
                    target,
                    frame,
                    [last, &MapStretch { at, ..first.clone() }],
                    &added.concat(),
                );
            }
        }
    }

    /// Adds the junction between two neighbouring blocks, if there is one. `added` lie between them.
    fn add(
        &mut self,
        target: usize,
        frame: &Frame<'_>,
        [a, b]: [&MapStretch; 2],
        added: &[(u64, usize)],
    ) {
        let replaced = (added.len() as u64 >= self.min_block).then_some(JunctionKind::Replacement);
        let source = &frame.sources[a.strand.record];
        let Some(kind) = kind(a, b, source, self.min_block).or(replaced) else { return };

        let [(left, first), (right, second)] =
            [self.end(frame, a, true), self.end(frame, b, false)];
        let named = added.iter().take(MOST_NAMED).filter_map(|&(_, string)| {
            SignedName::added(&self.script.initial[string], frame.part.reverse)
        });
        self.found.push(Junction {
            kind,
            target,
            at: frame.gap(a.at.end..b.at.start),
            between: b.at.start - a.at.end,
            ends: [left, right],
            markers: [first, second],
            added: (named.collect(), added.len() > MOST_NAMED),
            reciprocal: None,
        });
    }

    /// The first or the last symbol of a block.
    fn end(
        &self,
        frame: &Frame<'_>,
        block: &MapStretch,
        is_last: bool,
    ) -> (Breakend, Option<SignedName>) {
        let (record, is_reverse) = (block.strand.record, block.strand.is_reverse);
        let (source, keeps_left) = (&frame.sources[record], is_last != is_reverse);
        let from = if is_last { block.from.end - 1 } else { block.from.start };
        let opened = if is_reverse { source.length - 1 - from } else { from };
        let position = (opened + source.opening.unwrap_or(0)) % source.length;
        let name =
            self.names.at(Locus { record: source.number, position: position + 1, is_reverse });
        (Breakend::new(frame.sources, record, position, keeps_left), name)
    }

    /// In the order of the targets.
    pub(super) fn finish(mut self) -> Vec<Junction> {
        self.found.sort_by_key(|junction| (junction.target, junction.at.start));
        pair(&mut self.found, self.min_block - 1);
        self.found
    }
}

/// `None` if `b` goes on from `a`, give or take less than `least`. `source` is that of `a`.
fn kind(a: &MapStretch, b: &MapStretch, source: &MapRecord, least: u64) -> Option<JunctionKind> {
    let (between, least) = (i128::from(b.at.start - a.at.end), i128::from(least));
    let mut jump = i128::from(b.from.start) - i128::from(a.from.end);
    if source.is_circle {
        // The shorter way round, which does not depend on where the circle was opened.
        let length = i128::from(source.length);
        let lowest = between.min(length - 1) / 2 - length / 2;
        jump = lowest + (jump - lowest).rem_euclid(length);
    }
    if a.strand.record != b.strand.record {
        Some(JunctionKind::Translocation)
    } else if a.strand != b.strand {
        Some(JunctionKind::Inversion)
    } else if jump >= between + least {
        Some(JunctionKind::JumpForward)
    } else if jump <= -least {
        Some(JunctionKind::JumpBack)
    } else {
        (jump <= between - least).then_some(JunctionKind::Insertion)
    }
}

/// Each junction takes the closest free one whose two breaks lie `within` this of its own.
fn pair(junctions: &mut [Junction], within: u64) {
    let keys = |index: usize, junction: &Junction| {
        junction.ends.map(|end| (end.record, end.keeps_left, end.cut(), index))
    };
    let mut free = BTreeSet::new();
    for index in 0..junctions.len() {
        if matches!(junctions[index].kind, JunctionKind::Insertion | JunctionKind::Replacement) {
            continue;
        }
        let [a, b] = junctions[index].ends;
        let bound = |cut: u64| (a.record, !a.keeps_left, cut, 0);
        let near = a
            .laps()
            .flat_map(|cut| free.range(bound(cut.saturating_sub(within))..bound(cut + within + 1)));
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
