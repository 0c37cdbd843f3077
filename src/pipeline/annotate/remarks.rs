//! What reports need to know of the initial set: its circles, and the markers that they name.

use crate::script::{Origin, Remark, Script, Tracer};
use crate::sequence::Sequences;

/// A circle that is opened where it is written to start leaves no other trace in a script.
pub(in crate::pipeline) fn add_circles(script: &mut Script, is_circle: impl Fn(u64) -> bool) {
    for string in &script.initial {
        if let Origin::Record(record) = string.origin
            && is_circle(record)
        {
            script.remarks.push(Remark::Circle { record });
        }
    }
}

/// The markers beside each seam and each opening. A junction lies at a seam, so these are all that
/// a report names, and their number goes with the steps and not with the genome.
pub(super) fn markers(
    script: &Script,
    initial: &Sequences<u32>,
    spell: impl Fn(u32) -> String,
) -> Vec<Remark> {
    let Ok(tracer) = Tracer::new(script) else { return Vec::new() };
    let openings = script.preparation.openings.iter();
    let mut places: Vec<_> =
        openings.flat_map(|it| [(it.record, it.start), (it.record, it.start + 1)]).collect();
    for output in tracer.outputs().flatten() {
        let beside = [output.seam.checked_sub(1), Some(output.seam)].into_iter().flatten();
        let sites = beside.filter_map(|index| tracer.site(&output.rope.symbol(index.into())?));
        places.extend(sites.map(|site| (site.record, site.position)));
    }
    places.sort_unstable();
    places.dedup();
    let remarks = places.into_iter().filter_map(|(record, position)| {
        let symbol = *initial.numbered(record)?.1.get(position.checked_sub(1)? as usize)?;
        Some(Remark::Marker {
            record,
            position,
            reverse: symbol % 2 == 1,
            name: spell(symbol & !1),
        })
    });
    remarks.collect()
}
