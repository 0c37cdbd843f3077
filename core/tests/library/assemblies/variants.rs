//! The files that are made from the alignments, each read as another program would.

use std::collections::BTreeSet;

use chiasma_core::report::Format;
use chiasma_core::task::Settings;
use chiasma_support::planted::Genome;
use chiasma_support::planting::{fasta, reverse_complement};
use chiasma_support::random::{seeded, string};
use chiasma_support::variants::{Variant, seed};
use rand::Rng;

use super::{Compared, compare, compare_with, drawn, settings, stretch};
use crate::pipeline::solve;

fn between(reference: &Genome, sample: &Genome) -> Compared {
    Compared(solve([&fasta(reference), &fasta(sample)], &settings()).unwrap())
}

fn variants(compared: &Compared) -> Vec<Variant> {
    let variant = |row: Vec<String>| Variant {
        record: row[0][1..].parse::<usize>().unwrap() - 1,
        position: row[1].parse::<usize>().unwrap() - 1,
        alleles: [&row[3], &row[4]].map(|it| it.clone().into_bytes()),
    };
    compared.variants().into_iter().map(variant).collect()
}

/// As `bcftools consensus` does, for which only an indel may start at a base that an earlier record has.
fn applied(reference: &Genome, variants: &[Variant]) -> Genome {
    let record = |(index, bases): (usize, &Vec<u8>)| {
        let (mut made, mut reached) = (Vec::new(), 0);
        for it @ Variant { position, alleles: [from, to], .. } in
            variants.iter().filter(|it| it.record == index)
        {
            assert_eq!(&bases[*position..][..from.len()], from);
            let shared = usize::from(position + 1 == reached && from[0] == to[0]);
            assert!(position + shared >= reached, "{it:?}");
            made.extend(bases[reached..position + shared].iter().chain(&to[shared..]));
            reached = position + from.len();
        }
        [&made, &bases[reached..]].concat()
    };
    reference.iter().enumerate().map(record).collect()
}

/// As `bcftools norm` does.
fn normalized(reference: &Genome, mut variant: Variant) -> Variant {
    let (bases, Variant { position, alleles, .. }) = (&reference[variant.record], &mut variant);
    while alleles[0].last() == alleles[1].last()
        && (*position > 0 || alleles.iter().all(|it| it.len() > 1))
    {
        alleles.iter_mut().for_each(|it| _ = it.pop());
        if alleles.iter().any(Vec::is_empty) {
            *position -= 1;
            alleles.iter_mut().for_each(|it| it.insert(0, bases[*position]));
        }
    }
    while alleles[0][0] == alleles[1][0] && alleles.iter().all(|it| it.len() > 1) {
        alleles.iter_mut().for_each(|it| _ = it.remove(0));
        *position += 1;
    }
    variant
}

/// A tenth of it is homopolymers and microsatellites, and so are some of its ends.
fn with_repeats(rng: &mut impl Rng, length: usize) -> Vec<u8> {
    let mut bases = Vec::new();
    while bases.len() < length {
        let [unit, copies, spacer] = [1..7, 2..12, 0..400].map(|it| rng.random_range(it));
        bases.extend(string(rng, 4, unit).repeat(copies));
        bases.extend(string(rng, 4, spacer));
    }
    bases
}

#[test]
fn the_variants_are_normalized_and_give_the_sample_back() {
    for (number, divergence) in (0..12).zip([0.001, 0.02, 0.05, 0.15].into_iter().cycle()) {
        let rng = &mut seeded(number);
        let reference = Vec::from_iter((0..8).map(|_| with_repeats(rng, 20_000)));
        let (mut sample, _) = seed(rng, &reference, divergence);
        for bases in &mut sample {
            for _ in 0..2 {
                let [lost, gained] = [(); 2].map(|()| [0, 1, 2, 7, 90][rng.random_range(0..5)]);
                bases.splice(..lost, string(rng, 4, gained));
                bases.reverse();
            }
        }
        let found = variants(&between(&reference, &sample));
        assert!(applied(&reference, &found) == sample, "seed {number}");
        assert!(found.is_sorted_by_key(|it| (it.record, it.position)));
        found.into_iter().for_each(|it| assert_eq!(normalized(&reference, it.clone()), it));
    }
}

#[test]
fn nearly_all_seeded_variants_are_found_on_either_strand() {
    let rng = &mut seeded(1);
    let reference = vec![with_repeats(rng, 400_000)];
    let (sample, truth) = seed(rng, &reference, 0.01);
    let truth = BTreeSet::from_iter(truth.into_iter().map(|it| normalized(&reference, it)));
    for sample in [vec![reverse_complement(&sample[0])], sample] {
        let found = BTreeSet::from_iter(variants(&between(&reference, &sample)));
        let wrong = found.symmetric_difference(&truth).count();
        assert!(truth.len() > 3500 && 50 * wrong < truth.len(), "{wrong} of {}", truth.len());
    }
}

#[test]
fn long_indels_are_spelled_out_under_the_ids_of_their_events() {
    let words = |words: &str| vec![Vec::from_iter(words.split(' ').flat_map(stretch))];
    let (reference, sample) =
        (words("a90k b300 c90k d60k e90k f900 g90k"), words("a90k c90k e90k h2k g90k i70k"));
    let compared = between(&reference, &sample);
    assert!(applied(&reference, &variants(&compared)) == sample);
    let ids = Vec::from_iter(compared.variants().into_iter().map(|row| row[2].clone()));
    assert_eq!(ids, ["U1", "U2", "U3;U4", "U5"]);
    assert_eq!(compared.file(Format::Paf).lines().count(), 2);
}

