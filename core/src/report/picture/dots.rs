//! The dot plot: the initial set along the bottom, and the targets up the side.

use std::fmt::{self, Formatter};

use super::labels::{LabelRow, by_length, fitted, record_names};
use super::palette::INVERTED;
use super::ribbons::Ribbon;
use super::track::Track;
use crate::report::map::Map;
use crate::report::markup::text;

const SIDES: [f64; 2] = [170.0, 830.0];
const PLOT_HEIGHT: f64 = 480.0;
/// With the names below it.
pub(super) const HEIGHT: f64 = PLOT_HEIGHT + 50.0;
const NAME_SIZE: f64 = 10.0;
/// Lines between records that are closer than this would only make a grey field.
const FINEST_GRID: f64 = 3.0;

pub(super) fn dot_plot(
    out: &mut Formatter<'_>,
    map: &Map,
    tracks: &[Track; 2],
    ribbons: &[Ribbon],
    top: f64,
) -> fmt::Result {
    let ([left, right], bottom) = (SIDES, top + PLOT_HEIGHT);
    let (x, y) = (axis(&tracks[0], SIDES), axis(&tracks[1], [bottom, top]));
    write!(out, r##"<path stroke="#e2e2e2" stroke-width=".7" d=""##)?;
    grid(&tracks[0], &x).try_for_each(|x| write!(out, "M{x:.1} {top}V{bottom}"))?;
    grid(&tracks[1], &y).try_for_each(|y| write!(out, "M{left} {y:.1}H{right}"))?;
    writeln!(out, r#""/>"#)?;
    writeln!(
        out,
        r##"<rect class="plot" x="{left}" y="{top}" width="{}" height="{PLOT_HEIGHT}" fill="none" stroke="#999"/>"##,
        right - left
    )?;
    for (is_twisted, colour) in [(false, "#223355"), (true, INVERTED)] {
        write!(
            out,
            r#"<path class="dots" stroke="{colour}" stroke-width="2" stroke-linecap="round" d=""#
        )?;
        for ribbon in ribbons.iter().filter(|it| it.is_twisted() == is_twisted) {
            let ([a, b], [c, d]) = (ribbon.edges[0].map(&x), ribbon.edges[1].map(&y));
            write!(out, "M{a:.1} {c:.1}L{b:.1} {d:.1}")?;
        }
        writeln!(out, r#""/>"#)?;
    }

    writeln!(out, r##"<g font-size="{NAME_SIZE}" fill="#444" text-anchor="middle">"##)?;
    for (x, row, name) in record_names(map, (0, &tracks[0]), NAME_SIZE, &x) {
        let y = bottom + 14.0 + 13.0 * row as f64;
        writeln!(out, r#"<text x="{x:.1}" y="{y}">{}</text>"#, text(name))?;
    }
    let mut column = LabelRow::new([top - 6.0, bottom + 6.0]);
    for bar in by_length(&tracks[1]) {
        let middle = y(bar.span[0].midpoint(bar.span[1]));
        if let Some(name) = fitted(&map.record(1, bar.record).name, bar, NAME_SIZE, left - 45.0)
            && column.take(middle, 1.25 * NAME_SIZE)
        {
            let (x, y) = (left - 6.0, middle + 3.5);
            writeln!(out, r#"<text x="{x}" y="{y:.1}" text-anchor="end">{}</text>"#, text(name))?;
        }
    }
    let (x, y) = (left.midpoint(right), top.midpoint(bottom));
    writeln!(out, r#"<text x="{x}" y="{}" font-size="12">Initial set</text>"#, bottom + 44.0)?;
    writeln!(
        out,
        r#"<text transform="translate({} {y})rotate(90)" font-size="12">Targets</text></g>"#,
        right + 10.0
    )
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
