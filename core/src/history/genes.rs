//! Maps the markers of a genome on those of a hub.

use rustc_hash::FxHashMap;

use super::cuts::Scale;
use super::mapping::{Mapping, Match, Piece};
use crate::sequence::{Gene, GeneMap};
use crate::synteny::{
    Event, EventKind, Filter, GenomeId, INITIAL, Record, RecordId, Region, SIDES, TARGET,
};

/// Markers lie where they lie, so no junction wanders.
pub(super) const SCALE: Scale = Scale { shortest: 1, resolution: 0 };
/// A gene order with fewer markers is taken to be of blocks, each of which counts.
const FEWEST_GENES: usize = 1000;
/// What two chromosomes share is strays if it is at most this part of either.
const STRAYS: usize = 10;
/// A record that has less than this part of the markers of a usual chromosome is an unplaced scaffold.
const UNPLACED: usize = 25;
/// Few genomes have so many chromosomes.
const FEWEST_CONTIGS: usize = 50;

/// The one that has the most markers of the others, among those in few pieces.
pub(super) fn choose_hub(maps: &[GeneMap]) -> usize {
    let mut counts = FxHashMap::<&str, usize>::default();
    maps.iter()
        .flat_map(GeneMap::genes)
        .for_each(|gene| *counts.entry(&gene.name).or_default() += 1);
    let shared = Vec::from_iter(
        maps.iter().map(|map| map.genes().map(|it| counts[&*it.name] - 1).sum::<usize>()),
    );
    let most = shared.iter().copied().max().unwrap_or(0);
    let rank = |&index: &usize| {
        (2 * shared[index] >= most, !is_draft(&maps[index]), maps[index].has_strands, shared[index])
    };
    (0..maps.len()).rev().max_by_key(rank).unwrap_or(0)
}

/// The markers of the record that the middle one lies in, when records are sorted by their markers.
fn usual(map: &GeneMap) -> usize {
    let (mut counts, mut rest) =
        (Vec::from_iter(map.records.iter().map(|it| it.genes.len())), map.genes().count() / 2);
    counts.sort_unstable();
    counts
        .into_iter()
        .find(|&count| rest.checked_sub(count).map(|left| rest = left).is_none())
        .unwrap_or(0)
}

fn are_genes(map: &GeneMap) -> bool {
    map.in_bases || map.genes().count() >= FEWEST_GENES
}

/// Each record that is no unplaced scaffold, with its markers.
fn placed(map: &GeneMap) -> impl Iterator<Item = (RecordId, &[Gene])> {
    let least = if are_genes(map) { usual(map) / UNPLACED } else { 0 };
    let records =
        map.records.iter().enumerate().filter(move |it| it.1.genes.len() > least || it.1.is_circle);
    records.map(|(index, it)| (RecordId::at(index), &it.genes[..]))
}

/// Contigs are told from chromosomes by their number, and by how widely their lengths differ.
fn is_draft(map: &GeneMap) -> bool {
    let mut counts = Vec::from_iter(placed(map).map(|it| it.1.len()));
    counts.sort_unstable();
    counts.len() >= FEWEST_CONTIGS && 10 * counts[counts.len() / 4] < counts[counts.len() - 1]
}

/// A marker that both have. Each pair has the hub first.
#[derive(Clone, Copy)]
struct Shared<'a> {
    records: [RecordId; 2],
    genes: [&'a Gene; 2],
    /// Among the shared markers that are left.
    ranks: [usize; 2],
}

impl Shared<'_> {
    fn is_turned(&self) -> bool {
        self.genes[INITIAL].is_reverse != self.genes[TARGET].is_reverse
    }

    fn region(&self, side: GenomeId) -> Region {
        Region::of(self.records[side], self.genes[side].range.clone())
    }
}

/// The rows of markers that both have alike. `all` are in the genome's order, and get their ranks.
fn runs<'s, 'a>(all: &'s mut [Shared<'a>], has_strands: bool) -> Vec<&'s [Shared<'a>]> {
    let mut order = Vec::from_iter(0..all.len());
    order.sort_unstable_by_key(|&it| all[it].region(INITIAL));
    order.into_iter().enumerate().for_each(|(rank, index)| all[index].ranks = [rank, index]);
    let goes_on = |a: &Shared<'_>, b: &Shared<'_>| {
        let is_backwards = b.ranks[INITIAL] < a.ranks[INITIAL];
        a.records == b.records
            && a.ranks[INITIAL].abs_diff(b.ranks[INITIAL]) == 1
            && (!has_strands || [a, b].iter().all(|it| it.is_turned() == is_backwards))
    };
    all.chunk_by(goes_on).collect()
}

