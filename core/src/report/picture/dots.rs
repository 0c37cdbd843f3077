//! The dot plot: the initial set along the bottom, and the targets up the side.

use maud::{Markup, html};

use super::labels::{LabelRow, by_length, fitted, record_names, tenths};
use super::palette::INVERTED;
use super::ribbons::Ribbon;
use super::track::Track;
use crate::report::text::side_title;
use crate::synteny::{Genome, INITIAL, TARGET};

const EDGES: [f64; 2] = [170.0, 830.0];
const PLOT_HEIGHT: f64 = 480.0;
/// With the names below it.
pub(super) const HEIGHT: f64 = PLOT_HEIGHT + 50.0;
const NAME_SIZE: f64 = 10.0;
/// Lines between records that are closer than this would only make a grey field.
const FINEST_GRID: f64 = 3.0;

pub(super) fn dot_plot(
    genomes: &[Genome; 2],
    tracks: &[Track; 2],
    ribbons: &[Ribbon],
    top: f64,
) -> Markup {
    let ([left, right], bottom) = (EDGES, top + PLOT_HEIGHT);
    let (x, y) = (axis(&tracks[INITIAL], EDGES), axis(&tracks[TARGET], [bottom, top]));
    let upright = grid(&tracks[INITIAL], &x).map(|x| format!("M{x:.1} {top}V{bottom}"));
    let level = grid(&tracks[TARGET], &y).map(|y| format!("M{left} {y:.1}H{right}"));
    let dots = |is_twisted: bool| -> String {
        let lines = ribbons.iter().filter(|it| it.is_twisted() == is_twisted).map(|ribbon| {
            let ([a, b], [c, d]) = (ribbon.edges[INITIAL].map(&x), ribbon.edges[TARGET].map(&y));
            format!("M{a:.1} {c:.1}L{b:.1} {d:.1}")
        });
        lines.collect()
    };
    let mut column = LabelRow::new([top - 6.0, bottom + 6.0]);
    let target_names = by_length(&tracks[TARGET]).into_iter().filter_map(|bar| {
        let middle = y(bar.span[0].midpoint(bar.span[1]));
        let name = fitted(&genomes[TARGET][bar.record].name, bar, NAME_SIZE, left - 45.0)?;
        column.take(middle, 1.25 * NAME_SIZE).then_some((middle, name))
    });
    let sideways = format!("translate({} {})rotate(90)", right + 10.0, top.midpoint(bottom));
    html! {
        path stroke="#e2e2e2" stroke-width=".7" d=(String::from_iter(upright.chain(level))) {}
        rect.plot x=(left) y=(top) width=(right - left) height=(PLOT_HEIGHT) fill="none" stroke="#999" {}
        @for (is_twisted, colour) in [(false, "#223355"), (true, INVERTED)] {
            path.dots stroke=(colour) stroke-width="2" stroke-linecap="round" d=(dots(is_twisted)) {}
        }
        g font-size=(NAME_SIZE) fill="#444" text-anchor="middle" {
            @for (x, row, name) in record_names(&genomes[INITIAL], &tracks[INITIAL], NAME_SIZE, &x) {
                text x=(tenths(x)) y=(bottom + 14.0 + 13.0 * row as f64) { (name) }
            }
            @for (middle, name) in target_names {
                text x=(left - 6.0) y=(tenths(middle + 3.5)) text-anchor="end" { (name) }
            }
            text x=(left.midpoint(right)) y=(bottom + 44.0) font-size="12" { (side_title(genomes, INITIAL)) }
            text transform=(sideways) font-size="12" { (side_title(genomes, TARGET)) }
        }
    }
}

/// From places in a track to places between two ends.
fn axis(track: &Track, [start, end]: [f64; 2]) -> impl Fn(f64) -> f64 + use<> {
    let first = track.bars.first().map_or(0.0, |bar| bar.span[0]);
    let last = track.bars.last().map_or(0.0, |bar| bar.span[1]);
    move |x| start + (end - start) * (x - first) / (last - first).max(1e-9)
}

/// The lines between records.
fn grid(track: &Track, axis: impl Fn(f64) -> f64) -> impl Iterator<Item = f64> {
    let mut last = f64::MIN;
    let lines = track.bars.windows(2).map(move |it| axis(it[0].span[1].midpoint(it[1].span[0])));
    lines.filter(move |&line| {
        let has_room = (line - last).abs() >= FINEST_GRID;
        last = if has_room { line } else { last };
        has_room
    })
}
