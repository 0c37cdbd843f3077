//! Opens circles where that costs least.
//!
//! A cut is known by its *context*: the few symbols on either side of it. Two circles that are both
//! opened at a cut that they share, the rarer the better, lose nothing. Any other circle is opened where the strings of the
//! other side end, or where none of them runs through.

mod contexts;

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use self::contexts::{Contexts, Ring};
use super::excerpt::{Excerpt, other_strand};
use crate::cold_sort::ColdSort;
use crate::sequence::{Symbol, least_rotation};

/// About this many cuts of a side's circles are looked at.
const SAMPLES: usize = 1 << 18;

pub(super) fn open<S: Symbol>(
    initial: &mut [Excerpt<S>],
    targets: &mut [Excerpt<S>],
    both_strands: bool,
) {
    if !initial.iter().chain(&*targets).any(|it| it.is_circle) {
        return;
    }
    // From here on, the first of equally good cuts is a choice by content.
    for circle in initial.iter_mut().chain(&mut *targets).filter(|it| it.is_circle) {
        standardize(circle, both_strands);
    }
    let mut sides = [initial, targets].map(by_content);
    let [initial, targets] = &mut sides;
    let contexts = Contexts::for_size_of(initial, both_strands);

    keep_equal(initial, targets);
    for contexts in contexts.and_narrower() {
        open_pairs(initial, targets, contexts);
    }
    open_against(initial, targets, contexts);
    open_against(targets, initial, contexts);
    for circle in sides.into_iter().flatten().filter(|it| it.from.is_reverse) {
        *circle = circle.turned();
    }
}

type Strings<'a, S> = [&'a mut Excerpt<S>];

fn by_content<S: Symbol>(side: &mut [Excerpt<S>]) -> Vec<&mut Excerpt<S>> {
    let mut sorted: Vec<_> = side.iter_mut().collect();
    sorted.cold_sort_by(|a, b| a.symbols.cmp(&b.symbols));
    sorted
}

/// Gives a circle the start, and if it may the strand, from which it sorts first.
fn standardize<S: Symbol>(circle: &mut Excerpt<S>, both_strands: bool) {
    let other = both_strands.then(|| circle.turned());
    circle.rotate(least_rotation(&circle.symbols));
    if let Some(mut other) = other {
        other.rotate(least_rotation(&other.symbols));
        if other.symbols < circle.symbols {
            *circle = other;
        }
    }
}

/// A circle that both sides have is the same string already, however much it repeats itself.
fn keep_equal<S: Symbol>(initial: &mut Strings<'_, S>, targets: &mut Strings<'_, S>) {
    let also_in = |own: &Strings<'_, S>, other: &Strings<'_, S>| -> Vec<bool> {
        let others: FxHashSet<_> =
            other.iter().filter(|it| it.is_circle).map(|it| &it.symbols).collect();
        own.iter().map(|it| others.contains(&it.symbols)).collect()
    };
    let are_equal = [also_in(initial, targets), also_in(targets, initial)].concat();
    let all = initial
        .iter_mut()
        .map(|it| &mut it.is_circle)
        .chain(targets.iter_mut().map(|it| &mut it.is_circle));
    all.zip(are_equal).for_each(|(is_circle, is_equal)| *is_circle &= !is_equal);
}

fn open_at<S: Symbol>(circle: &mut Excerpt<S>, cut: usize) {
    circle.rotate(cut);
    circle.is_circle = false;
}

/// The rings of the circles that are still closed, by their indices, and how many cuts to go on by.
fn rings<S: Symbol>(side: &Strings<'_, S>, contexts: Contexts) -> (Vec<(usize, Ring<S>)>, usize) {
    let circles = || side.iter().enumerate().filter(|(_, it)| it.is_circle);
    let size: usize = circles().map(|(_, it)| it.symbols.len()).sum();
    (
        circles().map(|(index, it)| (index, contexts.ring(&it.symbols))).collect(),
        size.div_ceil(SAMPLES),
    )
}

/// A sampled cut of an initial circle.
struct SampledCut {
    circle: usize,
    cut: usize,
    /// How often both sides have its context.
    seen: usize,
    /// The target circles that have it, each with the first cut at which it does.
    in_circles: Vec<(usize, usize)>,
}

