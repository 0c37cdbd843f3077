//! The longest previous factor at each target position, from a suffix array.
//!
//! That *LPF* is the longest word from there that also starts earlier. One bottom-up walk gives it, with
//! its leftmost occurrence, which is in the initial set where it can be. In a periodic string that may
//! overlap the word. Then links are followed, from an occurrence to that of its own LPF: for each
//! length, one of them leads to the leftmost occurrence of so many letters, which overlaps least.

use libsais::{LibsaisError, SuffixArrayConstruction};

use crate::solver::SolveError;
use crate::solver::coordinates::{Coordinate, Position, Span};
use crate::solver::piece::Piece;
use crate::solver::text::{Code, Text};

pub(crate) struct SuffixIndex {
    targets_start: Position,
    table: FactorTable,
}

/// `[length, source]` for each target position.
pub(crate) enum FactorTable {
    Narrow(Vec<[i32; 2]>),
    Wide(Vec<[i64; 2]>),
}

impl SuffixIndex {
    pub(super) fn new<C: Sortable>(text: &mut Text<C>) -> Result<Self, SolveError> {
        let targets_start = text.targets_start();
        let table = C::table(text.codes_mut().unpacked(), targets_start.get())?;
        Ok(Self { targets_start, table })
    }

    /// The longest word at a target position that also starts earlier, where it may overlap
    /// itself, and its leftmost occurrence. The word may run on into later strings.
    pub(super) fn previous(&self, position: Position) -> Piece {
        let row = position - self.targets_start;
        let [length, source] = match &self.table {
            FactorTable::Narrow(table) => table[row].map(Offset::get),
            FactorTable::Wide(table) => table[row].map(Offset::get),
        };
        Piece { source: Position::new(source), length }
    }

    /// The longest start of `wanted` that occurs wholly before it.
    ///
    /// Each link leads to an earlier occurrence of a shorter prefix. A link is followed only from
    /// a source that overlaps the word, so there are fewer links than letters in the answer.
    pub(super) fn longest(&self, wanted: Span) -> Piece {
        let mut link = self.previous(wanted.start);
        link.length = link.length.min(wanted.len());
        let mut best = Piece { length: 0, ..link };
        loop {
            let length = link.length.min(wanted.start - link.source);
            if length >= best.length {
                best = Piece { length, ..link };
            }
            if length == link.length || link.source < self.targets_start {
                return best;
            }
            let next = self.previous(link.source);
            link = Piece { length: link.length.min(next.length), ..next };
        }
    }
}

/// A code that libsais can sort.
pub(crate) trait Sortable: Code {
    fn table(codes: &mut [Self], targets_start: usize) -> Result<FactorTable, SolveError>;
}

/// The longest text that 32-bit offsets can index.
const NARROW: usize = i32::MAX as usize;

macro_rules! table {
    ($construction:expr, $offset:ty, $targets_start:expr) => {{
        let sorted = $construction.in_owned_buffer::<$offset>();
        let sorted = sorted.single_threaded().run().map_err(failure)?;
        let shared = sorted.plcp_construction().single_threaded().run();
        let (suffixes, shared, _) = shared.map_err(failure)?.into_parts();
        previous_factors(&suffixes, &shared, $targets_start)
    }};
}

fn wide_table(codes: &[u8], targets_start: usize) -> Result<FactorTable, SolveError> {
    let construction = SuffixArrayConstruction::for_text(codes);
    Ok(FactorTable::Wide(table!(construction, i64, targets_start)))
}

impl Sortable for u8 {
    fn table(codes: &mut [u8], targets_start: usize) -> Result<FactorTable, SolveError> {
        if codes.len() > NARROW {
            return wide_table(codes, targets_start);
        }
        let construction = SuffixArrayConstruction::for_text(codes);
        Ok(FactorTable::Narrow(table!(construction, i32, targets_start)))
    }
}

impl Sortable for i32 {
    fn table(codes: &mut [i32], targets_start: usize) -> Result<FactorTable, SolveError> {
        if codes.len() > NARROW {
            return Err(SolveError::TooLarge { symbols: codes.len() as u64, limit: NARROW as u64 });
        }
        let construction = SuffixArrayConstruction::for_text_mut(codes);
        Ok(FactorTable::Narrow(table!(construction, i32, targets_start)))
    }
}

fn failure(error: LibsaisError) -> SolveError {
    SolveError::Internal(format!("the suffix sort failed: {error}"))
}

trait Offset: Copy + Ord + From<i8> {
    fn get(self) -> usize;
}

impl Offset for i32 {
    fn get(self) -> usize {
        self as usize
    }
}

impl Offset for i64 {
    fn get(self) -> usize {
        self as usize
    }
}

/// Walks the suffix tree bottom up. At a node of depth `d`, the leftmost suffix of every child
/// but one shares `d` letters, and no more, with an earlier suffix: the leftmost of the node.
///
/// `shared[s]` is the length that suffix `s` shares with the one sorted before it.
fn previous_factors<O: Offset>(suffixes: &[O], shared: &[O], targets_start: usize) -> Vec<[O; 2]> {
    let mut table = vec![[O::from(0); 2]; suffixes.len() - targets_start];
    // The finished children of the open nodes: the node's depth and the child's leftmost suffix.
    let mut open: Vec<(O, O)> = Vec::new();
    let mut leftmost = suffixes[0];
    let mut advance = |depth: O, next: O| {
        while let Some(&(closing, _)) = open.last().filter(|top| top.0 > depth) {
            let first = open.iter().rposition(|child| child.0 != closing);
            let first = first.map_or(0, |before| before + 1);
            let children = open[first..].iter().map(|child| child.1);
            let source = children.clone().fold(leftmost, O::min);
            for child in children.chain([leftmost]) {
                if child != source && child.get() >= targets_start {
                    table[child.get() - targets_start] = [closing, source];
                }
            }
            open.truncate(first);
            leftmost = source;
        }
        open.push((depth, leftmost));
        leftmost = next;
    };

    // Gathering a block of depths first lets their cache misses overlap.
    let mut depths = Vec::new();
    for block in suffixes[1..].chunks(4096) {
        depths.clear();
        depths.extend(block.iter().map(|suffix| shared[suffix.get()]));
        for (&depth, &suffix) in depths.iter().zip(block) {
            advance(depth, suffix);
        }
    }
    advance(O::from(-1), O::from(0));
    table
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wide_offsets_give_the_same_table() {
        let mut codes: Vec<u8> = (0..5000u32).map(|n| (n * n / 7 % 3) as u8).collect();
        let (Ok(FactorTable::Wide(wide)), Ok(FactorTable::Narrow(narrow))) =
            (wide_table(&codes, 40), u8::table(&mut codes, 40))
        else {
            panic!("each builder should give its own width");
        };
        let widened: Vec<_> = narrow.iter().map(|row| row.map(i64::from)).collect();
        assert_eq!(wide, widened);
    }
}
