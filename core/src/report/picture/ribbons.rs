//! The links as they lie in the picture, and which of them are in place.

use std::cmp::Reverse;
use std::collections::HashSet;

use maud::{Markup, html};

use super::palette::{IN_PLACE, INVERTED};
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

#[derive(Clone, Copy)]
pub(super) struct Ribbon {
    /// Its initial record and its target.
    pub(super) records: [RecordId; 2],
    /// Its two edges in the initial set, and the same two in the targets, where they are in order.
    pub(super) edges: [[f64; 2]; 2],
    pub(super) course: Course,
}

impl Ribbon {
    /// If both its records are shown. It is taken to have moved.
    pub(super) fn new(link: &Link, tracks: [&Track; 2]) -> Option<Self> {
        let [from, at] = SIDES.map(|side| tracks[side].spans(link.on(side)).next());
        let mut edges = [from?, at?];
        if link.is_reverse {
            edges[0].reverse();
        }
        if edges[1][0] > edges[1][1] {
            edges.iter_mut().for_each(|side| side.reverse());
        }
        Some(Self { records: SIDES.map(|side| link.on(side).record), edges, course: Course::Moved })
    }

    /// Between two heights, in the colour for what has `moved`. What is in place stays in the background.
    pub(super) fn draw(&self, [top, bottom]: [f64; 2], moved: &str) -> Markup {
        let ([[a, b], [c, d]], middle) = (self.edges, top.midpoint(bottom));
        let shape = format!(
            "M{a:.1} {top}C{a:.1} {middle} {c:.1} {middle} {c:.1} {bottom}\
             H{d:.1}C{d:.1} {middle} {b:.1} {middle} {b:.1} {top}Z"
        );
        // An outline keeps a thin ribbon in sight.
        let (fill, outline, opacity) = match self.course {
            Course::InPlace => (IN_PLACE, "none", ".25"),
            Course::Moved => (moved, moved, ".65"),
            Course::Inverted => (INVERTED, INVERTED, ".7"),
        };
        html! { path.ribbon d=(shape) fill=(fill) stroke=(outline) opacity=(opacity) {} }
    }

    pub(super) fn is_twisted(&self) -> bool {
        self.edges[0][0] > self.edges[0][1]
    }

    pub(super) fn width(&self) -> f64 {
        self.edges[1][1] - self.edges[1][0]
    }
}

/// For drawing: what has changed lies on top, and the narrow on the wide.
pub(super) fn changes_on_top(ribbons: &mut [Ribbon]) {
    let is_changed = |it: &Ribbon| it.course != Course::InPlace;
    ribbons.cold_sort_by(|a, b| {
        is_changed(a).cmp(&is_changed(b)).then(b.width().total_cmp(&a.width()))
    });
}

/// Those of the longest links, so many at `most`, from left to right in the targets; and whether any is left out.
pub(super) fn ribbons(links: &[Link], tracks: [&Track; 2], most: usize) -> (Vec<Ribbon>, bool) {
    let mut links: Vec<_> = links.iter().collect();
    links.cold_sort_by_key(|link| Reverse(link.length()));
    let mut all = links.into_iter().filter_map(|link| Ribbon::new(link, tracks));
    let mut ribbons: Vec<_> = all.by_ref().take(most.min(MOST_RIBBONS)).collect();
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
