//! All strings in one array of dense codes: `^a1$^a2$…^t1$^t2$`.
//!
//! The marks `^` and `$` are letters like any other. A match that takes in a mark lies at the
//! same end of its source, which is what spares a trimming step.

use std::hash::Hash;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::index::Sortable;
use super::problem::Problem;
use crate::sequence::Symbol;

const END: u32 = 0;
const START: u32 = 1;
const FIRST_LETTER: u32 = 2;

/// A letter of a [`Text`].
pub(super) trait Code: Sortable + Copy + Ord + Hash + Send + Sync {
    fn new(code: u32) -> Self;
    fn get(self) -> usize;
}

impl Code for u8 {
    fn new(code: u32) -> Self {
        code as u8
    }

    fn get(self) -> usize {
        self.into()
    }
}

impl Code for i32 {
    fn new(code: u32) -> Self {
        code as i32
    }

    fn get(self) -> usize {
        self as usize
    }
}

/// Numbers the symbols of the initial set in the order in which they first appear.
pub(super) struct Alphabet {
    bytes: [u32; 256],
    others: FxHashMap<u32, u32>,
    next: u32,
}

impl Alphabet {
    pub(super) fn new() -> Self {
        Self { bytes: [END; 256], others: FxHashMap::default(), next: FIRST_LETTER }
    }

    pub(super) fn extend<S: Symbol>(&mut self, symbols: &[S]) {
        for &symbol in symbols {
            let value: u32 = symbol.into();
            let code = match self.bytes.get_mut(value as usize) {
                Some(code) => code,
                None => self.others.entry(value).or_insert(END),
            };
            if *code == END {
                *code = self.next;
                self.next += 1;
            }
        }
    }

    pub(super) fn contains<S: Symbol>(&self, symbol: S) -> bool {
        self.code(symbol) != END
    }

    /// The codes of those of A, C, G and T that there are.
    pub(super) fn bases(&self) -> Vec<u8> {
        let codes = b"ACGT".iter().map(|&base| self.code(base)).filter(|&code| code != END);
        codes.map(|code| code as u8).collect()
    }

    pub(super) fn fits_bytes(&self) -> bool {
        self.next <= 256
    }

    fn code<S: Symbol>(&self, symbol: S) -> u32 {
        let value: u32 = symbol.into();
        let code = self.bytes.get(value as usize);
        code.or_else(|| self.others.get(&value)).map_or(END, |&c| c)
    }
}

/// Strings are numbered from 0: the initial ones, then the targets.
pub(super) struct Text<C> {
    pub(super) codes: Vec<C>,
    /// Where each string's `^` stands, and then the length of the text.
    starts: Vec<usize>,
    initial: usize,
    origin: usize,
    alphabet_size: usize,
}

impl<C: Code> Text<C> {
    /// The problem's initial set, then `targets`, each given as parts to join.
    pub(super) fn new<'a, S: Symbol + 'a>(
        problem: &Problem<'_, S>,
        targets: impl IntoIterator<Item = &'a [&'a [S]]>,
    ) -> Self {
        let size = (problem.initial.iter().map(|string| string.len() + 2))
            .chain(problem.targets.iter().map(|string| string.len() + 2));
        let mut text = Self {
            codes: Vec::with_capacity(size.sum()),
            starts: vec![0],
            initial: problem.initial.len(),
            origin: 0,
            alphabet_size: problem.alphabet.next as usize,
        };
        for string in &problem.initial {
            text.push(&[string], &problem.alphabet);
        }
        for parts in targets {
            text.push(parts, &problem.alphabet);
        }
        text
    }

    /// The problem's strings. It gives up the initial ones, so that any copies are freed.
    pub(super) fn taking<S: Symbol>(problem: &mut Problem<'_, S>) -> Self {
        let text = Self::new(problem, problem.targets.iter().map(std::slice::from_ref));
        problem.initial = Vec::new();
        text
    }

    fn push<S: Symbol>(&mut self, parts: &[&[S]], alphabet: &Alphabet) {
        self.codes.push(C::new(START));
        for part in parts {
            let codes = part.iter().map(|&symbol| C::new(alphabet.code(symbol)));
            self.codes.extend(codes);
        }
        self.codes.push(C::new(END));
        self.starts.push(self.codes.len());
    }

    pub(super) fn is_start(&self, position: usize) -> bool {
        self.codes[position] == C::new(START)
    }

    pub(super) fn is_end(&self, position: usize) -> bool {
        self.codes[position] == C::new(END)
    }

    pub(super) fn is_mark(&self, position: usize) -> bool {
        self.codes[position] < C::new(FIRST_LETTER)
    }

    /// How many codes agree from `a` and from `b` on, up to `most`.
    pub(super) fn common_prefix(&self, a: usize, b: usize, most: usize) -> usize {
        common_prefix(&self.codes[a..a + most], self.codes.get(b..).unwrap_or_default())
    }

    /// How many codes agree before `a` and before `b`, up to `most`.
    pub(super) fn common_suffix(&self, a: usize, b: usize, most: usize) -> usize {
        common_suffix(&self.codes[..a], &self.codes[..b], most)
    }

    /// The first position of each code.
    pub(super) fn places_of_codes(&self) -> Vec<usize> {
        let mut places = vec![self.letters(0).end, 0];
        // Letters are numbered as they first appear, so a block with no higher code has no new one.
        let blocks = self.codes[self.origin..].chunks(256);
        for (start, block) in (self.origin..).step_by(256).zip(blocks) {
            let highest = block.iter().fold(block[0], |highest, &code| highest.max(code)).get();
            while places.len() <= highest {
                let offset = block.iter().take_while(|code| code.get() < places.len()).count();
                places.push(start + offset);
            }
            if places.len() == self.alphabet_size {
                break;
            }
        }
        places
    }
}

