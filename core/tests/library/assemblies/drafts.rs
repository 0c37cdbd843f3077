//! Contigs, scaffolds, gaps and masks.

use chiasma_core::report::Format;
use chiasma_support::random::{seeded, string};
use rand::Rng;

use super::{Compared, compare, settings};
use crate::pipeline::solve;

#[test]
fn a_gap_that_stands_for_sequence_gives_nothing_that_passes() {
    for (reference, sample) in [
        ("c1: a90k b30k c90k", "s1: a90k N30k c90k"),
        ("c1: a90k b30k c90k", "s1: a90k N100 c90k"),
        ("c1: a90k N30k c90k", "s1: a90k b30k c90k"),
    ] {
        let compared = compare(reference, sample);
        assert!(compared.column("filter").iter().all(|it| it == "gap"), "{:?}", compared.events());
        assert!(compared.of_events().iter().all(|it| it[6] == "gap"));
    }
}

/// The columns of each line of an AGP file that tell what lies where.
fn components(compared: &Compared) -> Vec<String> {
    let agp = compared.file(Format::Agp);
    let rows = agp.lines().filter(|line| !line.starts_with('#'));
    let rows = rows.map(|row| Vec::from_iter(row.split('\t'))).filter(|row| row[4] == "W");
    rows.map(|row| format!("{}{}", row[5], row[8])).collect()
}

#[test]
fn an_unplaced_contig_goes_into_its_gap() {
    let compared = compare("c1: a90k b25k c110k", "s1: a90k N25k c110k | spare: -b25k");
    assert_eq!(compared.passing(), [""; 0]);
    assert_eq!(compared.0.summary.steps, 0);
    assert_eq!(components(&compared), ["s1+", "spare-", "s1+"]);
}

#[test]
fn contigs_are_ordered_and_turned_and_their_ends_are_no_events() {
    let whole = "c1: a50k b40k c3k d37k e60k";
    let contigs = "t1: e60k | t2: -a50k | t3: b40k -c3k d37k";
    let compared = compare(whole, contigs);
    assert_eq!(compared.events(), ["inversion c1:90-93"]);
    assert_eq!(components(&compared), ["t2-", "t3+", "t1+"]);
    assert_eq!(compare(contigs, whole).events(), ["inversion t3:40-43"]);
}

#[test]
fn a_misjoin_names_its_scaffold_and_its_gap() {
    let compared =
        compare("c1: a70k b70k | c2: c70k d70k", "t1: b70k | bad: a70k N100 d70k | t2: c70k");
    assert_eq!(compared.events(), ["translocation half c1,c2 [gap]"]);
    let said = compared.0.summary.to_string();
    assert!(said.contains("Suspected misjoin at the gap bad:69,996-70,104"), "{said}");
}

#[test]
fn half_of_an_inversion_is_given_as_half() {
    let [reference, sample] = ["c1: a60k b40k c30k d70k e80k", "tig: b40k -d70k"];
    let compared = compare(reference, sample);
    assert_eq!(compared.passing(), ["inversion half c1:100-200"]);
    assert!(compared.variants().iter().all(|it| it[4] != "<INV>"));
}

#[test]
fn an_alternate_contig_is_no_duplication() {
    let compared = compare("c1: a90k b30k c90k", "t1: a90k b30k | t2: c90k | alt: b30k'");
    assert!(compared.column("filter").iter().all(|it| it == "assembly"), "{:?}", compared.events());
    assert!(compared.fates().ends_with("alternate"), "{}", compared.fates());
}

#[test]
fn a_genome_that_is_mostly_masked_equals_itself() {
    let (rng, mut file) = (&mut seeded(3), b">c1\n".to_vec());
    for _ in 0..800 {
        let [known, masked] = [90, 500].map(|most| rng.random_range(1..most));
        file.extend(string(rng, 4, known).into_iter().chain(vec![b'N'; masked]));
    }
    let compared = Compared(solve([&file, &file], &settings()).unwrap());
    assert_eq!((compared.0.summary.steps, compared.events()), (0, vec![]));
}

#[test]
fn a_contig_that_skips_a_bubble_has_moved_nothing() {
    let compared = compare(
        "c1: a60k b800 c60k d50k e50k f50k",
        "t1: a60k c60k | t2: b800 | t3: d50k | t4: e50k | t5: f50k",
    );
    assert_eq!(compared.passing(), [""; 0]);
}

#[test]
fn a_chromosome_whose_arm_has_moved_across_a_gap_is_no_contig() {
    let compared = compare(
        "c1: a80k b60k | c2: c70k d50k | c3: e90k",
        "c1: b60k | c2: a80k N500 c70k d50k | c3: e90k",
    );
    assert_eq!(compared.assumed(), "");
    assert_eq!(compared.events(), ["translocation one-way c1,c2:0-80 [gap]"]);
}

#[test]
fn a_complex_event_is_not_set_apart_for_one_gap_among_many_breakpoints() {
    let reference = "c1: a40k b40k | c2: c40k d40k | c3: e40k f40k | c4: g40k h40k | c5: i40k j40k";
    let sample = |gap: &str| {
        format!(
            "c1: a40k N100 d40k | c2: c40k {gap} f40k | c3: e40k h40k | c4: g40k j40k | c5: i40k b40k"
        )
    };
    assert_eq!(compare(reference, &sample("")).column("filter"), ["PASS"]);
    assert_eq!(compare(reference, &sample("N100")).column("filter"), ["gap"]);
}

#[test]
fn what_a_draft_reference_has_collapsed_or_left_in_a_bubble_is_set_apart() {
    let reference =
        "k1: a40k r1500 b30k | k2: c30k | k3: d30k e30k | k4: u800 | k5: f30k g60 i300 h30k";
    let compared = compare(reference, "c: a40k r1500 b30k c30k r1500 d30k u800 e30k f30k g60 h30k");
    assert_eq!(compared.passing(), ["deletion k5:30.1-30.4"], "{:?}", compared.events());
    assert_eq!(compared.events().len(), 3, "{:?}", compared.events());
}

#[test]
fn a_genome_with_no_more_records_than_the_other_is_no_draft_for_one_tangle() {
    let (reference, sample) =
        ("c1: a60k b60k | c2: c60k d60k", "c1: a60k | c2: c60k b60k | c3: d60k");
    assert!(compare(reference, sample).assumed().contains("draft"));
    let fused = compare(
        &format!("{reference} | c3: e60k | c4: f60k"),
        &format!("{sample} | c4: e60k f60k"),
    );
    assert_eq!(fused.assumed(), "");
}

#[test]
fn two_drafts_that_mostly_break_in_the_same_places_have_no_fusions() {
    let contigs = |joined: [usize; 3]| {
        let piece = |index: usize| {
            let start = if joined.contains(&index) { " ".into() } else { format!(" | n{index}: ") };
            format!("{start}a{}", index + if index % 10 == 5 { 40_000 } else { 3000 })
        };
        String::from_iter((0..60).map(piece))[3..].to_owned()
    };
    let compared = compare(&contigs([2, 12, 22]), &contigs([32, 42, 52]));
    assert_eq!(compared.passing(), [""; 0]);
    assert_eq!(compared.assumed().matches("is a draft of 57 contigs").count(), 2);
}
