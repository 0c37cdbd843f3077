//! The links as they lie in the picture, and which of them are in place.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::track::Track;
use crate::cold_sort::ColdSort;
use crate::synteny::{Link, RecordId, SIDES};

pub(super) const MOST_RIBBONS: usize = 1500;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Course {
    InPlace,
    Moved,
    /// Twisted, between two records that otherwise correspond.
    Inverted,
}

pub(super) struct Ribbon {
    /// Its initial record and its target.
    pub(super) records: [RecordId; 2],
    /// Its two edges in the initial set, and the same two in the targets, where they are in order.
    pub(super) edges: [[f64; 2]; 2],
    pub(super) course: Course,
}

impl Ribbon {
    pub(super) fn is_twisted(&self) -> bool {
        self.edges[0][0] > self.edges[0][1]
    }

    pub(super) fn width(&self) -> f64 {
        self.edges[1][1] - self.edges[1][0]
    }
}

/// Those of the longest links, from left to right in the targets, and whether any is left out.
pub(super) fn ribbons(links: &[Link], tracks: &[Track; 2]) -> (Vec<Ribbon>, bool) {
    let mut links: Vec<_> = links.iter().collect();
    links.cold_sort_by_key(|link| Reverse(link.length()));
    let mut all = links.into_iter().filter_map(|link| {
        let [from, at] = SIDES.map(|side| tracks[side].spans(link.on(side)).next());
        let mut edges = [from?, at?];
        if link.is_reverse {
            edges[0].reverse();
        }
        if edges[1][0] > edges[1][1] {
            edges.iter_mut().for_each(|side| side.reverse());
        }
        Some(Ribbon {
            records: SIDES.map(|side| link.on(side).record),
            edges,
            course: Course::Moved,
        })
    });
    let mut ribbons: Vec<_> = all.by_ref().take(MOST_RIBBONS).collect();
    ribbons.cold_sort_by(|a, b| a.edges[1][0].total_cmp(&b.edges[1][0]));
    mark_in_place(&mut ribbons);
    // The arm that a translocation brings may be twisted too, and is no inversion.
    let in_place = ribbons.iter().filter(|it| it.course == Course::InPlace);
    let partners: HashSet<_> = in_place.map(|it| it.records).collect();
    for ribbon in ribbons.iter_mut().filter(|it| it.is_twisted() && partners.contains(&it.records))
    {
        ribbon.course = Course::Inverted;
    }
    (ribbons, all.next().is_some())
}

/// Finds the widest set of untwisted ribbons of which no two cross.
fn mark_in_place(ribbons: &mut [Ribbon]) {
    let middle = |ribbon: &Ribbon| ribbon.edges[0][0].midpoint(ribbon.edges[0][1]);
    // For each, the width of the best set that ends with it, and the one before it there.
    let mut best: Vec<(f64, Option<usize>)> = Vec::new();
    let widest = |best: &[(f64, Option<usize>)], fits: &dyn Fn(&Ribbon) -> bool| {
        let fitting =
            (0..best.len()).filter(|&index| !ribbons[index].is_twisted() && fits(&ribbons[index]));
        fitting.max_by(|&a, &b| best[a].0.total_cmp(&best[b].0))
    };
    for ribbon in ribbons.iter() {
        let before = widest(&best, &|other| middle(other) < middle(ribbon));
        best.push((ribbon.width() + before.map_or(0.0, |index| best[index].0), before));
    }
    for index in std::iter::successors(widest(&best, &|_| true), |&index| best[index].1) {
        ribbons[index].course = Course::InPlace;
    }
}
