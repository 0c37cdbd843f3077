//! Several haplotypes in one file.

use chiasma_core::task::Settings;

use super::{compare, compare_with, settings};

const REFERENCE: &str = "c1: a50k b4k c46k d60k | c2: e70k f50k";

#[test]
fn each_haplotype_is_compared_by_itself_whatever_the_names() {
    for names in [["s#1#c1", "s#1#c2", "s#2#c1", "s#2#c2"], ["t1", "t2", "t3", "t4"]] {
        let rows = ["a50k -b4k c46k d60k", "e70k f50k", "a50k -b4k c46k f50k", "e70k d60k"];
        let records =
            Vec::from_iter(names.iter().zip(rows).map(|(name, row)| format!("{name}: {row}")));
        let compared = compare(REFERENCE, &records.join(" | "));
        assert_eq!(compared.events(), ["inversion c1:50-54", "translocation c1,c2"], "{names:?}");
        assert_eq!(compared.column("haplotype"), ["1,2", "2"]);
        assert!(compared.assumed().contains("2 haplotypes"), "{}", compared.assumed());

        let variants = compared.variants();
        let genotype = |id: &str| &variants.iter().find(|it| it[7].contains(id)).unwrap()[9];
        assert_eq!(
            [genotype("INV"), genotype("BND")].map(|it| it.replace('/', "|")),
            ["1|1", "0|1"]
        );
    }
}

#[test]
fn a_reference_of_two_haplotypes_has_not_fused() {
    let reference = "h1: a60k b60k' | h2: a60k' b60k";
    let compared = compare(reference, "c1: a60k b60k");
    assert_eq!(compared.passing(), [""; 0]);
    assert_eq!(compared.0.summary.steps, 0);
}

#[test]
fn a_flag_overrules_the_cover() {
    let sample = "t1: a50k b4k c46k d60k | t2: e70k f50k | t3: a50k b4k c46k d60k | t4: e70k f50k";
    assert_eq!(compare(REFERENCE, sample).events(), [""; 0]);
    let haploid = compare_with(REFERENCE, sample, &Settings { ploidy: Some(1), ..settings() });
    assert_eq!(haploid.column("kind"), ["duplication", "duplication"]);
}

#[test]
fn a_ploidy_that_the_records_do_not_bear_out_gets_a_word() {
    let compared =
        compare_with("c1: a50k", "c1: a50k", &Settings { ploidy: Some(2), ..settings() });
    assert!(compared.assumed().contains("holds 1 haplotype despite --ploidy 2"));
}

/// Each haplotype's insertion starts a little before that of the one before it.
#[test]
fn an_insertion_of_three_haplotypes_has_its_place_in_each() {
    let sample = "s#1#c1: a50k b4 c4 x300 d50k | s#2#c1: a50k b4 x300 c4 d50k | s#3#c1: a50k x300 b4 c4 d50k";
    let compared = compare("c1: a50k b4 c4 d50k", sample);
    assert_eq!(compared.column("haplotype"), ["1,2,3"]);
    let further = &compared.column("target_breakpoints")[0];
    assert!(further.contains("s#2#c1:") && further.contains("s#3#c1:"), "{further}");
}
