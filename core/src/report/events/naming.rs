//! From components to events: each is read alone, and then set beside the others.

use std::collections::BTreeMap;

use super::components::{self, Component};
use super::graph::AdjacencyGraph;
use super::order::BlockEnd;
use super::search::shortest_readings;
use super::tangle::{NodeSet, Operation};
use super::{Event, EventKind, Extent};
use crate::partition::Partition;

/// All events but the duplications.
pub(super) fn name(graph: &AdjacencyGraph<'_>) -> Vec<Event> {
    let components = components::find(graph);
    let mut named: Vec<_> = components.iter().map(|it| read(graph, it)).collect();
    (0..2).for_each(|side| doubt_inversions(graph, side, &components, &mut named));

    let mut groups = interleaving(graph, &components, &named);
    let mut has_inversion = vec![false; components.len()];
    for index in (0..components.len()).filter(|&index| only_inverts(&named[index])) {
        has_inversion[groups.find(index)] = true;
    }
    let mut complex: BTreeMap<_, Vec<BlockEnd>> = BTreeMap::new();
    for (index, component) in components.iter().enumerate() {
        if !named[index].is_empty() {
            continue;
        }
        let (group, records) = (groups.find(index), component.records(graph, 0));
        let is_pair = matches!((component.ends.len(), component.telomeres.len()), (4, 0) | (3, 2));
        let key = match (has_inversion[group], is_pair) {
            // The inversion that it overlaps has turned one of its two breakpoints round.
            (true, true) if component.records(graph, 1).len() == 1 => {
                named[index].push(event(graph, EventKind::Inversion, &component.ends, None));
                continue;
            }
            (true, _) => (index, Vec::new()),
            // As when two circles exchange a stretch.
            (false, true) if records.len() > 1 => (0, records),
            (false, _) => (group, Vec::new()),
        };
        complex.entry(key).or_default().extend(&component.ends);
    }
    let complex = complex.values().map(|ends| event(graph, EventKind::Complex, ends, None));
    named.into_iter().flatten().chain(complex).collect()
}

fn only_inverts(events: &[Event]) -> bool {
    !events.is_empty() && events.iter().all(|event| event.kind == EventKind::Inversion)
}

/// Its events, or none unless its shortest readings agree on them.
fn read(graph: &AdjacencyGraph<'_>, component: &Component) -> Vec<Event> {
    let ends = |nodes: NodeSet| {
        let ends = component.ends.iter().enumerate();
        ends.filter(move |(node, _)| nodes >> node & 1 == 1).map(|(_, &end)| end)
    };
    // Which end of a stretch another event meets depends on their order, which is never known.
    let own = |reading: &[Operation], operation: &Operation| {
        let tips = reading.iter().fold(0, |all, it| all | it.tips);
        match operation.kind {
            _ if reading.len() == 1 => operation.nodes,
            EventKind::Inversion => operation.tips,
            _ => operation.nodes & !tips | operation.tips,
        }
    };
    let records = |side: usize, nodes: NodeSet| {
        Component { ends: ends(nodes).collect(), telomeres: Vec::new() }.records(graph, side)
    };
    let claims = |reading: &Vec<Operation>| {
        let claim = |it: &Operation| match it.stretch {
            _ if reading.len() == 1 => (it.kind, 0, Vec::new()),
            Some(_) => (it.kind, it.tips, Vec::new()),
            None => (it.kind, 0, [0, 1].map(|side| records(side, own(reading, it))).to_vec()),
        };
        let mut claims: Vec<_> = reading.iter().map(claim).collect();
        claims.sort_unstable();
        claims
    };
    let readings = shortest_readings(graph, component);
    let size = |reading: &&Vec<Operation>| {
        let length: u64 = reading.iter().map(|it| it.length).sum();
        (length, reading.iter().map(|it| own(reading, it).count_ones()).sum::<u32>())
    };
    let Some(reading) = readings.iter().min_by_key(size) else { return Vec::new() };
    let agreed = claims(reading);
    // Between the parts of one record, the name does not say which parts.
    let is_vague = agreed.iter().any(|(kind, _, records)| {
        *kind == EventKind::Translocation && records.iter().any(|records| records.len() < 2)
    });
    if is_vague || readings.iter().any(|other| claims(other) != agreed) {
        return Vec::new();
    }
    let events = reading.iter().map(|it| {
        let stretch = it.stretch.map(|tips| tips.map(|node| component.ends[node]));
        event(graph, it.kind, &ends(own(reading, it)).collect::<Vec<_>>(), stretch)
    });
    events.collect()
}

