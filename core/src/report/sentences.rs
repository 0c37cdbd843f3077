//! Events in words. Names are made printable, but are not escaped for a page.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::text::{side_name, unit};
use crate::cold_sort::ColdSort;
use crate::prose::{count, few, number};
use crate::sequence;
use crate::synteny::{
    Basis, Comparison, Detail, Event, EventCounts, EventKind, Filter, Genome, GenomeId, INITIAL,
    Lineage, RecordId, Region, SIDES, TARGET,
};

/// Of a breakpoint's interval, in bases.
const WIDE: u64 = 50;
/// Of the events in the summary of a solve, and of a comparison.
const MOST_EVENTS: usize = 8;
const MOST_COMPARED: usize = 25;
/// Of the misjoins and whole records that a comparison's summary tells besides.
const MOST_OTHERS: usize = 5;
/// A shorter repeat at the ends of an inversion is not worth a word.
const LONG_REPEAT: u64 = 500;

/// A sentence for each of the few that matter most, one if there are more, and some for what only one side
/// has.
pub(crate) fn largest_events(comparison: &Comparison) -> Vec<String> {
    let (mut all, is_compared) = (by_size(comparison), comparison.is_compared());
    // A history has an event once for each branch that it is on.
    let mut seen = FxHashSet::default();
    all.retain(|it| seen.insert(it.id));
    let shown = all.iter().take(if is_compared { MOST_COMPARED } else { MOST_EVENTS });
    let line = |event: &Event| match is_compared {
        true => format!("{:<4} {}", event.id.to_string(), sentence(comparison, event)),
        false => sentence(comparison, event),
    };
    let mut lines: Vec<_> = shown.map(|event| line(event)).collect();
    let (more, table) = (
        (all.len() - lines.len()) as u64,
        if is_compared { "the event table" } else { "--events" },
    );
    lines.extend((more > 0).then(|| format!("And {} more; {table} lists all.", number(more))));
    if is_compared {
        let is_misjoin = |it: &&Event| it.filter == Filter::Gap && it.detail == Some(Detail::Half);
        let is_record = |it: &&Event| it.passes() && it.detail == Some(Detail::Record);
        lines.extend(comparison.one_sided().iter().filter(is_record).take(MOST_OTHERS).map(line));
        lines.extend(comparison.events().iter().filter(is_misjoin).take(MOST_OTHERS).map(line));
    } else if comparison.resolution().is_some() {
        lines.extend(SIDES.into_iter().filter_map(|side| one_sided_sentence(comparison, side)));
    }
    lines
}

/// Of the events that pass, those that remake chromosomes, and then the others from the longest down.
pub(super) fn by_size(comparison: &Comparison) -> Vec<&Event> {
    let mut events: Vec<_> = comparison.events().iter().filter(|event| event.passes()).collect();
    events.cold_sort_by_key(|event| {
        let rank = match event.kind {
            EventKind::Translocation => 0,
            EventKind::Fusion | EventKind::Fission => 1,
            EventKind::Complex if event.initial.records().len() > 1 => 2,
            _ => 3,
        };
        (rank, Reverse(event.length().unwrap_or_else(|| reach(event))))
    });
    events
}

/// Positions count from 1, and are in the initial set unless it says otherwise.
fn sentence(comparison: &Comparison, event: &Event) -> String {
    let mut text = clause(comparison, event);
    if let (false, own) = (event.haplotypes.is_empty(), &event.haplotypes) {
        let is_in_all = own.len() as u32 == comparison[TARGET].ploidy();
        let noun = if own.len() == 1 { "haplotype" } else { "haplotypes" };
        text += &if is_in_all {
            ", in each haplotype".into()
        } else {
            format!(", in {noun} {}", few(own, u32::to_string))
        };
    }
    if let Some(parent) = event.parent.filter(|_| comparison.is_compared()) {
        text += &format!(", within {parent}");
    }
    if event.lineage.is_some() {
        let rows = Vec::from_iter(
            comparison
                .events()
                .iter()
                .filter(|it| it.id == event.id)
                .flat_map(|it| it.lineage.as_deref()),
        );
        let (undone, done): (Vec<_>, Vec<_>) = rows.into_iter().partition(|it| it.is_reversal);
        let doubt = if done.iter().any(|it| it.is_uncertain) { "perhaps " } else { "" };
        let again = if done.len() > 1 { "separately " } else { "" };
        text += &format!("; {doubt}{again}in {}", few(&done, |it| branch(it)));
        text.extend(
            (!undone.is_empty())
                .then(|| format!(", and undone in {}", few(&undone, |it| branch(it)))),
        );
    }
    if !event.genes.is_empty() {
        // A gene may lie in a wide interval, and yet on one side of the break.
        let is_sure = event.initial.breakpoints.iter().all(|it| it.length < WIDE);
        let verb = if is_sure { "cuts" } else { "may cut" };
        text += &format!("; it {verb} {}", few(&event.genes, |it| sequence::short_name(it)));
    }
    text + "."
}

