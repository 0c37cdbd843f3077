//! Circles, strands, drafts and unequal gene content, here and through gRPC.

use chiasma_support::harness::{Place, Server, dna, ended, fetch, file, refusal, request, submit};
use chiasma_support::v1;
use serde_json::{Value, json};
use tonic::Code;

const FAMILY: &str = "\
>old\na b c d $\ne f g $
>swapped\na b f g $\ne c d $
>=gained% one\na b f new g $\ne c d $
>lost\na b f g $\ne d $
";

/// Solves here and on the server. Both must give the same summary and script, and that must hold.
fn solve(place: &Place, server: &Server, args: &str) -> Value {
    let here = place.json(&format!("solve {args} --script here.tsv"));
    let there = format!("submit {args} --script there.tsv --wait --server {}", server.url);
    assert_eq!(here, place.json(&there), "{args}");
    assert_eq!(place.read("here.tsv"), place.read("there.tsv"), "{args}");
    place.run(&format!("verify {args} here.tsv"));
    place.run(&format!("verify {args} here.tsv --server {}", server.url));
    here
}

fn orders(place: &Place, initial: &str, targets: &str) {
    place.write("a.txt", initial);
    place.write("b.txt", targets);
}

#[test]
fn each_option_saves_the_steps_that_it_should() {
    let place = Place::new();
    let server = place.serve("");
    for (initial, targets, option, said) in [
        ("1 2 3 4 5 $", "3 4 5 1 2 $", "circular", "2 circles opened"),
        ("1 2 3 4 5 $", "2 3 $ 4 $", "free-ends", "free ends"),
        ("1 2 $ 3 4 $ 5 $", "3 4 1 2 5 $", "free-joins", "free joins"),
        ("1 2 x 3 $", "1 y 2 3 $", "shared-markers", "shared markers only"),
    ] {
        orders(&place, initial, targets);
        let key = option.replace('-', "_");
        let plain = solve(&place, &server, "a.txt b.txt --alphabet markers");
        assert!(plain["steps"] != 0 && plain["options"][&key] == false, "{plain}");

        let args = format!("a.txt b.txt --alphabet markers --{option}");
        let summary = solve(&place, &server, &args);
        assert!(summary["steps"] == 0 && summary["options"][&key] == true, "{summary}");
        assert!(place.run(&format!("solve {args}")).contains(&format!("as prepared: {said}")));
        let verdict = place.json("verify a.txt b.txt here.tsv");
        assert_eq!(verdict["freedoms"], json!([option]));
        assert!(place.reject("verify a.txt b.txt here.tsv --both-strands").contains(option));
    }
}

#[test]
fn either_strand_turns_a_target_and_implies_both() {
    let place = Place::new();
    let server = place.serve("");
    orders(&place, "1 2 3 4 $ 5 6 7 $", "1 2 6 7 $ -4 -3 -5 $");
    let args = "a.txt b.txt --alphabet markers";
    assert_eq!(solve(&place, &server, &format!("{args} --both-strands"))["steps"], 2);
    let summary = solve(&place, &server, &format!("{args} --either-strand"));
    assert_eq!((&summary["steps"], &summary["options"]["both_strands"]), (&json!(1), &json!(true)));
    assert_eq!(solve(&place, &server, "--strings AACG CGTT --either-strand")["alphabet"], "dna");
    let error = place.fail("solve --strings ab ba --alphabet text --either-strand");
    assert!(error.ends_with("drop --either-strand\n"), "{error}");
}

#[test]
fn a_gene_order_says_what_is_a_circle_and_dna_does_not() {
    let place = Place::new();
    let server = place.serve("");
    orders(&place, "1 2 3 4 @", "3 4 1 2 )");
    for inputs in ["a.txt b.txt", "--strings 1@ 1)"] {
        let summary = solve(&place, &server, &format!("{inputs} --alphabet markers"));
        let found = ["steps", "dcj", "circles", "warnings"].map(|key| &summary[key]);
        assert_eq!(json!(found), json!([0, 0, 2, []]));
    }

    let letters = dna(1, 3000);
    let record =
        |letters: &str| format!("LOCUS       p  3000 bp DNA circular\nORIGIN\n{letters}\n//\n");
    place.write("a.gb", record(&letters));
    place.write("b.gb", record(&format!("{}{}", &letters[700..], &letters[..700])));
    assert_eq!(solve(&place, &server, "a.gb b.gb")["steps"], 3);
    let summary = solve(&place, &server, "a.gb b.gb --circular");
    assert_eq!((&summary["steps"], &summary["dcj"]), (&json!(0), &Value::Null));
}

