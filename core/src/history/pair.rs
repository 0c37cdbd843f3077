//! The comparison of two genomes of markers: a history of one branch, from the reference to the sample.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::gathering::{Collection, Gathered, gather};
use super::placing::Placer;
use super::{catalogue, cuts, linkage, member};
use crate::calling::Given;
use crate::script::{BlockTable, TableBlock};
use crate::sequence::GeneMap;
use crate::synteny::Direction::Right;
use crate::synteny::{
    Basis, Comparison, Event, Fate, Genome, GenomeId, INITIAL, Junction, JunctionId, Named,
    Occurrence, Outcome, Record, SIDES, TARGET, partners,
};

/// With the blocks of the events that pass, and how many markers those hold. `None` if the two have too little in common.
pub(crate) fn compare(
    maps: &[GeneMap; 2],
    names: [&str; 2],
    given: Given,
) -> Option<(Comparison, BlockTable, u64)> {
    let gathered = gather(Collection::Genes(maps), &names.map(String::from), Some(0), given).ok();
    let Gathered { mappings, scale, .. } = gathered.filter(|it| it.kept.len() == 2)?;
    let mappings = &mappings[..];
    // Each piece of the sample is a block, so that its contigs stay apart.
    let mut cut = cuts::cut(mappings, 0, scale);
    cut.blocks = mappings[TARGET].pieces.iter().map(|it| it.hub).collect();
    let (members, blocks) = member::spell(mappings, 0, cut, scale);
    let members = &members[..];
    let (orders, lengths) =
        (SIDES.map(|side| &members[side].order), Vec::from_iter(blocks.iter().map(|it| it.length)));
    let (drafts, mut genomes) =
        (SIDES.map(|side| mappings[side].is_draft), SIDES.map(|side| members[side].genome.clone()));
    genomes
        .iter_mut()
        .flat_map(|it| &mut it.occurrences)
        .for_each(|it| it.identity = Occurrence::IDENTICAL);

    let placers = SIDES.map(|side| Placer { member: &members[side], orders, side });
    let sample = &genomes[TARGET];
    let (mut named, mut firsts) = (Named::default(), Vec::new());
    for (index, occurrence) in sample.occurrences().iter().enumerate() {
        let (left, right) = (occurrence.end(Right), sample.facing(index, Right));
        let ends =
            right.filter(|&it| orders[INITIAL].beyond(left).end() != Some(it)).and_then(|it| {
                Some([placers[INITIAL].breakend(left)?, placers[INITIAL].breakend(it)?])
            });
        if let Some(ends) = ends {
            firsts.push(index);
            named.junctions.push(Junction {
                gap: sample.gap(index, Right),
                ..catalogue::junction(&genomes[INITIAL], ends)
            });
        }
    }
    for operation in linkage::between(orders, drafts, &lengths) {
        let lefts = operation
            .ends(TARGET)
            .filter_map(|it| members[TARGET].place(it))
            .filter(|it| it.1 == Right);
        let mut junctions = Vec::from_iter(
            lefts.filter_map(|it| firsts.binary_search(&it.0).ok()).map(JunctionId::at),
        );
        junctions.sort_unstable();
        junctions.dedup();
        named.events.push(Event {
            target: placers[TARGET].site(&operation),
            junctions,
            ..placers[INITIAL].event(&operation, &lengths)
        });
    }
    named.events.extend(mappings[TARGET].marks.iter().cloned());

    let table = BlockTable {
        min_block: 1,
        records: SIDES.map(|side| mappings[side].records.clone()),
        blocks: blocks.iter().map(|&region| TableBlock { region, bases: *b"NNNN" }).collect(),
        copies: sample.occurrences().to_vec(),
        ..BlockTable::default()
    };
    let (basis, dcj) = (
        Basis::Genes { in_bases: maps[INITIAL].in_bases },
        orders[INITIAL].distance(orders[TARGET]),
    );
    SIDES.into_iter().for_each(|side| genomes[side].fates = fates(&genomes, side, &named.events));
    let markers = mappings[TARGET].pieces.iter().map(|it| it.matches.len() as u64).sum();
    Some((Comparison::new(basis, genomes, named, Some(dcj)), table, markers))
}

fn fates(genomes: &[Genome; 2], side: GenomeId, events: &[Event]) -> Vec<Fate> {
    let broken = FxHashSet::from_iter(
        events.iter().filter(|it| it.passes()).flat_map(|it| it.site(side).records()),
    );
    let mut partners = partners(genomes, side);
    let fate = |(record, row): (&Record, Range<usize>)| Fate {
        record: record.id,
        outcome: match () {
            () if row.is_empty() => Outcome::Unplaced,
            () if broken.contains(&record.id) => Outcome::Rearranged,
            () => Outcome::Collinear,
        },
        haplotype: None,
        overlap: 0,
        aligned: genomes[side].occurrences()[row].iter().map(|it| it.region.length).sum(),
        partners: partners
            .remove(&record.id)
            .into_iter()
            .flatten()
            .take(Fate::MOST_PARTNERS)
            .map(|it| it.0)
            .collect(),
        places: Vec::new(),
    };
    genomes[side].rows().map(fate).collect()
}
