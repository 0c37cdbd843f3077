//! What a script says of its genomes: where each stretch of each target comes from.
//!
//! The replay gives exact *pieces*. Pieces that follow each other closely in their source form
//! *alignments*, and those in turn large *blocks*, between which lie the *junctions*. All positions
//! in a [`Map`] are in the records as their files give them. A script with a block table needs no
//! replay: its blocks are those of the table.

mod blocks;
mod chain;
mod frame;
mod gene_orders;
mod junctions;
mod one_sided;
mod pieces;
mod records;
mod table;

use std::ops::Range;

pub(super) use junctions::{Breakend, Junction, JunctionKind};
pub(super) use records::MapRecord;

use self::frame::Frame;
use self::junctions::JunctionFinder;
use self::pieces::Tracing;
use super::events::{BlockOrder, Event, Extent, Occurrence, OneSided, OrderRecord};
use super::names::{MarkerNames, SignedName};
use crate::prose::round_down;
use crate::script::{BlockTable, Remark, Script, Tracer, VerifyError};
use crate::sequence::Alphabet;

/// The widest gap inside an alignment.
const ALIGNMENT_GAP: u64 = 500;
/// Targets with fewer symbols than this are shown to the last one.
const TINY: u64 = 1000;

/// An initial record, or its reverse complement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Strand {
    /// An index into the map's sources.
    pub(super) record: usize,
    pub(super) is_reverse: bool,
}

/// A stretch of a target, and the one that it comes from. `from` counts along the strand.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct MapStretch {
    pub(super) strand: Strand,
    pub(super) at: Range<u64>,
    pub(super) from: Range<u64>,
}

impl MapStretch {
    fn length(&self) -> u64 {
        self.at.end - self.at.start
    }

    /// From the first of these to the last. There must be one.
    pub(super) fn spanning(parts: &[Self]) -> Self {
        let (first, last) = (&parts[0], &parts[parts.len() - 1]);
        Self {
            strand: first.strand,
            at: first.at.start..last.at.end,
            from: first.from.start..last.from.end,
        }
    }
}

pub(super) struct MapTarget {
    pub(super) record: MapRecord,
    /// The pieces of each, in order of their first.
    pub(super) alignments: Vec<Vec<MapStretch>>,
    /// In order, and not overlapping.
    pub(super) blocks: Vec<MapStretch>,
    /// With a block table, one for each block: of 10,000 aligned bases, about how many match. There
    /// are then no alignments and no seams.
    pub(super) identities: Vec<u16>,
    pub(super) seams: Vec<SeamMark>,
    /// The markers that no initial record has, each with its position, in order.
    pub(super) added: Vec<(u64, SignedName)>,
}

