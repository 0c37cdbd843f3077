//! The places where a target goes on from somewhere else, and which of them are reciprocal.

use std::collections::BTreeSet;
use std::ops::Range;

use super::frame::Frame;
use super::{MapRecord, Stretch};
use crate::named::named_enum;
use crate::report::names::{MarkerNames, SignedName};
use crate::script::{Script, Site};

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
    /// Along the opened record, so that the two sides of a circle's written end have the same.
    cut: u64,
}

impl Breakend {
    /// How far apart the two are, if they are the two sides of one break.
    fn across(self, other: Self) -> Option<u64> {
        let faces = self.record == other.record && self.keeps_left != other.keeps_left;
        faces.then(|| self.cut.abs_diff(other.cut))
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

    /// Takes the blocks and the added markers of one claim, turned but not yet split. So there is no
    /// junction at a free join, at an opening or at a circle's written end.
    pub(super) fn search(
        &mut self,
        target: usize,
        frame: &Frame<'_>,
        blocks: &[Vec<Stretch>],
        added: &[(u64, usize)],
    ) {
        for pair in blocks.array_windows::<2>() {
            let [a, b] = pair.each_ref().map(|pieces| Stretch::spanning(pieces));
            let before = |end: u64| added.partition_point(|marker| marker.0 < end);
            let added = &added[before(a.at.end)..before(b.at.start)];
            let replaced =
                (added.len() as u64 >= self.min_block).then_some(JunctionKind::Replacement);
            let source = &frame.sources[a.strand.record];
            let Some(kind) = kind(&a, &b, source, self.min_block).or(replaced) else { continue };

            let [(left, first), (right, second)] =
                [self.end(frame, &a, true), self.end(frame, &b, false)];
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
    }

    /// The first or the last symbol of a block.
    fn end(
        &self,
        frame: &Frame<'_>,
        block: &Stretch,
        is_last: bool,
    ) -> (Breakend, Option<SignedName>) {
        let (record, is_reverse) = (block.strand.record, block.strand.is_reverse);
        let (source, keeps_left) = (&frame.sources[record], is_last != is_reverse);
        let from = if is_last { block.from.end - 1 } else { block.from.start };
        let opened = if is_reverse { source.length - 1 - from } else { from };
        let position = (opened + source.opening.unwrap_or(0)) % source.length;
        let name =
            self.names.at(Site { record: source.number, position: position + 1, is_reverse });
        (Breakend { record, position, keeps_left, cut: opened + u64::from(keeps_left) }, name)
    }

    /// In the order of the targets.
    pub(super) fn finish(mut self) -> Vec<Junction> {
        self.found.sort_by_key(|junction| (junction.target, junction.at.start));
        pair(&mut self.found, self.min_block - 1);
        self.found
    }
}

/// `None` if `b` goes on from `a`, give or take less than `least`. `source` is that of `a`.
fn kind(a: &Stretch, b: &Stretch, source: &MapRecord, least: u64) -> Option<JunctionKind> {
    let (between, least) = (i128::from(b.at.start - a.at.end), i128::from(least));
    let mut jump = i128::from(b.from.start) - i128::from(a.from.end);
    if source.opening.is_some() {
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
        junction.ends.map(|end| (end.record, end.keeps_left, end.cut, index))
    };
    let mut free = BTreeSet::new();
    for index in 0..junctions.len() {
        if matches!(junctions[index].kind, JunctionKind::Insertion | JunctionKind::Replacement) {
            continue;
        }
        let [a, b] = junctions[index].ends;
        let bound = |cut: u64| (a.record, !a.keeps_left, cut, 0);
        let near = free.range(bound(a.cut.saturating_sub(within))..bound(a.cut + within + 1));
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
