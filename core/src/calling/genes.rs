//! Names the genes that each event cuts, deletes or copies, and the repeats at its breakpoints.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::prose::{count, few};
use crate::sequence::{Annotation, Feature, Role, short_name};
use crate::synteny::{Comparison, EventKind, Filter, INITIAL, Record, Region};

/// A repeat flanks an event if it comes this near to a breakpoint.
const FLANKING: u64 = 20;
/// Of the names in one list of one event.
const MOST_CUT: usize = 100;
const MOST_WHOLE: usize = 2000;

/// The features of one record.
struct Features<'a> {
    /// By their start.
    all: Vec<&'a Feature>,
    /// For each, the furthest that it or an earlier one reaches.
    reach: Vec<u64>,
    length: u64,
}

impl<'a> Features<'a> {
    fn new(features: &'a [Feature], record: &Record) -> Self {
        let mut all: Vec<_> = features.iter().collect();
        all.sort_unstable_by_key(|it| (it.range.start, it.range.end, &it.name));
        let reach = all.iter().scan(0, |reach, it| {
            *reach = it.range.end.max(*reach);
            Some(*reach)
        });
        Self { reach: reach.collect(), all, length: record.length }
    }

    /// Those that start before the end of a region and end after its start, each with that range. Either may
    /// run over the end of a circle.
    fn meeting(&self, region: Region) -> impl Iterator<Item = (&'a Feature, Range<u64>)> {
        let (start, end, lap) = (region.start, region.end(), self.length);
        let laps = [
            start..end,
            start + lap..end + lap,
            start.saturating_sub(lap)..end.saturating_sub(lap),
        ];
        laps.into_iter().flat_map(|range| {
            let first = self.reach.partition_point(|&reach| reach <= range.start);
            let (start, end) = (range.start, range.end);
            let later = self.all[first..].iter().take_while(move |it| it.range.start < end);
            later.filter(move |it| it.range.end > start).map(move |&it| (it, start..end))
        })
    }
}

/// Gives the warnings, or else why the annotation is not of this genome.
pub(crate) fn annotate(
    comparison: &mut Comparison,
    annotation: &Annotation,
) -> Result<Vec<String>, String> {
    let (initial, mut warnings) = (&comparison[INITIAL], Vec::new());
    let of_record =
        |record: &Record| annotation.0.get(&record.name).map(|it| Features::new(it, record));
    let features: Vec<_> = initial.records().iter().map(of_record).collect();
    let records: FxHashSet<_> = initial.records().iter().map(|it| &it.name).collect();
    let strange = Vec::from_iter(annotation.0.keys().filter(|name| !records.contains(name)));
    let show = |name: &&String| short_name(name);
    if strange.len() == annotation.0.len() && !strange.is_empty() {
        let own = Vec::from_iter(initial.records().iter().map(|it| &it.name));
        return Err(format!(
            "the annotation is of {}, and the reference has {}; give the reference's own, with the same names",
            few(&strange, show),
            few(&own, show)
        ));
    }
    if !strange.is_empty() {
        let (number, names) = (count(strange.len() as u64, "record"), few(&strange, show));
        warnings.push(format!("the annotation has {number} that the reference lacks: {names}"));
    }
    let is_past_end = |(record, features): &(&Record, &Option<Features<'_>>)| {
        features
            .as_ref()
            .is_some_and(|it| it.all.last().is_some_and(|it| it.range.start >= record.length))
    };
    if let Some((record, _)) = initial.records().iter().zip(&features).find(is_past_end) {
        return Err(format!(
            "the annotation has features past the end of {}, so it is of another genome or version; \
             the reference comes first",
            short_name(&record.name)
        ));
    }

    let ids = Vec::from_iter(initial.records().iter().map(|it| it.id));
    let meeting = |region: Region| {
        let own = ids.binary_search(&region.record).ok().and_then(|rank| features[rank].as_ref());
        own.into_iter().flat_map(move |it| it.meeting(region))
    };
    for event in comparison
        .all_events_mut()
        .filter(|it| !matches!(it.filter, Filter::Assembly | Filter::Stray))
    {
        let stretch = event.initial.stretch;
        let ends = stretch
            .into_iter()
            .flat_map(|it| [it.start, it.end()].map(|cut| Region::of(it.record, cut..cut)));
        let places = Vec::from_iter(event.initial.breakpoints.iter().copied().chain(ends));
        let at_places = |role: Role, margin: u64| {
            let widened = move |it: &Region| {
                Region::of(it.record, it.start.saturating_sub(margin)..it.end() + margin)
            };
            names(
                places
                    .iter()
                    .map(widened)
                    .flat_map(meeting)
                    .map(|it| it.0)
                    .filter(|it| it.role == role),
                MOST_CUT,
            )
        };
        (event.genes, event.repeats) =
            (at_places(Role::Gene, 0), at_places(Role::Repeat, FLANKING));
        if matches!(event.kind, EventKind::Deletion | EventKind::Duplication) {
            let is_within = |(it, range): &(&Feature, Range<u64>)| {
                it.role == Role::Gene && range.start <= it.range.start && it.range.end <= range.end
            };
            event.whole_genes = names(
                stretch.into_iter().flat_map(meeting).filter(is_within).map(|it| it.0),
                MOST_WHOLE,
            );
        }
    }
    Ok(warnings)
}

/// Each once, in the order in which they come.
fn names<'a>(features: impl Iterator<Item = &'a Feature>, most: usize) -> Vec<String> {
    let mut seen = FxHashSet::default();
    features.filter(|it| seen.insert(&it.name)).take(most).map(|it| it.name.clone()).collect()
}
