//! The index for DNA against the suffix array and against plain search.

use memchr::memmem;

use super::{Cover, DnaIndex, WINDOW, join};
use crate::sequence::Sequences;
use crate::solver::Options;
use crate::solver::coordinates::{Coordinate, Position, Span, StringIndex};
use crate::solver::factorize::greedy;
use crate::solver::index::Index;
use crate::solver::index::suffixes::SuffixIndex;
use crate::solver::problem::Problem;
use crate::solver::samples::Samples;
use crate::solver::text::Text;

fn text([initial, targets]: &[Sequences; 2]) -> Text<u8> {
    Problem::new(initial, targets, &Options::default()).unwrap().dna_text()
}

fn codes(text: &Text<u8>, span: Span) -> Vec<u8> {
    text.view(span).iter().collect()
}

fn with_both(pair: &[Sequences; 2], check: impl FnOnce(&Text<u8>, &Index<'_>, &SuffixIndex)) {
    let (exact, text) = (SuffixIndex::new(&mut text(pair)).unwrap(), text(pair));
    check(&text, &Index::Dna(Box::new(DnaIndex::new(Cover::new(&text).unwrap()))), &exact);
}

fn for_samples(check: impl Fn(u64, &Text<u8>, &Index<'_>, &SuffixIndex)) {
    for seed in 0..150 {
        let pair = Samples::new(seed).pair(1 + 30 * seed as usize);
        with_both(&pair, |text, index, exact| check(seed, text, index, exact));
    }
}

#[test]
fn each_piece_is_real_and_lies_wholly_before_its_word() {
    for_samples(|seed, text, index, _| {
        for marked in text.targets().map(|target| text.marked(target)) {
            for position in marked.positions() {
                let found = index.longest(position.to(marked.end));
                let word = text.view(position.to(marked.end)).take(found.length);
                assert_eq!(text.view(found.source_span()), word, "seed {seed}");
                assert!(found.length > 0 && found.source_end() <= position, "seed {seed}");
                assert!(index.source(position) < position, "seed {seed}");
            }
        }
    });
}

#[test]
fn each_word_that_is_called_new_is_in_no_initial_string() {
    for_samples(|seed, text, index, _| {
        let (initial, mut known) = (codes(text, Position::FIRST.to(text.targets_start())), None);
        // Of the words with one end, the shortest says it for all.
        for first in text.targets_start().up_to(text.end()).rev() {
            let last = index.new_at(first);
            if known.replace(last) != Some(last) && last < text.end() {
                let word = first.through(last);
                assert_eq!(
                    memmem::find(&initial, &codes(text, word)),
                    None,
                    "seed {seed}, {word:?}"
                );
            }
        }
    });
}

#[test]
fn no_previous_factor_is_longer_than_the_index_allows() {
    for_samples(|seed, text, index, exact| {
        index.old_lengths(text.targets_start().to(text.end()), |position, length| {
            assert!(length >= exact.previous(position).length, "seed {seed}, at {position:?}");
        });
    });
}

#[test]
fn in_plain_dna_it_finds_what_the_suffix_array_does() {
    let mut samples = Samples::new(1);
    let initial = samples.random(b"ACGT", 60_000);
    let (near, far) = (samples.mutated(&initial[30_000..], 300), samples.mutated(&initial, 12));
    let target = [near, samples.random(b"ACGT", 5000), far].concat();
    with_both(
        &[initial, target].map(|string| [string].into_iter().collect()),
        |text, index, exact| {
            let letters = text.letters(StringIndex::new(1));
            let inner = letters.start.to(letters.end - 2 * WINDOW);
            let mut lengths = vec![None; text.len()];
            index.old_lengths(inner, |position, length| lengths[position.get()] = Some(length));
            let mut longer = 0;
            for position in inner.positions() {
                let length = exact.previous(position).length;
                assert_eq!(lengths[position.get()].is_some(), length < WINDOW, "at {position:?}");
                longer +=
                    usize::from(lengths[position.get()].is_some_and(|allowed| allowed > length));
            }
            // A mark is spelled like six bases, so a few words seem older than they are.
            assert!(longer <= 20, "{longer} lengths are too high");
            let mut position = letters.start;
            let mut shorter = 0;
            for factor in greedy(index, letters) {
                shorter +=
                    usize::from(factor.length < exact.longest(position.to(letters.end)).length);
                position += factor.length;
            }
            assert!(shorter <= 5, "{shorter} factors fall short");
        },
    );
}

#[test]
fn the_screen_of_a_long_initial_set_loses_no_match() {
    let mut samples = Samples::new(3);
    let initial = samples.random(b"ACGT", 400_000);
    let target = [samples.mutated(&initial[350_000..], 300), samples.random(b"ACGT", 999)].concat();
    let pair = [initial, target].map(|string| [string].into_iter().collect());
    with_both(&pair, |text, index, exact| {
        let (letters, mut count) = (text.letters(StringIndex::new(1)), 0);
        index.old_lengths(letters.start.to(letters.end - 2 * WINDOW), |position, length| {
            assert!(length >= exact.previous(position).length, "at {position:?}");
            count += 1;
        });
        // So few are open that the initial set is read through several screens.
        assert!((3000..10_000).contains(&count), "{count}");
    });
}

#[test]
fn the_rounds_of_the_join_change_nothing() {
    let text = text(&Samples::new(2).pair(50_000));
    let cover = Cover::new(&text).unwrap();
    let found = join::join(&cover, 1);
    assert!(found.len() > 10_000 && found == join::join(&cover, 8));
}

#[test]
fn a_shortened_run_of_n_is_a_new_word() {
    let mut samples = Samples::new(4);
    let [u, v] = [(); 2].map(|()| samples.random(b"ACGT", 500));
    let pair = [25, 20].map(|run| [[&u[..], &vec![b'N'; run], &v].concat()].into_iter().collect());
    with_both(&pair, |text, index, _| {
        let before_run = text.letters(StringIndex::new(1)).start + u.len() - 1;
        assert!(index.new_at(before_run) < before_run + 2 * WINDOW);
    });
}
