use super::*;

/// Reads a script whose lines are separated by `;` and columns by spaces. It has `a1` and `a2` for
/// the first two records, if there are so many.
fn script(records: usize, body: &str) -> Script {
    let initial: String = (1..=records.min(2)).map(|n| format!("A a{n} record {n};")).collect();
    let text = format!("H chiasma-script 2;{initial}{body}").replace(' ', "\t");
    Script::read(text.replace(';', "\n").as_bytes()).unwrap()
}

/// Records are separated by spaces, and a circle ends in `@`.
fn side<S: Symbol>(records: &str, symbol: impl Fn(u8) -> S) -> Sequences<S> {
    let mut side = Sequences::new();
    for record in records.split(' ') {
        let symbols: Vec<_> = record.trim_end_matches('@').bytes().map(&symbol).collect();
        let push = if record.ends_with('@') { Sequences::push_circle } else { Sequences::push };
        push(&mut side, "", &symbols);
    }
    side
}

/// The freedoms of a script that holds, or else its error.
fn verdict<S: Symbol>(sides: [&str; 2], body: &str, symbol: fn(u8) -> S) -> String {
    let [initial, targets] = sides.map(|records| side(records, symbol));
    let script = script(initial.len(), body);
    match verify(&initial, &targets, &script) {
        Ok(()) => script.freedoms().iter().fold("ok".into(), |text, it| format!("{text} {it}")),
        Err(error) => error.to_string(),
    }
}

#[track_caller]
fn on_dna(initial: &str, targets: &str, cases: &[(&str, &str)]) {
    for &(body, expected) in cases {
        assert_eq!(verdict([initial, targets], body, |letter| letter), expected, "{body}");
    }
}

/// A capital is the marker of its small letter, with the other sign.
#[track_caller]
fn on_markers(initial: &str, targets: &str, cases: &[(&str, &str)]) {
    let marker = |letter: u8| 2 * u32::from(letter & 31) + u32::from(letter.is_ascii_uppercase());
    for &(body, expected) in cases {
        assert_eq!(verdict([initial, targets], body, marker), expected, "{body}");
    }
}

#[test]
fn only_a_circle_is_opened() {
    on_dna(
        "ACGTT@",
        "TTACG",
        &[
            ("C 1 3;T 1 a1", "ok"),
            ("C 1 2;T 1 a1", "target record 1: a1 differs from it at position 1"),
            ("C 1 5", "preparation: initial record 1 is opened after 5 symbols, and has 5"),
            ("C 1 1;C 1 2", "preparation: initial record 1 is opened twice"),
            ("C 0 1", "preparation: there is no record 0 among the 1 initial records"),
        ],
    );
    on_dna(
        "ACGTT",
        "CGTAA",
        &[
            ("O circular yes;C 1 3;A a2 revcomp 1;T 1 a2", "ok both-strands circular"),
            ("C 1 3", "preparation: initial record 1 is opened, and is no circle"),
        ],
    );
    on_dna(
        "AXGT@",
        "A",
        &[("C 1 3;A a2 revcomp 1", "initial string a2: position 2 of record 1 has no complement")],
    );
}

#[test]
fn only_a_target_circle_starts_anywhere() {
    let past = "target record 1: a part runs past its end, and it is no circle";
    on_dna(
        "ACGTT",
        "TTACG@",
        &[
            ("P 1 a1 2 5 + 0", "ok"),
            ("A a2 revcomp 1;P 1 a2 2 5 - 0", "ok both-strands either-strand"),
            ("O free-ends yes;P 1 a1 2 5 + 0", &format!("{past}, since ends are free")),
        ],
    );
    on_dna(
        "ACGTT",
        "TTACG",
        &[("O circular yes;P 1 a1 2 5 + 0", "ok circular"), ("P 1 a1 2 5 + 0", past)],
    );
}

#[test]
fn an_error_counts_along_the_record_as_it_is_written() {
    let differs = "target record 1: a1 differs from it at position 2";
    on_dna("ACGTT", "TAACG@", &[("P 1 a1 2 5 + 0", differs)]);
    on_dna(
        "ACGTT",
        "ATCGT",
        &[
            ("P 1 a1 0 5 - 0", differs),
            ("O alphabet text;P 1 a1 0 5 - 0", "target record 1: text has no reverse complement"),
        ],
    );
    on_dna("ACG", "XCG", &[("P 1 a1 0 3 - 0", "target record 1: position 1 has no complement")]);
}

#[test]
fn with_free_ends_a_target_lies_within_its_string() {
    let free = |parts: &str| format!("O free-ends yes;S 1 a1 4 a2 0;{parts}");
    let most = u64::MAX;
    on_dna(
        "AACC GGTT",
        "CGGT AC",
        &[
            (&free("P 1 v1 0 4 + 3;P 2 v1 0 2 + 1"), "ok free-ends"),
            (&free("P 1 v1 0 4 + 5"), "target record 1: v1 has length 8, not 9 or more"),
            (&free("T 1 v1"), "target record 1: v1 has length 8, not 4"),
            (
                &free(&format!("P 1 v1 0 4 + {most}")),
                "target record 1: v1 has length 8, not 18446744073709551619 or more",
            ),
            ("P 2 a1 0 2 + 1", "target record 2: a part has an offset, and ends are not free"),
            ("P 2 a1 0 2 + 0", "target record 2: a1 has length 4, not 2"),
        ],
    );
}

