//! The events of one component: those on which all its shortest readings agree.

use super::Unnumbered;
use super::one_to_one::{Arrangement, OneToOne};
use super::search::shortest_readings;
use super::tangle::{NodeSet, Operation};
use crate::synteny::adjacency::Component;
use crate::synteny::event::EventKind;
use crate::synteny::genome::BlockEnd;
use crate::synteny::ids::{INITIAL, RecordId, SIDES, TARGET};
use crate::synteny::region::Region;

/// What a reading says of one of its events, as far as readings must agree on it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Claim {
    /// The only event.
    Only(EventKind),
    /// One that inverts or moves the stretch with these ends.
    OfStretch(EventKind, NodeSet),
    /// One among these records of the initial genome, and of the target.
    AmongRecords(EventKind, [Vec<RecordId>; 2]),
}

impl Claim {
    /// Between the parts of one record, the name "translocation" does not say which parts.
    fn is_vague(&self) -> bool {
        let Self::AmongRecords(EventKind::Translocation, records) = self else { return false };
        records.iter().any(|of_side| of_side.len() < 2)
    }
}

/// `None` if it has no reading, or its readings differ.
pub(super) fn events(pair: &OneToOne<'_>, component: &Component) -> Option<Vec<Unnumbered>> {
    let ends = |nodes: NodeSet| {
        let ends = component.ends.iter().enumerate();
        ends.filter(move |(node, _)| nodes >> node & 1 == 1).map(|(_, &end)| end)
    };
    let claims = |reading: &[Operation]| {
        let claim = |it: &Operation| match it.stretch {
            _ if reading.len() == 1 => Claim::Only(it.kind),
            Some(_) => Claim::OfStretch(it.kind, it.tips),
            None => {
                let records = |side: &Arrangement| side.records(ends(own_nodes(reading, it)));
                Claim::AmongRecords(it.kind, pair.sides.each_ref().map(records))
            }
        };
        let mut claims: Vec<_> = reading.iter().map(claim).collect();
        claims.sort_unstable();
        claims
    };

    let readings = shortest_readings(pair, component);
    let smallest = readings.iter().min_by_key(|reading| {
        let moved: u64 = reading.iter().map(|it| it.length).sum();
        (moved, reading.iter().map(|it| own_nodes(reading, it).count_ones()).sum::<u32>())
    })?;
    let agreed = claims(smallest);
    if agreed.iter().any(Claim::is_vague) || readings.iter().any(|it| claims(it) != agreed) {
        return None;
    }
    let events = smallest.iter().map(|it| {
        let tips = it.stretch.map(|tips| tips.map(|node| component.ends[node]));
        event(pair, it.kind, &Vec::from_iter(ends(own_nodes(smallest, it))), tips)
    });
    Some(events.collect())
}

/// The nodes at which an operation is said to break. Which end of a stretch another event meets
/// depends on their order, which is never known, so the ends of a stretch are its own event's alone.
fn own_nodes(reading: &[Operation], operation: &Operation) -> NodeSet {
    let all_tips = reading.iter().fold(0, |all, it| all | it.tips);
    match operation.kind {
        _ if reading.len() == 1 => operation.nodes,
        EventKind::Inversion => operation.tips,
        _ => operation.nodes & !all_tips | operation.tips,
    }
}

/// The event that breaks at these ends. `tips` are the ends of what it inverts or moves.
pub(super) fn event(
    pair: &OneToOne<'_>,
    kind: EventKind,
    ends: &[BlockEnd],
    tips: Option<[BlockEnd; 2]>,
) -> Unnumbered {
    let stretches = pair.sides.each_ref().map(|side| {
        let of_tips = tips.and_then(|tips| shortest_stretch(side, &tips));
        of_tips.or_else(|| (kind == EventKind::Inversion).then(|| shortest_stretch(side, ends))?)
    });
    let is_turned = |tip: BlockEnd| {
        pair.graph.partner(TARGET, tip).is_some_and(|other| other.faces() == tip.faces())
    };
    Unnumbered {
        stretch: stretches[INITIAL].zip(stretches[TARGET]).map(Into::into),
        is_inverted: match kind {
            EventKind::Transposition => tips.into_iter().flatten().any(is_turned),
            _ => kind == EventKind::Inversion,
        },
        breakpoints: SIDES.map(|side| ends.iter().map(|&end| pair.sides[side].gap(end)).collect()),
        junctions_after: ends.iter().flat_map(|&end| pair.junctions_at(end)).collect(),
        ..Unnumbered::new(kind)
    }
}

/// The shortest that starts at one of these few ends, and stops at another.
fn shortest_stretch(side: &Arrangement, ends: &[BlockEnd]) -> Option<Region> {
    let stretches = ends.iter().flat_map(|&a| ends.iter().filter_map(move |&b| side.stretch(a, b)));
    stretches.map(|[first, last]| side.genome.span(first, last)).min_by_key(|span| span.length)
}
