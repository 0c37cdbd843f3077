//! Cuts the targets into regions, so that what is known of a position can be looked up.

use super::found::Found;
use super::open::OpenRun;
use super::settle::SettledPiece;
use crate::solver::coordinates::{Position, Span};
use crate::solver::piece::PlacedPiece;

/// The positions for each entry of the directory.
const BLOCK: usize = 128;

#[derive(Clone, Copy)]
pub(super) enum Region {
    /// Each position has a slot, from this one on, with a length below that of a window.
    Short { slot: usize },
    /// All positions share one long piece, given by how far back its source lies and where it ends.
    /// The word from any of them to `new_at` is new.
    Long { back: usize, end: Position, new_at: Position },
}

pub(super) struct Regions {
    /// Where each region starts, and then the end of the text.
    starts: Vec<Position>,
    regions: Vec<Region>,
    /// The region that holds the first position of each block.
    directory: Vec<usize>,
}

impl Regions {
    /// A region for each `short` run, and between those one for each long piece.
    pub(super) fn new(
        targets: Span,
        short: &[OpenRun],
        found: &[Found],
        pieces: &[SettledPiece],
    ) -> Self {
        let mut this = Self { starts: Vec::new(), regions: Vec::new(), directory: Vec::new() };
        let (mut at, mut last) = (targets.start, PlacedPiece::default());
        let mut pieces = pieces.iter().peekable();
        for run in short.iter().chain(&[OpenRun { span: targets.end.to(targets.end), slot: 0 }]) {
            while at < run.span.start {
                while let Some(next) = pieces.next_if(|next| next.placed.start <= at) {
                    last = next.placed;
                }
                let next = pieces.peek().filter(|next| next.placed.start <= run.span.start);
                let new_at = next.map_or(Position::NEVER, |next| next.new_at);
                this.push(
                    at,
                    Region::Long { back: last.start - last.source, end: last.end, new_at },
                );
                at = next.map_or(run.span.start, |next| next.placed.start);
            }
            this.push(at, Region::Short { slot: run.slot });
            at = run.span.end;
        }
        this.pass_new_words_left(found, targets.end);
        let mut region = 0;
        let directory = targets.chunks(BLOCK).map(|block| {
            region = this.find_from(region, block.start);
            region
        });
        Self { directory: directory.collect(), ..this }
    }

    /// The region of a position, and how far into it that lies.
    pub(super) fn at(&self, position: Position) -> (Region, usize) {
        let region = self.find(position);
        (self.regions[region], position - self.starts[region])
    }

    /// The regions that meet `span`, with all their positions.
    pub(super) fn meeting(&self, span: Span) -> impl Iterator<Item = (Region, Span)> {
        let regions = (self.find(span.start)..).take_while(move |&n| self.starts[n] < span.end);
        regions.map(|n| (self.regions[n], self.starts[n].to(self.starts[n + 1])))
    }

    fn push(&mut self, start: Position, region: Region) {
        self.starts.push(start);
        self.regions.push(region);
    }

    /// A word that holds a new one is new.
    fn pass_new_words_left(&mut self, found: &[Found], mut nearest: Position) {
        for (region, &start) in self.regions.iter_mut().zip(&self.starts).rev().skip(1) {
            match region {
                Region::Short { slot } => nearest = start + found[*slot].length(),
                Region::Long { new_at, .. } => {
                    nearest = nearest.min(*new_at);
                    *new_at = nearest;
                }
            }
        }
    }

    fn find(&self, position: Position) -> usize {
        self.find_from(self.directory[(position - self.starts[0]) / BLOCK], position)
    }

    fn find_from(&self, mut region: usize, position: Position) -> usize {
        while self.starts[region + 1] <= position {
            region += 1;
        }
        region
    }
}
