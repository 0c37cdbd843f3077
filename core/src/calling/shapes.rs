//! Works out from the blocks which records are circles, and which side is a draft.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Given;
use super::evidence::Evidence;
use crate::blocks::segments::{SHORTEST_BLOCK, SHORTEST_INDEL};
use crate::synteny::Direction::{Left, Right};
use crate::synteny::{
    BlockEnd, Genome, GenomeId, INITIAL, Occurrence, Record, RecordId, SIDES, TARGET, loose_paths,
    partners,
};

/// Each array has an item for each side.
#[derive(Default)]
pub(super) struct Shapes {
    pub(super) circles: [FxHashSet<RecordId>; 2],
    pub(super) drafts: [bool; 2],
    /// Whether it is a draft of only a part of the genome.
    pub(super) is_partial: [bool; 2],
}

impl Shapes {
    /// `linear` has no circles, and only the records that are compared.
    pub(super) fn new(linear: &[Genome; 2], evidence: &Evidence<'_, '_>, given: Given) -> Self {
        let mut shapes = Self::default();
        match given.circles {
            Some(all) => {
                shapes.circles = SIDES.map(|side| {
                    linear[side].records().iter().filter(|_| all).map(|it| it.id).collect()
                })
            }
            None => shapes.find_circles(linear, evidence),
        }
        // That every record is a circle is said of chromosomes, and does not make contigs of them.
        let mut unforced = Self::default();
        if given.circles == Some(true) {
            unforced.find_circles(linear, evidence);
        }
        let genomes = if given.circles == Some(true) { &unforced } else { &shapes }.genomes(linear);
        for side in SIDES {
            let [own, other] = [side, side.other()].map(|it| evidence.sides[it].known());
            let is_partial = 3 * own < 2 * other
                && 3.0 * genomes[side.other()].covered() < 2.0
                && 2.0 * genomes[side].covered() > 1.0;
            let has_ends = genomes[side].telomeres().next().is_some();
            shapes.drafts[side] = given.drafts[side]
                .unwrap_or_else(|| has_ends && (is_partial || is_draft(&genomes, side, evidence)));
            shapes.is_partial[side] = shapes.drafts[side] && is_partial;
            if shapes.drafts[side] {
                shapes.circles[side].clear();
            }
        }
        shapes
    }

    pub(super) fn genomes(&self, linear: &[Genome; 2]) -> [Genome; 2] {
        SIDES.map(|side| {
            let shaped = |it: &Record| Record {
                is_circle: self.circles[side].contains(&it.id),
                ..it.clone()
            };
            let records = linear[side].records().iter().map(shaped).collect();
            Genome::new(records, linear[side].occurrences().to_vec(), self.drafts[side])
        })
    }

    fn find_circles(&mut self, linear: &[Genome; 2], evidence: &Evidence<'_, '_>) {
        let partners = SIDES.map(|side| main_partners(linear, side));
        for side in SIDES {
            let (own, other) = (&linear[side], linear[side.other()].adjacencies());
            let is_marked = |it: &&Record| evidence.is_marked(side, it.id);
            self.circles[side].extend(own.records().iter().filter(is_marked).map(|it| it.id));
            let (rotated, kept): (Vec<_>, Vec<_>) =
                own.telomeres().partition(|(_, ends)| other.contains(ends));
            // Among chromosomes that keep their ends, one that does not has had an end moved.
            let mut lengths = Vec::from_iter(
                kept.iter()
                    .filter(|it| !self.circles[side].contains(&it.0.id))
                    .map(|it| it.0.length),
            );
            lengths.sort_unstable();
            let is_among_linear = |record: &Record| {
                let alike = lengths
                    .iter()
                    .filter(|&&it| 4 * it >= record.length && it <= 4 * record.length);
                alike.take(2).count() == 2
                    && lengths.last().is_some_and(|&longest| 4 * record.length >= longest)
            };
            self.circles[side]
                .extend(rotated.iter().filter(|it| !is_among_linear(it.0)).map(|it| it.0.id));
            let is_whole = |record: &&Record| partners[side].get(&record.id).is_some_and(|it| it.1);
            let trimmed =
                own.records().iter().filter(|it| evidence.is_trimmed(side, it.id)).filter(is_whole);
            self.circles[side].extend(trimmed.map(|it| it.id));
            self.circles[side].extend(lacks_both_ends(linear, side, evidence));
        }
        for side in [TARGET, INITIAL, TARGET] {
            let is_of_circle = |(_, (partner, is_whole)): &(&RecordId, &(RecordId, bool))| {
                *is_whole && self.circles[side.other()].contains(partner)
            };
            let more = Vec::from_iter(partners[side].iter().filter(is_of_circle).map(|it| *it.0));
            self.circles[side].extend(more);
        }
    }
}

