//! What readers of a script need to know of the input: its circles, and the markers that they name.

use std::collections::BTreeSet;

use crate::script::{Origin, Remark, Script, Tracer};
use crate::sequence::Sequences;
use crate::synteny::{GenomeId, INITIAL, TARGET};

/// A circle that is opened where it is written to start leaves no other trace in a script.
/// `is_circle` takes a side and a record.
pub(in crate::pipeline) fn add_circles(
    script: &mut Script,
    is_circle: impl Fn(GenomeId, u64) -> bool,
) {
    for string in &script.initial {
        if let Origin::Record(record) = string.origin
            && is_circle(INITIAL, record)
        {
            script.remarks.push(Remark::Circle { record });
        }
    }
    let records = script.targets.iter().map(|target| target.record);
    let circles: BTreeSet<_> = records.filter(|&record| is_circle(TARGET, record)).collect();
    script.remarks.extend(circles.into_iter().map(|record| Remark::TargetCircle { record }));
}

/// The markers beside each seam and at the ends of the initial strings. Every piece ends at one of
/// these, so `explain` needs no others, and their number does not go with the size of the genome.
pub(super) fn markers(
    script: &Script,
    initial: &Sequences<u32>,
    spell: impl Fn(u32) -> String,
) -> Vec<Remark> {
    let Ok(tracer) = Tracer::new(script) else { return Vec::new() };
    let mut places = Vec::new();
    for string in &script.initial {
        if let (Origin::Record(record), Some(length)) = (string.origin, string.length) {
            let start = tracer.opening(record).unwrap_or(0);
            places.extend([(record, start + 1), (record, if start > 0 { start } else { length })]);
        }
    }
    for output in tracer.outputs().flatten() {
        let beside = [output.seam.checked_sub(1), Some(output.seam)].into_iter().flatten();
        let loci = beside.filter_map(|index| tracer.locus(&output.rope.symbol(index.into())?));
        places.extend(loci.map(|locus| (locus.record, locus.position)));
    }
    places.sort_unstable();
    places.dedup();
    let remarks = places.into_iter().filter_map(|(record, position)| {
        let symbol = initial.numbered(record)?.1.get(position.checked_sub(1)? as usize)?;
        Some(Remark::Marker {
            record,
            position,
            reverse: symbol % 2 == 1,
            name: spell(symbol & !1),
        })
    });
    remarks.collect()
}