/// The event that breaks at these ends. `tips` are the ends of what it inverts or moves.
fn event(
    graph: &AdjacencyGraph<'_>,
    kind: EventKind,
    ends: &[BlockEnd],
    tips: Option<[BlockEnd; 2]>,
) -> Event {
    let mut event = Event::new(kind);
    event.breakpoints =
        graph.sides.each_ref().map(|side| ends.iter().map(|&it| side.gap(it)).collect());
    event.junctions = ends.iter().flat_map(|&end| graph.junctions(end)).collect();
    let stretches = [0, 1].map(|side| {
        let facing = tips.and_then(|tips| between(graph, side, &tips));
        facing.or_else(|| between(graph, side, ends).filter(|_| kind == EventKind::Inversion))
    });
    if let [Some(from), Some(to)] = stretches {
        event.stretch = Some([from, to]);
    }
    event.is_inverted = match (kind, tips) {
        (EventKind::Transposition, Some(tips)) => tips.iter().any(|&tip| {
            graph.sides[1].partner(tip).is_some_and(|other| other.is_head() == tip.is_head())
        }),
        _ => kind == EventKind::Inversion,
    };
    event
}

/// The shortest stretch that starts at one of these ends, and stops at another.
fn between(graph: &AdjacencyGraph<'_>, side: usize, ends: &[BlockEnd]) -> Option<Extent> {
    let side = &graph.sides[side];
    let pairs = ends.iter().flat_map(|&a| ends.iter().map(move |&b| (a, b)));
    let spans = pairs.filter_map(|(a, b)| {
        let ((first, false), (last, true)) = (side.place(a), side.place(b)) else { return None };
        let goes_round = side.is_closed[side.record(a)];
        (side.record(a) == side.record(b) && (first <= last || goes_round))
            .then(|| side.order.span(first, last))
    });
    spans.min_by_key(|span| span.length)
}

/// What is an inversion from one side may take two records on the other, but only if another event
/// has brought those together. Otherwise it loses its name.
fn doubt_inversions(
    graph: &AdjacencyGraph<'_>,
    side: usize,
    components: &[Component],
    named: &mut [Vec<Event>],
) {
    let side = &graph.sides[side];
    if side.order.is_draft {
        return;
    }
    let mut met = Partition::new(side.order.records.len());
    for (component, _) in components.iter().zip(&*named).filter(|it| !only_inverts(it.1)) {
        for &end in &component.ends {
            met.merge(side.record(component.ends[0]), side.record(end));
        }
    }
    for (component, events) in components.iter().zip(named) {
        let first = met.find(side.record(component.ends[0]));
        if component.ends.iter().any(|&end| met.find(side.record(end)) != first) {
            events.clear();
        }
    }
}

/// Groups the components that are inversions or have no name, and lie in one record, wherever the
/// breakpoints of two alternate along it.
fn interleaving(
    graph: &AdjacencyGraph<'_>,
    components: &[Component],
    named: &[Vec<Event>],
) -> Partition {
    let side = usize::from(graph.sides[0].order.is_draft);
    let mut points = Vec::new();
    for (index, (component, events)) in components.iter().zip(named).enumerate() {
        if (events.is_empty() || only_inverts(events)) && component.records(graph, side).len() == 1
        {
            points.extend(component.ends.iter().map(|&end| (graph.sides[side].place(end), index)));
        }
    }
    points.sort_unstable();
    let mut groups = Partition::new(components.len());
    let mut is_met = vec![false; components.len()];
    // The groups that have begun and not ended, each with how many of its ends are yet to come.
    let mut open: Vec<(usize, usize)> = Vec::new();
    for (_, index) in points {
        let mut due = 0;
        if std::mem::replace(&mut is_met[index], true) {
            while let Some((top, more)) = open.pop() {
                due += more;
                if !groups.merge(top, index) {
                    break;
                }
            }
        } else {
            due = components[index].ends.len();
        }
        open.extend((due > 1).then_some((index, due - 1)));
    }
    groups
}