#[test]
fn genomes_are_picked_from_one_file() {
    let place = Place::new();
    let server = place.serve("");
    place.write("all.txt", FAMILY);
    let from_old = "all.txt all.txt --alphabet markers --initial-genome old --target-genome";
    let summary = solve(&place, &server, &format!("{from_old} swapped"));
    assert_eq!(json!([summary["steps"], summary["dcj"], summary["warnings"]]), json!([1, 1, []]));
    assert!(place.fail(&format!("solve {from_old} young")).contains(r#""=gained%", "lost""#));

    solve(&place, &server, &format!("{from_old} =gained%"));
    assert!(place.read("here.tsv").contains("O\ttarget-genome\t%3Dgained%25\n"));
    assert_eq!(place.json("verify all.txt all.txt here.tsv")["target_genome"], "=gained%");
}

#[test]
fn a_new_marker_is_added_dropped_or_refused() {
    let place = Place::new();
    let server = place.serve("");
    orders(&place, "1 2 3 4 $ 5 6 7 9 $", "1 2 6 8 7 $ 5 3 4 $");
    let args = "a.txt b.txt --alphabet markers";
    let added = solve(&place, &server, args);
    let warning = added["warnings"][0].as_str().unwrap();
    assert!(warning.contains("1 marker (\"8\")") && warning.contains("--shared-markers"));
    assert!(added["dcj"].is_null() && place.read("here.tsv").contains("\tmarker\t1\t4\t+"));

    let dropped = solve(&place, &server, &format!("{args} --shared-markers"));
    assert_eq!((&dropped["steps"], &dropped["dcj"]), (&json!(1), &json!(1)));
    assert!(dropped["warnings"][0].as_str().unwrap().contains("has and 1 that only the targets"));

    let submit = format!("submit {args} --wait --server {}", server.url);
    let error = place.fail(&format!("{submit} --refuse-new-markers"));
    assert!(error.contains("position 4: symbol \"8\"") && error.contains("(missing-symbol)"));
}

#[test]
fn sides_that_share_few_markers_are_refused_unless_forced() {
    let place = Place::new();
    let server = place.serve("");
    let args = "a.txt b.txt --alphabet markers";
    let submit = format!("submit {args} --wait --server {}", server.url);
    for (targets, shared) in [("1 g2 g3 g4 g5 $", "only 1"), ("g1 g2 g3 g4 g5 $", "none")] {
        orders(&place, "1 2 3 4 $", targets);
        let error = place.fail(&submit);
        let counts = format!("has 4 markers and the targets have 5, but they share {shared}.");
        for part in [&counts, "naming mismatch", "--add-new-markers", "(missing-symbol)"] {
            assert!(error.contains(part), "{error}");
        }
        assert_ne!(solve(&place, &server, &format!("{args} --add-new-markers"))["steps"], 0);
    }
    assert!(place.fail(&format!("{submit} --shared-markers")).contains("nothing to compare"));

    orders(&place, "1 2 3 4 $", "1 2 g3 g4 g5 $");
    assert_ne!(solve(&place, &server, args)["steps"], 0, "half is not few");
}

#[test]
fn the_other_sign_is_no_new_marker() {
    let place = Place::new();
    orders(&place, "1 x 2 3 4 @", "4 y 1 -2 3 @");
    for flag in ["", "--add-new-markers", "--shared-markers"] {
        let error = place.fail(&format!("solve a.txt b.txt --alphabet markers {flag}"));
        assert!(error.contains("position 4: symbol \"-2\""), "{error}");
        assert!(error.ends_with("--both-strands adds that\n"), "{error}");
    }
}

#[tokio::test]
async fn options_that_do_not_fit_are_refused() {
    let place = Place::new();
    let server = place.serve("");
    let client = &mut server.client().await;
    let markers = v1::Options { alphabet: v1::Alphabet::Markers.into(), ..Default::default() };
    for options in [
        v1::Options { shared_markers: true, ..Default::default() },
        v1::Options { target_genome: "x".into(), ..Default::default() },
        v1::Options { shared_markers: true, add_new_markers: true, ..markers.clone() },
        v1::Options { initial_genome: "x".repeat(2000), ..markers },
    ] {
        let request = v1::SubmitRequest { options: Some(options), ..request("1", "1") };
        let refused = refusal(client.submit(request).await);
        assert_eq!(refused, (Code::InvalidArgument, "INVALID_REQUEST".into()));
    }
    let error = place.fail("solve --strings ab ba --refuse-new-markers");
    assert!(error.contains("--refuse-new-markers is for gene orders"), "{error}");
    let error = place.fail("solve --strings 1 1 --alphabet markers --target-genome x");
    assert!(error.contains("--target-genome picks from a file"), "{error}");
}

#[tokio::test]
async fn a_resumed_fetch_sends_all_but_the_steps_again() {
    let place = Place::new();
    let server = place.serve("");
    let client = &mut server.client().await;
    let options = v1::Options {
        alphabet: v1::Alphabet::Markers.into(),
        circular: true,
        initial_genome: "a".into(),
        ..Default::default()
    };
    // A transposition in one circle, and a new marker in the other.
    let request = v1::SubmitRequest {
        initial: vec![file("a", ">a\n5 6 7 8 9 10 1 2 3 4 $ p q r s $")],
        target: vec![file("b", "1 2 3 6 7 4 5 8 9 10 $ r s new p q $")],
        options: Some(options),
        ..Default::default()
    };
    let id = submit(client, request).await;
    ended(client, &id).await;
    let [first, mut whole] = fetch(client, &id, 0).await.unwrap().try_into().unwrap();
    let choices = whole.choices.as_ref().unwrap();
    assert!(choices.circular && choices.initial_genome == "a");
    assert!(!whole.openings.is_empty() && whole.targets.iter().any(|it| it.part.is_some()));
    let origin = &whole.initial.last().unwrap().origin;
    assert!(matches!(origin, Some(v1::initial_string::Origin::Marker(_))), "{origin:?}");
    assert!(whole.words.is_empty() && !whole.closed_words.is_empty(), "{first:?}");

    whole.steps.drain(..2);
    assert_eq!(fetch(client, &id, 2).await.unwrap(), [first, whole]);
}

#[test]
fn a_file_of_several_genomes_is_a_matrix() {
    let place = Place::new();
    let server = place.serve("");
    place.write("all.txt", FAMILY);
    place.write("more.txt", ">x one\na b c d $ e f g $\n>x two\na b c d e f g $\n");
    place.write("single.txt", ">unused\na b c d $ e f g $\n");
    for server in [String::new(), format!("--server {}", server.url)] {
        let matrix = |args: &str| place.run(&format!("matrix {args} --alphabet markers {server}"));
        let rows = matrix("all.txt --shared-markers");
        assert_eq!(rows.lines().count(), 1 + 4 * 3);
        assert!(rows.contains("\nold\t%3Dgained%25\t1\t1\n"), "{rows}");

        let rows = matrix("all.txt more.txt single.txt --initial-genome old");
        assert_eq!(rows.lines().count(), 1 + 6);
        assert!(
            rows.ends_with("old\tx%20one\t0\t0\nold\tx%20two\t1\t1\nold\tsingle\t0\t0\n"),
            "{rows}"
        );
    }
    for (args, said) in [
        ("all.txt", "give --alphabet markers"),
        ("single.txt --alphabet markers", "has one genome"),
    ] {
        let error = place.exit(&format!("matrix {args}"), 2);
        assert!(error.contains(said), "{error}");
    }
    for (args, said) in [
        ("all.txt all.txt --alphabet markers", "would both be called \"all.txt_old\""),
        ("all.txt --alphabet markers --target-genome x", "takes one of \"old\""),
        ("all.txt --alphabet markers --target-genome old --phylip -", "needs every pair"),
    ] {
        let error = place.fail(&format!("matrix {args}"));
        assert!(error.contains(said), "{error}");
    }
}
