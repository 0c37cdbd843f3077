//! The comparison of a job that a release before 0.3 stored, which kept only its script.

use rustc_hash::FxHashMap;

use super::pieces::Replay;
use crate::cold_sort::ColdSort;
use crate::script::{Locus, MarkerNames, Remark, Script, VerifyError, added_marker};
use crate::sequence::Alphabet;
use crate::synteny::{Comparison, INITIAL, count_occurrences, cut_into_blocks};

/// Copies of copies could give far more occurrences than there are pieces. Beyond this many more,
/// the shortest pieces are left out.
const MOST_EXTRA: usize = 1 << 22;

/// `None` for a script on letters. A gene order's paralogs are matched as the script has them, so the
/// events are those that its summary counts.
pub fn recover(script: &Script) -> Result<Option<Comparison>, VerifyError> {
    if let Some(table) = &script.table {
        table.check_form()?;
        let drafts = [script.remarks.contains(&Remark::FreeJoins), script.preparation.free_ends];
        return Ok(Some(table.comparison(drafts)));
    } else if script.alphabet != Alphabet::Markers {
        return Ok(None);
    }
    let replay = Replay::new(script)?;
    let (claims, mut shortest) = replay.claims(1, &|| true);
    let (mut pieces, mut added) = (Vec::new(), FxHashMap::default());
    for (frame, claim) in replay.frames().zip(claims) {
        pieces.extend(claim.pieces.into_iter().flat_map(|piece| frame.written(piece)));
        added.extend(claim.added.into_iter().map(|(at, string)| {
            let name = added_marker(&script.initial[string], frame.part.reverse);
            ((frame.target, frame.cut(at + 1) - 1), name)
        }));
    }
    pieces.cold_sort_by_key(|piece| piece.target);
    while count_occurrences(&pieces) > 4 * pieces.len() + MOST_EXTRA {
        shortest *= 2;
        pieces.retain(|piece| piece.length() >= shortest);
    }

    let (genomes, names) =
        (cut_into_blocks(replay.genomes.each_ref(), &pieces), MarkerNames::new(script));
    let shared_only = script.preparation.shared_markers;
    let mut comparison =
        Comparison::of_markers(genomes, shared_only, None, |side, record, at| match side {
            INITIAL => {
                names.at(Locus { record: record.number(), position: at + 1, is_reverse: false })
            }
            _ => added.get(&(record, at))?.clone(),
        });
    if shortest > 1 {
        // What lies in no block may be a piece that was left out.
        comparison.forget_one_sided();
    }
    Ok(Some(comparison))
}
