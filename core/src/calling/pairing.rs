//! The comparison of one haplotype of the target with one of the initial genome.

use super::evidence::Evidence;
use super::indels::IndelLister;
use super::joints::{self, Placed, Run};
use super::shapes::Shapes;
use super::table::Table;
use super::tips::Tips;
use super::{Given, aligning, copies, doubts, junctions, sifting};
use crate::blocks::segments::{self, SHORTEST_BLOCK, Segments};
use crate::blocks::{Assembly, Chain, Cover, Gapped, Paralogs, records_of};
use crate::script::BlockTable;
use crate::synteny::{
    Event, EventKind, Filter, INITIAL, Link, Named, RecordId, Region, SIDES, TARGET,
};

pub(super) struct Inputs<'s, 'a> {
    /// They show the two haplotypes alone.
    pub(super) sides: &'s [Assembly<'a>; 2],
    pub(super) paralogs: &'s [Paralogs; 2],
    pub(super) given: Given,
    pub(super) resolution: u64,
}

pub(super) struct Pairing<'a> {
    /// Counted from 0, on each side.
    pub(super) haplotypes: [usize; 2],
    /// With the one-sided events too.
    pub(super) named: Named,
    pub(super) shapes: Shapes,
    /// In the order of the target.
    pub(super) gapped: Vec<Gapped<'a>>,
    /// For each side, what is like some stretch of the other, whether it is set apart or not.
    pub(super) alike: [Cover; 2],
    /// For each side, the records that have blocks.
    pub(super) records: [Vec<RecordId>; 2],
    /// The target's alternate contigs, with what they repeat.
    pub(super) alternates: Vec<(RecordId, Region)>,
    pub(super) runs: Vec<Run<'a>>,
    pub(super) table: Table,
}

impl<'a> Pairing<'a> {
    /// `chains` are the large ones of each target record.
    pub(super) fn new(
        inputs: &Inputs<'_, 'a>,
        haplotypes: [usize; 2],
        chains: Vec<Vec<Chain<'a>>>,
    ) -> Self {
        let Inputs { sides, paralogs, given, resolution } = *inputs;
        let (mut found, tips) =
            (segments::find(sides, chains, resolution), Tips::new(sides, paralogs));
        let alike = SIDES.map(|side| {
            found.tilings.iter().flat_map(|it| &it.segments).map(|it| it.regions()[side]).collect()
        });
        let sifted = sifting::sift(&mut found, &tips, resolution);
        let Segments { tilings, census, divergence } = found;
        let evidence = Evidence { sides, census, tips, sifted, divergence, resolution };

        let rows = joints::place(tilings);
        let runs = joints::runs(&rows, (resolution / 2).max(SHORTEST_BLOCK) as i64);
        let of_repeats = copies::of_repeats(&runs, &evidence);
        let repeats = Cover::from_iter(of_repeats.iter().filter_map(|event| event.initial.stretch));
        let table = Table::of_haplotype(sides, &runs, &repeats, resolution);
        let records = sides.each_ref().map(records_of);
        let linear = BlockTable { records, ..table.blocks.clone() }.genomes([false; 2]);
        let shapes = Shapes::new(&linear, &evidence, given);
        let genomes = shapes.genomes(&linear);

        let mut named = Named::of_dna(&genomes, &|junction| {
            junctions::refine(junction, &rows[junction.gap.record.index()])
        });
        junctions::settle_stretches(&mut named.events, &rows);
        for event in &mut named.events {
            junctions::narrow_inversion(event, sides);
            doubts::judge(event, &named.junctions, &genomes, &evidence);
            let inserted = event.junctions.iter().map(|it| &named.junctions[it.index()].inserted);
            event.inserted = inserted.filter(|it| !it.is_empty()).take(8).cloned().collect();
        }
        let claimed = Cover::from_iter(runs.iter().map(|run| run.chain.regions()[INITIAL]));
        named.events.extend(evidence.sifted.tips.iter().map(|&link| of_tip(link, &rows, &claimed)));
        named.events.extend(of_repeats);
        let alignments = aligning::align(&rows, &evidence, &shapes, &linear);
        IndelLister { evidence: &evidence, shapes: &shapes }.add_to(&mut named.events, &alignments);
        let gapped = alignments.into_iter().map(|it| it.gapped).collect();
        let records = genomes
            .map(|it| it.rows().filter(|(_, row)| !row.is_empty()).map(|(it, _)| it.id).collect());
        Self {
            haplotypes,
            named,
            shapes,
            gapped,
            alike,
            records,
            alternates: evidence.sifted.alternates,
            runs,
            table,
        }
    }
}

/// `claimed` is what the rest of the target has of the initial genome.
fn of_tip(link: Link, rows: &[Vec<Placed<'_>>], claimed: &Cover) -> Event {
    let row = &rows[link.target.record.index()];
    let arm = if 2 * link.target.start
        < row.first().map_or(0, |it| it.segment.strands().target.len() as u64)
    {
        row.first()
    } else {
        row.last()
    };
    let strand = arm.map(|it| it.segment.strands().initial);
    let is_copy = 2 * claimed.holds(link.initial) >= link.initial.length;
    let kind = if is_copy { EventKind::Duplication } else { EventKind::Transposition };
    let mut event = Event { filter: Filter::Tip, ..Event::new(kind) };
    event.is_inverted = strand.is_some_and(|it| it.is_reverse != link.is_reverse);
    (event.initial.stretch, event.target.stretch) = (Some(link.on(INITIAL)), Some(link.on(TARGET)));
    event
}
