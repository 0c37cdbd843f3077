//! Writes the steps for a draft: its cycles, then its edits and its plain junctions.

use rustc_hash::FxHashMap;

use super::Realization;
use super::builder::{Builder, Handle};
use super::cycles::Schedule;
use super::draft::Draft;
use super::edits::{Partner, Swap};
use crate::solver::text::Text;

/// A stretch of a target that lies in one string before it is appended: a piece, or the pieces
/// that cycles have joined. It has that string to itself, and is edited there.
#[derive(Clone, Copy)]
pub(super) struct Unit {
    /// The piece whose source, or whose scheduled string, holds it.
    piece: usize,
    /// Where it starts in the draft, and where that piece does.
    draft: usize,
    piece_draft: usize,
    /// Where it starts in the text.
    pub(super) start: usize,
    /// Its source is available once the targets are made up to here; 0 for an initial string.
    pub(super) ready: usize,
}

#[derive(Clone)]
pub(super) struct Units {
    pub(super) list: Vec<Unit>,
    /// The unit of each edit.
    pub(super) of_edit: Vec<usize>,
}

impl Units {
    pub(super) fn new<C>(text: &Text<C>, draft: &Draft) -> Self {
        let in_cycle = draft.in_cycle();
        let mut units = Self { list: Vec::new(), of_edit: Vec::new() };
        let mut edits = draft.edits.iter().peekable();
        let (mut at, mut start) = (0, text.first_target());
        for (piece, copy) in draft.pieces.iter().enumerate() {
            if piece == 0 || !in_cycle[piece - 1] {
                let ready = if copy.source < text.first_target() { 0 } else { copy.end() };
                units.list.push(Unit { piece, draft: at, piece_draft: at, start, ready });
            }
            at += copy.length;
            start += copy.length;
            while let Some(edit) = edits.next_if(|edit| edit.at < at) {
                start = start + draft.word_length(edit.to) - draft.word_length(edit.from);
                units.of_edit.push(units.list.len() - 1);
            }
        }
        units
    }

    /// The same units, cut at one step a cut so that none has more than `most` edits.
    pub(super) fn split(&self, draft: &Draft, most: usize) -> Self {
        let mut split = Self { list: Vec::new(), of_edit: Vec::new() };
        let mut edits = draft.edits.iter().zip(&self.of_edit).peekable();
        for (number, &unit) in self.list.iter().enumerate() {
            split.list.push(unit);
            let (mut count, mut added, mut removed) = (0, 0, 0);
            while let Some((edit, _)) = edits.next_if(|&(_, &of)| of == number) {
                if count > 0 && count % most == 0 {
                    let start = unit.start + (edit.at - unit.draft) + added - removed;
                    split.list.push(Unit { draft: edit.at, start, ..unit });
                }
                count += 1;
                added += draft.word_length(edit.to);
                removed += draft.word_length(edit.from);
                split.of_edit.push(split.list.len() - 1);
            }
        }
        split
    }
}

/// A target grows as a true prefix with a junk tail: one step cuts the junk off and appends the
/// next unit, with whatever follows that in its string as the new junk.
pub(super) fn assemble<C>(
    text: &Text<C>,
    draft: &Draft,
    schedule: &Schedule,
    units: &Units,
    swaps: &[Swap],
) -> Realization {
    let mut builder = Builder::default();
    let strings = Handle::initial(text);
    let mut assembler = Assembler {
        joined: schedule
            .run(&mut builder, |piece| strings[text.string_at(draft.pieces[piece].source)]),
        edited: Default::default(),
        words: draft.edits.iter().map(|edit| edit.from).collect(),
        growth: vec![0; draft.edits.len() + 1],
        text,
        draft,
        units,
        builder,
        strings,
    };
    let mut swaps = swaps.iter().peekable();
    for (number, unit) in units.list.iter().enumerate() {
        while let Some(swap) = swaps.next_if(|swap| swap.due <= number) {
            assembler.swap(swap);
        }
        assembler.append(number, unit.start);
    }
    assembler.builder.finish(&assembler.strings[text.targets()])
}

