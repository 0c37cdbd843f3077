//! Events on small orders, and on seeded histories.

mod histories;
mod replay;

use super::find;
use crate::synteny::samples::{FINISHED, parse, sized};
use crate::synteny::{Event, GenomeId, JunctionId, SIDES, Site};

/// Each junction has the id of the occurrence that it follows.
fn events(initial: &str, targets: &str, drafts: [bool; 2]) -> Vec<Event> {
    let found = find(&sized([&parse(initial), &parse(targets)], drafts, |_| 1)).into_iter();
    let mut events = Vec::from_iter(found.map(|it| it.into_event(JunctionId::at)));
    let first = |site: &Site| {
        site.stretch.iter().chain(&site.breakpoints).map(|it| (it.record, it.start)).min()
    };
    events.sort_by_key(|it| (first(&it.initial), it.kind));
    events
}

/// The kind, then the first position and the length of the stretch, or else the initial records.
fn show(event: &Event) -> String {
    let flags = [(event.is_tandem, " tandem"), (event.is_inverted, " inverted")];
    let flags: String = flags.iter().filter(|it| it.0).map(|it| it.1).collect();
    let records = Vec::from_iter(event.initial.records().iter().map(|it| it.index()));
    match event.initial.stretch {
        Some(from) => format!("{} {}+{}{flags}", event.kind, from.start + 1, from.length),
        None => format!("{} {records:?}", event.kind),
    }
}

#[track_caller]
fn check(initial: &str, drafts: [bool; 2], cases: &[(&str, &str)]) {
    let found = |targets| events(initial, targets, drafts).iter().map(show).collect::<Vec<_>>();
    let found = cases.iter().map(|&(targets, due)| (targets, found(targets).join(", "), due));
    let wrong: Vec<_> = found.filter(|(_, found, due)| found != due).collect();
    assert!(wrong.is_empty(), "from {initial}: {wrong:#?}");
}

#[test]
fn events_in_one_record() {
    let cases = [
        ("-8 -7 -6 -5 -4 -3 -2 -1", ""),
        ("1 2 3 4 5 6 7 8 )", ""),
        ("1 -3 -2 4 5 6 7 8", "inversion 2+2 inverted"),
        ("-2 -1 3 4 5 6 7 8", "inversion 1+2 inverted"),
        ("1 3 4 5 2 6 7 8", "transposition 2+1"),
        ("1 3 4 5 -2 6 7 8", "transposition 2+1 inverted"),
        ("2 3 4 1 5 6 7 8", "transposition 1+1"),
        ("3 4 5 6 7 8 1 2", "transposition 1+2"),
        ("-2 -1 -8 -7 -6 -5 -4 -3", "transposition 1+2"),
        ("1 2 3 | 4 5 6 7 8", "fission [0]"),
        ("1 2 5 6 7 8 | 3 4 )", "fission [0]"),
        // Nested, overlapping, and side by side.
        ("1 -6 -5 4 -3 -2 7 8", "inversion 2+5 inverted, inversion 4+1 inverted"),
        ("1 -5 -4 -7 -6 2 3 8", "inversion 2+4 inverted, inversion 4+4 inverted"),
        ("1 -2 -4 -3 5 6 7 8", "inversion 2+1 inverted, inversion 3+2 inverted"),
        // Two stretches change places.
        ("1 5 3 4 2 6 7 8", "complex [0]"),
        ("1 2 5 6 7 8 | 3 4", "complex [0]"),
    ];
    check("1 2 3 4 5 6 7 8", FINISHED, &cases);
}

#[test]
fn events_between_records() {
    let cases = [
        ("1 2 7 8 | 5 6 3 4 | 9 10", "translocation [0, 1]"),
        ("1 2 -6 -5 | -4 -3 7 8 | 9 10", "translocation [0, 1]"),
        ("1 2 | 5 6 7 8 3 4 | 9 10", "translocation [0, 1]"),
        ("1 6 7 4 | 5 2 3 8 | 9 10", "translocation [0, 1], translocation [0, 1]"),
        ("1 4 | 5 6 -3 -2 7 8 | 9 10", "transposition 2+2 inverted"),
        ("1 2 3 4 -10 -9 | 5 6 7 8", "fusion [0, 2]"),
        ("1 2 3 4 9 10 ) 5 6 7 8", "fusion [0, 2]"),
        // They share a breakpoint. Two translocations would do too, but take two records each.
        ("1 7 8 | 5 6 -2 3 4 | 9 10", "translocation [0, 1], inversion 2+1 inverted"),
        // Any two of three translocations would do.
        ("1 2 7 8 | 5 6 10 | 9 3 4", "complex [0, 1, 2]"),
    ];
    check("1 2 3 4 | 5 6 7 8 | 9 10", FINISHED, &cases);
}

