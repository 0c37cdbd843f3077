//! Events of every size in one run.

use super::{check, compare, stretch};

#[test]
fn small_and_nested_inversions_are_found_beside_a_large_one() {
    let compared = compare(
        "c1: a50k b300 c49700 d2k e48k f10k g800 h29200 i50k",
        "c1: a50k' -b300 c49700' -d2k' e48k' -h29200' g800' -f10k' i50k'",
    );
    let due = ["c1:50-50.3", "c1:100-102", "c1:150-190", "c1:160-160.8"];
    assert_eq!(compared.events(), due.map(|place| format!("inversion {place}")));
    assert_eq!(compared.column("parent"), [".", ".", ".", "E3"]);
    assert_eq!(compared.0.summary.dcj, Some(4));
}

#[test]
fn small_moves_copies_and_indels_are_found() {
    check(
        "c1: a40k b400 c39600 d40k | c2: e40k f60 g40k",
        &[
            (
                "c1: a40k c39600 -b400 d40k | c2: e40k f60 g40k",
                &["transposition inverted c1:40-40.4"],
            ),
            (
                "c1: a40k b400 c39600 b400 d40k | c2: e40k f60 g40k",
                &["duplication dispersed c1:40-40.4"],
            ),
            (
                "c1: a40k b400 b400 c39600 d40k | c2: e40k f60 g40k",
                &["duplication tandem c1:40-40.4"],
            ),
            ("c1: a40k b400 c39600 d40k | c2: e40k g40k", &["deletion c2:40-40.1"]),
            ("c1: a40k b400 c39600 x70 d40k | c2: e40k f60 g40k", &["insertion c1 +0.1"]),
            ("c1: a40k b400 c39600 x30 d40k | c2: e40k f60 g40k", &[]),
        ],
    );
}

#[test]
fn a_tandem_array_that_changes_its_length_is_one_row() {
    for (unit, own, others) in [("u12k", 5, 9), ("u12k", 6, 2), ("u171", 40, 55), ("u20", 10, 14)] {
        let array = |count| format!("c1: a100k {} b100k", vec![unit; count].join(" "));
        let compared = compare(&array(own), &array(others));
        let length = stretch(unit).len() * own.abs_diff(others);
        let [kind, detail, found, filter] =
            ["kind", "detail", "length", "filter"].map(|name| compared.column(name).join(" "));
        assert_eq!([detail, filter], ["tandem", "PASS"], "{unit}");
        assert!(found.parse::<usize>().unwrap().abs_diff(length) <= 1, "{unit}: {found}");
        assert_eq!(kind == "deletion", others < own);
    }
}

#[test]
fn what_was_inserted_at_a_junction_is_given() {
    let [reference, sample] =
        ["c1: a60k b60k | c2: c60k d60k", "c1: a60k x24 d60k | c2: c60k b60k"];
    let compared = compare(reference, sample);
    assert_eq!(compared.events(), ["translocation c1,c2"]);
    // Its outer bases may match the reference by chance.
    let inner = String::from_utf8(stretch("x24")[4..20].to_vec()).unwrap();
    assert!(compared.column("inserted")[0].contains(&inner), "{:?}", compared.column("inserted"));
}