#[test]
fn parts_cover_their_record_once() {
    let most = u64::MAX;
    on_markers(
        "ab cd",
        "abcd",
        &[
            ("P 1 a2 2 2 + 0;P 1 a1 0 2 + 0", "ok free-joins"),
            ("P 1 a1 0 2 + 0", "target record 1: no part has position 3"),
            ("P 1 a2 2 2 + 0", "target record 1: no part has position 1"),
            ("P 1 a1 0 2 + 0;P 1 a2 1 2 + 0", "target record 1: two parts have position 2"),
            ("P 1 a1 0 0 + 0", "target record 1: a part is empty"),
            (
                &format!("P 1 a1 1 {most} + 0"),
                &format!(
                    "target record 1: it has 4 symbols, and so no part of {most} after the first 1"
                ),
            ),
        ],
    );
    on_markers(
        "ab cd",
        "bcda@",
        &[
            ("P 1 a2 1 2 + 0;P 1 a1 3 2 + 0", "ok free-joins"),
            ("P 1 a2 1 2 + 0", "target record 1: no part has position 4"),
            ("P 1 a1 0 2 + 0;P 1 a1 3 2 + 0", "target record 1: no part has position 3"),
        ],
    );
}

#[test]
fn a_target_is_cut_only_where_initial_records_meet() {
    let no_join = |at| {
        format!("target record 1: it is cut after position {at}, where no initial records meet")
    };
    on_markers(
        "ab cd",
        "abDC",
        &[
            ("A a3 revcomp 2;P 1 a1 0 2 + 0;P 1 a3 2 2 + 0", "ok both-strands free-joins"),
            ("P 1 a1 0 2 + 0;P 1 a2 2 2 - 0", &no_join(2)),
        ],
    );
    on_markers("ba@ cd", "abcd", &[("C 1 1;P 1 a1 0 2 + 0;P 1 a2 2 2 + 0", "ok free-joins")]);

    // A circle has one cut to spare.
    let parts = "O circular yes;S 1 a2 2 a2 3;P 1 a1 0 2 + 0;P 1 v1 2 2 + 0";
    on_markers("ab cde", "abcd", &[(parts, "ok circular free-joins")]);
    on_markers("ab cde", "bacd", &[(parts, &no_join(2))]);

    // Bases must agree with 20 of a record's end, whatever alphabet the script names.
    let first = format!("C{}", "A".repeat(20));
    let parts = |kept: usize| {
        let cut = 21 - kept;
        format!("O alphabet markers;S 1 a1 0 a1 {cut};P 1 v1 0 {kept} + 0;P 1 a2 {kept} 2 + 0")
    };
    for (kept, expected) in [(20, "ok free-joins"), (19, &no_join(19))] {
        let target = format!("{}GT", &first[21 - kept..]);
        on_dna(&format!("{first} GT"), &target, &[(&parts(kept), expected)]);
    }
}

#[test]
fn a_marker_is_added_only_if_the_initial_records_lack_it() {
    let wrong = |reason: &str| format!("initial string a2: {reason}");
    on_markers(
        "aB",
        "x",
        &[
            ("A a2 marker 1 1 +;T 1 a2", "ok added-markers"),
            ("A a2 marker 1 1 -;P 1 a2 0 1 - 0", "ok added-markers either-strand"),
            ("A a2 marker 1 0 +", &wrong("there is no position 0 of target record 1")),
            ("A a2 marker 2 1 +", &wrong("there is no position 1 of target record 2")),
            ("O alphabet text;A a2 marker 1 1 +", &wrong("only gene orders have markers")),
            (
                "O shared-markers yes;A a2 marker 1 1 +",
                &wrong("no marker can be added where only the shared ones are kept"),
            ),
        ],
    );
    let known = wrong("the initial records have the marker at position 1 of target record 1");
    on_markers("aB", "b", &[("A a2 marker 1 1 +", &known)]);
    on_dna("A", "C", &[("A a2 marker 1 1 +", &wrong("only gene orders have markers"))]);
}

#[test]
fn positions_count_the_shared_markers() {
    on_markers(
        "xabyc@",
        "w CBzA",
        &[
            ("O shared-markers yes;P 2 a1 0 3 - 0", "ok either-strand shared-markers"),
            (
                "O shared-markers yes;C 1 3",
                "preparation: initial record 1 is opened after 3 symbols, and has 3",
            ),
        ],
    );
    on_dna(
        "AC",
        "A",
        &[("O shared-markers yes;T 1 a1", "preparation: only gene orders have shared markers")],
    );
}

#[test]
fn a_code_that_the_other_strand_supplies_cannot_be_added() {
    let supplied = "initial string a2: the initial records have 'Y' on their other strand";
    on_dna(
        "AARA",
        "Y",
        &[
            ("A a2 symbol Y;T 1 a2", "ok ambiguity-codes"),
            ("A a2 symbol Y;A a3 revcomp 1;T 1 a2", supplied),
        ],
    );
    on_dna(
        "AA",
        "Y",
        &[
            ("A a2 symbol R;P 1 a2 0 1 - 0", "ok ambiguity-codes either-strand"),
            ("A a2 symbol R", "initial string a2: 'R' is not a code that only the targets have"),
        ],
    );
}
