//! The tree at the left of a history's picture, with the events on its branches.

use std::collections::BTreeMap;

use maud::{Markup, html};

use super::labels::{tenths, text_width};
use super::palette::INVERTED;
use crate::history::History;
use crate::report::text::shortened;
use crate::synteny::{Event, EventId, EventKind};

const SIZE: f64 = 9.0;
const SYMBOL: f64 = 11.0;
/// Of the events of a branch that are each named. More are counted.
const MOST_NAMED: usize = 3;

/// A shape around the origin, and a colour. The shapes alone tell the kinds apart.
fn look(kind: EventKind) -> (&'static str, &'static str) {
    match kind {
        EventKind::Inversion => ("M0 -4l4.3 7.5h-8.6z", INVERTED),
        EventKind::Translocation => ("M-3.8 0a3.8 3.8 0 1 0 7.6 0a3.8 3.8 0 1 0 -7.6 0", "#0077bb"),
        EventKind::Transposition => ("M0 -4.4l4 4.4l-4 4.4l-4 -4.4z", "#009988"),
        EventKind::Duplication => ("M-3.2 -3.2h6.4v6.4h-6.4z", "#aa4499"),
        EventKind::Fusion => {
            ("M-1.4 -4h2.8v2.6h2.6v2.8h-2.6v2.6h-2.8v-2.6h-2.6v-2.8h2.6z", "#cc3311")
        }
        EventKind::Fission => ("M-4 -4h2.6v8h-2.6zM1.4 -4h2.6v8h-2.6z", "#cc3311"),
        _ => (
            "M0 -4.6l1.3 3h3.2l-2.5 2.1l.9 3.3l-2.9 -1.9l-2.9 1.9l.9 -3.3l-2.5 -2.1h3.2z",
            "#444444",
        ),
    }
}

/// It is hollow if its branch is uncertain.
pub(super) fn symbol(kind: EventKind, is_uncertain: bool, [x, y]: [f64; 2]) -> Markup {
    let (shape, colour) = look(kind);
    html! {
        path d=(shape) transform=(format!("translate({x:.1} {y:.1})")) fill=(if is_uncertain { "#fff" } else { colour }) stroke=(colour) stroke-width=".9" {}
    }
}

/// Some events of one kind on one branch.
pub(super) struct Badge {
    pub(super) kind: EventKind,
    pub(super) is_uncertain: bool,
    pub(super) text: String,
}

impl Badge {
    fn all(events: &[&Event]) -> Vec<Self> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for (index, event) in events.iter().enumerate() {
            let marks =
                event.lineage.as_ref().map_or([false; 2], |it| [it.is_uncertain, it.is_recurrent]);
            groups
                .entry((event.kind, marks, (events.len() <= MOST_NAMED).then_some(index)))
                .or_default()
                .push(event.id);
        }
        let badge =
            |((kind, [is_uncertain, is_recurrent], _), ids): ((_, [bool; 2], _), Vec<EventId>)| {
                let text = if let [only] = &ids[..] {
                    format!("{only}")
                } else {
                    format!("×{}", ids.len())
                };
                Self { kind, is_uncertain, text: text + if is_recurrent { "*" } else { "" } }
            };
        groups.into_iter().map(badge).collect()
    }

    fn width(&self) -> f64 {
        SYMBOL + text_width(&self.text, SIZE) + 3.0
    }
}

/// A node at which the shown genomes part, or one of those, with all the branches up to the last such node.
struct Branch<'a> {
    name: &'a str,
    parent: Option<usize>,
    is_leaf: bool,
    badges: Vec<Badge>,
    /// Where it ends.
    x: f64,
    y: f64,
}

pub(super) struct Clades<'a> {
    branches: Vec<Branch<'a>>,
    /// Of the lines that a branch's badges may take.
    lines: usize,
    pub(super) width: f64,
}