/// For each record of a side: the one of the other side that has the most of it, and whether it stands for
/// all of that one, and is not one of its contigs.
fn main_partners(genomes: &[Genome; 2], side: GenomeId) -> FxHashMap<RecordId, (RecordId, bool)> {
    let partners = partners(genomes, side);
    let mains =
        Vec::from_iter(partners.iter().filter_map(|(&own, all)| Some((own, *all.first()?))));
    let other = &genomes[side.other()];
    let size = |row: &[Occurrence]| row.iter().map(|it| it.region.length).sum::<u64>();
    let sizes = FxHashMap::from_iter(
        other.rows().map(|(record, row)| (record.id, size(&other.occurrences()[row]))),
    );
    let is_most = |(partner, bases): (RecordId, u64)| 10 * bases >= 9 * sizes[&partner];
    let mut claims = FxHashMap::<RecordId, [usize; 2]>::default();
    mains
        .iter()
        .for_each(|&(_, main)| claims.entry(main.0).or_default()[usize::from(is_most(main))] += 1);
    let is_whole = |own: RecordId, partner: RecordId| {
        let is_alone = matches!(claims[&partner], [0, _] | [1, 0]);
        is_alone && 3 * genomes[side][own].length >= 2 * other[partner].length
    };
    mains.into_iter().map(|(own, (partner, _))| (own, (partner, is_whole(own, partner)))).collect()
}

/// The only record of a side, if the only one of the other lacks both its ends. On a circle that is one
/// event, and on a line two.
fn lacks_both_ends(
    genomes: &[Genome; 2],
    side: GenomeId,
    evidence: &Evidence<'_, '_>,
) -> Option<RecordId> {
    let ends = |side: GenomeId| {
        let (genome, last) = (&genomes[side], genomes[side].occurrences().len().checked_sub(1)?);
        let [only] = genome.records() else { return None };
        Some((only, [genome.gap(0, Left), genome.gap(last, Right)]))
    };
    let ((own, beyond), (other, others)) = (ends(side)?, ends(side.other())?);
    let is_lacking =
        beyond.iter().all(|&it| it.length >= SHORTEST_BLOCK && !evidence.has_gap(side, it));
    let is_flush = others.iter().all(|it| it.length < SHORTEST_INDEL);
    (is_lacking && is_flush && 3 * other.length >= 2 * own.length).then_some(own.id)
}

fn is_draft(genomes: &[Genome; 2], side: GenomeId, evidence: &Evidence<'_, '_>) -> bool {
    let (own, other) = (&genomes[side], &genomes[side.other()]);
    let has_alternates = side == TARGET && !evidence.sifted.alternates.is_empty();
    if own.looks_like_a_draft(&other.adjacencies()).is_some()
        || has_alternates && !loose_paths(genomes, side).is_empty()
    {
        return true;
    }
    // A record that belongs in a gap of a scaffold, or beside one, is a contig that was left unplaced.
    // One that has a chromosome's end is none.
    let beside_gaps =
        (0..own.occurrences().len()).flat_map(|index| [(index, Left), (index, Right)]);
    let beside_gaps = beside_gaps.filter(|&(index, to)| {
        own.neighbour(index, to).is_some() && evidence.has_gap(side, own.gap(index, to))
    });
    let beside_gaps =
        FxHashSet::from_iter(beside_gaps.map(|(index, to)| own.occurrences()[index].end(to)));
    let goes_on = FxHashMap::from_iter(other.adjacencies().into_iter().map(|[a, b]| (a, b)));
    let is_unplaced = |(_, ends): (_, [BlockEnd; 2])| match ends.map(|end| goes_on.get(&end)) {
        [Some(before), Some(after)] => beside_gaps.contains(before) || beside_gaps.contains(after),
        _ => false,
    };
    if own.telomeres().any(is_unplaced) {
        return true;
    }
    // A fission seldom falls just where another event has broken, and the ends of contigs often do.
    let paths = loose_paths(genomes, side);
    let has_more_ends = own.telomeres().count() > other.telomeres().count();
    has_more_ends && !paths.is_empty() && paths.iter().all(|&ends| ends > 2)
}
