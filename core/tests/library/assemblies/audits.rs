//! Results that have been doctored, or damaged, do not verify.

use std::io::{Read, Write};

use chiasma_core::task::{BlockCheck, BoundScope, Verdict};
use flate2::Compression;
use flate2::read::MultiGzDecoder;
use flate2::write::GzEncoder;

use super::{drawn, settings};
use crate::pipeline::{Results, audit, results, solve};

const REFERENCE: &str = "c1: a40k b600 c40k d300 e40k f2k g40k | c2: h60k i60k";
const SAMPLE: &str = "s1: a40k -b600 c40k e40k f2k f2k g40k | s2: h60k j700 i60k | s3: k3k";

struct Case {
    genomes: [Vec<u8>; 2],
    results: Results,
}

impl Case {
    fn new(sample: &str) -> Self {
        let genomes = [drawn(REFERENCE, 0.0), drawn(sample, 0.005)];
        Self { results: results(&solve([&genomes[0], &genomes[1]], &settings()).unwrap()), genomes }
    }

    fn verdict(&self, results: &Results) -> Verdict {
        audit([&self.genomes[0], &self.genomes[1]], results)
    }

    fn text(&self, file: &str) -> String {
        let mut text = String::new();
        match file.ends_with(".gz") {
            true => {
                _ = MultiGzDecoder::new(&self.results[file][..]).read_to_string(&mut text).unwrap()
            }
            false => text = String::from_utf8(self.results[file].clone()).unwrap(),
        }
        text
    }

    fn with(&self, file: &'static str, text: &str) -> Results {
        let (mut results, mut gzip) =
            (self.results.clone(), GzEncoder::new(Vec::new(), Compression::fast()));
        gzip.write_all(text.as_bytes()).unwrap();
        results
            .insert(file, if file.ends_with(".gz") { gzip.finish().unwrap() } else { text.into() });
        results
    }

    /// Changes the first line of a file that has a `mark`.
    #[track_caller]
    fn refuses(&self, file: &'static str, mark: &str, change: impl Fn(&str) -> String, why: &str) {
        let text = self.text(file);
        let line = text.split_inclusive('\n').find(|line| line.contains(mark)).unwrap();
        assert_ne!(change(line), line);
        let verdict = self.verdict(&self.with(file, &text.replacen(line, &change(line), 1)));
        assert!(!verdict.holds && verdict.message.contains(why), "{}", verdict.message);
    }
}

fn dropped(_: &str) -> String {
    String::new()
}

fn with_cell(index: usize, change: impl Fn(&str) -> String) -> impl Fn(&str) -> String {
    move |line| {
        let mut cells = Vec::from_iter(line.split('\t').map(String::from));
        cells[index] = change(&cells[index]);
        cells.join("\t")
    }
}

fn plus(more: u64) -> impl Fn(&str) -> String {
    move |cell| (cell.parse::<u64>().unwrap() + more).to_string()
}

#[test]
fn the_verdict_says_what_was_checked_and_what_is_a_judgement() {
    let case = Case::new(SAMPLE);
    let verdict = case.verdict(&case.results);
    assert_eq!(
        (verdict.bound_scope, verdict.block_check),
        (Some(BoundScope::Blocks), Some(BlockCheck::Aligned))
    );
    for words in ["3 records were rebuilt exactly", "Still a judgement: which copy", "set apart"] {
        assert!(verdict.message.contains(words), "{}", verdict.message);
    }
    assert_eq!(verdict.warnings, [""; 0]);
}

#[test]
fn the_sample_must_be_rebuilt_whole() {
    let (case, paf, fasta) = (Case::new(SAMPLE), "alignments.paf", "unaligned.fa.gz");
    case.refuses(paf, "s2\t", dropped, "gives s2:1-120,700 of the sample");
    case.refuses(paf, "s2\t", |line| line.repeat(2), "has s2:1 of the sample twice");
    case.refuses(
        paf,
        "s2\t",
        |line| line.replacen("*ac", "*ag", 1),
        "its cs tag does not give s2:",
    );
    case.refuses(paf, "s2\t", |line| line.replacen("1X", "1=", 1), "its CIGAR does not say");
    case.refuses(paf, "s2\t", with_cell(9, plus(1)), "counts of equal bases");
    case.refuses(paf, "s2\t", with_cell(4, |_| "-".into()), "its cs tag does not give");
    case.refuses(paf, "s2\t", with_cell(8, plus(1)), "do not fit \"c2\"");
    case.refuses(fasta, "AC", |line| line.replacen("AC", "CC", 1), "line 2: it differs from s3:");
    let verdict = case.verdict(&case.with(fasta, ""));
    assert!(verdict.message.contains("gives s3:1-3,000 of the sample"), "{}", verdict.message);
}

