//! Histories of assemblies.

use chiasma_core::report::Format;
use chiasma_core::task::{Reason, Settings};
use chiasma_support::lineages::{self, Plan};
use chiasma_support::random::{seeded, string};
use chiasma_support::scoring::listed;

use super::{Files, trace, trace_with};
use crate::assemblies::drawn;
use crate::pipeline::column;

const WILD: &str = "c: a30k b20k c30k d10k e30k";
const TURNED: &str = "c: a30k -b20k c30k d10k e30k";
const LADDER: Option<&str> = Some("(a,(b,(c,(d,e))));");

/// They are called `a`, `b` and so on.
pub(super) fn files(genomes: &[&str]) -> Files {
    // Each has substitutions of its own.
    let file =
        |(index, genome): (usize, &&str)| drawn(&format!("{genome}{}", " ".repeat(index)), 0.002);
    ('a'..).map(String::from).zip(genomes.iter().enumerate().map(file)).collect()
}

#[test]
fn an_inversion_is_one_row_however_its_ends_wobble() {
    let turned = |left: &str, right: &str| format!("c: a30k {left} -b20k {right} c30k");
    let wild = "c: a30k x150 r1k y150 b20k z150 -r1k w150 c30k";
    let carriers = [
        turned("x150 r1k -z150", "-y150 -r1k w150"),
        turned("r1k -z150", "-r1k w150"),
        turned("x150 r1k", "-y150 -r1k"),
    ];
    let traced = trace(&files(&[wild, wild, &carriers[0], &carriers[1], &carriers[2]]), LADDER);
    assert_eq!(traced.passing(), ["E1 inversion c,d,e"]);
    assert_eq!(column(&traced.file(Format::Types), "genomes"), ["a,b", "c,d,e"]);
}

#[test]
fn a_draft_that_is_broken_there_and_a_genome_that_has_lost_it_cannot_tell() {
    let (draft, lost) =
        ("t1: a30k | t2: b20k | t3: c30k | t4: d10k | t5: e30k", "c: a30k c30k d10k e30k");
    let traced =
        trace(&files(&[WILD, WILD, TURNED, draft, TURNED, lost]), Some("(a,(b,(c,(d,(e,f)))));"));
    assert_eq!(traced.events(), ["E1 inversion c,d,e,f"]);
    assert_eq!(["a", "b", "c", "d", "e", "f"].map(|it| traced.genotypes(it)).concat(), "001.1.");
    assert_eq!(column(&traced.file(Format::Types), "unsure"), [".", "d,f"]);
    let vcf = traced.file(Format::Vcf);
    assert!(
        vcf.lines().any(|it| it.contains("<INV>") && it.ends_with("GT\t0\t0\t1\t.\t1\t.")),
        "{vcf}"
    );
}

#[test]
fn what_recurs_is_marked_and_so_is_what_another_branch_would_explain() {
    let genomes = files(&[WILD, TURNED, WILD, WILD, WILD, TURNED]);
    assert_eq!(
        trace(&genomes, Some("(a,((b,c),(d,(e,f))));")).events(),
        ["E1 inversion b recurrent", "E1 inversion f recurrent"]
    );
    assert_eq!(
        trace(&files(&[WILD, TURNED, TURNED]), None).events(),
        ["E1 inversion b,c uncertain"]
    );
}

#[test]
fn neither_the_order_of_the_files_nor_the_reference_changes_more_than_positions() {
    let both = "c: a30k -b20k c30k e30k d10k f20k";
    let mut genomes = files(&[
        "c: a30k b20k c30k d10k e30k f20k",
        "c: a30k -b20k c30k d10k e30k f20k",
        both,
        both,
    ]);
    let first = trace_with(&genomes, None, Settings::default()).unwrap();
    genomes.reverse();
    let other = trace_with(&genomes, None, Settings::default()).unwrap();
    assert_eq!(
        (first.events().len(), first.events(), first.script()),
        (2, other.events(), other.script())
    );
    for format in [Format::Tree, Format::Genotypes, Format::Types, Format::Blocks, Format::Orders] {
        assert_eq!(first.file(format), other.file(format));
    }
    assert_ne!(first.file(Format::Events), other.file(Format::Events));
    let named = trace_with(
        &genomes,
        None,
        Settings { reference_name: Some("a".into()), ..Settings::default() },
    )
    .unwrap();
    assert_eq!(first.file(Format::Events), named.file(Format::Events));
}

#[test]
fn a_stranger_is_named_and_left_out() {
    let genomes = files(&["c: x120k", WILD, WILD, TURNED]);
    let summary =
        trace_with(&genomes, Some("(a,b,(c,d));"), Settings::default()).unwrap().0.summary;
    let history = summary.history.unwrap();
    assert_eq!(
        (summary.genomes, history.left_out, &*history.reference),
        (Some(3), vec!["a".into()], "b")
    );
    assert!(
        summary.warnings[0].starts_with("a (") && summary.warnings[0].ends_with("is left out"),
        "{:?}",
        summary.warnings
    );
    let rooted = Settings { outgroup: Some("a".into()), ..Settings::default() };
    assert!(
        trace_with(&genomes, None, rooted).err().unwrap().message.contains("to be the outgroup")
    );
}

