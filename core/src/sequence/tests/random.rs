use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::script::Script;

const SCRIPT: &str = "H\tchiasma-script\t1\nO\tmodel\ttwo-output\nA\ta1\trecord\t1\tone\n\
                      S\t1\ta1\t2\ta1\t4\nT\t1\tv1\nB\t1\tspaced-words\t1\nW\t1\t0\t2\t5\n";

/// Changes a few places of `bytes`, often to bytes that mean something to a parser.
fn mutated(rng: &mut impl Rng, mut bytes: Vec<u8>) -> Vec<u8> {
    for _ in 0..rng.random_range(0..5) {
        let at = rng.random_range(0..=bytes.len());
        let end = bytes.len().min(at + [0, 1, 1, 30].choose(rng).unwrap());
        let new = match rng.random_range(0..4) {
            0 => vec![],
            1 => vec![rng.random()],
            2 => bytes[rng.random_range(0..=at)..at].to_vec(),
            _ => vec![*b"\n\r\t >@+-$|();#/09%,\"".choose(rng).unwrap()],
        };
        bytes.splice(at..end, new);
    }
    bytes
}

#[test]
fn any_bytes_read_the_same_through_any_buffer() {
    let packed = packed::two_bit(&[("x", "ACNNgt"), ("y", "T")], 0, u32::to_le_bytes);
    let texts = [FASTA, FASTQ, GENBANK, EMBL, GFF, GFA, ">g\n1 -2 $ 3 )\n", "(a(x),\"b c\")\n"];
    let samples: Vec<_> = texts.map(str::as_bytes).into_iter().chain([&packed[..]]).collect();
    let mut verdicts = [0, 0];
    for seed in 0..12_000 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let sample = samples.choose(rng).unwrap();
        // Long enough to reach past the head, which is read in one piece.
        let mut bytes = mutated(rng, sample.to_vec());
        let copies = if seed % 16 == 0 { 17_000 / sample.len() } else { 0 };
        bytes.splice(..0, sample.repeat(copies));
        if let Some((_, compress)) = archives::ARCHIVES.get(rng.random_range(0..40)) {
            bytes = compress(&bytes);
        }
        let alphabet = Alphabet::NAMES.choose(rng).unwrap().parse().unwrap();
        let whole = read_with(&bytes, alphabet, Limits::DEFAULT, usize::MAX);
        let buffer = rng.random_range(1..20);
        assert_eq!(read_with(&bytes, alphabet, Limits::DEFAULT, buffer), whole, "{seed}");
        verdicts[usize::from(whole.starts_with("error"))] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 2000), "{verdicts:?}");
}

#[test]
fn any_script_that_reads_is_written_back_the_same_and_can_be_judged() {
    let [initial, targets] = [["ACGTAC"], ["ACAC"]].map(Sequences::<u8>::from_iter);
    let mut verdicts = [0, 0];
    for seed in 0..30_000 {
        let bytes = mutated(&mut ChaCha8Rng::seed_from_u64(seed), SCRIPT.into());
        let Ok(script) = Script::read(&bytes[..]) else { continue };
        let mut written = Vec::new();
        script.write(&mut written).unwrap();
        assert_eq!(Script::read(&written[..]).unwrap(), script, "{seed}");
        verdicts[usize::from(crate::verify(&initial, &targets, &script).is_ok())] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 200), "{verdicts:?}");
}
