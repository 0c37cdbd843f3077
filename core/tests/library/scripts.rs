//! Seeded random scripts on signed markers, and brute force on tiny ones. Both give a number of
//! steps that no bound may exceed.

use std::collections::BTreeSet;
use std::fmt::Write;

use chiasma::Model;
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

pub type Strings = Vec<Vec<u32>>;

/// The seeds of a test. `CHIASMA_SEEDS=100` makes them a hundred times as many.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("CHIASMA_SEEDS").map_or(1, |factor| factor.parse().unwrap())
}

/// Up to `count` strings of up to `length` markers. Each is new, or at the rate `repeats` one of
/// those before it, with either sign.
pub fn genome(rng: &mut impl Rng, count: usize, length: usize, repeats: f64) -> Strings {
    let (mut strings, mut markers) = (vec![Vec::new(); rng.random_range(1..=count)], 0);
    for string in &mut strings {
        for _ in 0..rng.random_range(length.div_ceil(3)..=length) {
            if markers > 0 && rng.random_bool(repeats) {
                string.push(rng.random_range(2..2 * markers + 2));
            } else {
                markers += 1;
                string.push(2 * markers);
            }
        }
    }
    strings
}

/// What stands on the left of a cut. It stays there through all steps.
#[derive(Clone, Copy, PartialEq)]
enum Left {
    StartOf(usize),
    Marker(u32),
}

struct Made {
    id: String,
    start: usize,
    markers: Vec<u32>,
    /// The steps that it takes, one bit each.
    steps: u64,
    is_kept: bool,
}

impl Made {
    fn left(&self, cut: usize) -> Left {
        cut.checked_sub(1).map_or(Left::StartOf(self.start), |at| Left::Marker(self.markers[at]))
    }
}

pub struct History {
    /// The `A` and `S` lines, as [`crate::verify::script`] takes them.
    pub lines: String,
    pub targets: Strings,
    /// The string that spells each target.
    pub ids: Vec<String>,
    /// The steps that the targets depend on.
    pub steps: u64,
}

/// A few places of one string, which often take in its start or its end, and at times one of another.
fn huddle(rng: &mut impl Rng, home: &Made, other: &Made) -> Vec<Left> {
    let length = home.markers.len();
    let size = rng.random_range(2..=4).min(length + 1);
    let last = length + 1 - size;
    let first = [0, last, rng.random_range(0..=last), last.min(1)][rng.random_range(0..4)];
    let mut places: Vec<_> = (first..first + size).map(|cut| home.left(cut)).collect();
    if rng.random_bool(0.2) {
        places.push(other.left(rng.random_range(0..=other.markers.len())));
    }
    places
}

/// Makes up to 63 random steps. If they are `huddled`, most cut within one of two or three small groups of
/// places: closed words need cuts that meet again, which is rare by chance.
pub fn history(
    rng: &mut impl Rng,
    initial: &[Vec<u32>],
    steps: u64,
    model: Model,
    huddled: bool,
) -> History {
    let (mut lines, mut pool) = (String::new(), Vec::new());
    for (start, markers) in initial.iter().cloned().enumerate() {
        write!(lines, "A a{0} record {0};", start + 1).unwrap();
        pool.push(Made { id: format!("a{}", start + 1), start, markers, steps: 0, is_kept: false });
    }
    let mut homes: Vec<_> = pool.iter().collect();
    homes.shuffle(rng);
    let huddles: Vec<_> = (0..[2, 2, 3][rng.random_range(0..3)])
        .map(|n| huddle(rng, homes[n % homes.len()], homes[(n + 1) % homes.len()]))
        .collect();
    let longest = 2 * initial.iter().map(Vec::len).max().unwrap() + 6;
    let (stray, keep) = (rng.random_range(0.0..0.3), rng.random_range(0.0..0.4));

    for number in 1..=steps {
        let usual = huddles.choose(rng).unwrap();
        let [(x, i), (y, j)] = [0; 2].map(|_| {
            let places = if rng.random_bool(stray) { huddles.choose(rng).unwrap() } else { usual };
            let cuts =
                (0..pool.len()).flat_map(|n| (0..=pool[n].markers.len()).map(move |at| (n, at)));
            let cuts: Vec<_> =
                cuts.filter(|&(n, at)| !huddled || places.contains(&pool[n].left(at))).collect();
            // Outputs that nothing has used yet make scripts that waste few steps.
            let fresh: Vec<_> = cuts.iter().copied().filter(|&(n, _)| pool[n].is_kept).collect();
            *fresh.choose(rng).filter(|_| rng.random_bool(0.6)).or(cuts.choose(rng)).unwrap()
        });
        write!(lines, "S {number} {} {i} {} {j};", pool[x].id, pool[y].id).unwrap();
        let steps = pool[x].steps | pool[y].steps | 1 << number;
        let outputs =
            [('v', x, i, y, j), ('u', y, j, x, i)].map(|(kind, head, end, tail, from)| {
                let markers = [&pool[head].markers[..end], &pool[tail].markers[from..]].concat();
                Made {
                    id: format!("{kind}{number}"),
                    start: pool[head].start,
                    markers,
                    steps,
                    is_kept: true,
                }
            });
        for used in [x, y] {
            pool[used].is_kept &= rng.random_bool(keep);
        }
        let usable = outputs.into_iter().take(if model == Model::TwoOutput { 2 } else { 1 });
        pool.extend(usable.filter(|output| (1..=longest).contains(&output.markers.len())));
    }
    // Leaving outputs out leaves fewer needy groups, and so more room for closed words.
    let share = [0.6, 1.0][rng.random_range(0..2)];
    let last = pool.len() - 1;
    let kept =
        (0..).zip(pool).filter(|(n, made)| *n == last || made.is_kept && rng.random_bool(share));
    let kept: Vec<_> = kept.map(|(_, made)| made).collect();
    let steps = kept.iter().fold(0, |steps, made| steps | made.steps).count_ones().into();
    let (targets, ids) = kept.into_iter().map(|made| (made.markers, made.id)).unzip();
    History { lines, targets, ids, steps }
}

/// Whether any script of at most `steps` steps makes the targets.
pub fn suffice(
    steps: u64,
    initial: &[Vec<u32>],
    targets: &[Vec<u32>],
    model: Model,
    free_ends: bool,
) -> bool {
    let holds = |string: &[u32], target: &[u32]| {
        string == target || free_ends && chiasma_support::naive::occurs(target, string)
    };
    let missing: Strings = targets
        .iter()
        .filter(|it| !initial.iter().any(|string| holds(string, it)))
        .cloned()
        .collect();
    if missing.is_empty() || steps == 0 {
        return missing.is_empty();
    }
    let cuts = || initial.iter().flat_map(|x| (0..=x.len()).map(|at| x.split_at(at)));
    let mut tried = BTreeSet::new();
    cuts().flat_map(|x| cuts().map(move |y| (x, y))).any(|(x, y)| {
        // The last step must make the first missing target, and its outputs differ only in name.
        if steps == 1 && !free_ends && missing[0].split_at_checked(x.0.len()) != Some((x.0, y.1)) {
            return false;
        }
        let mut outputs = vec![[x.0, y.1].concat(), [y.0, x.1].concat()];
        outputs.truncate(if model == Model::TwoOutput { 2 } else { 1 });
        if steps == 1 {
            return missing.iter().all(|target| outputs.iter().any(|it| holds(it, target)));
        }
        outputs.retain(|output| !output.is_empty() && !initial.contains(output));
        outputs.sort();
        tried.insert(outputs.clone())
            && suffice(steps - 1, &[initial, &outputs].concat(), &missing, model, free_ends)
    })
}
