//! The picture of a history: the tree with its events, a row for each genome or structure, and ribbons between neighbours.

use std::collections::{BTreeMap, BTreeSet};

use maud::{Markup, Render, html};

use super::clades::{Clades, symbol};
use super::labels::{record_names, tenths, text_width};
use super::palette::{IN_PLACE, INVERTED, MOVED, NO_BLOCK, along, colour};
use super::ribbons::{self, Ribbon};
use super::rows::{GenomeRow, Rows};
use super::track::{LEFT, WIDTH};
use crate::cold_sort::ColdSort;
use crate::history::History;
use crate::prose::{count, number, round_down};
use crate::report::text::{shortened, unit};
use crate::synteny::{EventKind, INITIAL, TARGET};

const MARGIN: f64 = 14.0;
const TOP: f64 = 46.0;
const NAME_SIZE: f64 = 12.0;
/// Of the steps in which a lone chromosome's colour changes along it.
const SHADES: f64 = 12.0;
/// Of all rows together.
const MOST_RIBBONS: usize = 20_000;

pub(in crate::report) struct HistoryPicture<'a> {
    history: &'a History,
    rows: Rows<'a>,
    /// From one row to the next, and the height of a row's bars.
    pitch: f64,
    bar: f64,
}

impl<'a> HistoryPicture<'a> {
    pub(in crate::report) fn new(history: &'a History) -> Self {
        let rows = Rows::new(history);
        let pitch = (760.0 / rows.all.len() as f64).clamp(20.0, 100.0).round();
        Self { history, rows, pitch, bar: (pitch / 3.0).min(13.0).round() }
    }

    /// The upper edge of a row's bars.
    fn top(&self, row: usize) -> f64 {
        TOP + self.pitch * row as f64
    }

