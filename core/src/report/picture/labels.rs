//! Room for text, so that no two labels overlap.

use std::cmp::Reverse;

use super::track::{Bar, Track};
use crate::cold_sort::ColdSort;
use crate::report::text::shortened;
use crate::synteny::Genome;

/// Of the characters of a record's name.
const LONGEST_NAME: usize = 60;
/// A name is left out if it would have to be cut shorter.
const SHORTEST_NAME: usize = 10;

/// A coordinate, as fine as it need be.
pub(super) fn tenths(value: f64) -> String {
    format!("{value:.1}")
}

/// The viewer chooses the font, so this is for a wide one, DejaVu Sans.
pub(super) fn text_width(text: &str, size: f64) -> f64 {
    let ems = text.chars().map(|letter| match letter {
        'i' | 'j' | 'l' | 'I' | 'J' | '.' | ',' | ':' | '|' | ' ' | '\'' => 0.34,
        'f' | 'r' | 't' | '-' => 0.42,
        'm' | 'w' | 'M' | 'W' | '%' | '@' => 1.0,
        'a'..='z' | '0'..='9' | '_' => 0.64,
        '!'..='~' => 0.82,
        _ => 1.05,
    });
    size * ems.sum::<f64>()
}

/// A record's name in at most this width, after an arrow if it is turned.
pub(super) fn fitted(name: &str, bar: &Bar, size: f64, width: f64) -> Option<String> {
    let arrow = if bar.pose.is_turned { "←" } else { "" };
    let names = (SHORTEST_NAME..=LONGEST_NAME).rev().map(|most| shortened(name, most));
    names.map(|name| format!("{arrow}{name}")).find(|text| text_width(text, size) <= width)
}

/// The stretches of a line that labels have taken.
pub(super) struct LabelRow {
    limits: [f64; 2],
    taken: Vec<[f64; 2]>,
}

impl LabelRow {
    pub(super) fn new(limits: [f64; 2]) -> Self {
        Self { limits, taken: Vec::new() }
    }

    pub(super) fn take(&mut self, middle: f64, width: f64) -> bool {
        let [start, end] = [middle - width / 2.0, middle + width / 2.0];
        let is_free = self.limits[0] <= start
            && end <= self.limits[1]
            && self.taken.iter().all(|other| other[1] <= start || end <= other[0]);
        self.taken.extend(is_free.then_some([start, end]));
        is_free
    }
}

/// Long records are named first.
pub(super) fn by_length(track: &Track) -> Vec<&Bar> {
    let mut bars: Vec<_> = track.bars.iter().collect();
    bars.cold_sort_by_key(|bar| Reverse(bar.length));
    bars
}

/// The middle, the row and the text of each name that fits in one of two rows. `scale` gives the
/// places on the line for those in the track.
pub(super) fn record_names(
    genome: &Genome,
    track: &Track,
    size: f64,
    scale: impl Fn(f64) -> f64,
) -> Vec<(f64, usize, String)> {
    let mut rows = [(); 2].map(|()| LabelRow::new([2.0, 998.0]));
    let names = by_length(track).into_iter().filter_map(|bar| {
        let [left, right] = bar.span.map(&scale);
        // A name may stand out over its bar, but not so far that it seems to be a neighbour's.
        let room = (right - left) + (2.0 * (right - left)).min(30.0);
        let text = fitted(&genome[bar.record].name, bar, size, room)?;
        let (middle, width) = (left.midpoint(right), text_width(&text, size) + 2.0);
        Some((middle, rows.iter_mut().position(|row| row.take(middle, width))?, text))
    });
    names.collect()
}

/// Moves labels apart as little as it can, and keeps their order. Each is its wanted middle and its
/// width; they are in order, and together fit between the limits. Gives their middles.
pub(super) fn spread(labels: &[(f64, f64)], [least, most]: [f64; 2]) -> Vec<f64> {
    // Labels that touch: how many, the sum of the left ends that each wants for all, and their width.
    let mut groups: Vec<(usize, f64, f64)> = Vec::new();
    let left = |&(count, wanted, width): &(usize, f64, f64)| {
        (wanted / count as f64).min(most - width).max(least)
    };
    for &(middle, width) in labels {
        let mut group = (1, middle - width / 2.0, width);
        while let Some(last) = groups.pop_if(|last| left(last) + last.2 > left(&group)) {
            let wanted = last.1 + group.1 - last.2 * group.0 as f64;
            group = (last.0 + group.0, wanted, last.2 + group.2);
        }
        groups.push(group);
    }
    let (mut middles, mut rest) = (Vec::new(), labels.iter());
    for group in &groups {
        let mut x = left(group);
        for &(_, width) in rest.by_ref().take(group.0) {
            middles.push(x + width / 2.0);
            x += width;
        }
    }
    middles
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_move_only_where_they_crowd_and_stay_within_the_limits() {
        let labels = [0.0, 1.0, 50.0, 50.0, 50.0, 75.0, 99.0].map(|middle| (middle, 10.0));
        assert_eq!(spread(&labels, [0.0, 100.0]), [5.0, 15.0, 40.0, 50.0, 60.0, 75.0, 95.0]);
    }
}
