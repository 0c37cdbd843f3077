//! From two assemblies, as they are, to the list of events that a careful reader would make.
//!
//! Each genome is looked at alone first: `views` leaves out what its file has twice, and parts it into
//! `haplotypes`. Each haplotype of the target is then compared with each of the initial genome, as a
//! `pairing`:
//!
//! 1. `blocks::segments` aligns the two.
//! 2. `sifting` takes out the segments that would only mislead: repeats, `tips` and alternate contigs.
//! 3. `joints` finds where each segment gives way to the next, and tells indels from rearrangements.
//! 4. The latter part the blocks of a `table`, from which `shapes` tells circles and drafts.
//! 5. `synteny` names the events, and `doubts` sets apart those that an assembler may have made.
//! 6. `aligning` goes over the blocks base by base, and `indels` lists the long gaps and what is left out.
//!
//! `merging` makes one list of all pairings, and `fates` and `assumptions` say what became of the records.
//! `spelling` writes the alignments down, and `accounts` counts the bases.

mod accounts;
mod aligning;
mod assumptions;
mod copies;
mod doubts;
mod evidence;
mod fates;
mod genes;
mod haplotypes;
mod indels;
mod joints;
mod junctions;
mod merging;
mod pairing;
mod shapes;
mod sifting;
mod spelling;
mod table;
mod tips;
mod views;

pub(crate) use self::genes::annotate;
use self::pairing::Pairing;
use self::spelling::Spelled;
use self::table::Table;
use self::views::Views;
use crate::blocks::segments::SHORTEST_BLOCK;
use crate::blocks::{
    Assembly, Paralogs, PreparedGenome, default_resolution, large_chains, look_round_circles,
    records_of,
};
use crate::script::BlockTable;
use crate::synteny::{BaseCounts, Basis, Comparison, INITIAL, Named, Pages, SIDES, TARGET, dcj};

/// Pairs of haplotypes, each of which takes the time of a whole comparison.
const MOST_PAIRINGS: usize = 256;

/// What the caller knows better than the files tell. `None` leaves it to them.
#[derive(Clone, Copy, Default)]
pub(crate) struct Given {
    /// Whether all records are circles, or none is.
    pub(crate) circles: Option<bool>,
    /// For each side.
    pub(crate) drafts: [Option<bool>; 2],
    pub(crate) ploidy: [Option<u32>; 2],
}

pub(crate) struct Called {
    /// Its records have no digests yet, and nor have the table's.
    pub(crate) comparison: Comparison,
    /// The blocks of the events that pass.
    pub(crate) table: BlockTable,
    /// What was worked out from the files, a sentence each.
    pub(crate) assumed: Vec<String>,
    /// For each side, the share of the compared bases that are like some of the other.
    pub(crate) shared: [f64; 2],
    pub(crate) bases: [BaseCounts; 2],
    pub(crate) pages: Pages,
}

/// `reserve` is told how many words will be sampled, each time before they are.
pub(crate) fn call(
    genomes: [&PreparedGenome; 2],
    names: [&str; 2],
    given: Given,
    reserve: &dyn Fn(u64),
) -> Result<Called, String> {
    let whole = genomes.map(|genome| Assembly::new(&genome.dna.side.records, |_| false));
    let resolution = default_resolution(whole[INITIAL].size().min(whole[TARGET].size()));
    let paralogs = Paralogs::of_pair(genomes, resolution, reserve);
    let mut views =
        SIDES.map(|side| Views::new(whole[side].records(), given.circles, given.ploidy[side]));
    views[INITIAL].part_by_words(&paralogs[INITIAL]);

    // The target is parted by what its records cover. If it proves to be one, that work is not lost.
    let first = SIDES.map(|side| views[side].of_haplotype(0));
    let mut surveyed = Some(large_chains(genomes, &first, resolution, reserve));
    if surveyed.as_ref().is_some_and(|chains| views[TARGET].part_by_cover(chains)) {
        surveyed = None;
    }
    let counts = views.each_ref().map(Views::ploidy);
    if counts[INITIAL] * counts[TARGET] > MOST_PAIRINGS {
        return Err(format!(
            "the files hold {} and {} haplotypes, and at most {MOST_PAIRINGS} pairs are compared; \
             give a file for each",
            counts[INITIAL], counts[TARGET]
        ));
    }
    let mut pairings = Vec::new();
    for haplotypes in (0..counts[INITIAL]).flat_map(|a| (0..counts[TARGET]).map(move |b| [a, b])) {
        let sides = SIDES.map(|side| views[side].of_haplotype(haplotypes[side]));
        let chains =
            surveyed.take().unwrap_or_else(|| large_chains(genomes, &sides, resolution, reserve));
        let inputs = pairing::Inputs { sides: &sides, paralogs: &paralogs, given, resolution };
        pairings.push(Pairing::new(&inputs, haplotypes, chains));
    }

    // A block table has one source for each stretch of the target, so it is of the first haplotype alone.
    let of_first = &pairings[..counts[TARGET]];
    let drafts = SIDES.map(|side| of_first.iter().any(|it| it.shapes.drafts[side]));
    let records = SIDES.map(|side| {
        let mut records = records_of(&whole[side]);
        let is_circle = |id| pairings.iter().any(|it| it.shapes.circles[side].contains(&id));
        records.iter_mut().for_each(|record| record.is_circle = is_circle(record.id));
        records
    });
    let own = Vec::from_iter(of_first.iter().map(|it| (&it.runs[..], &it.table)));
    let mut table = BlockTable { records, ..Table::of_all(&whole, &own, resolution) };
    look_round_circles(&mut table, whole[INITIAL].records());
    let mut both = table.genomes(drafts);
    SIDES.into_iter().for_each(|side| both[side].name = names[side].into());

    let mut named: Named = merging::merge(&mut pairings, &views);
    table.breaks = doubts::breaks(&named, &both[TARGET], |event| {
        event.initial.start().is_some_and(|it| views[INITIAL].haplotype_of(it.record) == Some(0))
    });
    let gapped = Vec::from_iter(pairings.iter().flat_map(|it| &it.gapped));
    let aligned = accounts::aligned(&gapped);
    let shared = SIDES.map(|side| {
        both[side].fates =
            fates::of_side(side, &both, &views[side], &pairings, &named, &aligned[side]);
        fates::shared(side, &both[side], &whole[side], &views[side], &pairings)
    });
    if drafts[TARGET] {
        fates::place_contigs(&mut both, &whole[TARGET], &table.breaks);
    }
    let assumed = assumptions::list(&both, &views, given);
    named.events.extend(
        SIDES.into_iter().flat_map(|side| fates::left_out(side, &both[side], &views[side])),
    );

    let dcj = dcj(&both, |_, record| record.is_circle).filter(|_| table.breaks.is_empty());
    let mut comparison =
        Comparison::new(Basis::Assemblies { shortest_block: SHORTEST_BLOCK }, both, named, dcj);
    comparison.learn_bases(|record, position| Some(whole[INITIAL].numbered(record).base(position)));
    let bases = SIDES.map(|side| accounts::count(side, &comparison, &whole[side], &aligned[side]));
    let Spelled { pages, divergence } = spelling::spell(&gapped, &whole);
    comparison.divergence = divergence;
    Ok(Called { comparison, table, assumed, shared, bases, pages })
}
