//! Packed DNA against the same letters as bytes.

use std::hash::{BuildHasher, RandomState};
use std::ops::Range;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{BASES, Packed};
use crate::sequence::{Stretch, reverse_complement};

/// Stretches of one kind each. Poly-A is common, since other symbols have its digits.
fn letters(rng: &mut ChaCha8Rng, length: usize) -> Vec<u8> {
    let mut letters = Vec::new();
    while letters.len() < length {
        let kinds: [&[u8]; 7] = [b"ACGT", b"ACGT", b"A", b"N", b"AN", b"AAAAAAAAAAR", b"ACGTNRY"];
        let (kind, longest) =
            (kinds.choose(rng).unwrap(), [3, 70, 700, 20_000].choose(rng).unwrap());
        letters.extend((0..rng.random_range(0..*longest)).map(|_| *kind.choose(rng).unwrap()));
    }
    letters.truncate(length);
    letters
}

fn packed(rng: &mut ChaCha8Rng, letters: &[u8]) -> Packed {
    let mut packed = Packed::new(BASES);
    letters.chunks(rng.random_range(1..100)).for_each(|line| packed.extend(line, |it| it));
    packed
}

fn range(rng: &mut ChaCha8Rng, length: usize) -> Range<usize> {
    let start = rng.random_range(0..=length);
    let longest = *[40, 600, length].choose(rng).unwrap();
    start..length.min(start + rng.random_range(0..=longest))
}

fn for_samples(check: impl Fn(&mut ChaCha8Rng, &[u8], &Packed)) {
    for seed in 0..60 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let letters = letters(&mut rng, (seed * seed * 15) as usize);
        let packed = packed(&mut rng, &letters);
        (0..40).for_each(|_| check(&mut rng, &letters, &packed));
    }
}

#[test]
fn any_stretch_reads_as_its_letters_on_both_strands() {
    for_samples(|rng, letters, packed| {
        let (outer, hasher) = (range(rng, letters.len()), RandomState::new());
        let inner = range(rng, outer.len());
        let forward = letters[outer.clone()].to_vec();
        let reverse = reverse_complement(&forward).unwrap();
        for whole in [Stretch::packed(packed.all()), Stretch::from(letters)] {
            let stretch: Stretch<'_, u8> = whole.slice(outer.clone());
            for (stretch, wanted) in [(stretch, &forward), (stretch.reversed().unwrap(), &reverse)]
            {
                let (stretch, wanted) = (stretch.slice(inner.clone()), &wanted[inner.clone()]);
                assert_eq!(stretch.to_vec(), wanted);
                assert!(stretch.iter().eq(wanted.iter().copied()));
                assert!(stretch == wanted.into());
                assert_eq!(hasher.hash_one(stretch), hasher.hash_one(Stretch::from(wanted)));
                for letter in *b"CNRY" {
                    let first = wanted.iter().position(|&it| it == letter);
                    assert_eq!(stretch.position(|it| it == letter), first);
                }
                assert_eq!(
                    stretch.count_other(b'R'),
                    wanted.iter().filter(|&&it| it == b'R').count()
                );
            }
        }
    });
}

#[test]
fn a_copy_of_either_strand_is_the_same_as_if_it_were_packed_from_letters() {
    for_samples(|rng, letters, source| {
        let (head, range) = (b"NAC".repeat(rng.random_range(0..20)), range(rng, letters.len()));
        let forward = letters[range.clone()].to_vec();
        for (is_reverse, wanted) in
            [(true, reverse_complement(&forward).unwrap()), (false, forward)]
        {
            let mut copy = packed(rng, &head);
            let other = |it| if is_reverse { reverse_complement(&[it]).unwrap()[0] } else { it };
            copy.extend_from(source.all().slice(range.clone()), is_reverse, other);
            let wanted = packed(rng, &[&head[..], &wanted].concat());
            assert_eq!((copy.len, &copy.words), (wanted.len, &wanted.words));
            assert!(copy.all().runs_on(false).eq(wanted.all().runs_on(false)));
        }
    });
}

#[test]
fn slices_agree_as_far_as_their_letters_do() {
    for_samples(|rng, letters, own| {
        let range = range(rng, letters.len());
        let mut changed = letters[range.clone()].to_vec();
        for _ in 0..rng.random_range(0..3).min(changed.len()) {
            let at = rng.random_range(0..changed.len());
            changed[at] = *b"ACNR".choose(rng).unwrap();
        }
        let (a, b) = (&letters[range.clone()], &changed[..]);
        let other = packed(rng, b);
        let (slice, other) = (own.all().slice(range), other.all());
        let is_same = |(a, b): &(&u8, &u8)| a == b;
        assert_eq!(slice.common_prefix(other), a.iter().zip(b).take_while(is_same).count());
        assert_eq!(slice.common_suffix(other), a.iter().zip(b).rev().take_while(is_same).count());
        assert_eq!(Stretch::packed(slice) == Stretch::<u8>::packed(other), a == b);
    });
}

#[test]
fn a_stretch_names_its_first_symbol_with_no_complement() {
    let mut packed = Packed::new(BASES);
    packed.extend(b"ACNNEGTQ", |it| it);
    assert_eq!(Stretch::<u8>::packed(packed.all()).reversed().err(), Some(4));
}
