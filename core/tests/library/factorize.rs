use chiasma::{Origin, Source, Symbol, factorize};
use chiasma_support::naive;
use chiasma_support::random::{covering, seeded, set, string, strings};
use rand::Rng;

#[test]
fn the_papers_example() {
    let factors = factorize::<u8>(&set(&["a", "b", "c"]), b"abcabcabc").unwrap();
    let initial = |record| Source::Initial { origin: Origin::Record(record), offset: 0 };
    let earlier = Source::Target { offset: 0 };
    let found: Vec<_> = factors.iter().map(|f| (f.length, f.source)).collect();
    let expected = [(1, initial(1)), (1, initial(2)), (1, initial(3)), (3, earlier), (3, earlier)];
    assert_eq!(found, expected);
}

#[test]
fn no_factor_runs_across_two_initial_strings() {
    let factors = factorize::<u8>(&set(&["AC", "GT"]), b"ACGT").unwrap();
    assert_eq!(factors.len(), 2);
}

#[test]
fn an_empty_target_has_no_factors() {
    assert_eq!(factorize::<u8>(&set(&["A"]), b""), Ok(vec![]));
}

fn check<S: Symbol>(initial: &[Vec<S>], target: &[S]) {
    let factors = factorize(&set(initial), target).unwrap();
    let lengths: Vec<_> = factors.iter().map(|factor| factor.length).collect();
    assert_eq!(lengths, naive::factor_lengths(initial, target), "{target:?}");

    let mut done = 0;
    for factor in factors {
        let word = &target[done..done + factor.length];
        let (string, offset) = match factor.source {
            Source::Initial { origin: Origin::Record(record), offset } => {
                (&initial[record as usize - 1][..], offset)
            }
            Source::Target { offset } => {
                assert!(!initial.iter().any(|string| naive::occurs(word, string)));
                (&target[..done], offset)
            }
            other => panic!("{other:?} was not given"),
        };
        assert_eq!(&string[offset as usize..][..factor.length], word);
        done += factor.length;
    }
}

#[test]
fn random_and_periodic_bytes_factor_as_defined() {
    for seed in 0..4000 {
        let rng = &mut seeded(seed);
        let letters = rng.random_range(1..=4);
        let initial = covering(strings(rng, letters, 4, 12), letters);
        let mut target = Vec::new();
        for unit in strings(rng, letters, 6, 5) {
            target.extend(unit.repeat(rng.random_range(1..8)));
            target.extend(string(rng, letters, seed as usize % 3));
        }
        check(&initial, &target);
    }
}

#[test]
fn large_alphabets_factor_as_defined() {
    for seed in 0..60 {
        let rng = &mut seeded(seed);
        // Around the size at which the codes stop fitting a byte.
        let size = [253, 254, 255, 256, 1000][seed as usize % 5];
        let markers: Vec<u32> = (0..size).map(|n| n * 4_000_000).collect();
        let mut target = Vec::new();
        for _ in 0..20 {
            let start = rng.random_range(0..markers.len() - 4);
            target.extend(markers[start..][..rng.random_range(1..=4)].repeat(3));
        }
        check(&[markers], &target);
    }
    let bytes: Vec<u8> = (0..=255).collect();
    check(&[bytes], &[0, 1, 255, 0, 1, 255, 254, 255]);
}