    fn anchor(&self) -> &GenomeRow<'a> {
        &self.rows.all[self.rows.anchor]
    }

    /// Whether colours tell chromosomes apart, and not places along one.
    fn has_chromosomes(&self) -> bool {
        let GenomeRow { genome, track, .. } = self.anchor();
        !genome.is_draft() && track.bars.iter().all(|it| 3 * it.length < 2 * track.symbols)
    }

    /// How it is to be read.
    pub(in crate::report) fn caption(&self) -> String {
        let (anchor, structures) =
            (shortened(self.anchor().genome.name(), 60), self.history.types.len());
        let rows = match self.rows.all.len() {
            _ if !self.rows.are_structures => String::new(),
            all if all == structures => {
                "Each row is a structure, drawn as one of its genomes. ".into()
            }
            most => format!(
                "The rows are the {most} commonest of {} structures, each drawn as one of its genomes. ",
                number(structures as u64)
            ),
        };
        let colours =
            if self.has_chromosomes() { "the chromosomes of" } else { "the places along" };
        let scale = if self.rows.are_to_scale { "" } else { " Each row has its own scale." };
        format!(
            "{rows}Colours are {colours} {anchor}; records are turned, rotated and ordered to follow it.{scale}"
        )
    }

    fn name(&self, row: &GenomeRow<'_>) -> String {
        let name = shortened(row.genome.name(), 36);
        match self.history.types[row.structure].len() as u64 - 1 {
            _ if !self.rows.are_structures => name,
            0 => format!("T{}  {name}", row.structure + 1),
            more => format!("T{}  {name} +{}", row.structure + 1, number(more)),
        }
    }

    fn bars(&self, index: usize) -> Markup {
        let (row, anchor, top) = (&self.rows.all[index], self.anchor(), self.top(index));
        let (mut painted, step) = (BTreeMap::<&str, Vec<[f64; 2]>>::new(), WIDTH / SHADES);
        for link in row.links_from(anchor) {
            let Some(Ribbon { edges: [[from, to], [left, right]], .. }) =
                Ribbon::new(&link, [&anchor.track, &row.track])
            else {
                continue;
            };
            if self.has_chromosomes() {
                painted
                    .entry(colour(anchor.genome.rank(link.initial.record)))
                    .or_default()
                    .push([left, right]);
                continue;
            }
            let at = |source: f64| {
                left + (right - left) * ((source - from) / (to - from)).clamp(0.0, 1.0)
            };
            let [first, last] =
                [from.min(to), from.max(to)].map(|it| ((it - LEFT) / step) as usize);
            for shade in (first..=last).filter(|_| from != to) {
                let [a, b] = [shade, shade + 1].map(|it| at(LEFT + step * it as f64));
                painted
                    .entry(along((shade as f64 + 0.5) / SHADES))
                    .or_default()
                    .push([a.min(b), a.max(b)]);
            }
        }
        let boxes = |spans: &mut Vec<[f64; 2]>, joined: f64| {
            spans.cold_sort_by(|a, b| a[0].total_cmp(&b[0]));
            spans.dedup_by(|next, last| {
                next[0] - last[1] < joined && {
                    last[1] = last[1].max(next[1]);
                    true
                }
            });
            String::from_iter(spans.iter().map(|[left, right]| {
                format!("M{left:.1} {top}H{right:.1}v{}H{left:.1}z", self.bar)
            }))
        };
        let outlines = boxes(&mut row.track.bars.iter().map(|it| it.span).collect(), f64::MIN);
        html! {
            path d=(outlines) fill=(NO_BLOCK) {}
            @for (fill, mut spans) in painted { path d=(boxes(&mut spans, 0.6)) fill=(fill) {} }
            path d=(outlines) fill="none" stroke="#555" stroke-width=".4" {}
            "\n"
        }
    }

    /// From a row to the one below it.
    fn ribbons(&self, index: usize) -> Markup {
        let [upper, lower] = [index, index + 1].map(|it| &self.rows.all[it]);
        let (tracks, most) = ([&upper.track, &lower.track], MOST_RIBBONS / self.rows.all.len());
        let (mut ribbons, _) = ribbons::ribbons(&lower.links_from(upper), tracks, most);
        // What only a contig's end or an indel parts is one ribbon.
        ribbons.dedup_by(|next, last| {
            let goes_on = (next.course, next.is_twisted()) == (last.course, last.is_twisted())
                && [INITIAL, TARGET]
                    .into_iter()
                    .all(|side| (next.edges[side][0] - last.edges[side][1]).abs() < 0.6);
            if goes_on {
                last.edges =
                    [INITIAL, TARGET].map(|side| [last.edges[side][0], next.edges[side][1]]);
            }
            goes_on
        });
        ribbons::changes_on_top(&mut ribbons);
        let heights = [self.top(index) + self.bar + 1.0, self.top(index + 1) - 1.0];
        html! { @for ribbon in &ribbons { (ribbon.draw(heights, MOVED)) } "\n" }
    }

    /// Those of the anchor, on a white rim since ribbons pass behind them.
    fn record_names(&self) -> Markup {
        let (GenomeRow { genome, track, .. }, top) = (self.anchor(), self.top(self.rows.anchor));
        html! {
            g font-size="9" text-anchor="middle" stroke="#fff" stroke-width="2.5" stroke-linejoin="round" paint-order="stroke" {
                @for (x, row, name) in record_names(genome, track, 9.0, |x| x).into_iter().filter(|it| self.pitch >= 40.0 + 20.0 * it.1 as f64) {
                    text x=(tenths(x)) y=(top - 4.0 - 10.0 * row as f64) { (name) }
                }
            }
        }
    }

    fn scale_bar(&self) -> Markup {
        let (track, right) = (&self.anchor().track, LEFT + WIDTH);
        html! {
            @if let Some(length) = round_down(track.symbols_in(WIDTH / 8.0)).filter(|_| self.rows.are_to_scale) {
                @let width = track.width_of(length);
                path d=(format!("M{right} 10v4h-{width:.1}v-4")) fill="none" stroke="#555" {}
                text x=(tenths(right - width - 6.0)) y="17" font-size="11" fill="#555" text-anchor="end" {
                    (count(length, unit(self.history.events().basis.alphabet())))
                }
            }
        }
    }

    fn legend(&self, clades: &Clades<'_>, y: f64) -> Markup {
        let swatch = |fill: &str, opacity: &str| html! { rect y="-9" width="14" height="10" fill=(fill) opacity=(opacity) {} };
        let kinds = BTreeSet::from_iter(clades.badges().map(|it| it.kind));
        let uncertain = clades
            .badges()
            .find(|it| it.is_uncertain)
            .map(|it| (symbol(it.kind, true, [8.0, -4.0]), "hollow: its branch is uncertain"));
        let recurrent = clades
            .badges()
            .any(|it| it.text.ends_with('*'))
            .then(|| (html! { text x="6" font-size="13" { "*" } }, "on another branch too"));
        let name = |kind: EventKind| {
            if kind == EventKind::Complex { "complex event" } else { kind.name() }
        };
        let events = kinds
            .into_iter()
            .map(|kind| (symbol(kind, false, [8.0, -4.0]), name(kind)))
            .chain(uncertain)
            .chain(recurrent);
        let ribbons = [
            (swatch(IN_PLACE, ".35"), "in place"),
            (swatch(MOVED, ".65"), "moved"),
            (swatch(INVERTED, ".7"), "inverted"),
        ];
        let entries = Vec::from_iter(events.chain(ribbons));
        let starts = entries.iter().scan(MARGIN, |x, (_, meaning)| {
            Some(std::mem::replace(x, *x + (28.0 + text_width(meaning, 11.0))))
        });
        html! {
            g font-size="11" fill="#555" {
                @for (x, (symbol, meaning)) in starts.zip(&entries) {
                    g transform=(format!("translate({x:.0} {y})")) { (symbol) text x="18" { (meaning) } }
                }
                text x=(MARGIN) y=(y + 20.0) { (self.caption()) }
            }
        }
    }
}

