//! The longest previous factor at each target position, from a suffix array.

use libsais::{LibsaisError, SuffixArrayConstruction};

use super::Match;
use crate::solver::SolveError;
use crate::solver::text::{Code, Text};

pub(in crate::solver) struct Suffixes {
    first_target: usize,
    table: Table,
}

/// `[length, source]` for each target position.
pub(in crate::solver) enum Table {
    Narrow(Vec<[i32; 2]>),
    Wide(Vec<[i64; 2]>),
}

impl Suffixes {
    /// libsais borrows an integer text as scratch space, and puts it back as it was.
    pub(in crate::solver) fn new<C: Code>(text: &mut Text<C>) -> Result<Self, SolveError> {
        let first_target = text.first_target();
        Ok(Self { first_target, table: C::table(&mut text.codes, first_target)? })
    }

    /// The longest word at a target position that also starts earlier, where it may overlap
    /// itself, and its leftmost occurrence. The word may run on into later strings.
    pub(super) fn previous(&self, position: usize) -> Match {
        let row = position - self.first_target;
        let [length, source] = match &self.table {
            Table::Narrow(table) => table[row].map(Offset::get),
            Table::Wide(table) => table[row].map(Offset::get),
        };
        Match { length, source }
    }

    /// The longest word in `position..end` that occurs wholly before `position`.
    ///
    /// Each link leads to an earlier occurrence of a shorter prefix. A link is followed only from
    /// a source that overlaps the word, so there are fewer links than letters in the answer.
    pub(super) fn longest(&self, position: usize, end: usize) -> Match {
        let mut link = self.previous(position);
        link.length = link.length.min(end - position);
        let mut best = Match { length: 0, ..link };
        loop {
            let length = link.length.min(position - link.source);
            if length >= best.length {
                best = Match { length, ..link };
            }
            if length == link.length || link.source < self.first_target {
                return best;
            }
            let next = self.previous(link.source);
            link = Match { length: link.length.min(next.length), ..next };
        }
    }
}

/// A code that libsais can sort.
pub(in crate::solver) trait Sortable: Sized {
    fn table(codes: &mut [Self], first_target: usize) -> Result<Table, SolveError>;
}

/// The longest text that 32-bit offsets can index.
const NARROW: usize = i32::MAX as usize;

macro_rules! table {
    ($construction:expr, $offset:ty, $first_target:expr) => {{
        let sorted = $construction.in_owned_buffer::<$offset>();
        let sorted = sorted.single_threaded().run().map_err(failure)?;
        let shared = sorted.plcp_construction().single_threaded().run();
        let (suffixes, shared, _) = shared.map_err(failure)?.into_parts();
        previous_factors(&suffixes, &shared, $first_target)
    }};
}

fn wide_table(codes: &[u8], first_target: usize) -> Result<Table, SolveError> {
    let construction = SuffixArrayConstruction::for_text(codes);
    Ok(Table::Wide(table!(construction, i64, first_target)))
}

impl Sortable for u8 {
    fn table(codes: &mut [u8], first_target: usize) -> Result<Table, SolveError> {
        if codes.len() > NARROW {
            return wide_table(codes, first_target);
        }
        let construction = SuffixArrayConstruction::for_text(codes);
        Ok(Table::Narrow(table!(construction, i32, first_target)))
    }
}

impl Sortable for i32 {
    fn table(codes: &mut [i32], first_target: usize) -> Result<Table, SolveError> {
        if codes.len() > NARROW {
            return Err(SolveError::TooLarge { symbols: codes.len() as u64, limit: NARROW as u64 });
        }
        let construction = SuffixArrayConstruction::for_text_mut(codes);
        Ok(Table::Narrow(table!(construction, i32, first_target)))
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
fn previous_factors<O: Offset>(suffixes: &[O], shared: &[O], first_target: usize) -> Vec<[O; 2]> {
    let mut table = vec![[O::from(0); 2]; suffixes.len() - first_target];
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
                if child != source && child.get() >= first_target {
                    table[child.get() - first_target] = [closing, source];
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
        let (Ok(Table::Wide(wide)), Ok(Table::Narrow(narrow))) =
            (wide_table(&codes, 40), u8::table(&mut codes, 40))
        else {
            panic!("each builder should give its own width");
        };
        let widened: Vec<_> = narrow.iter().map(|row| row.map(i64::from)).collect();
        assert_eq!(wide, widened);
    }
}
