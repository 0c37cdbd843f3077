//! `solve --blocks` on made-up genomes whose history is known.

use chiasma_core::report::Format;
use chiasma_core::task::Settings;
use chiasma_support::planting::{Genome, Planting, fasta, mutated, reverse_complement};
use chiasma_support::scoring::{Score, listed};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use crate::pipeline::{column, report, solve};

const RESOLUTION: usize = 2000;

fn random<const N: usize>(seed: u64, lengths: [usize; N]) -> [Vec<u8>; N] {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    lengths.map(|length| (0..length).map(|_| b"ACGT"[rng.random_range(0..4)]).collect())
}

fn drifted(genome: &[Vec<u8>], rate: f64) -> Genome {
    let rng = &mut ChaCha8Rng::seed_from_u64(7);
    genome.iter().map(|bases| mutated(rng, bases, rate)).collect()
}

fn joined(parts: &[&Vec<u8>]) -> Vec<u8> {
    parts.iter().flat_map(|part| part.iter().copied()).collect()
}

fn rotated(bases: &[u8], by: usize) -> Vec<u8> {
    [&bases[by..], &bases[..by]].concat()
}

fn on_blocks(min_block: Option<u64>) -> Settings {
    Settings { blocks: true, min_block, ..Settings::default() }
}

/// A solve whose script has been verified.
struct Solved {
    summary: Value,
    table: String,
}

impl Solved {
    fn new(initial: &[Vec<u8>], targets: &[Vec<u8>], flag: &str) -> Self {
        Self::of_files([initial, targets].map(fasta), flag)
    }

    fn of_files([initial, targets]: [Vec<u8>; 2], flag: &str) -> Self {
        let settings = Settings {
            circular: flag == "--circular",
            free_ends: flag == "--free-ends",
            free_joins: flag == "--free-joins",
            ..on_blocks(Some(RESOLUTION as u64))
        };
        let solved = solve([&initial, &targets], &settings).unwrap();
        Self { summary: json!(solved.summary), table: report(&solved, Format::Events, None) }
    }

    /// One column of the event table.
    fn column(&self, name: &str) -> Vec<&str> {
        column(&self.table, name)
    }

    fn warns(&self, words: &str) -> bool {
        self.summary["warnings"].to_string().contains(words)
    }

    #[track_caller]
    fn shows_nothing(&self) {
        assert_eq!((&self.summary["steps"], self.column("kind")), (&json!(0), vec![]));
        assert_eq!(self.summary["warnings"], json!([]));
        assert!(self.summary["blocks"]["target_covered"].as_f64() > Some(0.95), "{}", self.summary);
    }
}

#[test]
fn planted_events_of_every_kind_are_found_among_repeats() {
    for (seed, rate, most_error) in [(1, 0.0, 2), (2, 0.01, 5), (3, 0.12, 50)] {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let [transposon] = random(0, [1200]);
        let with_transposons = |bases: &Vec<u8>| -> Vec<u8> {
            let parts =
                bases.chunks(9000).map(|it| [it, &mutated(rng, &transposon, 0.02)].concat());
            parts.flatten().collect()
        };
        let genome: Genome = random(seed, [70_000; 5]).iter().map(with_transposons).collect();
        let planting = Planting::new(rng, &genome, 2 * RESOLUTION, 3);
        let solved = Solved::new(&genome, &drifted(&planting.genome(), rate), "");

        let mut score = Score::default();
        score.add(&planting.events, listed(&solved.table), RESOLUTION);
        assert_eq!((score.found, score.false_ones.len()), (12, 0), "{score:?}\n{}", solved.table);
        assert!(score.median_error() <= Some(most_error), "{score:?}");
    }
}

#[test]
fn repeats_gaps_and_masks_are_no_rearrangements() {
    let [a, b, c, d, transposon, unit] = random(1, [20_000, 20_000, 20_000, 20_000, 1500, 171]);
    let satellite = |units: usize| drifted(&[unit.repeat(units)], 0.02).remove(0);
    let gap = |length: usize| vec![b'N'; length];
    let initial = joined(&[&a, &transposon, &b, &satellite(100), &c, &gap(3000), &d]);
    let (back, lower) = (reverse_complement(&transposon), c.to_ascii_lowercase());
    let target = joined(&[&a, &b, &back, &satellite(250), &lower, &gap(9000), &d, &transposon]);
    let solved = Solved::new(&[initial], &drifted(&[target], 0.01), "");
    assert_eq!((&solved.summary["steps"], listed(&solved.table).len()), (&json!(0), 0));
}

