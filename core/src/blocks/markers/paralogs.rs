//! Which of a marker's copies in the initial genome each of its copies in the target comes from.
//!
//! The fewest breakpoints are NP-hard to find, so this is greedy: long *runs* of markers that both sides
//! have in the same order go first. Each initial copy is used once before any is used again, since a
//! second use is a duplication.
//!
//! 1. Runs grow from the *anchors*: the markers that the initial genome has once.
//! 2. What is left is matched by k-mers, for k = …, 4, 2, 1. Of equally long runs, that is taken which
//!    lies nearest to where the target's neighbours come from.
//!
//! ```text
//! initial   p a b p c       the run from c takes the second p
//! target    a b -p p c      so -p is the first, which has moved
//! ```

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::standard::StandardOrder;

/// Of the places that have a k-mer, this many are tried on each side of the likeliest.
const MOST_TRIED: usize = 4;

/// A position of the target, and one of the initial genome that has the same marker.
#[derive(Clone, Copy)]
struct Pair {
    target: usize,
    initial: usize,
}

/// Which initial copies a run may take.
#[derive(Clone, Copy, PartialEq)]
enum Copies {
    Unused,
    Any,
}

/// For each position of the target, one of the initial genome. Both have just the same markers.
pub(super) fn assign(
    initial: &StandardOrder,
    target: &StandardOrder,
    markers: usize,
) -> impl Iterator<Item = usize> + use<> {
    let (sources, is_used) = (vec![None; target.symbols.len()], vec![false; initial.symbols.len()]);
    let mut matching = Matching { initial, target, sources, is_used };
    matching.grow_from_anchors(markers);
    matching.match_kmers(Copies::Unused);
    matching.match_kmers(Copies::Any);
    matching.sources.into_iter().map(|it| it.expect("a run of one marker always fits") as usize)
}

struct Matching<'a> {
    initial: &'a StandardOrder,
    target: &'a StandardOrder,
    sources: Vec<Option<u32>>,
    is_used: Vec<bool>,
}

