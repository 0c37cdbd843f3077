//! How the strings were prepared, in words.

use std::collections::BTreeMap;
use std::fmt::{self, Formatter};

use super::places::{self, Places};
use crate::cold_sort::ColdSort;
use crate::script::{Locus, Origin, Part, Rope, Target};
use crate::sequence::printable;

/// A paragraph, or nothing if the strings are just the records.
pub(super) fn describe(places: &Places<'_>, out: &mut Formatter<'_>) -> fmt::Result {
    let (script, preparation) = (places.script, &places.script.preparation);
    if *preparation == Default::default() && !script.has_parts() && !places.tracer.has_circles() {
        return Ok(());
    }
    writeln!(out, "Before the first step:")?;
    for (side, genome) in [
        ("initial set is", &preparation.initial_genome),
        ("targets are", &preparation.target_genome),
    ] {
        genome
            .iter()
            .try_for_each(|it| writeln!(out, "  The {side} the genome {}.", printable(it)))?;
    }
    if preparation.shared_markers {
        writeln!(
            out,
            "  Markers that only one side has are dropped, and positions count those that are left."
        )?;
    }
    circles(places, out)?;
    if preparation.free_ends {
        writeln!(out, "  The targets are a draft, so each need only lie within a string.")?;
    }
    targets(places, out)?;
    if script.table.is_some() {
        return writeln!(out);
    }
    writeln!(
        out,
        "A cut counts along its string. A position after a record's name counts along that record \
         as it is written.\n"
    )
}

fn circles(places: &Places<'_>, out: &mut Formatter<'_>) -> fmt::Result {
    for string in &places.script.initial {
        let (Origin::Record(record), Some(length @ 1..)) = (string.origin, string.length) else {
            continue;
        };
        let locus = |position| places.locus(string, Locus { record, position, is_reverse: false });
        let name = places::source(string);
        match places.tracer.opening(record) {
            None => {}
            Some(0) if places.blocks.is_some() => {
                writeln!(out, "  The circle {name} is opened before {}.", locus(1))?
            }
            Some(0) => {
                writeln!(out, "  The circle {name} is opened where it is written to start.")?
            }
            Some(start) => {
                let (left, right) = (locus(start), locus(start % length + 1));
                writeln!(out, "  The circle {name} is opened between {left} and {right}.")?;
            }
        }
    }
    Ok(())
}

fn targets(places: &Places<'_>, out: &mut Formatter<'_>) -> fmt::Result {
    let script = places.script;
    let ropes =
        if script.preparation.free_ends { places.tracer.targets(&|| true) } else { Vec::new() };
    let mut records: BTreeMap<u64, Vec<_>> = BTreeMap::new();
    for (index, target) in script.targets.iter().enumerate() {
        records.entry(target.record).or_default().push((target, places.tracer.part(target), index));
    }
    for mut claims in records.into_values() {
        claims.cold_sort_by_key(|claim| claim.1.start);
        let name = places::target(claims[0].0);
        let source = |index: usize, part: Part| {
            ropes.get(index).and_then(|rope| span(places, rope, part)).unwrap_or_default()
        };
        match claims[..] {
            [(target, part, index)] if script.preparation.free_ends => {
                let (string, source) = (holder(target, part), source(index, part));
                writeln!(out, "  The target {name} lies in {string}{source}.")?;
            }
            [(target, part, _)] if part.start > 0 || places.tracer.is_circle(target) => {
                let string = holder(target, part);
                let opened = match part.start {
                    0 if script.table.is_some() => "opened before its first block".into(),
                    0 => "opened where it is written to start".into(),
                    start if script.table.is_some() => {
                        format!("opened after {start} of its blocks")
                    }
                    start => format!("opened after its position {start}"),
                };
                writeln!(out, "  The target {name} is a circle, {opened} and made as {string}.")?;
            }
            [(target, part, _)] if part.reverse => {
                writeln!(out, "  The target {name} is made reversed, as {}.", target.string)?;
            }
            [_] => {}
            _ => {
                let count = claims.len();
                writeln!(
                    out,
                    "  The target {name} is made in {count} parts, which join for free:"
                )?;
                let whole: u128 = claims.iter().map(|claim| u128::from(claim.1.length)).sum();
                for (target, part, index) in claims {
                    let (start, end) =
                        (part.start, u128::from(part.start) + u128::from(part.length));
                    let over = if end > whole { " over the circle's end" } else { "" };
                    let (first, last) =
                        (u128::from(start) + 1, if end > whole { end - whole } else { end });
                    let (string, source) = (holder(target, part), source(index, part));
                    writeln!(out, "    {first}{over} to {last} in {string}{source}")?;
                }
            }
        }
    }
    Ok(())
}

fn holder(target: &Target, part: Part) -> String {
    format!("{}{}", target.string, if part.reverse { ", reversed" } else { "" })
}

/// Where the first and the last symbol of a part come from, in the order of its target.
fn span(places: &Places<'_>, rope: &Rope, part: Part) -> Option<String> {
    let ends = [0, part.length.checked_sub(1)?];
    let [first, last] = ends.map(|index| places.symbol(rope, index, part.reverse));
    let (first, last) = if part.reverse { (last?, first?) } else { (first?, last?) };
    Some(format!("; it runs from {first} to {last}"))
}
