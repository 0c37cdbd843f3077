//! What is marked under the targets: the events if the map has any kind of them, or else its junctions.

use std::fmt::{self, Formatter};

use super::labels::{spread, text_width};
use super::track::Track;
use crate::report::events::{self, Event, EventKind, Extent};
use crate::report::map::{Junction, Map};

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
        if map.has_events() {
            for index in map.events_by_size() {
                let event = &map.events[index];
                ticks.extend(event.breakpoints[1].iter().filter_map(|&it| targets.middle(it)));
                let mut places: Vec<_> =
                    places(event).filter_map(|it| targets.middle(it)).collect();
                places.sort_by(f64::total_cmp);
                places.dedup_by(|next, last| *next - *last < NEAR);
                places.truncate(MOST_PLACES);
                let (name, kind) = (events::label(index), [event.kind.name(), short(event.kind)]);
                marks.push(Mark { name, kind, places });
            }
        } else {
            for (index, junction) in map.junctions.iter().enumerate() {
                let (record, start) = (junction.target, junction.at.start);
                let place = targets.middle(Extent { record, start, length: junction.between });
                ticks.extend(place);
                let places = Vec::from_iter(place);
                marks.push(Mark { name: Junction::label(index), kind: [""; 2], places });
            }
        }
        ticks.sort_by(f64::total_cmp);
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
        let wording = [0, 1].into_iter().find(|&it| map.has_events() && fitting(Some(it)) == count);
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
    pub(super) fn draw(&self, out: &mut Formatter<'_>, top: f64) -> fmt::Result {
        for x in &self.ticks {
            writeln!(out, r#"<path d="M{x:.1} {}l3 6h-6z"/>"#, top + 1.0)?;
        }
        let mut labels: Vec<_> = self
            .labelled
            .iter()
            .flat_map(|mark| mark.places.iter().map(move |&x| (x, mark)))
            .collect();
        labels.sort_by(|a, b| a.0.total_cmp(&b.0));
        let wanted: Vec<_> =
            labels.iter().map(|(x, mark)| (*x, mark.width(self.wording))).collect();
        let (bend, end, y) = (top + DROP - 32.0, top + DROP - 12.0, top + DROP);
        for ((x, mark), middle) in labels.into_iter().zip(spread(&wanted, LIMITS)) {
            writeln!(
                out,
                r##"<path d="M{x:.1} {top}V{bend}L{middle:.1} {end}" fill="none" stroke="#999" stroke-width=".7"/>"##
            )?;
            let start = format!(r#"<text x="{middle:.1}" text-anchor="middle""#);
            writeln!(
                out,
                r#"{start} y="{y}" class="mark" font-size="11" font-weight="bold">{}</text>"#,
                mark.name
            )?;
            if let Some(wording) = self.wording {
                let (y, kind) = (y + 13.0, mark.kind[wording]);
                writeln!(out, r##"{start} y="{y}" font-size="10" fill="#555">{kind}</text>"##)?;
            }
        }
        Ok(())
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
fn places(event: &Event) -> impl Iterator<Item = Extent> {
    let breakpoints = event.breakpoints[1].iter().filter(|_| event.stretch.is_none());
    event.stretch.map(|stretch| stretch[1]).into_iter().chain(breakpoints.copied())
}

fn short(kind: EventKind) -> &'static str {
    match kind {
        EventKind::Translocation => "transl.",
        EventKind::Inversion => "inv.",
        EventKind::Transposition => "transp.",
        EventKind::Duplication => "dup.",
        EventKind::Fusion | EventKind::Fission | EventKind::Complex => kind.name(),
    }
}