#[test]
fn nothing_is_called_against_an_n() {
    let compared = compare(
        "c1: a30k N200 b30k c500 d30k N1 e30k N90 f30k",
        "c1: a30k h200 b30k N530 d30k i1 e30k N100 f30k",
    );
    for row in compared.variants() {
        let position: usize = row[1].parse().unwrap();
        let is_masked = [30_001..=30_200, 60_201..=60_700, 90_701..=90_701, 120_701..=120_792]
            .iter()
            .any(|it| it.contains(&position));
        assert!(!is_masked && !row[3].contains('N') && !row[4].contains('N'), "{row:?}");
    }
    assert!(compared.variants().len() > 600);
}

#[test]
fn an_insertion_before_the_first_base_has_no_copies() {
    let rows = compare("c1: a60k", "c1: b500 a60k").variants();
    assert!(
        rows[0][1] == "1" && rows[0][4].len() > 490 && !rows[0][7].contains("COPIES"),
        "{:?}",
        rows[0]
    );
}

#[test]
fn variants_are_called_right_up_to_a_gap_that_both_genomes_have() {
    let reference = vec![["a30k", "N17k", "b30k"].map(stretch).concat()];
    let mut sample = reference.clone();
    for position in [29_991, 47_005] {
        sample[0][position] = if sample[0][position] == b'A' { b'C' } else { b'A' };
    }
    assert_eq!(applied(&reference, &variants(&between(&reference, &sample))), sample);
}

#[test]
fn a_variant_names_the_innermost_event_that_it_lies_in() {
    let compared = compare(
        "c1: a40k b10k c4k d10k e40k f8k g40k h40k",
        "c1: a40k -d10k c4k -b10k e40k f8k g40k f8k h40k",
    );
    assert_eq!(
        compared.events(),
        ["inversion c1:40-64", "inversion c1:50-54", "duplication dispersed c1:104-112"]
    );
    let infos = |kb: std::ops::Range<usize>| {
        let is_within = |row: &Vec<String>| {
            kb.contains(&(row[1].parse::<usize>().unwrap() / 1000)) && row[2] == "."
        };
        Vec::from_iter(BTreeSet::from_iter(
            compared.variants().into_iter().filter(is_within).map(|row| row[7].clone()),
        ))
    };
    assert_eq!([infos(1..39), infos(41..49), infos(51..53)], [["."], ["PARENT=E1"], ["PARENT=E2"]]);
    let copied = infos(105..111);
    assert!(
        copied.contains(&"COPIES=1,2".into()) && copied.contains(&"PARENT=E3;COPIES=1,2".into()),
        "{copied:?}"
    );
}

#[test]
fn haplotypes_have_their_own_genotypes() {
    let sample = "s#1#c1: a50k' b5k c50k | s#2#c1: a50k' c50k";
    let (compared, mut seen) = (compare("c1: a50k b5k c50k", sample), BTreeSet::new());
    for row in compared.variants() {
        let is_deleted = (50_010..54_990).contains(&row[1].parse::<u32>().unwrap());
        assert!(!is_deleted || row[9] == "1|.", "{row:?}");
        assert!(row[2] == "." || row[9] == "0|1", "{row:?}");
        seen.insert(row[9].clone());
    }
    assert_eq!(Vec::from_iter(seen), ["0|1", "1|.", "1|0", "1|1"]);
}

#[test]
fn the_counts_are_those_of_the_files_and_add_up_to_the_genomes() {
    let compared =
        compare("c1: a40k b3k c30k g10k N5k d40k | p: e5k", "c1: a40k -c30k g10k N5k d40k f2k");
    let figures = compared.0.summary.comparison.as_ref().unwrap();
    let snps =
        compared.variants().iter().filter(|row| row[3].len() == 1 && row[4].len() == 1).count();
    assert_eq!(figures.variants.snps, snps as u64);
    let kb = [figures.reference_bases, figures.sample_bases].map(|it| {
        (
            [it.aligned, it.set_apart, it.unshared].map(|it| (it + 50) / 100),
            it.aligned + it.set_apart + it.unshared,
        )
    });
    assert_eq!(kb, [([1200, 50, 80], 133_000), ([1200, 50, 20], 127_000)]);
    assert!(
        (figures.identity - (1.0 - snps as f64 / figures.sample_bases.aligned as f64)).abs() < 1e-9
    );
}

#[test]
fn without_small_variants_the_events_and_the_counts_stay() {
    let (reference, sample) = ("c1: a40k b10k c40k d3k e40k", "c1: a40k -b10k c40k e40k");
    let (whole, plain) = (
        compare(reference, sample),
        compare_with(reference, sample, &Settings { no_small_variants: true, ..settings() }),
    );
    assert_eq!(plain.file(Format::Events), whole.file(Format::Events));
    assert_eq!(plain.0.summary.comparison, whole.0.summary.comparison);
    assert_eq!(
        Vec::from_iter(plain.variants().into_iter().map(|row| row[4].clone())),
        ["<INV>", "<DEL>"]
    );
    assert!(plain.0.pages.all().is_empty() && !plain.file(Format::Paf).contains("cg:Z"));
}

#[test]
fn the_files_are_the_same_with_any_number_of_threads() {
    let files = [drawn("c1: a300k b10k c300k", 0.0), drawn("c1: a300k -b10k c300k", 0.1)];
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            crate::pipeline::results(&solve([&files[0], &files[1]], &settings()).unwrap())
        })
    });
    assert!(one == three);
}

#[test]
fn an_alignment_does_not_follow_a_transposon_to_its_relative() {
    let genome = |new: &str| {
        format!("c1: a40k {new} b40k t400'' c40k | c2: d40k t400' e40k t400 f40k t400 g40k")
    };
    let compared = compare(&genome(""), &genome("t400''"));
    assert_eq!(compared.passing(), [""; 0]);
    assert_eq!(compared.file(Format::Paf).lines().count(), 2);
}