/// As in "SK1", "N2 (SK1, W303)" and "N1 (12 genomes)".
fn branch(lineage: &Lineage) -> String {
    let name = sequence::short_name(&lineage.branch);
    match &lineage.carriers[..] {
        [_] => name,
        all @ ([_, _] | [_, _, _]) => format!(
            "{name} ({})",
            Vec::from_iter(all.iter().map(|it| sequence::short_name(it))).join(", ")
        ),
        all => format!("{name} ({})", count(all.len() as u64, "genome")),
    }
}

fn clause(comparison: &Comparison, event: &Event) -> String {
    let places = |side| few(&event.site(side).breakpoints, |&it| place(&comparison[side], it));
    let records = |side| few(&event.site(side).records(), |&it| short_name(&comparison[side], it));
    let witness = event.lineage.as_ref().map(|it| sequence::short_name(&it.witness));
    let (target, unit) = (
        witness.unwrap_or_else(|| side_name(&comparison.genomes, TARGET)),
        unit(comparison.basis.alphabet()),
    );
    let turned = if event.is_inverted { ", inverted," } else { "" };
    let from = event.initial.stretch.map(|from| amount(comparison, INITIAL, from));
    let to = event.target.stretch.map(|to| range(&comparison[TARGET], to));
    let length = count(event.length().unwrap_or(0), unit);
    // The reference of a history may have the event, and then shows only what came of it.
    let is_after = event
        .lineage
        .as_ref()
        .is_some_and(|it| it.carriers.iter().any(|it| it == comparison[INITIAL].name()));
    match (event.kind, event.detail, from, to) {
        (EventKind::Transposition | EventKind::Translocation, _, Some(_), _)
            if is_after
                && (event.kind == EventKind::Transposition
                    || event.detail == Some(Detail::OneWay)) =>
        {
            let what = if event.kind == EventKind::Transposition {
                "Transposition"
            } else {
                "One-way translocation"
            };
            format!(
                "{what} of {length}{turned} to {}",
                few(event.initial.stretch.as_slice(), |&it| range(&comparison[INITIAL], it))
            )
        }
        (EventKind::Fusion, ..) if is_after && !event.initial.breakpoints.is_empty() => {
            format!("Fusion at {}", places(INITIAL))
        }
        (EventKind::Fission, ..) if is_after && !event.initial.breakpoints.is_empty() => {
            format!("Fission into {}", records(INITIAL))
        }
        (_, Some(Detail::Half), ..) if event.filter == Filter::Gap => {
            format!(
                "Suspected misjoin at the gap {} of {target}, which joins {}",
                places(TARGET),
                places(INITIAL)
            )
        }
        (kind, Some(Detail::Half), from, _) => {
            let what = from.map_or_else(
                || format!("a {kind} at {}", places(INITIAL)),
                |it| format!("an inversion of {it}"),
            );
            format!("Half of {what}, or else a misjoin at {} of {target}", places(TARGET))
        }
        (EventKind::Deletion, Some(Detail::Record), ..) => {
            format!("Loss of all of {}, {length}", records(INITIAL))
        }
        (EventKind::Insertion, Some(Detail::Record), ..) => {
            format!("New record {}, of {length}", records(TARGET))
        }
        (_, Some(Detail::Record), Some(from), _) => {
            format!("Further copy of {from}, as the record {}", records(TARGET))
        }
        (_, Some(Detail::OneWay), Some(from), _) => {
            let gives = event.initial.stretch.map(|it| it.record);
            let gets =
                Vec::from_iter(event.initial.records().into_iter().filter(|&it| Some(it) != gives));
            format!(
                "One-way translocation of {from} to an end of {}",
                few(&gets, |&it| short_name(&comparison[INITIAL], it))
            )
        }
        (EventKind::Inversion, _, Some(from), _) => match inverted_repeats(event)
            .filter(|_| !matches!(comparison.basis, Basis::Genes { .. } | Basis::Markers { .. }))
        {
            Some(repeat) => {
                format!("Inversion of {from}, between inverted repeats of {}", count(repeat, unit))
            }
            None => format!("Inversion of {from}"),
        },
        (EventKind::Transposition, _, Some(from), Some(to)) => {
            format!("Transposition of {from}{turned} to {to} of {target}")
        }
        (EventKind::Duplication, _, Some(from), _) if event.gain.is_some() => {
            format!("Tandem gain of {length}, in units of {from}")
        }
        (EventKind::Duplication, _, Some(from), _) if event.is_tandem => {
            format!(
                "{} duplication of {from}",
                if event.is_inverted { "Inverted tandem" } else { "Tandem" }
            )
        }
        (EventKind::Duplication, _, Some(from), Some(to)) => {
            format!("Duplication of {from}{turned} to {to} of {target}")
        }
        (kind, ..) if event.initial.breakpoints.is_empty() && event.lineage.is_some() => {
            format!("A {kind} in what the reference lacks")
                .replace("A inv", "An inv")
                .replace("complex", "complex event")
        }
        (EventKind::Translocation, ..) => {
            let arms = event
                .arms
                .map(|[a, b]| format!(", of arms of {} and {}", number(a), count(b, unit)));
            let word = if event.initial.breakpoints.len() == 1 { "at" } else { "between" };
            format!("Translocation {word} {}{}", places(INITIAL), arms.unwrap_or_default())
        }
        (EventKind::Fusion, ..) if event.lineage.is_some() && event.initial.records().len() < 2 => {
            format!("Fusion of the ends {}, at {} of {target}", places(INITIAL), places(TARGET))
        }
        (EventKind::Fusion, ..) => {
            format!("Fusion of {}, at {} of {target}", records(INITIAL), places(TARGET))
        }
        (EventKind::Fission, ..) => {
            format!("Fission at {}, into {}", places(INITIAL), records(TARGET))
        }
        (EventKind::Inversion, ..) if event.gain.is_some() => {
            format!("Inversion of {length}, with breaks at {}", places(INITIAL))
        }
        (EventKind::Inversion, ..) => format!("Inversion, with breaks at {}", places(INITIAL)),
        (EventKind::Transposition, ..) => {
            format!("Transposition, with breaks at {}", places(INITIAL))
        }
        (EventKind::Duplication, ..) => {
            format!("Duplication of a rearranged stretch, at {} of {target}", places(TARGET))
        }
        _ => {
            let breaks = count(event.initial.breakpoints.len() as u64, "breakpoint");
            let kinds: EventCounts = event.steps.iter().map(|it| it.kind).collect();
            let like = if event.steps.is_empty() {
                String::new()
            } else {
                format!(", explained by {kinds}")
            };
            format!("Complex event in {}, with {breaks}{like}", records(INITIAL))
        }
    }
}

