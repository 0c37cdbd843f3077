//! The events of one component: those of the shortest reading that moves the least DNA.
//!
//! ```text
//! A B C D  →  A C -B D     B has jumped C and turned, or B C was inverted and then C again
//! ```
//!
//! These two are as short. It is the first unless B is the longer: then C is what has changed places.

use super::one_to_one::{Arrangement, OneToOne};
use super::search::{readings, shortest_readings};
use super::tangle::{NodeSet, Operation, Stretch, Tangle};
use super::{Tips, Unnumbered};
use crate::cold_sort::ColdSort;
use crate::synteny::adjacency::Component;
use crate::synteny::genome::BlockEnd;
use crate::synteny::ids::{INITIAL, RecordId, SIDES, TARGET};
use crate::synteny::kind::EventKind;
use crate::synteny::reading::Change;

/// What a reading says of one of its events. Readings that differ only in their order say the same.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Claim {
    /// The only event.
    Only(EventKind),
    /// One that inverts or moves the stretch with these nodes.
    OfStretch(EventKind, NodeSet),
    /// One among these records of the initial genome, and of the target.
    AmongRecords(EventKind, [Vec<RecordId>; 2]),
}

/// `None` if it has no reading, or three that are as good.
pub(super) fn events(pair: &OneToOne<'_>, component: &Component) -> Option<Vec<Unnumbered>> {
    let (tangles, reader) = (Tangle::all(pair, component), Reader { pair, ends: &component.ends });
    let mut all: Vec<_> = shortest_readings(pair, &tangles)
        .into_iter()
        .map(|reading| (reader.rank(&reading), reader.claims(&reading), reading))
        .collect();
    all.cold_sort_by(|a, b| a.0.cmp(&b.0));
    let mut distinct: Vec<&(_, Vec<Claim>, Vec<Operation>)> = Vec::new();
    for reading in &all {
        if distinct.len() < 3 && distinct.iter().all(|other| other.1 != reading.1) {
            distinct.push(reading);
        }
    }
    let (rank, _, best) = distinct.first()?;
    // A lone event that is a fusion from one side and a fission from the other has a partner elsewhere.
    let is_tied = |place: usize| distinct.get(place).is_some_and(|it| it.0.moved == rank.moved);
    if is_tied(2) || is_tied(1) && best.len() == 1 || rank.is_vague {
        return None;
    }
    let mut events = reader.events(best);
    let rival = distinct.get(1).map(|it| it.2.clone()).or_else(|| rival(pair, &tangles, best));
    if let Some(rival) = rival {
        let changes: Vec<_> = reader.events(&rival).iter().map(Unnumbered::change).collect();
        let own: Vec<_> = events.iter().map(Unnumbered::change).collect();
        // What both readings have is in no doubt.
        let others = Vec::from_iter(changes.iter().filter(|it| !own.contains(it)).cloned());
        let is_doubted = |(_, own): &(&mut Unnumbered, &Change)| !changes.contains(own);
        events
            .iter_mut()
            .zip(&own)
            .filter(is_doubted)
            .for_each(|it| it.0.otherwise = others.clone());
    }
    Some(events)
}

/// For three breakpoints, what is as short in double cuts and joins though it counts other events.
fn rival(
    pair: &OneToOne<'_>,
    tangles: &[Tangle<'_>],
    best: &[Operation],
) -> Option<Vec<Operation>> {
    let only_inverts = |row: &[Operation]| row.iter().all(|it| it.kind == EventKind::Inversion);
    match *best {
        [only] if only.kind == EventKind::Transposition && !only.is_between => match only.rival {
            Some(_) => Some(vec![Operation { stretch: only.rival, ..only }]),
            None => readings(pair, tangles, 2).into_iter().find(|it| only_inverts(it)),
        },
        [_, _] if only_inverts(best) => readings(pair, tangles, 1).pop(),
        _ => None,
    }
}

/// The lower, the better. The fields decide in order, and none depends on how a file is written.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    moved: u64,
    is_vague: bool,
    kinds: Vec<EventKind>,
    nodes: u32,
}

struct Reader<'a> {
    pair: &'a OneToOne<'a>,
    ends: &'a [BlockEnd],
}