impl MapTarget {
    /// `search` is shown the blocks and the added markers of each claim, before they are split.
    fn new(
        script: &Script,
        record: MapRecord,
        claims: Vec<(Frame<'_>, Tracing)>,
        min_block: u64,
        mut search: impl FnMut(&Frame<'_>, &[Vec<MapStretch>], &[(u64, usize)]),
    ) -> Self {
        let (mut pieces, mut blocks, mut seams) = (Vec::new(), Vec::new(), Vec::new());
        let mut added = Vec::new();
        for (frame, mut claim) in claims {
            frame.turn(&mut claim);
            let found =
                blocks::find(&align(&claim.pieces, min_block), frame.part.length, min_block);
            search(&frame, &found, &claim.added);
            blocks.extend(found.iter().flat_map(|block| frame.split_block(block)));
            pieces.extend(claim.pieces.iter().flat_map(|it| frame.split(it)).map(|it| it.0));
            seams.extend(claim.seams.iter().map(|it| SeamMark { at: frame.cut(it.at), ..*it }));
            added.extend(claim.added.iter().filter_map(|&(at, string)| {
                let name = SignedName::added(&script.initial[string], frame.part.reverse)?;
                Some((frame.cut(at + 1) - 1, name))
            }));
        }
        added.sort_by_key(|marker| marker.0);
        pieces.sort_by_key(|piece| piece.at.start);
        blocks.sort_by_key(|block| block.at.start);
        // Aligned anew, so that an alignment runs through the place where a circle was opened.
        Self {
            record,
            alignments: align(&pieces, min_block),
            blocks,
            identities: Vec::new(),
            seams,
            added,
        }
    }

    pub(super) fn steps(&self) -> f64 {
        self.seams.iter().map(|seam| seam.steps).sum()
    }
}

/// A place at which a step has cut. Only its first two in all targets count, and they share it.
pub(super) struct SeamMark {
    pub(super) at: u64,
    pub(super) steps: f64,
}

pub struct Map {
    pub(super) alphabet: Alphabet,
    /// The length of the script.
    pub(super) steps: u64,
    pub(super) sources: Vec<MapRecord>,
    pub(super) targets: Vec<MapTarget>,
    pub(super) junctions: Vec<Junction>,
    /// Both genomes, spelled in blocks. Only blocks and gene orders have these, and events.
    pub(super) orders: [BlockOrder; 2],
    /// In the order of the initial set.
    pub(super) events: Vec<Event>,
    /// The deletions in order, and then the insertions.
    pub(super) one_sided: Vec<OneSided>,
    /// If there is one, the map is made from it, and counts bases.
    pub(super) table: Option<BlockTable>,
    /// Shorter pieces could come from anywhere, and are left out.
    pub(super) min_piece: u64,
    pub(super) min_block: u64,
    /// Whether markers were dropped, so that positions count those that are left.
    pub(super) shared_markers: bool,
    pub(super) has_circles: bool,
}

impl Map {
    /// For a script of the solver's. The time goes with the length of the targets at worst, and the
    /// memory with the number of steps and records.
    pub fn new(script: &Script, min_block: Option<u64>) -> Result<Self, VerifyError> {
        if let Some(table) = &script.table {
            return Ok(table::map(script, table));
        }
        let tracer = Tracer::new(script)?;
        let (sources, strands) = records::sources(script, &tracer);
        let (records, claims_of) = records::targets(script, &tracer);
        let total = |records: &[MapRecord]| records.iter().map(|record| record.length).sum::<u64>();
        let shortest = min_piece(script.alphabet, total(&sources), total(&records));
        let (mut claims, min_piece) = pieces::trace(script, &tracer, &strands, shortest);
        let min_block =
            min_block.unwrap_or_else(|| self::min_block(script.alphabet, total(&records)));
        let min_block = min_block.clamp(1, 1 << 60);

        let names = MarkerNames::new(script);
        let mut finder = JunctionFinder::new(script, &names, min_block);
        let targets =
            records.into_iter().zip(claims_of).enumerate().map(|(target, (record, own))| {
                let own = own.into_iter().map(|index| {
                    let part = tracer.part(&script.targets[index]);
                    let is_circle =
                        tracer.is_circle(&script.targets[index]) && part.length == record.length;
                    let frame = Frame { sources: &sources, part, length: record.length, is_circle };
                    (frame, std::mem::take(&mut claims[index]))
                });
                let own = own.collect();
                MapTarget::new(script, record, own, min_block, |frame, blocks, added| {
                    finder.search(target, frame, blocks, added);
                })
            });
        let targets = targets.collect();
        let mut map = Self {
            alphabet: script.alphabet,
            steps: script.steps.len() as u64,
            sources,
            targets,
            junctions: finder.finish(),
            orders: Default::default(),
            events: Vec::new(),
            one_sided: Vec::new(),
            table: None,
            min_piece,
            min_block,
            shared_markers: script.preparation.shared_markers,
            has_circles: tracer.has_circles(),
        };
        if map.has_events() {
            gene_orders::add_events(&mut map, script);
        }
        Ok(map)
    }

    pub(super) fn has_events(&self) -> bool {
        self.table.is_some() || self.alphabet == Alphabet::Markers
    }

    /// For each junction, the indices of the events that made it.
    pub(super) fn events_by_junction(&self) -> Vec<Vec<usize>> {
        let mut events = vec![Vec::new(); self.junctions.len()];
        for (index, event) in self.events.iter().enumerate() {
            event.junctions.iter().for_each(|&junction| events[junction].push(index));
        }
        events
    }

    /// A side is 0 for the initial set, and 1 for the targets.
    pub(super) fn record(&self, side: usize, index: usize) -> &MapRecord {
        if side == 0 { &self.sources[index] } else { &self.targets[index].record }
    }

    /// Where an extent ends. If it runs over the end of a circle, that is not after its start.
    pub(super) fn written_end(&self, side: usize, extent: Extent) -> u64 {
        let length = self.record(side, extent.record).length;
        if extent.end() > length { extent.end() - length } else { extent.end() }
    }

    /// The source of a stretch, counted along its record's forward strand.
    pub(super) fn forward(&self, stretch: &MapStretch) -> Range<u64> {
        let (length, from) = (self.sources[stretch.strand.record].length, &stretch.from);
        if stretch.strand.is_reverse {
            length - from.end..length - from.start
        } else {
            from.clone()
        }
    }
}

/// One side, spelled in blocks. The occurrences are in order.
fn block_order<'a>(
    script: &Script,
    side: usize,
    records: impl IntoIterator<Item = &'a MapRecord>,
    occurrences: Vec<Occurrence>,
) -> BlockOrder {
    let is_draft = match side {
        0 => script.remarks.contains(&Remark::FreeJoins),
        _ => script.preparation.free_ends,
    };
    let records = records.into_iter().map(|it| OrderRecord::new(it.length, it.is_circle));
    BlockOrder::new(records.collect(), occurrences, is_draft)
}

/// The pieces of each alignment. `pieces` are in the order of their target.
fn align(pieces: &[MapStretch], min_block: u64) -> Vec<Vec<MapStretch>> {
    let chains = chain::collinear(pieces, ALIGNMENT_GAP.min(min_block / 2));
    chains.into_iter().map(|chain| chain.iter().map(|&n| pieces[n].clone()).collect()).collect()
}

/// The length from which a piece is unlikely, by about 1 in 4,000, to be there by chance.
fn min_piece(alphabet: Alphabet, initial: u64, targets: u64) -> u64 {
    let letters = match alphabet {
        _ if targets < TINY => return 1,
        Alphabet::Markers => return 1,
        Alphabet::Dna => 4,
        _ => 16,
    };
    u64::from((initial.max(1) << 12).ilog(letters)) + 1
}

/// A round number near a 250th of the targets: about four pixels of the picture.
fn min_block(alphabet: Alphabet, targets: u64) -> u64 {
    let most = if alphabet == Alphabet::Markers || targets < TINY { 1 } else { targets / 250 };
    round_down(most.min(100_000)).unwrap_or(1)
}