/// Their length, if each end of an inversion lies somewhere in a long stretch that both genomes have.
fn inverted_repeats(event: &Event) -> Option<u64> {
    let lengths =
        || event.initial.breakpoints.iter().chain(&event.target.breakpoints).map(|it| it.length);
    let (least, most) = (lengths().min()?, lengths().max()?);
    (lengths().count() >= 4 && least >= LONG_REPEAT && 10 * least >= 9 * most).then_some(least)
}

fn one_sided_sentence(comparison: &Comparison, side: GenomeId) -> Option<String> {
    let own = || comparison.one_sided().iter().filter_map(|event| event.site(side).stretch);
    let longest = amount(comparison, side, own().min_by_key(|it| Reverse(it.length))?);
    let who = ["Only the initial set has", "Only the targets have"][side];
    let more = match own().count() as u64 - 1 {
        0 => String::new(),
        1 => ", and a shorter stretch".into(),
        more => format!(", and {} shorter stretches", number(more)),
    };
    Some(format!("{who} {longest}{more}. That costs no step."))
}

fn short_name(genome: &Genome, record: RecordId) -> String {
    sequence::short_name(&genome[record].name)
}

fn amount(comparison: &Comparison, side: GenomeId, region: Region) -> String {
    let length = count(region.length, unit(comparison.basis.alphabet()));
    format!("{length} at {}", range(&comparison[side], region))
}

/// As in "chr1:1,001-2,000". Over the end of a circle, the second number is the smaller.
fn range(genome: &Genome, region: Region) -> String {
    let name = short_name(genome, region.record);
    match (region.start + 1, genome.end_of(region)) {
        (first, last) if first == last => format!("{name}:{}", number(first)),
        (first, last) => format!("{name}:{}-{}", number(first), number(last)),
    }
}

/// A breakpoint, by the symbol after which it lies, or the first and last for which it may.
fn place(genome: &Genome, gap: Region) -> String {
    let name = short_name(genome, gap.record);
    match gap.length {
        0 => format!("{name}:{}", number(gap.start)),
        _ => format!("{name}:{}-{}", number(gap.start), number(genome.end_of(gap))),
    }
}

/// How far apart the breakpoints of an event lie, if they are in one record.
fn reach(event: &Event) -> u64 {
    match &event.initial.breakpoints[..] {
        [first, .., last] if first.record == last.record => last.start - first.start,
        _ => 0,
    }
}
