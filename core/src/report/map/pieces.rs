//! The exact pieces of each claim, and its seams. Positions count along the prepared strings.

use super::{MapStretch, SeamMark, Strand};
use crate::script::{Origin, Script, Tracer};

/// What the string of one claim holds of its target.
#[derive(Default)]
pub(super) struct Tracing {
    pub(super) pieces: Vec<MapStretch>,
    pub(super) seams: Vec<SeamMark>,
    /// Where each added marker is, and the index of its initial string.
    pub(super) added: Vec<(u64, usize)>,
}

/// Also returns the length below which pieces were left out. That rises from `shortest` if copies of
/// copies give far more pieces than the script has steps.
pub(super) fn trace(
    script: &Script,
    tracer: &Tracer<'_>,
    strands: &[Option<Strand>],
    mut shortest: u64,
) -> (Vec<Tracing>, u64) {
    let most = 2 * script.steps.len() + script.targets.len() + (1 << 18);
    let mut claims: Vec<_> = script.targets.iter().map(|_| Tracing::default()).collect();
    let (mut seams, mut count) = (Vec::new(), 0);
    let mut placed = vec![0u8; script.steps.len() + 1];
    for (index, (rope, target)) in tracer.targets().into_iter().zip(&script.targets).enumerate() {
        let (mut at, mut places) = (0, Vec::new());
        let (last, mut has_last) = (target.string.step().unwrap_or(0), false);
        let mut place = |step: u32, at: u64| {
            if step > 0 && placed[step as usize] < 2 {
                placed[step as usize] += 1;
                places.push((at, step));
            }
        };
        rope.leaves(|leaf| {
            let (from, length) = (leaf.range.start as u64, leaf.range.len() as u64);
            if at > 0 || !script.preparation.free_ends {
                place(leaf.seam, at);
            }
            has_last |= leaf.seam == last;
            if let Some(strand) = strands[leaf.buffer].filter(|_| length >= shortest) {
                let piece = MapStretch { strand, at: at..at + length, from: from..from + length };
                claims[index].pieces.push(piece);
                count += 1;
            } else if matches!(script.initial[leaf.buffer].origin, Origin::Marker { .. }) {
                claims[index].added.push((at, leaf.buffer));
            }
            while count > most {
                shortest *= 2;
                for claim in &mut claims {
                    claim.pieces.retain(|piece| piece.length() >= shortest);
                }
                count = claims.iter().map(|claim| claim.pieces.len()).sum();
            }
            at += length;
        });
        // A step that trims the end leaves no seam. A free end needs no such step.
        if !has_last && !script.preparation.free_ends {
            place(last, at);
        }
        seams.push(places);
    }
    let seam =
        |(at, step): (u64, u32)| SeamMark { at, steps: 1.0 / f64::from(placed[step as usize]) };
    for (claim, places) in claims.iter_mut().zip(seams) {
        claim.seams = places.into_iter().map(seam).collect();
    }
    (claims, shortest)
}