#[test]
fn the_vcf_and_the_chains_must_say_what_the_alignments_do() {
    let (case, vcf, chain) = (Case::new(SAMPLE), "variants.vcf.gz", "liftover.chain");
    case.refuses(vcf, "\tA\tC\t", dropped, "lacks a SNP");
    case.refuses(vcf, "\tA\tC\t", with_cell(4, |_| "T".into()), "lacks a SNP");
    case.refuses(vcf, "\tA\tC\t", with_cell(9, |_| "0\n".into()), "lacks a SNP");
    case.refuses(vcf, "\tA\tC\t", with_cell(3, |_| "G".into()), "its REF is not");
    case.refuses(
        vcf,
        "\tA\tC\t",
        |line| line.to_owned() + &line.replace("\tC\t", "\tACC\t"),
        "has an indel at c1:",
    );
    case.refuses(vcf, "KIND=deletion", dropped, "lacks the deletion");
    case.refuses(vcf, "KIND=inversion", dropped, "lacks the inversion");
    case.refuses(vcf, "KIND=inversion", with_cell(6, |_| "mobile".into()), "has the event \"E1\"");
    case.refuses(
        vcf,
        "KIND=insertion",
        with_cell(4, |it| it.replacen("CC", "CA", 1)),
        "lacks an indel",
    );
    case.refuses(
        vcf,
        "KIND=inversion",
        |line| line.replace("=inversion", "=fusion"),
        "has the event \"E1\"",
    );
    case.refuses(
        chain,
        "\t300\t0",
        |line| line.replace("\t300\t0", "\t299\t0"),
        "differs from the alignment on line",
    );
    case.refuses(
        chain,
        " - ",
        |line| line.replace(" - ", " + "),
        "differs from the alignment on line 2",
    );
}

#[test]
fn the_events_must_be_those_of_the_blocks_and_of_the_gaps() {
    let (case, events) = (Case::new(SAMPLE), "events.tsv");
    case.refuses(events, "\tinversion", dropped, "lacks the inversion");
    case.refuses(events, "\tduplication", dropped, "lacks the duplication");
    case.refuses(
        events,
        "\tinversion",
        with_cell(1, |_| "transposition".into()),
        "lacks the inversion",
    );
    case.refuses(events, "\tinversion", with_cell(13, |_| "mobile".into()), "lacks the inversion");
    case.refuses(
        events,
        "\tinversion",
        with_cell(6, plus(9000)),
        "do not have the inversion \"E1\"",
    );
    case.refuses(
        events,
        "\tinversion",
        |line| line.to_owned() + &line.replace("c1", "c2").replace("s1", "s2"),
        "do not have the inversion",
    );
    case.refuses(events, "\tdeletion", dropped, "no event for 300 bases");
    case.refuses(events, "\t700\t", dropped, "no event for 700 bases");
    case.refuses(events, "\trecord\t", dropped, "no event for 3,000 bases");
    case.refuses(
        events,
        "\tdeletion",
        |line| line.to_owned() + &line.replace("c1", "c2"),
        "the alignments do not have the deletion",
    );
}

/// Samples cannot see an inversion of 600 bases.
#[test]
fn a_script_whose_block_hides_a_small_event_does_not_hold() {
    let (case, plain) = (Case::new(SAMPLE), Case::new(&SAMPLE.replace("-b600", "b600")));
    let records = |script: &str| {
        String::from_iter(script.split_inclusive('\n').filter(|it| it.starts_with("R\t")))
    };
    let [own, other] = [&case, &plain].map(|it| it.text("script.tsv"));
    let doctored = other.replace(&records(&other), &records(&own));
    let verdict = case.verdict(&case.with("script.tsv", &doctored));
    assert!(
        verdict.message.contains("line 2 of alignments.paf has a part of it from elsewhere"),
        "{}",
        verdict.message
    );
}

#[test]
fn a_file_that_is_missing_or_cut_short_is_named() {
    let case = Case::new(SAMPLE);
    for (&file, bytes) in case.results.iter().filter(|it| *it.0 != "script.tsv") {
        let (mut missing, mut cut) = (case.results.clone(), case.results.clone());
        missing.remove(file);
        cut.insert(file, bytes[..bytes.len() / 2].into());
        for verdict in [missing, cut].map(|it| case.verdict(&it)) {
            assert!(
                !verdict.holds && verdict.message.contains(file),
                "{file}: {}",
                verdict.message
            );
        }
    }
}

#[test]
fn each_haplotype_is_held_to_its_own_events() {
    let case = Case::new(
        "s#1#c1: a40k -b600 c40k d300 e40k f2k g40k | s#1#c2: h60k j700 i60k \
         | s#2#c1: a40k b600 c40k d300 e40k f2k f2k g40k | s#2#c2: h60k j700 i60k",
    );
    let (verdict, events) = (case.verdict(&case.results), "events.tsv");
    assert!(verdict.holds && verdict.warnings.is_empty(), "{verdict:?}");
    let inversion = "\tinversion";
    case.refuses(
        events,
        inversion,
        with_cell(1, |_| "transposition".into()),
        "lacks the inversion",
    );
    case.refuses(events, inversion, with_cell(6, plus(9000)), "do not have the inversion");
    case.refuses(events, inversion, with_cell(16, |_| "2".into()), "lacks the inversion");
    case.refuses(events, "\tduplication", dropped, "lacks the duplication");
}

#[test]
fn an_event_whose_block_other_haplotypes_cut_to_pieces_is_counted() {
    let reference = drawn("c1: a40k b150 c150 d150 e2k f40k g2k h40k", 0.0);
    let sample = drawn(
        "s#1#c1: a40k -d150 -c150 -b150 e2k f40k g2k h40k \
         | s#2#c1: a40k b150 -e2k -d150 -c150 f40k g2k h40k \
         | s#3#c1: a40k b150 c150 -f40k -e2k -d150 g2k h40k",
        0.0,
    );
    let results = results(&solve([&reference, &sample], &settings()).unwrap());
    let verdict = audit([&reference, &sample], &results);
    assert!(verdict.holds, "{}", verdict.message);
    assert!(verdict.warnings.concat().contains("nor rule out 1 rearrangement;"), "{verdict:?}");
}
