//! Other readings, and the parts of complex events, in words. The event table, the page and the API share them.

use super::text::list_item;
use crate::synteny::{
    Change, Detail, Event, EventKind, GenomeId, INITIAL, Piece, Record, RecordId, Region, TARGET,
};

/// Puts an event's readings in words, given the records that they name.
pub struct Wording<'a>(pub &'a dyn Fn(GenomeId, RecordId) -> &'a Record);

impl Wording<'_> {
    /// Empty if it has no other reading.
    pub fn otherwise(&self, event: &Event) -> String {
        if event.detail == Some(Detail::Half) {
            let places = event.target.breakpoints.iter().map(|&it| self.place(TARGET, it));
            return format!("a misjoin at {}", Vec::from_iter(places).join(" and "));
        }
        Vec::from_iter(event.otherwise.iter().map(|it| self.change(it))).join("; ")
    }

    pub fn steps(&self, event: &Event) -> Vec<String> {
        event.steps.iter().map(|it| self.change(it)).collect()
    }

    /// For each new record, as in `der1=chr1:1-500+,chr2:301-900-`.
    pub fn layouts(&self, event: &Event) -> Vec<String> {
        let layouts = event.layouts.iter();
        layouts
            .map(|it| {
                format!("{}={}", list_item(&self.0(TARGET, it.record).name), self.row(&it.pieces))
            })
            .collect()
    }

    fn change(&self, change: &Change) -> String {
        let places =
            Vec::from_iter(change.places.iter().map(|&it| self.place(INITIAL, it))).join(" and ");
        let what = match change.pieces[..] {
            [] => return format!("{} at {places}", change.kind),
            [only] => self.range(only.region),
            _ => self.row(&change.pieces),
        };
        let turned = if change.is_inverted && change.kind != EventKind::Inversion {
            "inverted "
        } else {
            ""
        };
        let to = if places.is_empty() { "" } else { " to " };
        format!("{turned}{} of {what}{to}{places}", change.kind)
    }

    fn row(&self, pieces: &[Piece]) -> String {
        let signed = |it: &Piece| {
            format!("{}{}", self.range(it.region), if it.is_reverse { '-' } else { '+' })
        };
        Vec::from_iter(pieces.iter().map(signed)).join(",")
    }

    fn range(&self, region: Region) -> String {
        let record = self.0(INITIAL, region.record);
        format!("{}:{}-{}", list_item(&record.name), region.start + 1, record.end_of(region))
    }

    /// By the base after which it lies, or the first and the last for which it may.
    fn place(&self, side: GenomeId, gap: Region) -> String {
        let record = self.0(side, gap.record);
        let last = if gap.length == 0 { String::new() } else { format!("-{}", record.end_of(gap)) };
        format!("{}:{}{last}", list_item(&record.name), gap.start)
    }
}