impl Render for HistoryPicture<'_> {
    fn render(&self) -> Markup {
        let (rows, middle) = (&self.rows.all, |row: usize| self.top(row) + self.bar / 2.0);
        let leaves = Vec::from_iter(
            rows.iter()
                .enumerate()
                .map(|(index, it)| (self.history.phylogeny.leaves[it.member], middle(index))),
        );
        let (clades, names) = (
            Clades::new(self.history, &leaves, self.pitch),
            Vec::from_iter(rows.iter().map(|it| self.name(it))),
        );
        let left = (MARGIN
            + clades.width
            + names.iter().map(|it| text_width(it, NAME_SIZE)).fold(0.0, f64::max))
        .ceil();
        let (width, bottom) =
            ((left + 2.0 * LEFT + WIDTH).max(1300.0), self.top(rows.len() - 1) + self.bar + 34.0);
        html! {
            svg xmlns="http://www.w3.org/2000/svg" viewBox={ "0 0 " (width) " " (bottom + 34.0) } width=(width) height=(bottom + 34.0)
                role="img" font-family="sans-serif" font-size=(NAME_SIZE)
            {
                title { "The genomes beside their tree, with the events on its branches" }
                rect width=(width) height=(bottom + 34.0) fill="#fff" {}
                g transform={ "translate(" (MARGIN) ")" } { (clades.draw()) }
                @for (index, name) in names.iter().enumerate() {
                    text x=(tenths(MARGIN + clades.width + 5.0)) y=(tenths(middle(index) + 4.0)) { (name) }
                }
                g transform={ "translate(" (width - 2.0 * LEFT - WIDTH) ")" } {
                    g stroke-width=".4" { @for index in 1..rows.len() { (self.ribbons(index - 1)) } }
                    @for index in 0..rows.len() { (self.bars(index)) }
                    (self.record_names())
                    (self.scale_bar())
                }
                (self.legend(&clades, bottom))
            }
        }
    }
}
