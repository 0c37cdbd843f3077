//! The steps of a complex event make the target, with no cut and join to spare.

use std::collections::{BTreeMap, BTreeSet};

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::histories::{genome, tangled};
use crate::synteny::EventKind::{Fission, Fusion, Inversion, Translocation, Transposition};
use crate::synteny::events::find;
use crate::synteny::samples::{FINISHED, Spelled, sized};
use crate::synteny::{Change, Region, dcj};

/// The markers of each initial record.
const EACH: i32 = 5;

/// Which ends are joined. Marker m is entered at -m, and left at m.
type Joins = BTreeMap<i32, i32>;

fn joins(genome: &Spelled) -> Joins {
    let pairs = genome.iter().flat_map(|record| record.0.array_windows());
    pairs.flat_map(|&[a, b]| [(a, -b), (-b, a)]).collect()
}

/// The old partners of the two ends are joined too.
fn rejoined(joins: &Joins, a: Option<i32>, b: Option<i32>) -> Joins {
    let mut joins = joins.clone();
    let old = [a, b].map(|end| joins.get(&end?).copied());
    [a, b].iter().chain(&old).flatten().for_each(|end| _ = joins.remove(end));
    for (a, b) in [a.zip(b), old[0].zip(old[1])].into_iter().flatten() {
        joins.extend([(a, b), (b, a)]);
    }
    joins
}

fn markers(region: Region) -> Vec<i32> {
    let first = EACH * region.record.index() as i32 + region.start as i32 + 1;
    (first..first + region.length as i32).collect()
}

/// The ends on both sides of a place.
fn beside(place: Region) -> impl Iterator<Item = i32> + Clone {
    let (start, before) = (place.start as i32, EACH * place.record.index() as i32);
    let ends = [(start > 0, before + start), (start < EACH, -(before + start + 1))];
    ends.into_iter().filter(|it| it.0).map(|it| it.1)
}

/// An earlier step may have parted the two sides of a place, so a step can be read in several ways.
fn outcomes(now: &Joins, step: &Change) -> Vec<Joins> {
    let row = Vec::from_iter(step.pieces.iter().flat_map(|piece| match piece.is_reverse {
        false => markers(piece.region),
        true => markers(piece.region).iter().rev().map(|it| -it).collect(),
    }));
    if row.array_windows().any(|&[a, b]| now.get(&a) != Some(&-b)) {
        return Vec::new();
    }
    let ends = row.first().zip(row.last()).map(|(&first, &last)| [-first, last]);
    match (ends, &step.places[..]) {
        (Some([first, last]), []) => match now.get(&first) {
            Some(&before) => vec![rejoined(now, Some(before), Some(last))],
            None => vec![rejoined(now, now.get(&last).copied(), Some(first))],
        },
        (Some([first, last]), &[place]) => {
            let closed = rejoined(now, Some(first), Some(last));
            let ways = beside(place).flat_map(|end| [(end, first), (end, last)]);
            ways.map(|(end, own)| rejoined(&closed, Some(end), Some(own))).collect()
        }
        (None, &[place]) => beside(place).map(|end| rejoined(now, Some(end), None)).collect(),
        (None, &[a, b]) => {
            let ways = beside(a).flat_map(|a| beside(b).map(move |b| (a, b)));
            ways.map(|(a, b)| rejoined(now, Some(a), Some(b))).collect()
        }
        _ => Vec::new(),
    }
}

#[test]
fn the_steps_of_a_complex_event_make_the_target() {
    let mut replayed = 0;
    for seed in 0..8000 {
        let (rng, initial) = (&mut ChaCha8Rng::seed_from_u64(seed), genome(3, EACH, false));
        let kinds = [Inversion, Transposition, Translocation, Fusion, Fission];
        let targets = tangled(rng, &initial, &kinds, 3 + seed as usize % 6);
        let orders = sized([&initial, &targets], FINISHED, |_| 1);
        let [only] = &find(&orders)[..] else { continue };
        if only.steps.is_empty() {
            continue;
        }
        let reached = only.steps.iter().fold(BTreeSet::from([joins(&initial)]), |all, step| {
            all.iter().flat_map(|now| outcomes(now, step)).collect()
        });
        assert!(reached.contains(&joins(&targets)), "{targets:?}: {:?}", only.steps);
        // Two stretches that move to one place are cut out together, and put back together.
        let mut steps = only.steps.clone();
        steps
            .dedup_by(|a, b| a.kind == Transposition && (a.kind, &a.places) == (b.kind, &b.places));
        let cuts: u64 = steps.iter().map(|it| 1 + u64::from(it.kind == Transposition)).sum();
        assert!(Some(cuts) <= dcj(&orders, |_, _| false), "{targets:?}: {:?}", only.steps);
        replayed += 1;
    }
    assert!(replayed > 100, "{replayed}");
}
