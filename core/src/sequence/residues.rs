//! DNA and protein, once they are read: gaps are removed, and each mask gets one spelling.

use super::alphabet::Composition;
use super::{Alphabet, Sequences};

const GAPS: &[u8] = b"-.~_";

/// What stands for a letter that a file has, or `None` for a gap.
fn settled(letter: u8, alphabet: Alphabet) -> Option<u8> {
    match (letter, alphabet == Alphabet::Dna) {
        _ if GAPS.contains(&letter) => None,
        // In DNA it pads a consensus, and in protein it is a stop.
        (b'*', true) => None,
        (b'X' | b'?', true) => Some(b'N'),
        (b'?', false) => Some(b'X'),
        (b'U', true) => Some(b'T'),
        _ => Some(letter),
    }
}

fn count(letters: &Composition, counts: impl Fn(u8) -> bool) -> u64 {
    letters.count(&(0..=u8::MAX).filter(|&letter| counts(letter)).collect::<Vec<_>>())
}

pub(super) fn is_all_gaps(letters: &Composition) -> bool {
    count(letters, |letter| !GAPS.contains(&letter)) == 0
}

/// About one file.
pub(super) fn warnings(letters: &Composition, alphabet: Alphabet) -> impl Iterator<Item = String> {
    let gaps = count(letters, |letter| settled(letter, alphabet).is_none());
    let foreign = if alphabet == Alphabet::Dna { letters.foreign() } else { 0 };
    let counts = [
        ("alignment gaps, such as '-', removed", gaps),
        ("symbols that are no IUPAC code, kept as they are", foreign),
    ];
    counts.into_iter().filter(|it| it.1 > 0).map(|(what, count)| format!("{what}: {count}"))
}

/// `files` are those of the records.
pub(super) fn settle(records: &mut Sequences, files: &[Composition], alphabet: Alphabet) {
    let table: [_; 256] = std::array::from_fn(|letter| settled(letter as u8, alphabet));
    let changes = |letter: u8| table[usize::from(letter)] != Some(letter);
    if files.iter().any(|letters| count(letters, changes) > 0) {
        records.rewrite(|letter| table[usize::from(letter)]);
    }
}

/// The letters of DNA that version 0.1 kept as symbols of their own.
pub(super) const ONCE_KEPT: &[u8] = b"X*";

/// DNA as version 0.1 read it, for the scripts that it wrote.
pub(super) fn as_first_released(records: &Sequences) -> Sequences {
    let mut records = records.clone();
    records.rewrite(|letter| match ONCE_KEPT.contains(&letter) {
        true => Some(letter),
        false => settled(letter, Alphabet::Dna),
    });
    records
}