#[test]
fn duplications() {
    let cases = [
        ("1 2 3 2 3 4 5 6 | 7 8", "duplication 2+2 tandem"),
        ("1 2 2 2 3 4 5 6 | 7 8", "duplication 2+1 tandem, duplication 2+1 tandem"),
        ("1 2 3 -3 -2 4 5 6 | 7 8", "duplication 2+2 tandem inverted"),
        // Copies beside each other are no tandem, and each is turned or not against the original.
        ("1 2 3 4 5 6 | 7 -2 -2 8", "duplication 2+1 inverted, duplication 2+1 inverted"),
        (
            "1 2 -2 -2 3 4 5 6 | 7 8",
            "duplication 2+1 tandem inverted, duplication 2+1 tandem inverted",
        ),
        ("1 2 3 4 5 2 3 6 | 7 8", "duplication 2+2"),
        ("1 2 3 4 5 6 | 7 -3 -2 8", "duplication 2+2 inverted"),
        ("1 2 3 4 5 6 | 7 8 | -8 -7", "duplication 1+2"),
        // The original is the one that has kept its neighbours, though the copy is the longer run.
        ("1 2 -3 4 5 6 | 7 2 3 4 8", "duplication 2+3, inversion 3+1 inverted"),
        ("1 2 -3 4 5 6 | 7 2 -3 4 8", "duplication 2+3, inversion 3+1 inverted"),
        ("1 2 3 4 5 6 | 7 2 -3 4 8", "duplication 2+3, inversion 3+1 inverted"),
        ("1 2 3 4 5 6 | 7 2 4 3 8", "complex [0, 1]"),
    ];
    check("1 2 3 4 5 6 | 7 8", FINISHED, &cases);
}

#[test]
fn circles() {
    let cases = [
        ("-3 -2 -1 -7 -6 -5 -4 ) 9 8 )", ""),
        ("4 5 6 7 1 2 3 | 8 9 )", ""),
        ("2 3 4 5 6 -1 -7 ) 8 9 )", "inversion 7+2 inverted"),
        ("1 -2 -3 4 5 6 7 ) 8 9 )", "inversion 2+1 inverted, inversion 3+1 inverted"),
        ("-3 -2 4 5 6 7 1 | 8 9 )", "inversion 2+2 inverted"),
        ("1 3 4 2 5 6 7 ) 8 9 )", "transposition 2+1"),
        ("1 2 9 8 3 4 5 6 7 )", "fusion [0, 1]"),
        ("1 2 5 6 7 ) 3 4 ) 8 9 )", "fission [0]"),
        ("1 2 3 | 4 5 6 7 | 8 9 )", "fission [0]"),
        ("1 2 3 4 5 6 7 ) 9 8 9 8 )", "duplication 1+2 tandem"),
        ("1 2 3 4 5 6 7 ) 8 9 8 9 8 9 )", "duplication 1+2 tandem, duplication 1+2 tandem"),
        ("1 8 3 4 5 6 7 ) 2 9 )", "complex [0, 1]"),
        // Each looks like an inversion from the targets, but one of them joined two circles.
        ("1 2 8 -4 -3 -9 5 6 7 )", "complex [0, 1]"),
    ];
    check("1 2 3 4 5 6 7 ) 8 9 )", FINISHED, &cases);
}

#[test]
fn the_ends_of_contigs_are_no_events() {
    let whole = "1 2 3 4 5 6 | 7 8 9";
    let cases = [
        ("-2 -1 | 3 4 | 5 6 | 7 8 9", ""),
        ("1 2 3 | 3 4 5 6 | 7 8 9 | 8", ""),
        ("5 6 1 2 | 3 4 | 7 8 9", ""),
        ("1 2 | 3 -4 5 | 6 | 7 8 9", "inversion 4+1 inverted"),
        ("1 2 -4 -3 | 5 6 | 7 8 9", "inversion 3+2 inverted"),
        ("1 2 9 | 7 8 | 3 4 5 6", "translocation [0, 1]"),
        ("1 2 5 6 | 3 4 | 7 8 9", "complex [0]"),
    ];
    check(whole, [false, true], &cases);
    let cases = [
        ("3 4 5 -2 -1 6 7 )", ""),
        ("1 2 6 7 3 4 5 6 7", ""),
        ("1 2 3 -4 5 6 7", "inversion 2+1 inverted"),
    ];
    check("1 2 | 3 4 5 | 6 7", [true, false], &cases);
}

#[test]
fn events_that_share_a_breakpoint_each_have_their_own_too() {
    let found = events("1 2 3 4 | 5 6 7 8", "1 7 8 | 5 6 -2 3 4", FINISHED);
    let places = |event: &Event, side: GenomeId| -> Vec<_> {
        event.site(side).breakpoints.iter().map(|gap| (gap.record.index(), gap.start)).collect()
    };
    assert_eq!(SIDES.map(|side| places(&found[0], side)), [[(0, 1), (1, 2)], [(0, 1), (1, 2)]]);
    assert_eq!(SIDES.map(|side| places(&found[1], side)), [[(0, 1), (0, 2)], [(1, 2), (1, 3)]]);
    assert_eq!(
        [&found[0].junctions[..], &found[1].junctions[..]],
        [[0, 4], [4, 5]].map(|it| it.map(JunctionId::at))
    );
}