impl Matching<'_> {
    fn is_open(&self, target: usize) -> bool {
        self.sources[target].is_none()
    }

    fn is_free(&self, initial: usize, copies: Copies) -> bool {
        copies == Copies::Any || !self.is_used[initial]
    }

    /// The longest run through a pair, in the order of the target. It is empty if the pair is not to
    /// be had.
    fn run(&self, seed: Pair, copies: Copies) -> Vec<Pair> {
        let flip = self.target.symbols[seed.target] ^ self.initial.symbols[seed.initial];
        let fits = |pair: &Pair| {
            flip <= 1
                && self.target.symbols[pair.target] ^ self.initial.symbols[pair.initial] == flip
                && self.is_open(pair.target)
                && self.is_free(pair.initial, copies)
        };
        let onward = |is_forward: bool| {
            let next = move |pair: &Pair| {
                let target = self.target.step(pair.target, is_forward)?;
                Some(Pair {
                    target,
                    initial: self.initial.step(pair.initial, is_forward == (flip == 0))?,
                })
            };
            std::iter::successors(Some(seed), next).take_while(fits)
        };
        // A run goes round no circle twice, but for an initial one that is copied.
        let mut most = self.target.record(seed.target).range.len();
        if copies == Copies::Unused {
            most = most.min(self.initial.record(seed.initial).range.len());
        }
        let mut run: Vec<_> = onward(false).take(most).collect();
        run.reverse();
        run.extend(onward(true).skip(1).take(most - run.len()));
        run
    }

    fn take(&mut self, run: &[Pair]) {
        for &Pair { target, initial } in run {
            (self.sources[target], self.is_used[initial]) = (Some(initial as u32), true);
        }
    }

    fn grow_from_anchors(&mut self, markers: usize) {
        let (mut counts, mut places) = (vec![0_u8; markers], vec![0; markers]);
        for (position, &symbol) in self.initial.symbols.iter().enumerate() {
            let marker = symbol as usize / 2;
            (counts[marker], places[marker]) = (counts[marker].saturating_add(1), position);
        }
        let target = self.target;
        let anchor = |at: usize| {
            let marker = target.symbols[at] as usize / 2;
            (counts[marker] == 1).then(|| Pair { target: at, initial: places[marker] })
        };

        // Each anchor lies in one run. Two runs may both want the paralogs between them.
        let mut lengths = vec![0; target.symbols.len()];
        let mut anchors: Vec<_> = (0..target.symbols.len()).filter_map(anchor).collect();
        for &seed in &anchors {
            if lengths[seed.target] == 0 {
                let run = self.run(seed, Copies::Any);
                run.iter().for_each(|pair| lengths[pair.target] = run.len());
            }
        }
        anchors.sort_by_key(|seed| Reverse(lengths[seed.target]));
        // An anchor that is left over is a new copy, and so are the paralogs that came with it.
        for copies in [Copies::Unused, Copies::Any] {
            anchors.iter().for_each(|&seed| self.take(&self.run(seed, copies)));
        }
    }

    fn match_kmers(&mut self, copies: Copies) {
        let open = stretches(self.target, |at| self.is_open(at));
        let Some(longest) = open.iter().map(Range::len).max() else { return };
        let reversed = self.target.symbols.iter().rev().map(|symbol| symbol ^ 1);
        let hashes = Hashes {
            initial: PrefixHashes::new(self.initial.symbols.iter().copied()),
            target: PrefixHashes::new(self.target.symbols.iter().copied()),
            reversed: PrefixHashes::new(reversed),
        };
        (0..=longest.ilog2())
            .rev()
            .for_each(|power| self.match_length(1 << power, copies, &hashes));
    }

    /// Takes runs of at least `k` markers, until there is none.
    fn match_length(&mut self, k: usize, copies: Copies, hashes: &Hashes) {
        let starts = |stretches: Vec<Range<usize>>| {
            stretches.into_iter().flat_map(move |it| it.start..(it.end + 1).saturating_sub(k))
        };
        let open: Vec<_> = starts(stretches(self.target, |at| self.is_open(at))).collect();
        let wanted: FxHashSet<_> = open.iter().flat_map(|&at| hashes.of_target(at, k)).collect();
        let free = starts(stretches(self.initial, |at| self.is_free(at, copies)));
        let kmers = free.map(|at| (hashes.initial.of(at, k), at));
        let mut kmers: BTreeSet<_> = kmers.filter(|(hash, _)| wanted.contains(hash)).collect();

        let likeliest = self.likeliest_sources();
        for at in open {
            // Every run so far has k markers or more, so none fits between these two.
            if !self.is_open(at) || !self.is_open(at + k - 1) {
                continue;
            }
            let before = self.target.step(at, false).and_then(|before| self.sources[before]);
            let near = before.map_or(likeliest[at], |source| source as usize);
            let mut runs = Vec::new();
            // On the other strand, the k-mer's first marker is the last of the initial one.
            for (hash, shift) in hashes.of_target(at, k).into_iter().zip([0, k - 1]) {
                for start in self.nearest(&mut kmers, (hash, near), k, copies) {
                    let run = self.run(Pair { target: at, initial: start + shift }, copies);
                    runs.extend((run.len() >= k).then_some((start.abs_diff(near), run)));
                }
            }
            let best = runs.into_iter().min_by_key(|(away, run)| (Reverse(run.len()), *away));
            best.into_iter().for_each(|(_, run)| self.take(&run));
        }
    }

    /// The starts of the free k-mers that have this hash, around a position. Those that have been used
    /// are dropped from the set as they are met.
    fn nearest(
        &self,
        kmers: &mut BTreeSet<(u64, usize)>,
        (hash, near): (u64, usize),
        k: usize,
        copies: Copies,
    ) -> Vec<usize> {
        let mut used = Vec::new();
        let mut is_free = |&at: &usize| {
            let is_free = self.is_free(at, copies) && self.is_free(at + k - 1, copies);
            used.extend((!is_free).then_some((hash, at)));
            is_free
        };
        let after = kmers.range((hash, near)..=(hash, usize::MAX)).map(|&(_, at)| at);
        let mut found: Vec<_> = after.filter(&mut is_free).take(MOST_TRIED).collect();
        let before = kmers.range((hash, 0)..(hash, near)).rev().map(|&(_, at)| at);
        found.extend(before.filter(&mut is_free).take(MOST_TRIED));
        used.iter().for_each(|kmer| _ = kmers.remove(kmer));
        found
    }

    /// For each position of the target, the source of the last one before it that has any, or else of
    /// the first in its record. A record with none is likeliest to be where the same order has it.
    fn likeliest_sources(&self) -> Vec<usize> {
        let mut likeliest = Vec::with_capacity(self.sources.len());
        for range in self.target.records.iter().map(|record| record.range.clone()) {
            let mut last = self.sources[range.clone()].iter().find_map(|&source| source);
            likeliest.extend(range.map(|at| {
                last = self.sources[at].or(last);
                last.map_or(at, |source| source as usize)
            }));
        }
        likeliest
    }
}

/// The longest ranges within a record whose positions all pass a test.
fn stretches(order: &StandardOrder, passes: impl Fn(usize) -> bool) -> Vec<Range<usize>> {
    let mut found: Vec<Range<usize>> = Vec::new();
    for record in &order.records {
        for at in record.range.clone().filter(|&at| passes(at)) {
            match found.last_mut().filter(|last| last.end == at && at > record.range.start) {
                Some(last) => last.end += 1,
                None => found.push(at..at + 1),
            }
        }
    }
    found
}

struct Hashes {
    initial: PrefixHashes,
    target: PrefixHashes,
    /// Of the target's other strand.
    reversed: PrefixHashes,
}

impl Hashes {
    /// Of a k-mer as the target has it, and on the other strand.
    fn of_target(&self, start: usize, k: usize) -> [u64; 2] {
        let length = self.target.0.len() - 1;
        [self.target.of(start, k), self.reversed.of(length - start - k, k)]
    }
}

/// A polynomial hash of each prefix. Runs compare the markers themselves, and single markers never
/// collide, so a collision can only cost a longer run.
struct PrefixHashes(Vec<u64>);

impl PrefixHashes {
    const BASE: u64 = 0x9e37_79b9_7f4a_7c15;

    fn new(symbols: impl Iterator<Item = u32>) -> Self {
        let hashes = symbols.scan(0_u64, |hash, symbol| {
            *hash = hash.wrapping_add(symbol.into()).wrapping_mul(Self::BASE);
            Some(*hash)
        });
        Self(std::iter::once(0).chain(hashes).collect())
    }

    fn of(&self, start: usize, k: usize) -> u64 {
        self.0[start + k]
            .wrapping_sub(self.0[start].wrapping_mul(Self::BASE.wrapping_pow(k as u32)))
    }
}
