//! Input on which a quadratic step would not finish.

use chiasma::{Model, Sequences, solve};
use chiasma_support::random::{STRATEGIES, options, seeded, set, string};

/// The number of factors, which both strategies agree on for one target.
fn factors(initial: &[u8], target: &[u8]) -> u64 {
    let [best, paper] = STRATEGIES.map(|strategy| {
        let options = options(strategy, Model::TwoOutput);
        solve::<u8>(&set(&[initial]), &set(&[target]), &options).unwrap()
    });
    assert_eq!(best.factors(), paper.factors());
    best.factors()
}

#[test]
fn a_run_of_n() {
    let target = [b"AC", &vec![b'N'; 1 << 21][..], b"CA"].concat();
    assert_eq!(factors(b"ACN", &target), 1 + 21 + 2);
}

#[test]
fn a_periodic_string() {
    assert_eq!(factors(b"ACGTT", &b"ACGTT".repeat(1 << 18)), 1 + 18);
}

#[test]
fn a_fibonacci_string() {
    let (mut shorter, mut longer) = (b"A".to_vec(), b"AC".to_vec());
    for _ in 0..28 {
        (longer, shorter) = ([&longer[..], &shorter].concat(), longer);
    }
    assert!(factors(b"AC", &longer) <= 30);
}

#[test]
fn a_hundred_thousand_short_records() {
    let rng = &mut seeded(0);
    let [initial, targets] =
        [0; 2].map(|_| (0..100_000).map(|_| string(rng, 4, 20)).collect::<Sequences>());
    for strategy in STRATEGIES {
        let solution = solve(&initial, &targets, &options(strategy, Model::TwoOutput)).unwrap();
        assert_eq!(solution.script().targets.len(), 100_000);
        assert!(solution.lower_bound() >= 50_000);
    }
}