/// Takes out the single markers that lie elsewhere than their neighbours do, and two genes that are all that two chromosomes share.
fn take_strays<'a>(
    all: &mut Vec<Shared<'a>>,
    has_strands: bool,
    are_genes: bool,
) -> Vec<Shared<'a>> {
    let (mut cells, mut sizes) =
        (FxHashMap::<_, usize>::default(), FxHashMap::<_, usize>::default());
    for marker in all.iter() {
        *cells.entry(marker.records).or_default() += 1;
        SIDES
            .into_iter()
            .for_each(|side| *sizes.entry((side, marker.records[side])).or_default() += 1);
    }
    let singles = Vec::from_iter(
        runs(all, has_strands).into_iter().filter(|it| it.len() == 1).map(|it| it[0]),
    );
    let mut along = [all.clone(), all.clone()];
    along[INITIAL].sort_unstable_by_key(|it| it.ranks[INITIAL]);
    let is_stray = |marker: &Shared<'_>| {
        let size =
            SIDES.map(|side| sizes[&(side, marker.records[side])]).into_iter().min().unwrap_or(0);
        let beside = |side: GenomeId| {
            [marker.ranks[side].checked_sub(1), Some(marker.ranks[side] + 1)]
                .map(|it| along[side].get(it?))
        };
        let are_next = |a: &Shared<'_>, b: &Shared<'_>, side: GenomeId| {
            a.records == b.records && a.ranks[side].abs_diff(b.ranks[side]) == 1
        };
        let parts_neighbours = |side: GenomeId| matches!(beside(side), [Some(a), Some(b)] if are_next(a, b, side.other()));
        STRAYS * cells[&marker.records] <= size
            || are_genes && size >= STRAYS && SIDES.into_iter().any(parts_neighbours)
    };
    let mut is_taken = vec![false; all.len()];
    singles.into_iter().filter(is_stray).for_each(|it| is_taken[it.ranks[TARGET]] = true);
    let is_in_a_pair = |it: &&Shared<'_>| {
        are_genes
            && cells[&it.records] == 2
            && SIDES.iter().all(|&side| sizes[&(side, it.records[side])] >= 2 * STRAYS)
    };
    all.iter().filter(is_in_a_pair).for_each(|it| is_taken[it.ranks[TARGET]] = true);
    all.extract_if(.., |it| is_taken[it.ranks[TARGET]]).collect()
}

/// With the share of the hub's markers that the genome has, and of the genome's that the hub has. `drafts` and `circles` overrule.
pub(super) fn map(
    name: &str,
    [hub, own]: [&GeneMap; 2],
    draft: Option<bool>,
    circles: Option<bool>,
) -> (Mapping, [f64; 2]) {
    let genes =
        |map| placed(map).flat_map(|(record, genes)| genes.iter().map(move |gene| (record, gene)));
    let known = FxHashMap::from_iter(genes(hub).map(|it| (&it.1.name, it)));
    let mut all = Vec::from_iter(genes(own).filter_map(|(record, gene)| {
        known.get(&gene.name).map(|&(from, source)| Shared {
            records: [from, record],
            genes: [source, gene],
            ranks: [0; 2],
        })
    }));
    let (has_strands, shares) = (
        hub.has_strands && own.has_strands,
        [hub, own].map(|it| all.len() as f64 / it.genes().count().max(1) as f64),
    );
    let mut strays = Vec::new();
    // One that goes may leave its neighbour alone.
    for _ in 0..2 {
        strays.extend(take_strays(&mut all, has_strands, are_genes(own)));
    }
    if !has_strands {
        // Nothing says which way a marker runs that is out of place and alone.
        let is_alone = |run: &&[Shared<'_>]| {
            run.len() == 1 && own.records[run[0].records[TARGET].index()].genes.len() > 1
        };
        all = runs(&mut all, false)
            .into_iter()
            .filter(|it| !is_alone(it))
            .flatten()
            .copied()
            .collect();
    }
    let piece = |run: &[Shared<'_>]| {
        let (first, last) = (run[0], run[run.len() - 1]);
        let is_reverse = if has_strands {
            first.is_turned()
        } else {
            last.ranks[INITIAL] < first.ranks[INITIAL]
        };
        let mut matches = Vec::from_iter(run.iter().map(|it| Match {
            hub: it.genes[INITIAL].range.clone(),
            own: it.genes[TARGET].range.clone(),
        }));
        matches.sort_unstable_by_key(|it| it.hub.start);
        let hub = Region::of(
            first.records[INITIAL],
            matches[0].hub.start..matches[matches.len() - 1].hub.end,
        );
        Piece {
            hub,
            own: Region::of(
                first.records[TARGET],
                first.region(TARGET).start..last.region(TARGET).end(),
            ),
            is_reverse,
            matches,
        }
    };
    let mut pieces = Vec::from_iter(runs(&mut all, has_strands).into_iter().map(piece));
    pieces.sort_unstable_by_key(|it| it.hub);
    let mark = |stray: &Shared<'_>| {
        let mut event = Event {
            filter: Filter::Stray,
            genes: vec![stray.genes[TARGET].name.to_string()],
            ..Event::new(EventKind::Transposition)
        };
        SIDES.into_iter().for_each(|side| event.site_mut(side).stretch = Some(stray.region(side)));
        event
    };
    let is_draft = draft.unwrap_or_else(|| is_draft(own));
    let records = own.records.iter().enumerate().filter(|it| it.1.length > 0).map(|(index, it)| {
        let is_circle = circles.map_or(it.is_circle, |all| all && (it.is_circle || !is_draft));
        Record::new(RecordId::at(index), it.name.clone(), it.length, is_circle, it.digest())
    });
    let (name, marks) = (name.into(), strays.iter().map(mark).collect());
    (
        Mapping { name, records: records.collect(), is_draft, pieces, marks, ..Mapping::default() },
        shares,
    )
}