impl Reader<'_> {
    fn ends(&self, nodes: NodeSet) -> impl Iterator<Item = BlockEnd> {
        let ends = self.ends.iter().enumerate();
        ends.filter(move |(node, _)| nodes >> node & 1 == 1).map(|(_, &end)| end)
    }

    fn rank(&self, reading: &[Operation]) -> Rank {
        let mut kinds: Vec<_> = reading.iter().map(|it| it.kind).collect();
        kinds.sort_unstable();
        Rank {
            moved: reading.iter().filter_map(|it| it.stretch).map(|it| it.length).sum(),
            is_vague: self.is_vague(reading),
            kinds,
            nodes: reading.iter().map(|it| own_nodes(reading, it).count_ones()).sum(),
        }
    }

    fn records(&self, reading: &[Operation], operation: &Operation) -> [Vec<RecordId>; 2] {
        self.pair
            .sides
            .each_ref()
            .map(|side| side.records(self.ends(own_nodes(reading, operation))))
    }

    fn claims(&self, reading: &[Operation]) -> Vec<Claim> {
        let claim = |it: &Operation| match it.stretch {
            _ if reading.len() == 1 => Claim::Only(it.kind),
            Some(_) => Claim::OfStretch(it.kind, it.or_as_short(|stretch| stretch.held)),
            None => Claim::AmongRecords(it.kind, self.records(reading, it)),
        };
        let mut claims: Vec<_> = reading.iter().map(claim).collect();
        claims.sort_unstable();
        claims
    }

    /// Between the parts of one record, the name "translocation" does not say which parts.
    fn is_vague(&self, reading: &[Operation]) -> bool {
        reading.iter().filter(|it| it.kind == EventKind::Translocation).any(|it| {
            let [initial, target] = self.records(reading, it);
            initial.len() < 2 || reading.len() > 1 && target.len() < 2
        })
    }

    fn events(&self, reading: &[Operation]) -> Vec<Unnumbered> {
        let event = |it: &Operation| {
            let ends = Vec::from_iter(self.ends(own_nodes(reading, it)));
            let tips = it.stretch.map(|stretch| match reading.len() {
                1 => [Some(stretch.tips.map(|node| self.ends[node])); 2],
                _ => self.pair.sides.each_ref().map(|side| self.outermost(side, stretch)),
            });
            match tips.unwrap_or_default() {
                [Some(initial), Some(target)]
                    if reading.len() > 1 && it.kind == EventKind::Inversion =>
                {
                    Unnumbered::inversion(self.pair, [initial, target])
                }
                tips => Unnumbered::breaking(self.pair, it.kind, &ends, tips),
            }
        };
        let mut events: Vec<_> = reading.iter().map(event).collect();
        // What the ends of stretches leave over goes to the last event that broke there.
        for (index, operation) in reading.iter().enumerate().rev() {
            for junction in self.ends(operation.nodes).flat_map(|end| self.pair.junctions_at(end)) {
                if events.iter().all(|event| !event.junctions_after.contains(&junction)) {
                    events[index].junctions_after.push(junction);
                }
            }
        }
        events
    }

    /// The two ends of a stretch in one genome, if it is in one piece there.
    fn outermost(&self, side: &Arrangement, stretch: Stretch) -> Option<Tips> {
        let mut pairs =
            self.ends(stretch.held).flat_map(|a| self.ends(stretch.held).map(move |b| [a, b]));
        pairs.find(|&[a, b]| {
            side.stretch(a, b).is_some_and(|span| {
                let is_held = |node: usize| stretch.held >> node & 1 == 1;
                (self.ends.iter().enumerate())
                    .all(|(node, &end)| side.holds(span, end) == is_held(node))
            })
        })
    }
}

/// The nodes at which an operation is said to break. Which end of a stretch another event meets
/// depends on their order, which is never known, so the ends of a stretch are its own event's alone.
fn own_nodes(reading: &[Operation], operation: &Operation) -> NodeSet {
    let tips = |it: &Operation| it.or_as_short(Stretch::tip_set);
    let all_tips = reading.iter().fold(0, |all, it| all | tips(it));
    match operation.kind {
        _ if reading.len() == 1 => operation.nodes,
        EventKind::Inversion => tips(operation),
        _ => operation.nodes & !all_tips | tips(operation),
    }
}

impl Unnumbered {
    /// The event that breaks at these ends. `tips` are the ends of what it inverts or moves, on each side.
    pub(super) fn breaking(
        pair: &OneToOne<'_>,
        kind: EventKind,
        ends: &[BlockEnd],
        tips: [Option<Tips>; 2],
    ) -> Self {
        let stretch = SIDES.map(|side| {
            let own = &pair.sides[side];
            let of_tips = tips[side].and_then(|tips| own.shortest_stretch(&tips));
            of_tips
                .or_else(|| (kind == EventKind::Inversion).then(|| own.shortest_stretch(ends))?)
        });
        let is_turned = |tip: BlockEnd| {
            pair.graph.partner(TARGET, tip).is_some_and(|other| other.faces() == tip.faces())
        };
        Self {
            stretch,
            is_inverted: match kind {
                EventKind::Transposition => {
                    tips[TARGET].or(tips[INITIAL]).into_iter().flatten().any(is_turned)
                }
                _ => kind == EventKind::Inversion,
            },
            breakpoints: SIDES
                .map(|side| ends.iter().map(|&end| pair.sides[side].gap(end)).collect()),
            junctions_after: ends.iter().flat_map(|&end| pair.junctions_at(end)).collect(),
            ..Self::new(kind)
        }
    }

    /// An inversion within it may have given its stretch other ends in the target.
    pub(super) fn inversion(pair: &OneToOne<'_>, tips: [Tips; 2]) -> Self {
        let mut event = Self::breaking(pair, EventKind::Inversion, &tips[TARGET], tips.map(Some));
        event.breakpoints[INITIAL] = tips[INITIAL].map(|end| pair.sides[INITIAL].gap(end)).into();
        event
    }
}
