//! Checks that no cut is early in two words.

use rayon::prelude::*;

use super::dictionary::{Beginnings, SpelledWord, Spelling, fetched};
use super::letters::WordLetter;
use super::sieve::{Hashes, Sieve};

/// The letters that may agree with other words, for each letter of a word, which keeps the check
/// near-linear. The solver's own limit lets through less than half of this.
const EFFORT: usize = 512;
const WORDS_A_TASK: usize = 1 << 10;

/// The words that have early cuts. They are sorted, and none is a prefix of another.
struct Rivals<'a, L> {
    words: &'a [SpelledWord<'a, L>],
    beginnings: Beginnings,
    /// Of the beginnings.
    sieve: Sieve,
    /// Their prefixes that are shorter than a beginning, down to the least that is asked for.
    prefixes: Sieve,
    /// What an early cut is called in a message.
    kind: &'a str,
}

/// Fails if one of the sorted `words`, read from before an early cut, agrees with another.
pub(super) fn check_early<L: WordLetter>(
    mut words: Vec<SpelledWord<'_, L>>,
    kind: &str,
) -> Result<(), String> {
    words.retain(|word| word.early > 0);
    if let Some([a, b]) = words.array_windows().find(|[a, b]| b.spelling.starts_with(&a.spelling)) {
        return Err(clash(a.number, b.number, kind));
    }
    let rivals = Rivals::new(&words, kind);
    let error = words.par_chunks(WORDS_A_TASK).find_map_first(|words| {
        let mut scratch = Default::default();
        let mut words = words.iter().zip(fetched(letters_of(words)));
        words.find_map(|(word, _)| rivals.check(word, &mut scratch).err())
    });
    error.map_or(Ok(()), Err)
}

fn letters_of<'a, L>(words: &[SpelledWord<'a, L>]) -> impl Iterator<Item = &'a [L]> + Clone {
    words.iter().map(|word| word.spelling.letters)
}

fn clash(a: usize, b: usize, kind: &str) -> String {
    format!("words {a} and {b} can share {kind} cut")
}

impl<'a, L: WordLetter> Rivals<'a, L> {
    fn new(words: &'a [SpelledWord<'a, L>], kind: &'a str) -> Self {
        let beginnings = Beginnings::new(letters_of(words));
        let rests = words.iter().map(|word| word.spelling.letters.len() + 1 - word.early);
        let (least, whole) = (rests.min().unwrap_or(0), beginnings.length);
        // A prefix that the word before has too is in the sieve already.
        let own = |index: usize| {
            let before = index.checked_sub(1).map(|before| &words[before].spelling);
            least.max(before.map_or(0, |it| 1 + it.shared(&words[index].spelling)))..whole
        };
        let mut prefixes = Sieve::new((0..words.len()).map(|index| own(index).len()).sum());
        let mut hashes = Hashes::default();
        for (index, letters) in fetched(letters_of(words)).enumerate() {
            hashes.read(&letters[..whole]);
            own(index).for_each(|length| prefixes.insert(hashes.of(0, length)));
        }
        Self { words, sieve: beginnings.sieve(), beginnings, prefixes, kind }
    }

    /// Checks each early cut but the first.
    fn check(
        &self,
        word: &SpelledWord<'_, L>,
        (hashes, long, short): &mut (Hashes, Vec<usize>, Vec<usize>),
    ) -> Result<(), String> {
        let (letters, whole) = (word.spelling.letters, self.beginnings.length);
        hashes.read(&letters[..letters.len().min(word.early + whole)]);
        // From this offset on, less than a whole beginning is left.
        let turn = word.early.min(letters.len() + 1 - whole);
        self.sieve.sift((1..turn).map(|at| hashes.of(at, whole)), long);
        self.prefixes.sift((turn..word.early).map(|at| hashes.of(at, letters.len() - at)), short);
        let long = long.iter().map(|n| (1 + n, self.beginnings.range(hashes.of(1 + n, whole))));
        let short = short.iter().map(|n| (turn + n, 0..self.words.len()));

        let mut effort = EFFORT * (letters.len() + 8);
        for (offset, range) in long.chain(short) {
            let (rest, others) = (Spelling::new(&letters[offset..]), &self.words[range]);
            // Only the word before can be a prefix of `rest`. Of the two after, one may be itself.
            let rank = others.partition_point(|other| other.spelling.order(&rest).is_lt());
            let mut most = 0;
            for other in &others[rank.saturating_sub(1)..others.len().min(rank + 2)] {
                let same = rest.shared(&other.spelling);
                let shorter = rest.letters.len().min(other.spelling.letters.len());
                if other.number != word.number && same == shorter {
                    return Err(clash(word.number, other.number, self.kind));
                }
                most = most.max(same);
            }
            let too_long = || format!("word {} is too repetitive to be checked", word.number);
            effort = effort.checked_sub(most).ok_or_else(too_long)?;
        }
        Ok(())
    }
}
