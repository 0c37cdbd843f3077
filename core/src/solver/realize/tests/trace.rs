//! Keeps the example of `docs/algorithm.md` true: the page must show what each stage gives.

use std::fmt::Write;

use crate::script::{Model, Step, StringId};
use crate::sequence::Sequences;
use crate::solver::coordinates::Coordinate;
use crate::solver::realize::assemble::assemble;
use crate::solver::realize::edits::Pairing;
use crate::solver::realize::plan::Plan;
use crate::solver::realize::{cycles, edits};
use crate::solver::samples::indexed;
use crate::solver::{Options, solve};

const PAGE: &str = include_str!("../../../../../docs/algorithm.md");
const INITIAL: [&str; 2] = ["ACGGTCATTGCA", "TGACCTAGGATC"];
const TARGETS: [&str; 2] = ["ACGGTTATGATC", "TGACCCAGTGCA"];

/// Each step with its outputs, in which a bar stands at the seam.
fn spelled(steps: &[Step]) -> String {
    let mut strings: Vec<_> = (1..).map(StringId::Initial).zip(INITIAL.map(String::from)).collect();
    let mut lines = String::new();
    for (number, &Step { x, i, y, j }) in (1..).zip(steps) {
        let cut = |id, at| strings.iter().find(|it| it.0 == id).unwrap().1.split_at(at as usize);
        let ((x_head, x_tail), (y_head, y_tail)) = (cut(x, i), cut(y, j));
        let (v, u) = (format!("{x_head}|{y_tail}"), format!("{y_head}|{x_tail}"));
        let step = format!("step {number}: cut {x} after {i} and {y} after {j}");
        writeln!(lines, "{step}:  v{number} = {v}  u{number} = {u}").unwrap();
        let ids = [StringId::V(number), StringId::U(number)];
        strings.extend(ids.into_iter().zip([v, u].map(|string| string.replace('|', ""))));
    }
    lines
}

#[test]
fn the_page_shows_what_each_stage_gives() {
    let (text, index) = indexed(&INITIAL, &TARGETS);
    let model = Model::TwoOutput;
    let cost = |plan: &Plan<'_, u8>| format!("{} steps\n", assemble(plan, model).steps.len());
    let mut blocks = vec![format!("{text:?}")];

    let first = text.marked(text.targets().next().unwrap());
    let rows = first.positions().take(7).map(|at| {
        let piece = index.longest(at.to(first.end));
        format!(
            "at {}: {} from {}\n",
            at.get(),
            text.spell(piece.source_span()),
            piece.source.get()
        )
    });
    blocks.push(rows.collect());

    let mut plan = Plan::greedy(&text, &index);
    blocks.push(format!("{plan:?}{}", cost(&plan)));
    cycles::find(&mut plan);
    blocks.push(format!("{plan:?}{}", cost(&plan)));
    let mut plan = edits::plan(&text, &index, model);
    cycles::find(&mut plan);
    blocks.push(format!("{plan:?}{:?}{}", Pairing::best(&plan, model), cost(&plan)));

    let [initial, targets] = [INITIAL, TARGETS].map(Sequences::<u8>::from_iter);
    let script = solve(&initial, &targets, &Options::default()).unwrap().into_script();
    assert_eq!(script.steps, assemble(&plan, model).steps);
    blocks.push(spelled(&script.steps));
    let lines = script.text().to_string();
    let lines = lines.lines().filter(|line| line.starts_with(['S', 'T', 'B']));
    blocks.push(lines.map(|line| line.replace('\t', "  ") + "\n").collect());

    let fenced = blocks.iter().map(|block| format!("```text\n{block}```\n"));
    let missing: String = fenced.filter(|block| !PAGE.contains(block)).collect();
    assert!(missing.is_empty(), "docs/algorithm.md should show:\n{missing}");
    assert!(PAGE.contains(&format!("--strings {} {}", INITIAL.join(","), TARGETS.join(","))));
}
