//! Which reading is taken, and what is set apart.

use super::{check, compare};

#[test]
fn a_run_of_inversions_is_named_one_by_one() {
    for count in [2, 3, 4, 7] {
        let run = |sign| {
            Vec::from_iter((1..=count).map(|it| format!("{sign}{}10k", char::from(b'a' + it))))
        };
        let [reference, sample] =
            ["", "-"].map(|sign| format!("c1: a60k {} z60k", run(sign).join(" ")));
        let due = (0..count).map(|it| format!("inversion c1:{}-{}", 60 + 10 * it, 70 + 10 * it));
        assert_eq!(compare(&reference, &sample).events(), Vec::from_iter(due));
    }
}

#[test]
fn an_end_that_changes_ends_has_moved_and_the_rest_has_not() {
    let compared = compare("c1: a150k b9k | c2: c90k", "c1: -b9k a150k | c2: c90k");
    assert_eq!(compared.events(), ["transposition inverted c1:150-159"]);
    assert!(compared.column("otherwise")[0].contains("inversion"));
}

#[test]
fn a_translocation_gives_its_arms_and_says_if_it_is_one_way() {
    let reference = "c1: a120k b30k | c2: c100k d50k";
    let both = compare(reference, "c1: a120k d50k | c2: c100k b30k");
    let one_way = compare(reference, "c1: a120k b30k d50k | c2: c100k");
    assert_eq!(
        [both.events(), one_way.events()],
        [["translocation c1,c2"], ["translocation one-way c2,c1:100-150"]]
    );
    let arms = [both, one_way].map(|it| {
        Vec::from_iter(
            it.column("arms")[0].split(',').map(|arm| (arm.parse::<u64>().unwrap() + 500) / 1000),
        )
    });
    assert_eq!(arms, [[30, 50], [0, 50]]);
}

#[test]
fn a_complex_event_has_its_layouts_and_its_steps() {
    let compared = compare(
        "c1: a80k b40k | c2: c80k d40k | c3: e80k f40k",
        "c1: a80k d40k | c2: c80k f40k | c3: e80k b40k",
    );
    assert_eq!(compared.events(), ["complex c1,c2,c3"]);
    assert_eq!(compared.column("layout")[0].split("; ").count(), 3);
    assert_eq!(compared.column("steps")[0].matches("translocation").count(), 2);
}

#[test]
fn a_transposon_that_moves_is_set_apart_and_a_translocation_within_it_passes() {
    let reference = "c1: a40k s2k t2k b40k s2k t2k c40k d40k | c2: e40k s2k t2k f40k s2k t2k g40k";
    let jumped = compare(
        reference,
        "c1: a40k b40k s2k t2k c40k s2k t2k d40k | c2: e40k s2k t2k f40k s2k t2k g40k",
    );
    let filters = jumped.column("filter");
    assert!(
        !filters.is_empty() && filters.iter().all(|it| it == "mobile"),
        "{:?}",
        jumped.events()
    );
    assert_eq!(jumped.0.summary.steps, 0);

    let crossed = "c1: a40k s2k t2k b40k s2k t2k f40k s2k t2k g40k | c2: e40k s2k t2k c40k d40k";
    check(reference, &[(crossed, &["translocation c1,c2"])]);
}

#[test]
fn tips_that_change_places_are_set_apart() {
    let genome = |tips: [&str; 4]| {
        let record =
            |(at, tip)| format!("c{at}: r3k' {tip} s2k' {}150k -s2k' -r3k'", char::from(b'a' + at));
        Vec::from_iter((1..).zip(tips).map(record)).join(" | ")
    };
    let compared =
        compare(&genome(["w2k", "x2k", "y2k", "z2k"]), &genome(["x2k", "w2k", "y2k", "z2k"]));
    let filters = compared.column("filter");
    assert!(!filters.is_empty() && filters.iter().all(|it| it == "tip"), "{:?}", compared.events());
}

#[test]
fn a_module_that_two_prophages_share_has_not_moved() {
    let reference = "c1: a200k p6k m20k q2k b200k c200k d90k";
    assert_eq!(compare(reference, "c1: a200k b200k c200k r3k m20k''' s8k d90k").passing(), [""; 0]);
    let moved = compare(reference, "c1: a200k b200k c200k r3k m20k s8k d90k").passing();
    assert!(moved.contains(&"transposition c1:206-226".into()), "{moved:?}");
}

#[test]
fn one_of_two_transposons_in_tandem_is_set_apart_whether_it_comes_or_goes() {
    let genome =
        |more: &str| format!("c1: a40k t1000 {more} b40k t1000 c40k t1000 d40k t1000 e40k");
    for [from, to] in [["", "t1000"], ["t1000", ""]] {
        assert_eq!(compare(&genome(from), &genome(to)).column("filter"), ["mobile"]);
    }
}

#[test]
fn a_transposon_with_marks_of_its_own_is_set_apart_where_it_was_too() {
    let others = "c2: e90k t6k' f90k t6k'' g90k t6k''' h90k";
    let moved = compare(
        &format!("c1: a90k t6k b90k c90k | {others}"),
        &format!("c1: a90k b90k t6k c90k | {others}"),
    );
    assert_eq!(moved.column("filter"), ["mobile"; 2], "{:?}", moved.events());
}

#[test]
fn a_lost_transposon_is_set_apart_though_a_relative_has_taken_its_place() {
    let [own, related] = ["s800 t4k u800", "v900 t4k'''''''''''' w900"];
    let others = format!("c2: e60k {own} f60k {related} g60k {own} h60k {related} i60k");
    let genome = |element: &str| format!("c1: a150k {element} b150k | {others}");
    let events = compare(&genome(own), &genome(related)).events();
    assert!(events.iter().any(|it| it == "deletion repeat c1:150-155.6 [mobile]"), "{events:?}");
}
