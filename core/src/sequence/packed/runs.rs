//! The runs of symbols that are no bases, indexed so that most places are known at once to have none.

use std::ops::Range;

/// In symbols: what one flag stands for, and how far ahead it looks.
pub(super) const SPAN: usize = 256;
const ZONE: usize = 64 * SPAN;

#[derive(Clone, Copy)]
pub(super) struct SymbolRun {
    pub(super) start: usize,
    pub(super) end: usize,
    pub(super) symbol: u8,
}

#[derive(Clone, Copy)]
struct Zone {
    /// For each span, whether a run lies in it or in the next.
    flags: u64,
    /// The first run that ends after the zone starts.
    first: usize,
}

#[derive(Clone, Default)]
pub(super) struct Runs {
    /// In order. Two that touch have different symbols.
    all: Vec<SymbolRun>,
    /// Up to the end of the last run.
    zones: Vec<Zone>,
    /// For each span up to there, the first run that ends after it starts, counted from its zone's.
    firsts: Vec<u16>,
}

impl Runs {
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.all[..]) + size_of_val(&self.zones[..]) + size_of_val(&self.firsts[..])
    }

    /// The range is not empty, and comes after all others.
    pub(super) fn push(&mut self, Range { start, end }: Range<usize>, symbol: u8) {
        match self.all.last_mut().filter(|last| last.end == start && last.symbol == symbol) {
            Some(last) => last.end = end,
            None => self.all.push(SymbolRun { start, end, symbol }),
        }
        self.zones.resize(end.div_ceil(ZONE), Zone { flags: 0, first: self.all.len() - 1 });
        for span in self.firsts.len()..end.div_ceil(SPAN) {
            self.firsts.push((self.all.len() - 1 - self.zones[span / 64].first) as u16);
        }
        for span in (start / SPAN).saturating_sub(1)..end.div_ceil(SPAN) {
            self.zones[span / 64].flags |= 1 << (span % 64);
        }
    }

    /// True only if the [`SPAN`] symbols from `index` are in no run.
    #[inline]
    pub(super) fn is_clear(&self, index: usize) -> bool {
        self.zones.get(index / ZONE).is_none_or(|zone| zone.flags >> (index / SPAN % 64) & 1 == 0)
    }

    #[inline]
    pub(super) fn symbol_at(&self, index: usize) -> Option<u8> {
        self.meeting(index..index + 1).first().map(|run| run.symbol)
    }

    /// Those that have a symbol in `range`.
    #[inline]
    pub(super) fn meeting(&self, range: Range<usize>) -> &[SymbolRun] {
        if range.len() <= SPAN && self.is_clear(range.start) { &[] } else { self.search(range) }
    }

    fn search(&self, range: Range<usize>) -> &[SymbolRun] {
        if range.is_empty() {
            return &[];
        }
        let first = self.first_past(range.start);
        let count = match range.len() <= SPAN {
            true => self.all[first..].iter().take_while(|run| run.start < range.end).count(),
            false => {
                let last = self.first_past(range.end - 1);
                last - first
                    + usize::from(self.all.get(last).is_some_and(|it| it.start < range.end))
            }
        };
        &self.all[first..first + count]
    }

    /// The number of the first run that ends after `index`.
    #[inline]
    fn first_past(&self, index: usize) -> usize {
        let Some(&first) = self.firsts.get(index / SPAN) else { return self.all.len() };
        let first = self.zones[index / ZONE].first + usize::from(first);
        first + self.all[first..].iter().take_while(|run| run.end <= index).count()
    }
}
