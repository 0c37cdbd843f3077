//! How far the sample has diverged along each record of the reference.

use std::cmp::Reverse;
use std::fmt::Write;

use maud::{Markup, html};

use crate::cold_sort::ColdSort;
use crate::prose::{count, number, round_down};
use crate::report::picture::colour;
use crate::report::text::{shortened, side_name};
use crate::synteny::{Comparison, Divergence, INITIAL};

/// Of the records that are drawn.
const MOST_ROWS: usize = 40;
/// In pixels: the room for a name and for the scale, the longest record, and what lies between two rows.
const MARGINS: [f64; 2] = [130.0, 60.0];
const WIDTH: f64 = 910.0;
const BETWEEN: f64 = 10.0;

pub(super) fn divergence(comparison: &Comparison) -> Markup {
    let initial = &comparison[INITIAL];
    // A few bases would give a tall bar by chance.
    let is_known = |it: &&Divergence| 5 * it.compared >= it.window.length;
    let windows = Vec::from_iter(comparison.divergence.iter().filter(is_known));
    let mut rows = Vec::from_iter(windows.chunk_by(|a, b| a.window.record == b.window.record));
    let record = |row: &[&Divergence]| &initial[row[0].window.record];
    rows.cold_sort_by_key(|row| Reverse(record(row).length));
    let (Some(longest), hidden) =
        (rows.first().map(|row| record(row).length), rows.len().saturating_sub(MOST_ROWS))
    else {
        return html! {};
    };
    rows.truncate(MOST_ROWS);
    rows.cold_sort_by_key(|row| record(row).id);

    let (top, height) = (top_of_scale(&windows), (420 / rows.len()).clamp(26, 120) as f64);
    let x = |position: u64| MARGINS[0] + WIDTH * position as f64 / longest as f64;
    let outline = |row: &[&Divergence], base: f64, bar: &dyn Fn(&Divergence) -> f64| {
        let mut path = String::new();
        for stretch in row.chunk_by(|a, b| a.window.end() == b.window.start) {
            write!(path, "M{:.1} {base}", x(stretch[0].window.start)).ok();
            stretch.iter().for_each(|it| {
                _ = write!(path, "V{:.1}H{:.1}", base - bar(it), x(it.window.end()))
            });
            write!(path, "V{base}z").ok();
        }
        path
    };
    let (size, all) = (
        windows.iter().map(|it| it.window.length).max().unwrap_or(0),
        rows.len() as f64 * (height + BETWEEN),
    );
    let percent = format!("{}%", top as f64 / 10_000.0);
    html! {
        h2 { "Divergence" }
        figure #divergence {
            svg viewBox={ "0 0 " (MARGINS[0] + WIDTH + MARGINS[1]) " " (all + 20.0) } role="img" font-size="13" fill="#222"
                aria-label="Divergence along each record" {
                @for (index, row) in rows.iter().enumerate() {
                    @let (own, base) = (record(row), (index + 1) as f64 * (height + BETWEEN) - BETWEEN / 2.0);
                    text x=(MARGINS[0] - 8.0) y=(base - height / 2.0 + 4.0) text-anchor="end" { (shortened(&own.name, 16)) }
                    path d=(outline(row, base, &|_| height)) fill="#eef0f3" {}
                    path d=(outline(row, base, &|it| height * (millionths(it) as f64 / top as f64).min(1.0))) fill=(colour(initial.rank(own.id))) {}
                    path d={ "M" (MARGINS[0]) " " (base) "H" (format!("{:.1}", x(own.length))) } stroke="#888" {}
                    @if own.length == longest {
                        text x=(x(longest) + 5.0) y=(base - height + 9.0) font-size="11" { (percent) }
                        text x=(x(longest) + 5.0) y=(base) font-size="11" { "0" }
                    }
                }
                text x=(MARGINS[0]) y=(all + 12.0) font-size="11" { "0" }
                text x=(x(longest)) y=(all + 12.0) font-size="11" text-anchor="end" { (count(longest, "base")) }
            }
            figcaption {
                "The share of aligned bases that differ, along " (side_name(&comparison.genomes, INITIAL)) ", in windows of "
                (count(size, "base")) ". Each row reaches from 0 to " (percent) ", where taller bars are cut off. It is white "
                "where under a fifth of a window is aligned."
                @if hidden > 0 { " The " (number(hidden as u64)) " shortest records are left out." }
            }
        }
    }
}

fn millionths(window: &Divergence) -> u64 {
    1_000_000 * window.substituted / window.compared.max(1)
}

/// In millionths, a round number above all but the tallest few bars.
fn top_of_scale(windows: &[&Divergence]) -> u64 {
    let mut all = Vec::from_iter(windows.iter().map(|it| millionths(it)));
    all.sort_unstable();
    let tall = all[(all.len() - 1) * 99 / 100].max(1000);
    tall.next_multiple_of(round_down(tall / 2).unwrap_or(1))
}
