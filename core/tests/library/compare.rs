//! The library's way from two files to their events.

use chiasma::synteny::{EventKind, GenomeId};
use chiasma::{CompareOptions, PreparedGenome, compare};
use chiasma_core::task::Settings;
use chiasma_support::planting::{fasta, reverse_complement};
use chiasma_support::random::{seeded, string};

use crate::pipeline::solve;

fn prepared(file: &[u8]) -> PreparedGenome {
    PreparedGenome::read("genome.fa", file).unwrap()
}

fn stretches<const N: usize>() -> [Vec<u8>; N] {
    let rng = &mut seeded(1);
    [(); N].map(|()| string(rng, 4, 20_000))
}

#[test]
fn it_gives_the_comparison_of_a_solve_whatever_was_compared_before() {
    let [a, b, c, d] = stretches();
    let files = [
        fasta(&[Vec::new(), [&a[..], &b, &c].concat()]),
        fasta(&[[&c[..], &a, &reverse_complement(&b), &d].concat()]),
    ];
    // A warning names the file, and a solve calls one with no name by its side.
    let initial = PreparedGenome::read("initial", &files[0][..]).unwrap();
    let target = prepared(&files[1]);
    for (min_block, circular) in
        [(None, false), (Some(5000), true), (Some(300), false), (None, true)]
    {
        let mut options = CompareOptions::default();
        (options.min_block, options.circular) = (min_block, circular);
        let [reference_name, sample_name] =
            ["initial", "genome"].map(|it| min_block.is_none().then(|| it.into()));
        let settings = Settings {
            blocks: true,
            compare: min_block.is_none(),
            min_block,
            circular,
            reference_name,
            sample_name,
            ..Settings::default()
        };
        let solved = solve([&files[0], &files[1]], &settings).unwrap();
        let due = (solved.comparison.unwrap(), solved.summary.warnings);
        assert_eq!(compare(&initial, &target, &options).unwrap(), due);
    }
}

#[test]
fn a_block_has_all_its_occurrences_and_an_event_its_junction() {
    let [a, b, c] = stretches();
    let initial = prepared(&fasta(&[[&a[..], &b, &c].concat()]));
    let target = prepared(&fasta(&[[&a[..], &b, &b, &c].concat()]));
    let (comparison, _) = compare(&initial, &target, &CompareOptions::default()).unwrap();

    let near = |position: u64| (position + 500) / 1000;
    let copied = &comparison.blocks()[1].occurrences;
    let places: Vec<_> =
        copied.iter().map(|(genome, it)| (*genome, near(it.region.start))).collect();
    assert_eq!(places, [(GenomeId::INITIAL, 20), (GenomeId::TARGET, 20), (GenomeId::TARGET, 40)]);

    let [event] = comparison.events() else { panic!("{comparison:?}") };
    assert_eq!(
        (event.kind, event.is_tandem, comparison.dcj()),
        (EventKind::Duplication, true, None)
    );
    assert_eq!(comparison[event.junctions[0]].ends.map(|end| near(end.position)), [40, 20]);
}

#[test]
fn errors_name_the_file_or_the_option() {
    let missing = PreparedGenome::open("no such file.fa").unwrap_err().to_string();
    assert!(missing.starts_with("no such file.fa"), "{missing}");

    let [one, other] = stretches().map(|bases| prepared(&fasta(&[bases])));
    let mut options = CompareOptions::default();
    assert!(compare(&one, &other, &options).unwrap_err().to_string().contains("unrelated"));
    options.min_block = Some(0);
    assert!(compare(&one, &one, &options).unwrap_err().to_string().contains("100 or more"));
}
