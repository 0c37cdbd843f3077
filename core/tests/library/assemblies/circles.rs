//! Circles as assemblers leave them.

use chiasma_core::task::Settings;

use super::{Compared, check, compare, compare_with, settings, stretch};
use crate::pipeline::solve;

#[test]
fn an_untrimmed_overlap_is_the_files_own_doing() {
    for header in ["tig1 suggestCircular=yes", "tig1"] {
        let compared = compare(
            "c1 circular=true: a70k b15k c120k",
            &format!("{header}: b15k c120k a70k b15k"),
        );
        assert_eq!(compared.column("filter"), ["assembly"], "{header}");
        assert_eq!(compared.column("detail"), ["overlap"]);
        assert!(compared.assumed().contains("overlap"), "{}", compared.assumed());
        assert_eq!(compared.0.summary.steps, 0);
    }
}

#[test]
fn a_link_takes_its_overlap_off_a_circle() {
    let [start, rest] = ["a7k", "b90k"].map(|it| String::from_utf8(stretch(it)).unwrap());
    let reference = format!(">c1 circular=true\n{start}{rest}\n");
    let graph = format!("H\tVN:Z:1.0\nS\tu\t{start}{rest}{start}\nL\tu\t+\tu\t+\t7000M\n");
    for settings in [settings(), Settings { blocks: true, ..Settings::default() }] {
        let compared =
            Compared(solve([reference.as_bytes(), graph.as_bytes()], &settings).unwrap());
        assert!(
            compared.column("filter").iter().all(|it| it == "assembly"),
            "{:?}",
            compared.events()
        );
        assert_eq!(compared.0.summary.steps, 0);
    }
}

#[test]
fn a_doubled_circle_is_one_on_either_side() {
    let passing = |reference, sample| compare(reference, sample).passing();
    assert_eq!(passing("mt: a4k b3k c9k a4k b3k c9k", "mt: a4k -b3k c9k"), ["inversion mt:4-7"]);
    assert_eq!(passing("mt: a4k b3k c9k", "mt: a4k -b3k c9k a4k -b3k c9k"), ["inversion mt:4-7"]);
}

#[test]
fn a_circle_is_told_by_where_the_sample_starts_unless_a_flag_forbids_it() {
    let [reference, sample] = ["c1: a90k b20k c90k", "c1: c90k a90k -b20k"];
    let compared = compare(reference, sample);
    assert_eq!(compared.events(), ["inversion c1:90-110"]);
    assert!(compared.assumed().contains("circle"), "{}", compared.assumed());
    let linear = compare_with(reference, sample, &Settings { linear: true, ..settings() });
    assert_eq!(linear.0.summary.circles, 0);
    assert_ne!(linear.events(), compared.events());
}

#[test]
fn plasmids_come_and_go() {
    let reference = "c1: a200k | p: b6k c34k | q: d20k";
    let twice = compare(reference, "c1: a200k | p1: b6k c34k | p2: c34k b6k | q: d20k");
    assert_eq!(twice.events(), ["duplication dispersed,record p:0-40"]);
    let changed = compare(reference, "c1: a200k | p: c34k b6k | r: e15k");
    assert_eq!(changed.events(), ["deletion record q:0-20", "insertion record +15"]);
    assert_eq!(changed.fates(), "collinear collinear lost collinear collinear gained");
}

#[test]
fn the_small_single_copy_of_a_plastome_flips_between_its_inverted_repeats() {
    let compared = compare("cp: a80k r24k s16k -r24k", "cp: a80k r24k -s16k -r24k");
    assert_eq!(compared.events(), ["inversion cp:104-120"]);
    let blocks = compared.0.summary.blocks.as_ref().unwrap();
    assert!(blocks.initial_covered > 0.99 && compared.0.summary.warnings.is_empty());
}

#[test]
fn a_deletion_over_the_origin_is_in_the_vcf_too() {
    let [reference, sample] = ["c1 circular=true: a12k b150k c8k", "c1 circular=true: b150k"];
    check(reference, &[(sample, &["deletion c1:162-12"])]);
    let variants = compare(reference, sample).of_events();
    assert_eq!(Vec::from_iter(variants.iter().map(|it| &it[4][..])), ["<DEL>", "<DEL>"]);
}

#[test]
fn it_flips_wherever_the_circle_starts_and_though_an_indel_parts_the_repeats() {
    let reference = "cp circular=true: a80k p18k i200 q6k s16k -q6k -i200 -p18k";
    let mut sample = ["a80k", "p18k", "q6k", "-s16k", "-q6k", "-p18k"];
    for _ in 0..sample.len() {
        let turned = sample.map(|it| it.strip_prefix('-').map_or(format!("-{it}"), String::from));
        for words in [sample.join(" "), Vec::from_iter(turned.into_iter().rev()).join(" ")] {
            let mut passing = compare(reference, &format!("cp circular=true: {words}")).passing();
            passing.retain(|it| !it.starts_with("deletion"));
            assert_eq!(passing, ["inversion cp:104.2-120.2"], "{words}");
        }
        sample.rotate_left(1);
    }
}

#[test]
fn inverted_repeats_that_have_grown_or_hold_a_short_turned_piece_are_not_lost() {
    let reference = "cp circular=true: a77k g3k p2k t150 q20k s16k -q20k -t150 -p2k";
    let turned = "cp circular=true: a77k g3k p2k -t150 q20k -s16k -q20k t150 -p2k";
    let compared = compare(reference, turned);
    assert!(compared.0.summary.blocks.unwrap().initial_covered > 0.99);
    let mut passing = compared.passing();
    passing.retain(|it| !it.starts_with("insertion") && !it.starts_with("deletion"));
    assert_eq!(passing, ["inversion cp:102.2-118.2"]);

    let reference = "cp circular=true: a77k g3k p2k q20k s16k -q20k -p2k";
    let grown = "cp circular=true: a77k g3k p2k i300 q20k -s16k -q20k -i300 -p2k -g3k";
    let mut passing = compare(reference, grown).passing();
    passing.retain(|it| !it.starts_with("insertion"));
    assert_eq!(passing, ["duplication dispersed,inverted cp:77-80", "inversion cp:102-118"]);
}
