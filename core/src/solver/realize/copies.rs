//! Makes each seam once, however often duplications have copied it.
//!
//! Growing the targets from left to right makes a seam again whenever its later copy has more around
//! it than the first. So this takes the targets apart instead, as a history run backwards. What is
//! left to make is a set of *fragments*, which starts as the targets. In each round:
//!
//! 1. A seam that occurs once, and is in no cycle, is cut: one step will make it.
//! 2. Fragments that agree around a seam become one, which holds both. That takes no step.
//! 3. If neither is possible, a cycle that keeps two copies from agreeing is undone by a swap.
//! 4. If that is not possible either, a seam is cut although it could have been shared.
//!
//! In the end only cycles are left, and those are scheduled as usual.

mod census;
mod fragments;
mod overlay;

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use self::census::Census;
use self::fragments::{FragmentId, Fragments, SeamKey};
use super::builder::Realization;
use crate::cold_sort::ColdSort;
use crate::script::Model;
use crate::solver::expand::initial_pieces;
use crate::solver::index::Index;
use crate::solver::piece::Piece;
use crate::solver::text::{Code, Text};
use crate::solver::trails::{Sides, Trails};

/// After these, every seam that still has copies is cut.
const ROUNDS: usize = 64;
/// The earlier copies of a seam that a later one is held against.
const RIVALS: usize = 4;

/// There is none if the targets have too many copies of copies.
pub(super) fn realize<C: Code>(
    text: &Text<C>,
    index: &Index<'_>,
    model: Model,
) -> Option<Realization> {
    let mut targets = initial_pieces(text, index)?;
    let shares_steps = model == Model::TwoOutput;
    if shares_steps {
        choose_trims(text, &mut targets);
    }
    let mut fragments = Fragments::new(text, targets);
    let mut census = Census::new(shares_steps);
    for round in 0.. {
        census.update(&mut fragments);
        let loose = census.loose();
        if loose.is_empty() && census.with_copies().is_empty() {
            break;
        }
        fragments.cut(&loose);
        census.update(&mut fragments);
        if round >= ROUNDS {
            let copied =
                |&id| copied_seams(&fragments, id, &census).into_iter().map(move |it| (id, it.0));
            fragments.cut(&census.with_copies().iter().flat_map(copied).collect::<Vec<_>>());
            continue;
        }
        let has_changed = overlay_all(&mut fragments, &census) || !loose.is_empty();
        if !has_changed && !swap_beside_copies(&mut fragments, &census) {
            cut_beside_copies(&mut fragments, &census);
        }
    }
    Some(fragments.realize(census.into_cycles()))
}

fn copied_seams<C: Code>(
    fragments: &Fragments<'_, C>,
    id: FragmentId,
    census: &Census,
) -> Vec<(usize, SeamKey)> {
    fragments.seams(id).filter(|&(_, seam)| census.is_copied(seam)).collect()
}

/// Gives each trim the string that puts it in a cycle.
fn choose_trims<C: Code>(text: &Text<C>, targets: &mut [Vec<Piece>]) {
    let mut numbers = FxHashMap::default();
    let mut seams: Vec<Sides> = Vec::new();
    for &[left, right] in targets.iter().flat_map(|pieces| pieces.array_windows()) {
        numbers.entry(SeamKey::new(left, right)).or_insert_with(|| {
            seams.push((left, right));
            seams.len() - 1
        });
    }
    Trails::new(text, &seams).close(text, &mut seams);
    for pieces in targets.iter_mut().filter(|pieces| pieces.len() > 1) {
        let last = pieces.len() - 1;
        let chosen = |at: usize| seams[numbers[&SeamKey::new(pieces[at], pieces[at + 1])]];
        let (start, end) = (chosen(0).0, chosen(last - 1).1);
        for (piece, chosen) in [(0, start), (last, end)] {
            if pieces[piece].length == 1 && text.is_mark(pieces[piece].source) {
                pieces[piece] = chosen;
            }
        }
    }
}

/// Lays fragments that agree around a seam over each other. Returns whether there were any.
fn overlay_all<C: Code>(fragments: &mut Fragments<'_, C>, census: &Census) -> bool {
    let mut earlier: FxHashMap<SeamKey, Vec<(FragmentId, usize)>> = FxHashMap::default();
    let mut pairs = Vec::new();
    for &id in census.with_copies() {
        let copied = copied_seams(fragments, id, census);
        for &(at, seam) in &copied {
            let rivals = earlier.get(&seam).into_iter().flatten().rev().take(RIVALS);
            let shared = |&rival| Some((fragments.overlap(rival, (id, at))?, rival, (id, at)));
            pairs.extend(rivals.filter_map(shared));
        }
        copied.into_iter().for_each(|(at, seam)| earlier.entry(seam).or_default().push((id, at)));
    }
    // A short overlap may be of two different copies, which no string of the history had in one.
    pairs.cold_sort_by_key(|&(overlap, ..)| Reverse(overlap));
    // A fragment whose best partner is taken waits for the next round.
    let mut waiting = FxHashSet::default();
    let mut has_changed = false;
    for (_, a, b) in pairs {
        let is_free = !waiting.contains(&a.0) && !waiting.contains(&b.0);
        has_changed |= is_free && fragments.overlay(a, b);
        waiting.extend([a.0, b.0]);
    }
    has_changed
}

/// The seams of a fragment that occur once and stand next to one that has copies, each with whether
/// that one lies to its left.
fn beside_copies<C: Code>(
    fragments: &Fragments<'_, C>,
    id: FragmentId,
    census: &Census,
) -> Vec<(usize, SeamKey, bool)> {
    let seams: Vec<_> = fragments.seams(id).collect();
    let beside = seams.array_windows().filter_map(|&[(left, a), (right, b)]| {
        match (census.is_copied(a), census.is_copied(b)) {
            (true, false) => Some((right, b, true)),
            (false, true) => Some((left, a, false)),
            _ => None,
        }
    });
    beside.collect()
}

/// Heals the side that faces the copy. Returns whether any could be.
fn swap_beside_copies<C: Code>(fragments: &mut Fragments<'_, C>, census: &Census) -> bool {
    let mut has_changed = false;
    for &id in census.with_copies() {
        for (at, seam, copy_is_left) in beside_copies(fragments, id, census) {
            let partner = census.partner(seam, copy_is_left);
            has_changed |= partner.is_some_and(|partner| fragments.swap((id, at), partner));
        }
    }
    has_changed
}

/// One cut among the fragments that share a seam, as that may be enough to set the others free.
fn cut_beside_copies<C: Code>(fragments: &mut Fragments<'_, C>, census: &Census) {
    let mut helped = FxHashSet::default();
    for prefers_cycle in [true, false] {
        for &id in census.with_copies() {
            let copied = copied_seams(fragments, id, census);
            let at = match prefers_cycle {
                true => beside_copies(fragments, id, census).first().map(|it| it.0),
                false => copied.first().map(|it| it.0),
            };
            if let Some(at) = at.filter(|_| !copied.iter().any(|it| helped.contains(&it.1))) {
                helped.extend(copied.iter().map(|it| it.1));
                fragments.cut(&[(id, at)]);
            }
        }
        if !helped.is_empty() {
            return;
        }
    }
}
