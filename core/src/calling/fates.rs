//! What became of each record, and where a draft's contigs belong.

use rustc_hash::{FxHashMap, FxHashSet};

use super::pairing::Pairing;
use super::views::Views;
use crate::blocks::{Assembly, Cover};
use crate::synteny::{
    Detail, Event, EventKind, Fate, Filter, Genome, GenomeId, Named, Outcome, Piece, Placement,
    Record, RecordId, Region, TARGET, partners,
};

pub(super) fn of_side(
    side: GenomeId,
    genomes: &[Genome; 2],
    views: &Views<'_>,
    pairings: &[Pairing<'_>],
    named: &Named,
    aligned: &Cover,
) -> Vec<Fate> {
    let (partners, mut outcomes) = (partners(genomes, side), FxHashMap::default());
    for event in &named.events {
        let site = event.site(side);
        let outcome = match (event.detail, event.kind, site.stretch) {
            (Some(Detail::Record), EventKind::Duplication, _) if side == TARGET => Outcome::Copy,
            (Some(Detail::Record), _, Some(_)) if event.is_one_sided() && event.passes() => {
                [Outcome::Lost, Outcome::Gained][side]
            }
            (None | Some(Detail::Half | Detail::OneWay), ..)
                if event.passes() && !event.is_one_sided() =>
            {
                Outcome::Rearranged
            }
            _ => continue,
        };
        site.records().into_iter().for_each(|record| _ = outcomes.insert(record, outcome));
    }
    let alternates = pairings.iter().flat_map(|it| &it.alternates).filter(|_| side == TARGET);
    let alternates: FxHashMap<_, _> = alternates.copied().collect();
    let kept =
        FxHashSet::from_iter(pairings.iter().flat_map(|it| it.records[side].iter().copied()));
    let fate = |record: &Record| {
        let (id, haplotype) = (record.id, views.haplotype_of(record.id));
        let own = partners.get(&id).into_iter().flatten().take(Fate::MOST_PARTNERS).map(|it| it.0);
        let otherwise = if kept.contains(&id) { Outcome::Collinear } else { Outcome::Unplaced };
        let is_alternate = haplotype.is_none() || alternates.contains_key(&id);
        Fate {
            record: id,
            outcome: if is_alternate {
                Outcome::Alternate
            } else {
                outcomes.get(&id).copied().unwrap_or(otherwise)
            },
            haplotype: haplotype.filter(|_| views.ploidy() > 1).map(|it| it as u32 + 1),
            overlap: if record.is_circle || views.records.is_circle(id.number()) {
                record.length - views.length_of(id)
            } else {
                0
            },
            aligned: aligned.holds(Region::of(id, 0..record.length)),
            partners: own.chain(alternates.get(&id).map(|it| it.record)).collect(),
            places: Vec::new(),
        }
    };
    genomes[side].records().iter().map(fate).collect()
}

/// Of the known bases that are compared, the share that is like some stretch of the other genome.
pub(super) fn shared(
    side: GenomeId,
    genome: &Genome,
    whole: &Assembly<'_>,
    views: &Views<'_>,
    pairings: &[Pairing<'_>],
) -> f64 {
    let alike: Cover = pairings.iter().flat_map(|it| it.alike[side].regions()).collect();
    let compared = genome.fates().iter().filter(|it| it.outcome != Outcome::Alternate);
    let sums = compared.fold([0; 2], |[shared, all], it| {
        let record = whole.numbered(it.record);
        let known = record.known_in(0..views.length_of(it.record) as i64);
        [shared + alike.holds(record.whole()).min(known), all + known]
    });
    sums[0] as f64 / sums[1].max(1) as f64
}

/// A row for each overlap and alternate contig, so that nothing is dropped unsaid.
pub(super) fn left_out(
    side: GenomeId,
    genome: &Genome,
    views: &Views<'_>,
) -> impl Iterator<Item = Event> {
    genome.fates().iter().zip(genome.records()).filter_map(move |(fate, record)| {
        let compared = views.length_of(record.id);
        let (detail, start) = match fate.outcome {
            Outcome::Alternate => (Detail::Alternate, 0),
            _ if compared < record.length => (Detail::Overlap, compared),
            _ => return None,
        };
        let mut event = Event::new([EventKind::Deletion, EventKind::Insertion][side]);
        (event.filter, event.detail) = (Filter::Assembly, Some(detail));
        event.haplotypes.extend(fate.haplotype.filter(|_| side == TARGET));
        event.site_mut(side).stretch = Some(Region::of(record.id, start..record.length));
        Some(event)
    })
}

/// Says where each contig of a draft target belongs: where its longest block does. A scaffold is placed in
/// parts if it is misjoined at a gap, or another contig belongs in one.
pub(super) fn place_contigs(
    genomes: &mut [Genome; 2],
    target: &Assembly<'_>,
    breaks: &[(RecordId, u64)],
) {
    let [initial, contigs] = &*genomes;
    let source =
        |index: usize| initial.occurrences()[contigs.occurrences()[index].block.index()].region;
    let mut places = Vec::new();
    for (record, row) in contigs.rows() {
        let (dna, own) = (target.numbered(record.id), contigs.occurrences());
        let gap_after = |index: usize| {
            let (left, right) = (&own[index], &own[index + 1]);
            let blocks = [left, right].map(|it| it.block.index());
            let skips = source(index).record == source(index + 1).record
                && left.is_reverse == right.is_reverse
                && blocks[0].abs_diff(blocks[1]) > 1;
            let is_parted = skips || breaks.binary_search(&(record.id, right.region.start)).is_ok();
            is_parted
                .then(|| dna.longest_gap_in(left.region.end() as i64..right.region.start as i64))?
        };
        let (mut parts, mut first, mut start) = (Vec::new(), row.start, 0);
        for index in row.clone() {
            let end = record.length as i64;
            let Some(gap) = (if index + 1 == row.end { Some(end..end) } else { gap_after(index) })
            else {
                continue;
            };
            let longest = (first..=index).max_by_key(|&it| own[it].region.length).unwrap_or(first);
            let piece = Piece { region: source(longest), is_reverse: own[longest].is_reverse };
            parts.push(Placement { part: dna.region(start..gap.start), piece });
            (first, start) = (index + 1, gap.end);
        }
        places.push(parts);
    }
    genomes[TARGET].fates.iter_mut().zip(places).for_each(|(fate, places)| fate.places = places);
}
