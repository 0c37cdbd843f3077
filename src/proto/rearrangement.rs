//! Events, as the messages of FetchRearrangements.

use chiasma_core::report::Wording;
use chiasma_core::synteny::{
    Detail, Event, EventKind, EventPage, Filter, GenomeId, Lineage, Region, Site,
};

use super::{BadField, Mirrored, mirror, v1};

mirror!(EventKind, RearrangementKind, "rearrangements.kind":
    Translocation, Inversion, Transposition, Duplication, Fusion, Fission, Complex, Deletion,
    Insertion);
mirror!(Filter, RearrangementFilter, "rearrangements.filter": Pass, Tip, Mobile, Gap, Assembly, Stray);
mirror!(Detail, RearrangementDetail, "rearrangements.detail": OneWay, Half, Record, Overlap, Alternate);

impl v1::FetchRearrangementsResponse {
    /// The same message, with the events of a page.
    pub(crate) fn with(&self, page: &EventPage) -> Self {
        let mut all = page.events.iter().map(|event| rearrangement(page, event));
        let further =
            if page.continues { all.next().unwrap_or_default() } else { Default::default() };
        Self {
            further_initial_breakpoints: further.initial_breakpoints,
            further_target_breakpoints: further.target_breakpoints,
            rearrangements: all.collect(),
            ..self.clone()
        }
    }
}

fn rearrangement(page: &EventPage, event: &Event) -> v1::Rearrangement {
    let location = |side: GenomeId, region: Region, start: u64| {
        let record = page.record(side, region.record);
        v1::Location { record: record.name.clone(), start, end: record.end_of(region) }
    };
    let stretch = |side, site: &Site| site.stretch.map(|it| location(side, it, it.start + 1));
    let breakpoints = |side, site: &Site| {
        site.breakpoints.iter().map(|&gap| location(side, gap, gap.start)).collect()
    };
    let wording = Wording(&|side, record| page.record(side, record));
    v1::Rearrangement {
        id: event.id.to_string(),
        kind: event.kind.encode(),
        length: event.length(),
        initial_stretch: stretch(GenomeId::INITIAL, &event.initial),
        target_stretch: stretch(GenomeId::TARGET, &event.target),
        initial_breakpoints: breakpoints(GenomeId::INITIAL, &event.initial),
        target_breakpoints: breakpoints(GenomeId::TARGET, &event.target),
        inverted: event.is_inverted,
        tandem: event.is_tandem,
        repeat: event.is_repeat,
        filter: event.filter.encode(),
        detail: event.detail.map_or(0, Detail::encode),
        parent: event.parent.map(|parent| parent.to_string()).unwrap_or_default(),
        otherwise: wording.otherwise(event),
        haplotypes: event.haplotypes.clone(),
        arms: event.arms.into_iter().flatten().collect(),
        layouts: wording.layouts(event),
        steps: wording.steps(event),
        inserted: event.inserted.clone(),
        genes: event.genes.clone(),
        whole_genes: event.whole_genes.clone(),
        repeats: event.repeats.clone(),
        lineage: event.lineage.as_deref().cloned().map(lineage),
    }
}

fn lineage(
    Lineage { branch, carriers, witness, is_recurrent, is_reversal, is_uncertain }: Lineage,
) -> v1::Lineage {
    v1::Lineage {
        branch,
        carriers,
        witness,
        recurrent: is_recurrent,
        reversal: is_reversal,
        uncertain: is_uncertain,
    }
}
