//! Looks for better places to open circles, and better strands for the targets, than the first guess.
//!
//! A circle that is opened at a breakpoint has one seam less, and the ends that this makes may share their steps
//! with other seams. Which cuts do so best is a covering problem. So the choices are searched, the most promising first,
//! and judged by the merge bound. Where no marker repeats, that is nearly always the distance.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::excerpt::{Excerpt, other_strand};
use crate::cold_sort::ColdSort;
use crate::sequence::{Sequences, Symbol};
use crate::solver::problem::Problem;
use crate::solver::{Options, bound};

/// The markers of all choices that are judged. It is fixed, so that the result does not depend on the machine.
const BUDGET: usize = 400_000;
/// The search ends once the neighbours of so many choices in a row were no better.
const PATIENCE: usize = 24;

/// For each string, the cut at which it is opened, and whether it is turned.
type Choice = Vec<(usize, bool)>;

/// A string without the markers that have the same two neighbours wherever they are.
struct Outline<'a, S> {
    whole: &'a Excerpt<S>,
    is_target: bool,
    markers: Vec<S>,
    /// For the cut before each marker, its place in the whole. Only a circle has any.
    cuts: Vec<usize>,
}

impl<S: Symbol> Outline<'_, S> {
    /// The markers on either side of a cut.
    fn beside(&self, cut: usize) -> [S; 2] {
        [self.markers[(cut + self.markers.len() - 1) % self.markers.len()], self.markers[cut]]
    }
}

pub(super) struct Search<'a, S> {
    /// In the order of their content.
    outlines: Vec<Outline<'a, S>>,
    options: &'a Options,
    /// The choices that were judged, the best first, each with its bound.
    judged: Vec<(u64, Choice)>,
}

impl<'a, S: Symbol> Search<'a, S> {
    /// It starts from strings that are opened and turned already.
    pub(super) fn run([initial, targets]: [&'a [Excerpt<S>]; 2], options: &'a Options) -> Self {
        let mut search = Self {
            outlines: outlines([initial, targets], options.both_strands),
            options,
            judged: Vec::new(),
        };
        let size: usize = search.outlines.iter().map(|it| it.markers.len()).sum();
        let start: Choice = search.outlines.iter().map(|it| (nearest_cut(it), false)).collect();
        let (mut seen, mut waiting) = (FxHashSet::from_iter([start.clone()]), BinaryHeap::new());
        let (mut next, mut best, mut idle, mut budget) =
            (vec![start], u64::MAX, 0, BUDGET / size.max(1));
        let is_shared = search.shared_cuts();
        while idle < PATIENCE && budget > 0 {
            for choice in next.drain(..).take(budget) {
                let Some(bound) = search.bound(&choice) else { continue };
                (idle, best, budget) =
                    (if bound < best { 0 } else { idle }, best.min(bound), budget - 1);
                // To move a cut to a breakpoint often gains nothing until another has followed it.
                let shared = choice
                    .iter()
                    .zip(&is_shared)
                    .filter(|(it, shared)| shared.get(it.0) == Some(&true))
                    .count();
                waiting.push(Reverse((bound, shared, search.judged.len())));
                search.judged.push((bound, choice));
            }
            let Some(Reverse((.., index))) = waiting.pop().filter(|_| best > 0) else { break };
            next = search.neighbours(&search.judged[index].1, budget);
            next.retain(|choice| seen.insert(choice.clone()));
            idle += 1;
        }
        search.judged.cold_sort_by_key(|it| it.0);
        search
    }

    /// The initial strings and the targets of each choice, the best first, with its bound.
    pub(super) fn results(&self) -> impl Iterator<Item = (u64, [Vec<Excerpt<S>>; 2])> {
        self.judged.iter().map(|(bound, choice)| {
            let mut sides = [Vec::new(), Vec::new()];
            for (outline, &(cut, is_turned)) in self.outlines.iter().zip(choice) {
                let mut string = outline.whole.clone();
                outline.cuts.get(cut).into_iter().for_each(|&place| string.rotate(place));
                sides[usize::from(outline.is_target)].push(if is_turned {
                    string.turned()
                } else {
                    string
                });
            }
            (*bound, sides)
        })
    }

    fn bound(&self, choice: &Choice) -> Option<u64> {
        let mut sides = [Sequences::<S>::new(), Sequences::new()];
        for (outline, &(cut, is_turned)) in self.outlines.iter().zip(choice) {
            let string = [&outline.markers[cut..], &outline.markers[..cut]].concat();
            sides[usize::from(outline.is_target)]
                .push("", &if is_turned { other_strand(&string) } else { string });
        }
        let problem = Problem::new(&sides[0], &sides[1], self.options).ok()?;
        let by_merges = || bound::by_merges(&problem.text::<i32>(), &problem.target_records());
        Some(if problem.targets.is_empty() { 0 } else { by_merges() })
    }

    /// For each cut of each circle, whether the other side has that adjacency.
    fn shared_cuts(&self) -> Vec<Vec<bool>> {
        let mut pairs = FxHashSet::default();
        for it in &self.outlines {
            for pair in
                (usize::from(it.cuts.is_empty())..it.markers.len()).map(|cut| it.beside(cut))
            {
                pairs.insert((it.is_target, pair.to_vec()));
                pairs
                    .extend(self.options.both_strands.then(|| (it.is_target, other_strand(&pair))));
            }
        }
        let of = |it: &Outline<'_, S>| {
            (0..it.cuts.len())
                .map(|cut| pairs.contains(&(!it.is_target, it.beside(cut).to_vec())))
                .collect()
        };
        self.outlines.iter().map(of).collect()
    }