#[test]
fn ancestors_have_circles_and_a_plastomes_flip_is_no_event() {
    let [plain, flipped] = [
        "c circular=true: a30k b20k c30k r20k s15k -r20k",
        "c circular=true: c30k r20k -s15k -r20k a30k -b20k",
    ];
    let traced = trace(
        &files(&[plain, plain, plain, flipped, "c circular=true: a30k -b20k c30k r20k s15k -r20k"]),
        LADDER,
    );
    assert_eq!(traced.passing(), ["E1 inversion d,e"]);
    let orders = traced.file(Format::Orders);
    assert!(
        orders.starts_with(">root\n")
            && orders.lines().all(|it| it.starts_with('>') || it.ends_with(')')),
        "{orders}"
    );
}

#[test]
fn a_fusion_that_joins_the_ends_of_a_chromosome_makes_no_circle_of_it() {
    let [wild, swapped] = ["c1: a40k b40k | c2: c40k d40k", "c1: a40k d40k | c2: c40k b40k"];
    let traced = trace(&files(&[wild, wild, wild, swapped, "f: a40k d40k c40k b40k"]), LADDER);
    assert_eq!(traced.events(), ["E1 translocation d,e", "E2 fusion e"]);
}

#[test]
fn an_inversion_in_what_the_hub_lacks_is_found() {
    let [own, turned] = ["c: a30k x3k y2k z3k b30k", "c: a30k x3k -y2k z3k b30k"];
    let lacking = "c: a30k b30k q20k";
    let genomes = files(&[own, own, turned, lacking, lacking, lacking]);
    let traced = trace(&genomes, Some("(a,((b,c),(d,(e,f))));"));
    assert!(["d", "e", "f"].contains(&&*traced.0.summary.history.as_ref().unwrap().hub));
    assert_eq!(traced.events(), ["E1 inversion c"]);
    assert_eq!(["a", "c", "d"].map(|it| traced.genotypes(it)).concat(), "01.");
}

#[test]
fn a_copy_is_placed_on_its_branch_even_if_the_hub_has_it() {
    let copied = "c: a30k b20k c30k d10k d10k e30k";
    for (genomes, due) in
        [([WILD, WILD, copied, copied, copied], "c,d,e"), ([WILD, WILD, WILD, WILD, copied], "e")]
    {
        assert_eq!(trace(&files(&genomes), LADDER).events(), [format!("E1 duplication {due}")]);
    }
}

#[test]
fn seeded_events_are_on_their_branches_of_the_tree_that_it_builds() {
    for (seed, are_circles) in [(1, true), (2, false)] {
        let (rng, mut genomes) = (&mut seeded(seed), Files::new());
        let root = (0..if are_circles { 1 } else { 4 })
            .map(|_| string(rng, 4, if are_circles { 600_000 } else { 150_000 }))
            .collect();
        let plan = Plan {
            genomes: 8,
            are_circles,
            events: 1.0,
            losses: 0.5,
            rate: 0.001,
            reuse: 0.0,
            drafts: 0.2,
        };
        let happened = lineages::descend(rng, &root, plan, &mut |name, text| {
            genomes.push((name.into(), text))
        });
        let (missed, false_ones) =
            lineages::score(&happened, listed(&trace(&genomes, None).file(Format::Events)));
        assert!(happened.len() > 3 && missed.is_empty(), "{missed:?}");
        assert_eq!(Vec::from_iter(false_ones.iter().map(|it| &it.row)), [""; 0]);
    }
}

#[test]
fn names_stay_text_in_every_file() {
    let mut genomes = files(&[WILD, WILD, TURNED]);
    (genomes[1].0, genomes[2].0) = ("it's (b):1".into(), "<script>,\t".into());
    let traced = trace(&genomes, None);
    assert!([Format::Html, Format::Svg].iter().all(|&it| !traced.file(it).contains("<script>")));
    for table in
        [Format::Events, Format::Genotypes, Format::Types, Format::Blocks].map(|it| traced.file(it))
    {
        assert!(
            table
                .lines()
                .all(|it| it.split('\t').count()
                    == table.lines().next().unwrap().split('\t').count()),
            "{table}"
        );
    }
    assert_eq!(trace(&genomes, Some(&traced.file(Format::Tree))).events(), traced.events());
}

#[test]
fn what_cannot_be_traced_is_refused_by_name() {
    let refusal =
        |genomes: &Files, tree| trace_with(genomes, tree, Settings::default()).err().unwrap();
    let mut genomes = files(&[WILD, WILD, TURNED]);
    let message = refusal(&genomes, Some("(a,B2,C2);")).message;
    assert!(["b", "c", "B2", "C2"].iter().all(|it| message.contains(it)), "{message}");
    assert!(refusal(&genomes[..1].into(), None).message.contains("needs two or more"));
    genomes[2].1 = b"g1 chr1 10 20\ng2 chr1 30 40\n".into();
    assert!(refusal(&genomes, None).message.contains("give files of one kind"));
    // No file is read.
    let many = (0..2001).map(|it| (it.to_string(), Vec::new())).collect();
    assert_eq!(refusal(&many, None).reason, Reason::TooLarge);
}
