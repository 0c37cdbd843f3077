//! What each bound sees, on an input that can be checked by eye.

use super::*;
use crate::script::Model::{OneOutput, TwoOutput};
use crate::solver::samples::indexed;

#[test]
fn a_step_makes_at_most_two_targets() {
    assert_eq!([TwoOutput, OneOutput].map(|model| of_targets(5, model).steps), [3, 5]);
}

#[test]
fn a_step_at_most_doubles_a_length() {
    let steps = |length: usize| of_length(&indexed(&["aaa"], &[&"a".repeat(length)]).0).steps;
    assert_eq!([2, 4, 6, 7, 12, 13].map(steps), [0, 1, 1, 2, 2, 3]);
}

#[test]
fn each_new_pair_of_neighbours_needs_a_seam() {
    // `ac`, `cb` and `bd` are new.
    let (text, index) = indexed(&["abcd"], &["acbd"]);
    let argument = Argument::NewKmers { k: 2, count: 3 };
    assert_eq!(kmers::bound(&text, &index, OneOutput), Bound::new(3, argument));
    assert_eq!(kmers::bound(&text, &index, TwoOutput), Bound::new(2, argument));
}

#[test]
fn a_new_end_counts_as_a_new_word() {
    // `^b` and `c$`.
    let (text, index) = indexed(&["abcd"], &["bc"]);
    assert_eq!(kmers::bound(&text, &index, OneOutput).steps, 2);
}

#[test]
fn longer_words_see_a_seam_that_makes_no_new_pair() {
    // Every pair is old, and `axd` is not.
    let (text, index) = indexed(&["axb", "cxd"], &["axd"]);
    assert_eq!(kmers::bound(&text, &index, OneOutput).steps, 1);
}

#[test]
fn spaced_words_are_new_and_two_of_them_share_a_seam() {
    let (text, index) = indexed(&["abcdefgh"], &["abcfgh"]);
    let bound = words::bound(&text, &index, OneOutput, &[1], 0).unwrap();
    let spelled =
        bound.words.iter().map(|word| &"^abcfgh$"[word.first as usize..=word.last as usize]);
    assert_eq!(spelled.map(|word| word.contains("cf")).collect::<Vec<_>>(), [true, true]);
    assert_eq!(bound.steps, 1);
}

#[test]
fn of_equal_bounds_the_simplest_is_given() {
    let (text, index) = indexed(&["abcd"], &["ad"]);
    assert_eq!(best(&text, &index, TwoOutput, &[1]), of_targets(1, TwoOutput));
}
