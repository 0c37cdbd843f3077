//! Chooses the strand on which each target is made.
//!
//! The two products of a translocation share a step only if they are taken on matching strands. So
//! this finds the seams of every target on both strands, follows them into cycles, and turns the
//! targets so that as many cycles as can be have all their seams. That keeps the merge bound low.
//!
//! Each cycle or trail asks for a *pattern*: some targets on the same strand, or on opposite ones. So
//! does a seam that two targets have. If not all can be met, a search of limited size meets those that
//! promise to save most.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::constraints::{Pattern, satisfy};
use super::excerpt::{Excerpt, other_strand};
use crate::sequence::{Sequences, Symbol};
use crate::solver::expand::initial_pieces;
use crate::solver::factorize::greedy;
use crate::solver::index::{Cover, DnaIndex, Index, Sortable, suits_seeds};
use crate::solver::problem::Problem;
use crate::solver::text::{Code, Text};
use crate::solver::trails::{Sides, Trails};
use crate::solver::{Notice, Options, SolveError, Workload};

/// The weight of what saves a step, and of what only may.
const STEP: usize = 4;
const CHANCE: usize = 1;

pub(super) struct Turns {
    /// Whether each target is turned.
    turned: Vec<bool>,
    /// The targets with the same number here must be turned back together, if at all.
    tied: Vec<u32>,
}

impl Turns {
    /// Equal targets, which stand next to each other, get one strand, so that they stay one string.
    pub(super) fn applied<S: Symbol>(&self, targets: &[Excerpt<S>]) -> Vec<Excerpt<S>> {
        let mut first = 0;
        let each = targets.iter().enumerate().map(|(index, target)| {
            first = if target.symbols == targets[first].symbols { first } else { index };
            if self.turned[first] { target.turned() } else { target.clone() }
        });
        each.collect()
    }

    /// An equally good choice that leaves most targets on the strand that they were given on.
    pub(super) fn sparing<S>(&self, targets: &[Excerpt<S>]) -> Self {
        let mut surplus = vec![0; targets.len()];
        for ((target, &turned), &tied) in targets.iter().zip(&self.turned).zip(&self.tied) {
            surplus[tied as usize] += if target.from.is_reverse == turned { -1 } else { 1 };
        }
        let each = self.turned.iter().zip(&self.tied);
        let turned = each.map(|(&turned, &tied)| turned != (surplus[tied as usize] > 0)).collect();
        Self { turned, tied: self.tied.clone() }
    }
}

/// Each choice but its mirror image, in which every target is turned and so nothing is gained.
pub(super) fn every_way<S: Symbol>(targets: &[Excerpt<S>]) -> Vec<Turns> {
    let count = targets.len();
    let repeats = |index: usize| targets[index].symbols == targets[index - 1].symbols;
    let fixed: usize = (1..count).filter(|&index| repeats(index)).map(|index| 1 << index).sum();
    let ways = (0..1 << count).filter(|bits| bits & (fixed | 1) == 0);
    let turned = ways.map(|bits: usize| (0..count).map(|index| bits >> index & 1 == 1).collect());
    turned.map(|turned| Turns { turned, tied: vec![0; count] }).collect()
}

pub(super) fn choose<S: Symbol>(
    initial: &[Excerpt<S>],
    targets: &[Excerpt<S>],
    options: &Options,
    watch: &dyn Fn(Notice),
) -> Result<Turns, SolveError> {
    let mut weights = BTreeMap::new();
    if targets.len() > 1 {
        let initial: Sequences<S> = initial.iter().map(|it| &it.symbols).collect();
        let both = targets.iter().flat_map(|it| [it.symbols.clone(), other_strand(&it.symbols)]);
        let both: Sequences<S> = both.collect();
        let problem = Problem::new(&initial, &both, options)?;
        weights = match (problem.targets.is_empty(), problem.codebook.fits_bytes()) {
            (true, _) => weights,
            (false, true) if suits_seeds(&problem) => by_seeds(problem, watch)?,
            (false, true) => by_suffixes::<S, u8>(problem, watch)?,
            (false, false) => by_suffixes::<S, i32>(problem, watch)?,
        };
    }
    let (turned, tied) = satisfy(targets.len(), weights);
    Ok(Turns { turned, tied })
}

type Weights = BTreeMap<Pattern, usize>;

fn by_suffixes<S: Symbol, C: Sortable>(
    problem: Problem<'_, S>,
    watch: &dyn Fn(Notice),
) -> Result<Weights, SolveError> {
    watch(Notice::Builds(Workload::Suffixes));
    let mut text = problem.text::<C>();
    let index = Index::by_suffixes(&mut text)?;
    Ok(patterns(&text, &index, &problem.target_records()))
}

fn by_seeds<S: Symbol>(
    problem: Problem<'_, S>,
    watch: &dyn Fn(Notice),
) -> Result<Weights, SolveError> {
    watch(Notice::Builds(Workload::Seeds));
    let text = problem.dna_text();
    let Some(cover) = Cover::new(&text) else {
        return by_suffixes::<S, u8>(problem, watch);
    };
    watch(Notice::Builds(cover.workload()));
    Ok(patterns(&text, &Index::Dna(Box::new(DnaIndex::new(cover))), &problem.target_records()))
}

/// The strands that would save steps. Of `records`, 1 and 2 are the strands of the first target.
fn patterns<C: Code>(text: &Text<C>, index: &Index<'_>, records: &[u64]) -> Weights {
    let plain = || text.targets().map(|it| greedy(index, text.wanted(it)).collect()).collect();
    let pieces = initial_pieces(text, index).unwrap_or_else(plain);
    let mut weights = Weights::new();
    let mut add = |mut pattern: Pattern, weight: usize| {
        pattern.sort_unstable();
        pattern.dedup();
        if pattern.len() > 1 && pattern.array_windows().all(|[a, b]| a.0 != b.0) {
            let first = pattern[0].1;
            pattern.iter_mut().for_each(|(_, side)| *side ^= first);
            *weights.entry(pattern).or_default() += weight;
        }
    };

    let mut numbers = FxHashMap::default();
    let (mut seams, mut strands) = (Vec::<Sides>::new(), Vec::new());
    for (pieces, &record) in pieces.iter().zip(records) {
        let strand = ((record as usize - 1) / 2, record % 2 == 0);
        for &[left, right] in pieces.array_windows() {
            let number = *numbers.entry((left.source_end(), right.source)).or_insert(seams.len());
            if number == seams.len() {
                seams.push((left, right));
                strands.push(strand);
            } else {
                // Two copies of a seam need one step, if they are on one strand.
                add(vec![strands[number], strand], STEP);
            }
        }
    }

    let Trails { cycles, fusions, fissions } = Trails::new(text, &seams);
    // A fusion and a fission save a step together, so it is the scarcer kind that counts.
    let mut kinds = [fusions, fissions];
    kinds.sort_by_key(Vec::len);
    let [scarce, plenty] = kinds;
    let plenty = if scarce.is_empty() { Vec::new() } else { plenty };
    for (trails, weight) in [(cycles, STEP), (scarce, STEP), (plenty, CHANCE)] {
        for trail in trails {
            add(trail.into_iter().map(|seam| strands[seam]).collect(), weight);
        }
    }
    weights
}
