//! What each part of `realize` does, on an input that can be checked by eye.

mod trace;

use super::edits::Pairing;
use super::*;
use crate::script::Model::{self, OneOutput, TwoOutput};
use crate::solver::factorize::greedy;
use crate::solver::samples::indexed;

/// The greedy plan after a pass, and its steps.
fn after(find: fn(&mut Plan<'_, u8>), initial: &[&str], targets: &[&str]) -> String {
    let (text, index) = indexed(initial, targets);
    let mut plan = Plan::greedy(&text, &index);
    find(&mut plan);
    format!("{plan:?}{:?}", assemble(&plan, TwoOutput))
}

/// The edits of the plan that has them, their partners, and the number of steps.
fn edited(model: Model, initial: &[&str], targets: &[&str]) -> (Vec<String>, usize) {
    let (text, index) = indexed(initial, targets);
    let plan = edits::plan(&text, &index, model);
    let lines = format!("{plan:?}{:?}", Pairing::best(&plan, model));
    let lines = lines.lines().filter(|line| line.contains("edit")).map(|line| line.trim().into());
    (lines.collect(), assemble(&plan, model).steps.len())
}

#[test]
fn a_seam_costs_one_step_and_leaves_a_junk_tail_for_the_next_to_cut_off() {
    assert_eq!(
        after(|_| {}, &["abcd", "wxyz"], &["abxd"]),
        "piece 0: ^ab from 0..3\n\
         piece 1: x from 8..9\n\
         piece 2: d$ from 4..6\n\
         step 1: cut a1 after 2 and a2 after 1\n\
         step 2: cut v1 after 3 and a1 after 3\n\
         target 1: v2\n"
    );
}

#[test]
fn two_reciprocal_seams_share_a_step() {
    assert_eq!(
        after(cycles::find, &["abcd", "wxyz"], &["abyz", "wxcd"]),
        "piece 0: ^ab from 0..3\n\
         piece 1: yz$ from 9..12\n\
         piece 2: ^wx from 6..9\n\
         piece 3: cd$ from 3..6\n\
         cycle: [seam 2, seam 0]\n\
         step 1: cut a1 after 2 and a2 after 2\n\
         target 1: v1\n\
         target 2: u1\n"
    );
}

#[test]
fn a_cycle_of_three_seams_takes_two_steps() {
    let shown = after(cycles::find, &["ab", "cd", "ef"], &["ad", "cf", "eb"]);
    assert_eq!((shown.matches("seam").count(), shown.matches("step").count()), (3, 2), "{shown}");
}

#[test]
fn a_seam_slides_back_over_a_chance_match_to_close_a_cycle() {
    // Greedy takes `^abo`, though the break that suits both targets lies before the `o`.
    let (initial, targets) = (["abocd", "wxoyz"], ["aboyz", "wxocd"]);
    let (text, index) = indexed(&initial, &targets);
    let mut plan = Plan::greedy(&text, &index);
    let seam = plan.free_seams().next().unwrap();
    assert_eq!(plan.slack(seam), 1);
    plan.slide(seam, 1);
    assert!(format!("{plan:?}").starts_with("piece 0: ^ab from 0..3\npiece 1: oyz$ from 10..14\n"));
    assert!(plan.spells_targets());
    plan.slide(seam, 1);
    assert!(!plan.spells_targets());
}

#[test]
fn the_spare_output_of_a_trim_makes_another_target() {
    let steps = |find| after(find, &["abcd", "wx"], &["ab", "wxcd"]).matches("step").count();
    assert_eq!((steps(|_| {}), steps(|plan| cycles::find_at_ends(plan, true))), (2, 1));
}

#[test]
fn opposite_substitutions_take_two_steps_together() {
    let (lines, steps) = edited(TwoOutput, &["paperback", "workshop"], &["paperbock", "workshap"]);
    let expected = [
        "edit 0: [a] at 7 becomes [o]",
        "edit 1: [o] at 18 becomes [a]",
        "before unit 0: edit 1 with its opposite, edit 0",
    ];
    assert_eq!((lines, steps), (expected.map(String::from).to_vec(), 2));
}

#[test]
fn with_one_output_each_substitution_takes_two_steps() {
    let (lines, steps) = edited(OneOutput, &["paperback", "workshop"], &["paperbock", "workshap"]);
    assert_eq!((lines.iter().filter(|line| line.ends_with("alone")).count(), steps), (2, 4));
}

#[test]
fn three_substitutions_in_a_ring_take_four_steps() {
    let (lines, steps) =
        edited(TwoOutput, &["hhaii", "jjbkk", "llcmm"], &["hhbii", "jjckk", "llamm"]);
    assert_eq!((lines.iter().filter(|line| line.contains("opposite")).count(), steps), (2, 4));
}

#[test]
fn neighbourly_substitutions_take_three_steps() {
    // The first wants the `n` after the second, and the second the `b` before the first.
    let (lines, steps) = edited(OneOutput, &["abxcd", "lmyno"], &["abncd", "lmbno"]);
    assert_eq!((&*lines[2], steps), ("before unit 0: edit 0 with the neighbourly edit 1", 3));
}

#[test]
fn a_bridge_pairs_an_insertion_with_a_deletion() {
    let (lines, steps) = edited(TwoOutput, &["xy", "abxycd", "lmno"], &["abcd", "lmxyno"]);
    assert_eq!(lines[..2], ["edit 0: [xy] at 7 becomes []", "edit 1: [] at 15 becomes [xy]"]);
    assert_eq!(steps, 2);
}

#[test]
fn a_string_is_split_so_that_its_own_edits_can_be_partners() {
    // Alone they would take eight steps. The split takes one.
    let (lines, steps) = edited(TwoOutput, &["ccaddaeebffbgg"], &["ccbddbeeaffagg"]);
    assert_eq!((lines.iter().filter(|line| line.contains("opposite")).count(), steps), (2, 5));
}

#[test]
fn the_paper_cuts_each_factor_out_and_appends_it() {
    let (text, index) = indexed(&["abcd", "wxyz"], &["bcwxyz"]);
    let factors: Vec<_> = text.targets().flat_map(|it| greedy(&index, text.letters(it))).collect();
    assert_eq!(
        format!("{:?}", paper(&text, &factors, [(6, None)].into_iter())),
        "step 1: cut a1 after 0 and a1 after 1\n\
         step 2: cut v1 after 2 and v1 after 3\n\
         step 3: cut v2 after 2 and a2 after 0\n\
         target 1: v3\n"
    );
}

#[test]
fn a_pass_is_kept_only_if_it_saves_steps() {
    let of = |targets: &[&str]| {
        let (text, index) = indexed(&["abcd"], targets);
        assemble(&Plan::greedy(&text, &index), TwoOutput)
    };
    let mut shortest = Shortest::new(of(&["acbd"]), [Pass::Cycles, Pass::Edits]);
    shortest.consider(Pass::Cycles, of(&["dcba"]));
    shortest.consider(Pass::Edits, of(&["ad"]));
    assert_eq!(
        (shortest.steps(), shortest.savings),
        (1, vec![(Pass::Cycles, 0), (Pass::Edits, 2)])
    );
}