#[test]
fn a_breakpoint_in_a_repeat_is_an_interval() {
    for length in [700, 9000] {
        let [a, b, c, repeat] = random(2, [30_000, 6000, 30_000, length]);
        let (back, turned) = (reverse_complement(&repeat), reverse_complement(&b));
        let [initial, target] = [&b, &turned].map(|b| joined(&[&a, &repeat, b, &back, &c]));
        let solved = Solved::new(&[initial], &drifted(&[target], 0.01), "");
        assert_eq!(solved.column("kind"), ["inversion"]);
        let ends = solved.column("initial_breakpoints")[0].split([',', ':', '-']);
        let ends: Vec<usize> = ends.filter_map(|it| it.parse().ok()).collect();
        let repeats = [30_000, 30_000 + length, 36_000 + length, 36_000 + 2 * length];
        assert!(ends.iter().zip(repeats).all(|(end, due)| end.abs_diff(due) < 30), "{ends:?}");
        assert_eq!(ends.len(), 4);
    }
}

#[test]
fn an_extra_copy_is_a_duplication_in_the_targets_and_a_deletion_in_the_initial_set() {
    let [a, x, b, c] = random(3, [30_000, 5000, 30_000, 30_000]);
    let once = [joined(&[&a, &x, &b, &c])];
    for twice in [[joined(&[&a, &x, &x, &b, &c])], [joined(&[&a, &x, &b, &x, &c])]] {
        let gained = Solved::new(&once, &drifted(&twice, 0.01), "");
        assert_eq!(
            (gained.column("kind"), &gained.summary["dcj"]),
            (vec!["duplication"], &json!(null))
        );
        let lost = Solved::new(&twice, &drifted(&once, 0.01), "");
        assert_eq!(
            (lost.column("kind"), lost.column("detail")),
            (vec!["deletion"], vec!["repeat"])
        );
        assert_eq!(lost.summary["steps"], 0);
    }
}

#[test]
fn a_genome_with_twins_is_the_same_as_itself() {
    let [a, x, b, plasmid] = random(4, [30_000, 8000, 30_000, 7000]);
    let genome = [joined(&[&x, &a, &x, &b]), plasmid.clone(), plasmid];
    Solved::new(&genome, &genome, "").shows_nothing();
}

#[test]
fn a_circle_may_start_anywhere_on_either_strand() {
    let [a, x, b, plasmid] = random(5, [30_000, 4200, 30_000, 3000]);
    let initial = [rotated(&joined(&[&a, &x, &b]), 31_500), plasmid.clone()];
    for start in [0, 900, 30_000, 32_800, 63_000] {
        let written = |chromosome: Vec<u8>| {
            drifted(
                &[rotated(&plasmid, 1500), reverse_complement(&rotated(&chromosome, start))],
                0.02,
            )
        };
        Solved::new(&initial, &written(joined(&[&a, &x, &b])), "--circular").shows_nothing();
        let inverted = written(joined(&[&a, &reverse_complement(&x), &b]));
        let solved = Solved::new(&initial, &inverted, "--circular");
        assert_eq!(
            (solved.column("kind"), &solved.summary["steps"]),
            (vec!["inversion"], &json!(2))
        );
    }
}

#[test]
fn a_file_says_which_records_are_circles_or_a_warning_names_the_flag() {
    let [bases] = random(6, [40_000]);
    let sides = [bases.clone(), rotated(&bases, 15_000)].map(|it| String::from_utf8(it).unwrap());
    let files = |write: fn(&str) -> String| sides.each_ref().map(|it| write(it).into_bytes());

    let linear = Solved::of_files(files(|bases| format!(">p\n{bases}\n")), "");
    assert!(linear.summary["steps"] == 3 && linear.warns("--circular"), "{}", linear.summary);
    for write in [
        |bases: &str| format!(">p [topology=circular]\n{bases}\n"),
        |bases: &str| format!(">p length=40000 circular=true\n{bases}\n"),
        |bases: &str| format!("LOCUS p 40000 bp DNA circular BCT\nORIGIN\n 1 {bases}\n//\n"),
        |bases: &str| {
            format!(
                "ID   p; SV 1; circular; DNA; STD; PRO; 40000 BP.\nSQ   Sequence\n {bases}\n//\n"
            )
        },
    ] {
        Solved::of_files(files(write), "").shows_nothing();
    }
}