/// Pairs each target circle with the initial one that it shares most contexts with. That is opened at
/// the cut which most of its partners share and fewest other places do, and they are opened with it.
fn open_pairs<S: Symbol>(
    initial: &mut Strings<'_, S>,
    targets: &mut Strings<'_, S>,
    contexts: Contexts,
) {
    let (rings, stride) = rings(initial, contexts);
    if rings.is_empty() || !targets.iter().any(|it| it.is_circle) {
        return;
    }
    let (mut numbers, mut samples) = (FxHashMap::default(), Vec::new());
    for (circle, ring) in &rings {
        for cut in ring.cuts().step_by(stride) {
            numbers.entry(ring.context(cut)).or_insert_with(|| {
                samples.push(SampledCut { circle: *circle, cut, seen: 0, in_circles: Vec::new() });
                samples.len() - 1
            });
        }
    }
    for string in initial.iter() {
        contexts.find(string, &numbers, |&number, _| samples[number].seen += 1);
    }
    let mut partner_of = vec![None; targets.len()];
    for (target, string) in targets.iter().enumerate() {
        let mut shared: FxHashMap<usize, usize> = FxHashMap::default();
        contexts.find(string, &numbers, |&number, cut| {
            let sample = &mut samples[number];
            sample.seen += 1;
            if string.is_circle && sample.in_circles.last().is_none_or(|last| last.0 != target) {
                sample.in_circles.push((target, cut));
                *shared.entry(sample.circle).or_default() += 1;
            }
        });
        partner_of[target] =
            shared.into_iter().max_by_key(|&(circle, count)| (count, Reverse(circle)));
    }

    for of_circle in samples.chunk_by(|a, b| a.circle == b.circle) {
        let circle = of_circle[0].circle;
        let partners = |sample: &SampledCut| -> Vec<(usize, usize)> {
            let is_partner = |target: usize| partner_of[target].is_some_and(|it| it.0 == circle);
            sample.in_circles.iter().copied().filter(|it| is_partner(it.0)).collect()
        };
        let best = of_circle.iter().min_by_key(|it| (Reverse(partners(it).len()), it.seen));
        if let Some(best) = best.filter(|best| !partners(best).is_empty()) {
            open_at(initial[circle], best.cut);
            partners(best).into_iter().for_each(|(target, cut)| open_at(targets[target], cut));
        }
    }
}

/// Opens each circle where most is gained: a step for each of its new ends that a string of the
/// `other` side has too, and one if none of those has the cut's context, which then needs no seam.
fn open_against<S: Symbol>(side: &mut Strings<'_, S>, other: &Strings<'_, S>, contexts: Contexts) {
    let (rings, stride) = rings(side, contexts);
    let (mut starts, mut ends) = (FxHashSet::default(), FxHashSet::default());
    for string in other.iter().filter(|it| !it.is_circle).map(|it| &it.symbols) {
        let Some(rest) = string.len().checked_sub(contexts.half) else { continue };
        let (first, last) = (&string[..contexts.half], &string[rest..]);
        starts.insert(first.to_vec());
        ends.insert(last.to_vec());
        if contexts.both_strands {
            starts.insert(other_strand(last));
            ends.insert(other_strand(first));
        }
    }

    let (mut candidates, mut wanted) = (Vec::new(), FxHashMap::default());
    for (circle, ring) in &rings {
        for cut in ring.cuts() {
            let (left, right) = ring.context(cut).split_at(contexts.half);
            let shared_ends =
                usize::from(ends.contains(left)) + usize::from(starts.contains(right));
            if shared_ends > 0 || cut % stride == 0 {
                let next = wanted.len();
                let context = *wanted.entry(ring.context(cut)).or_insert(next);
                candidates.push((*circle, cut, shared_ends, context));
            }
        }
    }
    let mut is_spanned = vec![false; wanted.len()];
    for string in other.iter().filter(|_| !rings.is_empty()) {
        contexts.find(string, &wanted, |&context, _| is_spanned[context] = true);
    }
    for of_circle in candidates.chunk_by(|a, b| a.0 == b.0) {
        let gain = |&&(.., shared_ends, context): &&(usize, usize, usize, usize)| {
            Reverse((shared_ends + usize::from(!is_spanned[context]), !is_spanned[context]))
        };
        if let Some(&(circle, cut, ..)) = of_circle.iter().min_by_key(gain) {
            open_at(side[circle], cut);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_rotation_is_that_of_trying_them_all() {
        for (length, bits) in
            (1..9).flat_map(|length| (0..1 << length).map(move |bits| (length, bits)))
        {
            let circle: Vec<u32> = (0..length).map(|place| bits >> place & 1).collect();
            let from = |start: usize| [&circle[start..], &circle[..start]].concat();
            assert_eq!(Some(from(least_rotation(&circle))), (0..length).map(from).min());
        }
    }
}
