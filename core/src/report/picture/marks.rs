//! What is marked under the targets: the events if the map has any kind of them, or else its junctions.
//!
//! Where labels crowd, their kinds are shortened and then left out, and at last only the first marks
//! are labelled.

use maud::{Markup, html};

use super::labels::{spread, tenths, text_width};
use super::track::Track;
use crate::cold_sort::ColdSort;
use crate::map::Map;
use crate::report::sentences::by_size;
use crate::synteny::{Event, EventKind, JunctionId, Region};

/// From the targets' bars to the first line of a label.
const DROP: f64 = 68.0;
const LIMITS: [f64; 2] = [4.0, 996.0];
/// An event with more places in the targets is labelled at the first few.
const MOST_PLACES: usize = 4;
/// Places of one event that are closer than this share a label.
const NEAR: f64 = 30.0;

/// An event or a junction.
struct Mark {
    name: String,
    /// Its kind in full, and in short.
    kind: [&'static str; 2],
    /// Where it is labelled.
    places: Vec<f64>,
}

pub(super) struct Marks {
    /// Every breakpoint or junction, but one to a pixel.
    ticks: Vec<f64>,
    /// Those that have room for a label.
    labelled: Vec<Mark>,
    /// Which form of their kinds there is room for.
    wording: Option<usize>,
    /// Of those that lie in a record that is shown.
    pub(super) count: usize,
}

impl Marks {
    pub(super) fn new(map: &Map, targets: &Track) -> Self {
        let (mut ticks, mut marks): (Vec<_>, Vec<_>) = (Vec::new(), Vec::new());
        if let Some(comparison) = map.comparison() {
            for event in by_size(comparison) {
                ticks.extend(event.target.breakpoints.iter().filter_map(|&it| targets.middle(it)));
                let mut places: Vec<_> =
                    places(event).filter_map(|it| targets.middle(it)).collect();
                places.cold_sort_by(f64::total_cmp);
                places.dedup_by(|next, last| *next - *last < NEAR);
                places.truncate(MOST_PLACES);
                let (name, kind) = (event.id.to_string(), [event.kind.name(), short(event.kind)]);
                marks.push(Mark { name, kind, places });
            }
        } else {
            for (index, junction) in map.junctions().iter().enumerate() {
                let place = targets.middle(junction.gap);
                ticks.extend(place);
                let places = Vec::from_iter(place);
                marks.push(Mark { name: JunctionId::at(index).to_string(), kind: [""; 2], places });
            }
        }
        ticks.cold_sort_by(f64::total_cmp);
        // That keeps the file small, and leaves no stretch looking free of them.
        ticks.dedup_by_key(|x| *x as u32);
        marks.retain(|mark| !mark.places.is_empty());
        let fitting = |wording| {
            let mut room = 0.85 * (LIMITS[1] - LIMITS[0]);
            let fits = |mark: &&Mark| {
                room -= mark.places.len() as f64 * mark.width(wording);
                room >= 0.0
            };
            marks.iter().take_while(fits).count()
        };
        let count = marks.len();
        let wording =
            [0, 1].into_iter().find(|&it| map.comparison().is_some() && fitting(Some(it)) == count);
        marks.truncate(fitting(wording));
        Self { ticks, labelled: marks, wording, count }
    }

    pub(super) fn labelled(&self) -> usize {
        self.labelled.len()
    }

    /// How far they reach below the bars.
    pub(super) fn height(&self) -> f64 {
        match self.wording {
            _ if self.labelled.is_empty() => 36.0,
            None => DROP + 4.0,
            Some(_) => DROP + 16.0,
        }
    }

    /// `top` is the lower edge of the targets' bars.
    pub(super) fn draw(&self, top: f64) -> Markup {
        let mut labels: Vec<_> = self
            .labelled
            .iter()
            .flat_map(|mark| mark.places.iter().map(move |&x| (x, mark)))
            .collect();
        labels.cold_sort_by(|a, b| a.0.total_cmp(&b.0));
        let wanted: Vec<_> =
            labels.iter().map(|(x, mark)| (*x, mark.width(self.wording))).collect();
        let (bend, end, y) = (top + DROP - 32.0, top + DROP - 12.0, top + DROP);
        html! {
            @for x in &self.ticks { path d=(format!("M{x:.1} {}l3 6h-6z", top + 1.0)) {} }
            @for ((x, mark), middle) in labels.into_iter().zip(spread(&wanted, LIMITS)) {
                @let line = format!("M{x:.1} {top}V{bend}L{middle:.1} {end}");
                path d=(line) fill="none" stroke="#999" stroke-width=".7" {}
                text.mark x=(tenths(middle)) y=(y) text-anchor="middle" font-size="11" font-weight="bold" {
                    (mark.name)
                }
                @if let Some(wording) = self.wording {
                    text x=(tenths(middle)) y=(y + 13.0) text-anchor="middle" font-size="10" fill="#555" {
                        (mark.kind[wording])
                    }
                }
            }
        }
    }
}

impl Mark {
    fn width(&self, wording: Option<usize>) -> f64 {
        let kind = wording.map_or(0.0, |wording| text_width(self.kind[wording], 10.0));
        // The name is bold, which is wider.
        kind.max(text_width(&self.name, 12.0)) + 5.0
    }
}

/// The stretch that an event has made in the targets, or else its breakpoints there.
fn places(event: &Event) -> impl Iterator<Item = Region> {
    let breakpoints = event.target.breakpoints.iter().filter(|_| event.target.stretch.is_none());
    event.target.stretch.into_iter().chain(breakpoints.copied())
}

fn short(kind: EventKind) -> &'static str {
    match kind {
        EventKind::Translocation => "transl.",
        EventKind::Inversion => "inv.",
        EventKind::Transposition => "transp.",
        EventKind::Duplication => "dup.",
        _ => kind.name(),
    }
}