#[test]
fn a_draft_on_either_side_is_noticed_and_its_flag_frees_its_ends() {
    let [whole] = random(7, [100_000]);
    let contig = |(index, bases): (usize, &[u8])| match index % 2 {
        0 => bases[100..].to_vec(),
        _ => reverse_complement(bases),
    };
    let draft: Genome = whole.chunks(12_500).enumerate().map(contig).rev().collect();
    let whole = [whole];
    for (initial, targets, flag) in
        [(&whole[..], &draft[..], "--free-ends"), (&draft, &whole, "--free-joins")]
    {
        let plain = Solved::new(initial, targets, "");
        assert!(plain.summary["steps"] != 0 && plain.warns(flag), "{}", plain.summary);
        Solved::new(initial, targets, flag).shows_nothing();
    }
}

#[test]
fn a_contig_that_joins_both_ends_of_a_record_shows_it_to_be_a_circle() {
    let [a, b, c] = random(10, [20_000; 3]);
    let whole = [joined(&[&a, &b, &c])];
    for contig in [joined(&[&c, &a]), reverse_complement(&joined(&[&c, &a]))] {
        let solved = Solved::new(&whole, &[b.clone(), contig], "--free-ends");
        assert!(solved.summary["steps"] == 0 && solved.warns("was taken for a circle"));
    }
    let moved = Solved::new(&whole, &[a.clone(), joined(&[&c, &b])], "--free-ends");
    assert_eq!((&moved.summary["steps"], &moved.summary["circles"]), (&json!(1), &json!(0)));
}

#[test]
fn it_says_where_it_is_blind() {
    let [a, b, c] = random(8, [100_000; 3]);
    let only_a = std::slice::from_ref(&a);
    let half = Solved::new(&[joined(&[&a, &b])], only_a, "");
    assert!(half.warns("cover only 50% of the initial set"), "{}", half.summary);
    assert_eq!(half.column("kind"), ["deletion"]);
    let lost = "Only the initial set has 100,000 bases at c1:100,001-200,000. That costs no step.";
    assert_eq!(half.summary["largest_events"], json!([lost]));
    let distant = Solved::new(only_a, &drifted(only_a, 0.29), "");
    assert!(distant.warns("too distant"), "{}", distant.summary);

    let refusal = |initial: &[u8], target: &[u8], min_block| {
        let [initial, target] = [initial, target].map(|bases| fasta(&[bases.to_vec()]));
        solve([&initial, &target], &on_blocks(min_block)).err().unwrap().message
    };
    let unrelated = "share no block of 2,000 bases or more: they are unrelated";
    assert!(refusal(&a, &c, None).contains(unrelated));
    assert!(refusal(&a, &a, Some(u64::MAX)).contains("has 100,000 bases"));
    let operon = [&a[..3000], &c].concat();
    assert!(refusal(&a, &operon, None).contains("share only 1 block of 2,000 bases or more"));
    assert!(refusal(b"ACGT", b"ACGT", None).contains("has 4 bases"));
}

#[test]
fn what_the_verifier_cannot_confirm_is_left_out_with_a_warning() {
    // Islands of 30 bases give anchors, but hardly a sample of 128 bases matches.
    let [a, b, c] = random(11, [60_000; 3]);
    let worn = |part: &[u8]| [&part[..30], &drifted(&[part[30..].to_vec()], 0.7)[0]].concat();
    let target = [a.clone(), b.chunks(150).flat_map(worn).collect(), reverse_complement(&c)];
    let solved = Solved::new(&[a, b, c], &target, "");
    assert!(solved.warns("samples do not confirm"), "{}", solved.summary);
    assert_eq!(solved.summary["blocks"]["count"], 2);
}

#[test]
fn counting_point_mutations_names_the_flag_and_counting_rearrangements_does_not() {
    let genome = random(9, [30_000; 12]);
    let swapped =
        |(at, bases): (usize, &Vec<u8>)| [&bases[..15_000], &genome[at ^ 1][15_000..]].concat();
    let warnings = |targets: Genome| {
        solve([&fasta(&genome), &fasta(&targets)], &Settings::default()).unwrap().summary.warnings
    };
    assert_eq!(warnings(genome.iter().enumerate().map(swapped).collect()), [""; 0]);
    assert!(warnings(drifted(&genome, 0.001)).concat().contains("--blocks"));
}
