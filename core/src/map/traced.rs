//! What a script on letters says of its genomes.

use super::outline::Outline;
use super::pieces::Replay;
use super::{Map, MapOrigin};
use crate::cold_sort::ColdSort;
use crate::prose::round_down;
use crate::script::{Script, VerifyError};
use crate::sequence::Alphabet;
use crate::synteny::{Genome, Junction, Region};

/// Targets with fewer symbols than this are shown to the last one.
const TINY: u64 = 1000;

pub(crate) struct Traced {
    pub(crate) alphabet: Alphabet,
    /// They have no blocks.
    pub(super) genomes: [Genome; 2],
    pub(super) junctions: Vec<Junction>,
    /// The places in the targets at which steps have cut, by record, each with its share of a step.
    pub(crate) seams: Vec<(Region, f64)>,
    /// Shorter pieces could come from anywhere, and are left out.
    pub(crate) min_piece: u64,
    pub(crate) min_block: u64,
}

pub(super) fn map(
    script: &Script,
    min_block: Option<u64>,
    is_wanted: &dyn Fn() -> bool,
) -> Result<Option<Map>, VerifyError> {
    let replay = Replay::new(script)?;
    let [initial, targets] = replay.genomes.each_ref().map(Genome::size);
    let (claims, min_piece) =
        replay.claims(min_piece(script.alphabet, initial, targets), is_wanted);
    if !is_wanted() {
        return Ok(None);
    }
    let min_block = min_block.unwrap_or_else(|| default_min_block(targets));

    let mut seams = Vec::new();
    let frames = replay.frames().zip(claims).map(|(frame, claim)| {
        seams.extend(claim.seams.iter().map(|it| (frame.gap(it.at..it.at), it.steps)));
        (frame, claim.pieces)
    });
    let Outline { alignments, blocks, junctions } =
        Outline::new(&replay.genomes, frames, min_block);
    seams.cold_sort_by_key(|(place, _)| place.record);
    let (alphabet, genomes) = (script.alphabet, replay.genomes);
    let traced = Traced { alphabet, genomes, junctions, seams, min_piece, min_block };
    Ok(Some(Map { origin: MapOrigin::Script(traced), blocks, alignments }))
}

/// The length from which a piece is unlikely, by about 1 in 4,000, to be there by chance.
fn min_piece(alphabet: Alphabet, initial: u64, targets: u64) -> u64 {
    let letters = if alphabet == Alphabet::Dna { 4 } else { 16 };
    if targets < TINY { 1 } else { u64::from((initial.max(1) << 12).ilog(letters)) + 1 }
}

/// A round number near a 250th of the targets: about four pixels of the picture.
fn default_min_block(targets: u64) -> u64 {
    let most = if targets < TINY { 1 } else { targets / 250 };
    round_down(most.min(100_000)).unwrap_or(1)
}