impl<'a> Clades<'a> {
    /// `rows` are the leaves that are shown, in order, each with its height. They are `pitch` apart.
    pub(super) fn new(history: &'a History, rows: &[(usize, f64)], pitch: f64) -> Self {
        let (tree, catalogue) = (&history.phylogeny.tree, &history.catalogue);
        let shown = |node: usize| {
            let [first, end] = [tree[node].clade.start, tree[node].clade.end]
                .map(|it| rows.partition_point(|row| row.0 < it));
            &rows[first..end]
        };
        let mut events = vec![Vec::new(); tree.len()];
        catalogue
            .rows
            .events()
            .iter()
            .zip(&catalogue.nodes)
            .filter(|it| it.0.passes())
            .for_each(|(event, &node)| events[node].push(event));
        let (mut branches, mut above) = (Vec::<Branch<'_>>::new(), vec![None; tree.len()]);
        let lines = (pitch / 24.0).clamp(1.0, 3.0) as usize;
        for node in (0..tree.len()).filter(|&it| !shown(it).is_empty()) {
            let (parent, own) =
                (tree[node].parent.and_then(|it| above[it]), std::mem::take(&mut events[node]));
            if let (Some(&only), true) = (
                tree[node].children.iter().find(|&&it| shown(it).len() == shown(node).len()),
                node > 0,
            ) {
                (above[node], _) = (parent, events[only].splice(..0, own));
                continue;
            }
            let (badges, name, is_leaf) =
                (Badge::all(&own), tree[node].name.as_str(), tree.is_leaf(node));
            let widest = badges
                .chunks(badges.len().div_ceil(lines).max(1))
                .map(|it| it.iter().map(Badge::width).sum())
                .fold(0.0, f64::max);
            let least = if lines > 1 && !is_leaf {
                text_width(&shortened(name, 12), SIZE) + 6.0
            } else {
                6.0
            };
            let x = parent.map_or(0.0, |it: usize| branches[it].x) + least.max(widest + 6.0);
            above[node] = Some(branches.len());
            branches.push(Branch { name, parent, is_leaf, badges, x, y: shown(node)[0].1 });
        }
        // Each is halfway between its first child and its last.
        let mut spans = vec![None::<[f64; 2]>; branches.len()];
        for index in (0..branches.len()).rev() {
            let y = spans[index].map_or(branches[index].y, |[top, bottom]| top.midpoint(bottom));
            branches[index].y = y;
            branches[index]
                .parent
                .into_iter()
                .for_each(|it| spans[it].get_or_insert([y, y])[0] = y);
        }
        Self { width: branches.iter().map(|it| it.x).fold(0.0, f64::max), branches, lines }
    }

    pub(super) fn badges(&self) -> impl Iterator<Item = &Badge> {
        self.branches.iter().flat_map(|it| &it.badges)
    }

    pub(super) fn draw(&self) -> Markup {
        let start = |it: &Branch<'_>| {
            it.parent.map_or([0.0, it.y], |it| [self.branches[it].x, self.branches[it].y])
        };
        let line = |it: &Branch<'_>| {
            format!(
                "M{:.1} {:.1}V{:.1}H{:.1}",
                start(it)[0],
                start(it)[1],
                it.y,
                if it.is_leaf { self.width } else { it.x }
            )
        };
        html! {
            path d=(String::from_iter(self.branches.iter().map(line))) fill="none" stroke="#333" stroke-linecap="square" {}
            g font-size=(SIZE) {
                @for branch in &self.branches {
                    @let lines = branch.badges.chunks(branch.badges.len().div_ceil(self.lines).max(1));
                    @for (height, badges) in lines.rev().enumerate() {
                        @let y = branch.y - 7.0 - SYMBOL * height as f64;
                        @let lefts = badges.iter().scan(start(branch)[0] + 4.0, |x, it| Some(std::mem::replace(x, *x + it.width())));
                        @for (x, badge) in lefts.zip(badges) {
                            (symbol(badge.kind, badge.is_uncertain, [x + 4.5, y]))
                            text x=(tenths(x + SYMBOL)) y=(tenths(y + 3.3)) { (badge.text) }
                        }
                    }
                    @if self.lines > 1 && !branch.is_leaf {
                        text x=(tenths(branch.x - 3.0)) y=(tenths(branch.y + 11.0)) text-anchor="end" fill="#777" { (shortened(branch.name, 12)) }
                    }
                }
            }
        }
    }
}
