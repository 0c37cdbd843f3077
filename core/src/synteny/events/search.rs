//! The shortest *readings* of a component: rows of simple events that make it.
//!
//! It is read from both sides: as if its events were the first to befall the initial set, and as if
//! they were the last. Only operations that split a cycle are tried, since no other brings a pair of
//! ends nearer to what the other side has.

use super::one_to_one::OneToOne;
use super::tangle::{NodeSet, Operation, Partners, Tangle};
use crate::synteny::ids::{GenomeId, SIDES, TARGET};
use crate::synteny::kind::EventKind;

const MOST_EVENTS: usize = 3;

/// All that have so many events, or fewer.
pub(super) fn readings(
    pair: &OneToOne<'_>,
    tangles: &[Tangle<'_>],
    events: usize,
) -> Vec<Vec<Operation>> {
    let mut found = Vec::new();
    for (tangle, side) in tangles.iter().flat_map(|it| SIDES.map(|side| (it, side))) {
        let is_draft = pair.is_draft(side);
        let mut search = ReadingSearch { tangle, side, is_draft, row: Vec::new(), found };
        search.extend(&tangle.partners[side], events);
        found = search.found;
    }
    found
}

/// Those with the fewest events, and among these with the fewest between records.
pub(super) fn shortest_readings(
    pair: &OneToOne<'_>,
    tangles: &[Tangle<'_>],
) -> Vec<Vec<Operation>> {
    let fitting = |events: usize| {
        let mut found = readings(pair, tangles, events);
        found.retain(|reading| reading.iter().all(|it| !it.is_overlong));
        Some(found).filter(|found| !found.is_empty())
    };
    let mut found = (1..=MOST_EVENTS).find_map(fitting).unwrap_or_default();
    let between = |reading: &[Operation]| reading.iter().filter(|it| it.is_between).count();
    let fewest = found.iter().map(|reading| between(reading)).min();
    found.retain(|reading| Some(between(reading)) == fewest);
    found
}

struct ReadingSearch<'a> {
    tangle: &'a Tangle<'a>,
    side: GenomeId,
    is_draft: bool,
    row: Vec<Operation>,
    found: Vec<Vec<Operation>>,
}

impl ReadingSearch<'_> {
    fn extend(&mut self, now: &Partners, events_left: usize) {
        let cycles = self.cycles(now);
        // Two cuts take one off this and three cuts two, so two cuts need some slack.
        let distance: usize = cycles.iter().map(|cycle| cycle.len() - 1).sum();
        if distance == 0 {
            self.found.push(self.row.clone());
        }
        if distance > 2 * events_left {
            return;
        }
        for cycle in &cycles {
            let join = |from: usize, to: usize| [cycle[from][1], cycle[to][0]];
            for (i, j) in (0..cycle.len()).flat_map(|j| (0..j).map(move |i| (i, j))) {
                if distance < 2 * events_left {
                    self.attempt(now, &[join(i, j), join(j, i)], events_left);
                }
                for k in j + 1..cycle.len() {
                    self.attempt(now, &[join(i, j), join(j, k), join(k, i)], events_left);
                }
            }
        }
    }

    fn attempt(&mut self, now: &Partners, pairs: &[[usize; 2]], events_left: usize) {
        let Some(mut operation) = self.tangle.operation(self.side, now, pairs) else { return };
        // Two contigs may well be one chromosome.
        if self.is_draft && operation.stretch.is_none() {
            return;
        }
        // From the target, an event is undone.
        operation.kind = match (self.side, operation.kind) {
            (TARGET, EventKind::Fusion) => EventKind::Fission,
            (TARGET, EventKind::Fission) => EventKind::Fusion,
            (_, kind) => kind,
        };
        let mut next = *now;
        pairs.iter().for_each(|&[a, b]| (next[a], next[b]) = (b, a));
        self.row.push(operation);
        self.extend(&next, events_left - 1);
        self.row.pop();
    }

    /// The pairs of each that is not done. The other side joins the second of each to the first of
    /// the next.
    fn cycles(&self, now: &Partners) -> Vec<Vec<[usize; 2]>> {
        let goal = &self.tangle.partners[self.side.other()];
        let (mut cycles, mut seen): (_, NodeSet) = (Vec::new(), 0);
        for mut node in (0..self.tangle.nodes).filter(|&node| now[node] != goal[node]) {
            let mut cycle = Vec::new();
            while seen >> node & 1 == 0 {
                seen |= 1 << node | 1 << now[node];
                cycle.push([node, now[node]]);
                node = goal[now[node]];
            }
            cycles.extend((!cycle.is_empty()).then_some(cycle));
        }
        cycles
    }
}