    /// Up to about `most` that turn one target, or move one cut; or move a cut of each side to beside the same marker.
    fn neighbours(&self, choice: &Choice, most: usize) -> Vec<Choice> {
        let changed = |changes: &[(usize, (usize, bool))]| {
            let mut choice = choice.clone();
            changes.iter().for_each(|&(index, it)| choice[index] = it);
            choice
        };
        let all = || self.outlines.iter().enumerate();
        let turnable = all().filter(|it| it.1.is_target && self.options.either_strand);
        let turns =
            turnable.map(|(index, _)| changed(&[(index, (choice[index].0, !choice[index].1))]));
        let cuts = |is_target: bool| {
            let side = all().filter(move |it| it.1.is_target == is_target);
            side.flat_map(|(index, it)| {
                (0..it.cuts.len()).map(move |cut| (index, cut, it.beside(cut)))
            })
        };
        let singles = cuts(false)
            .chain(cuts(true))
            .map(|(index, cut, _)| changed(&[(index, (cut, choice[index].1))]));
        let pairs = cuts(false).flat_map(|(own, own_cut, [left, right])| {
            let is_beside = move |&(.., [a, b]): &(usize, usize, [S; 2])| {
                let is_turned = self.options.both_strands
                    && (b.complement() == Some(left) || a.complement() == Some(right));
                a == left || b == right || is_turned
            };
            let partners = cuts(true).filter(is_beside);
            partners.map(move |(other, cut, _)| {
                changed(&[(own, (own_cut, false)), (other, (cut, choice[other].1))])
            })
        });
        turns.chain(pairs).chain(singles).take(most).collect()
    }
}

/// The cut of an outline that stands for the one at which its string starts.
fn nearest_cut<S>(outline: &Outline<'_, S>) -> usize {
    outline.cuts.iter().position(|&place| place == 0).unwrap_or(0)
}

fn outlines<'a, S: Symbol>(
    sides: [&'a [Excerpt<S>]; 2],
    both_strands: bool,
) -> Vec<Outline<'a, S>> {
    // What follows each marker and what comes before it, if that is always the same.
    let mut neighbours = [FxHashMap::<S, Option<S>>::default(), FxHashMap::default()];
    for string in sides.into_iter().flatten() {
        let other = both_strands.then(|| other_strand(&string.symbols));
        for symbols in [&string.symbols].into_iter().chain(&other) {
            let around = |at: usize| {
                Some(symbols[at % symbols.len()])
                    .filter(|_| string.is_whole_circle() || at / symbols.len() == 1)
            };
            for (at, &marker) in (symbols.len()..).zip(symbols) {
                for (known, neighbour) in
                    neighbours.iter_mut().zip([around(at + 1), around(at - 1)])
                {
                    known
                        .entry(marker)
                        .and_modify(|it| *it = it.filter(|_| *it == neighbour))
                        .or_insert(neighbour);
                }
            }
        }
    }
    let outline = |whole: &'a Excerpt<S>, is_target: bool| {
        let (symbols, length) = (&whole.symbols, whole.symbols.len());
        let is_kept_before = |at: usize| {
            let (before, marker) = (symbols[(at + length - 1) % length], symbols[at % length]);
            neighbours[0][&before] == Some(marker) && neighbours[1][&marker] == Some(before)
        };
        let unsigned =
            |at: usize| symbols[at].complement().map_or(symbols[at], |it| it.min(symbols[at]));
        let mut places = Vec::from_iter(
            (0..length).filter(|&at| !is_kept_before(at) || !is_kept_before(at + 1)),
        );
        // A circle that is the same everywhere stays as it is.
        let is_free = whole.is_whole_circle() && !places.is_empty();
        places.extend(
            (0..length)
                .filter(|_| !is_free && whole.is_whole_circle())
                .min_by_key(|&at| unsigned(at)),
        );
        // Within a run, both strands must name the same cut.
        let cut = |index: usize| {
            let (before, at) = (places[(index + places.len() - 1) % places.len()], places[index]);
            if unsigned(before) < unsigned(at) { (before + 1) % length } else { at }
        };
        let cuts = (0..places.len()).filter(|_| is_free).map(cut).collect();
        Outline { whole, is_target, markers: places.iter().map(|&at| symbols[at]).collect(), cuts }
    };
    let all = sides.into_iter().zip([false, true]);
    let mut outlines = Vec::from_iter(
        all.flat_map(|(side, is_target)| side.iter().map(move |it| outline(it, is_target))),
    );
    outlines
        .cold_sort_by(|a, b| (a.is_target, &a.whole.symbols).cmp(&(b.is_target, &b.whole.symbols)));
    outlines
}