struct Assembler<'a, C> {
    text: &'a Text<C>,
    draft: &'a Draft,
    units: &'a Units,
    builder: Builder,
    /// The initial strings, the finished targets, and the prefix of the next.
    strings: Vec<Handle>,
    /// The strings that cycles made, by their first piece.
    joined: FxHashMap<usize, Handle>,
    /// The strings of the units that are edited and not yet appended.
    edited: FxHashMap<usize, Handle>,
    /// The word that each edit's place has now.
    words: Vec<u32>,
    /// A Fenwick tree of how much each edit's place has grown.
    growth: Vec<i64>,
}

impl<C> Assembler<'_, C> {
    /// The string of a unit, and the unit's place in it, where the `^` is place 0.
    fn string_of(&self, number: usize) -> (Handle, usize) {
        let unit = self.units.list[number];
        let source = self.draft.pieces[unit.piece].source;
        let string = self.text.string_at(source);
        let handle = self.edited.get(&number).or_else(|| self.joined.get(&unit.piece));
        let place = source - self.text.marked(string).start + (unit.draft - unit.piece_draft);
        (*handle.unwrap_or_else(|| &self.strings[string]), place)
    }

    fn append(&mut self, number: usize, start: usize) {
        let (handle, place) = self.string_of(number);
        self.edited.remove(&number);
        let target = self.strings.len() - 1;
        let letters = self.text.letters(target);
        if start > letters.end {
            self.strings.push(handle);
            return;
        }
        let (prefix, done) = (self.strings[target], (start - letters.start) as u64);
        // With only the `$` left, a prefix that has no junk needs no trim.
        if start < letters.end || prefix.length > done {
            self.strings[target] = self.builder.join(prefix, done, handle, place as u64 - 1);
        }
    }

    /// The string of an edit's unit, and the cuts before and after the edit's word.
    fn site(&self, edit: usize) -> (Handle, u64, u64) {
        let number = self.units.of_edit[edit];
        let (handle, place) = self.string_of(number);
        let first = self.units.of_edit[..edit].partition_point(|&unit| unit < number);
        let cut = place + (self.draft.edits[edit].at - self.units.list[number].draft) - 1;
        let cut = (cut as i64 + self.grown(edit) - self.grown(first)) as u64;
        (handle, cut, cut + self.draft.word_length(self.words[edit]) as u64)
    }

    fn swap(&mut self, &Swap { edit, partner, .. }: &Swap) {
        let (x, x_start, x_end) = self.site(edit);
        let wanted = self.draft.edits[edit].to;
        let word = self.draft.words[wanted as usize];
        let x_new_end = x_start + word.length as u64;
        match partner {
            Partner::None => {
                let (donor, offset) = self.text.locate(word.source);
                let head = match word.length {
                    0 => x,
                    _ => self.builder.join(x, x_start, self.strings[donor], offset),
                };
                let x = self.builder.join(head, x_new_end, x, x_end);
                self.put(edit, wanted, x);
            }
            // One step cuts before both words, and one after both.
            Partner::Opposite(other) => {
                let (y, y_start, _) = self.site(other);
                let (x, y) = self.builder.swap(x, x_start, y, y_start);
                let (x, y) = self.builder.swap(x, x_new_end, y, y_start + (x_end - x_start));
                self.put(other, self.words[edit], y);
                self.put(edit, wanted, x);
            }
            // What precedes the first place, joined to what follows the second, has the new
            // letter of the first after the seam and that of the second before it.
            Partner::Neighbourly(other) => {
                let (y, _, y_end) = self.site(other);
                let both = self.builder.join(x, x_start, y, y_end);
                let x = self.builder.join(both, x_new_end, x, x_end);
                self.put(edit, wanted, x);
                let (y, y_start, _) = self.site(other);
                let y = self.builder.join(y, y_start, both, x_start - 1);
                self.put(other, self.draft.edits[other].to, y);
            }
        }
    }

    fn put(&mut self, edit: usize, word: u32, handle: Handle) {
        self.edited.insert(self.units.of_edit[edit], handle);
        let old = std::mem::replace(&mut self.words[edit], word);
        let change = self.draft.word_length(word) as i64 - self.draft.word_length(old) as i64;
        let mut node = edit + 1;
        while change != 0 && node < self.growth.len() {
            self.growth[node] += change;
            node += node & node.wrapping_neg();
        }
    }

    /// The growth of all edits before `edit`.
    fn grown(&self, edit: usize) -> i64 {
        let nodes = std::iter::successors(Some(edit), |&node| Some(node & node.wrapping_sub(1)));
        nodes.take_while(|&node| node > 0).map(|node| self.growth[node]).sum()
    }
}