#[cfg(test)]
impl Text<u8> {
    /// The same with `head` unread codes at the start of the first string.
    pub(super) fn padded(mut self, head: usize) -> Self {
        let mut codes = vec![0; head + self.codes.len()];
        codes[0] = self.codes[0];
        codes[head + 1..].copy_from_slice(&self.codes[1..]);
        self.starts[1..].iter_mut().for_each(|start| *start += head);
        Self { codes, origin: head + 1, ..self }
    }
}

pub(super) fn common_prefix<C: Eq>(a: &[C], b: &[C]) -> usize {
    // Whole blocks first, which the compiler compares at once.
    let blocks = a.as_chunks::<16>().0.iter().zip(b.as_chunks::<16>().0);
    let done = 16 * blocks.take_while(|(a, b)| a == b).count();
    done + a[done..].iter().zip(&b[done..]).take_while(|(a, b)| a == b).count()
}

pub(super) fn common_suffix<C: Eq>(a: &[C], b: &[C], most: usize) -> usize {
    let most = most.min(a.len()).min(b.len());
    let (a, b) = (&a[a.len() - most..], &b[b.len() - most..]);
    let blocks = a.as_rchunks::<16>().1.iter().rev().zip(b.as_rchunks::<16>().1.iter().rev());
    let done = 16 * blocks.take_while(|(a, b)| a == b).count();
    let rest = a[..most - done].iter().rev().zip(b[..most - done].iter().rev());
    done + rest.take_while(|(a, b)| a == b).count()
}

impl<C> Text<C> {
    /// The first position that the index for DNA reads. It is 0, except where a test reaches
    /// large positions without the memory for them.
    pub(super) fn origin(&self) -> usize {
        self.origin
    }

    /// The number of codes, the marks included.
    pub(super) fn alphabet_size(&self) -> usize {
        self.alphabet_size
    }

    pub(super) fn initial(&self) -> Range<usize> {
        0..self.initial
    }

    pub(super) fn targets(&self) -> Range<usize> {
        self.initial..self.starts.len() - 1
    }

    /// The position of the first target's `^`.
    pub(super) fn first_target(&self) -> usize {
        self.starts[self.initial]
    }

    /// The positions of a string, with its marks.
    pub(super) fn marked(&self, string: usize) -> Range<usize> {
        self.starts[string]..self.starts[string + 1]
    }

    /// The positions of a string, without its marks.
    pub(super) fn letters(&self, string: usize) -> Range<usize> {
        self.starts[string] + 1..self.starts[string + 1] - 1
    }

    /// The string that holds `position`.
    pub(super) fn string_at(&self, position: usize) -> usize {
        self.starts.partition_point(|&start| start <= position) - 1
    }

    /// The string that holds `position`, and how many of its letters come before.
    pub(super) fn locate(&self, position: usize) -> (usize, u64) {
        let string = self.string_at(position);
        let offset = position.saturating_sub(self.starts[string] + 1);
        (string, offset as u64)
    }
}
