//! The picture in the page, with what it takes to read it.

use std::fmt::{self, Formatter};

use base64::prelude::{BASE64_STANDARD, Engine};

use super::cells::{SHARED_POSITIONS, label};
use crate::prose::{count, list, number};
use crate::report::map::{Map, MapTarget};
use crate::report::markup::unit;
use crate::report::picture::{Lineup, Picture, Pose};

/// Of the records in one sentence.
const MOST_NAMED: usize = 24;

pub(super) fn figure(map: &Map, picture: &Picture<'_>, out: &mut Formatter<'_>) -> fmt::Result {
    let (svg, unit) = (picture.to_string(), unit(map.alphabet));
    write!(
        out,
        "<figure>\n{svg}<figcaption>Each target is painted in the colours of the initial records \
         that its blocks come from, and is hatched where it runs the other way."
    )?;
    lineup(map, &picture.lineup, out)?;
    if map.has_circles {
        write!(out, " A block that runs over the end of a circle is in two parts.")?;
    }
    if map.shared_markers {
        write!(out, " {SHARED_POSITIONS}")?;
    }
    if !map.has_events() {
        write!(
            out,
            " A block spans at least {} or half of its record, and is made of exact pieces of at \
             least {}. A step that joins at two places counts half at each.",
            count(map.min_block, unit),
            count(map.min_piece, unit)
        )?;
        let placed: f64 = map.targets.iter().map(MapTarget::steps).sum();
        let hidden = map.steps.saturating_sub(placed as u64);
        if hidden > 0 {
            let hidden = number(hidden);
            write!(out, " Steps that leave no seam in a target, and so are in no bar: {hidden}.")?;
        }
    }
    writeln!(
        out,
        r#" <a download="chiasma.svg" href="data:image/svg+xml;base64,{}">Save as SVG</a></figcaption></figure>"#,
        BASE64_STANDARD.encode(svg)
    )
}

/// Names the records that are not drawn as their file has them.
fn lineup(map: &Map, lineup: &Lineup, out: &mut Formatter<'_>) -> fmt::Result {
    let record = |index: usize| label(map.record(lineup.side, index));
    let few = |show: &dyn Fn((usize, Pose)) -> Option<String>| {
        let mut all = lineup.changed().filter_map(show);
        let named: Vec<_> = all.by_ref().take(MOST_NAMED).collect();
        let more = Some(all.count() as u64).filter(|&more| more > 0);
        list(named.into_iter().chain(more.map(|more| format!("{} more", number(more)))))
    };
    let turned = few(&|(index, pose)| pose.is_turned.then(|| record(index).to_string()));
    let rotated = few(&|(index, Pose { cut, .. })| {
        (cut > 0).then(|| format!("{} (cut after {})", record(index), number(cut)))
    });
    if lineup.is_reordered() {
        let [side, other] =
            [["initial records", "targets"], ["targets", "initial set"]][lineup.side];
        write!(out, " The {side} are ordered to follow the {other}.")?;
    }
    for (how, records) in [("Turned to the other strand", &turned), ("Rotated", &rotated)] {
        if !records.is_empty() {
            write!(out, " {how}: {records}.")?;
        }
    }
    if lineup.changed().next().is_some() {
        write!(out, " The tables count along the records as their files give them.")?;
    }
    Ok(())
}
