//! A script cannot give itself what the caller of `verify` has ruled out.

use chiasma_support::harness::Place;
use serde_json::json;

/// Runs `test` with the start of a `verify` command: once for here, and once for a server.
fn here_and_there(place: &Place, test: impl Fn(&str)) {
    let server = place.serve("");
    test("verify");
    test(&format!("verify --server {}", server.url));
}

#[test]
fn the_callers_alphabet_and_model_bind() {
    let place = Place::new();
    place.run("solve --strings acgt ACGU --alphabet dna --script dna.tsv");
    place.run("solve --strings AACG CGTT --both-strands --script strands.tsv");
    place.write("bare.tsv", "H chiasma-script 1\nA a1 record 1\nT 1 a1\n".replace(' ', "\t"));
    here_and_there(&place, |verify| {
        let error = place.reject(&format!("{verify} --strings acgt ACGU dna.tsv --alphabet text"));
        assert!(error.contains("as dna, and --alphabet says text"), "{error}");
        let error =
            place.reject(&format!("{verify} --strings acgt ACGU dna.tsv --model one-output"));
        assert!(error.contains("--model says one-output"), "{error}");

        // The text that `--strings` implies gives way to the script's alphabet, and only to that.
        assert!(place.run(&format!("{verify} --strings AACG CGTT strands.tsv")).contains("as dna"));
        place.reject(&format!("{verify} --strings acgt ACGU bare.tsv"));
        place.run(&format!("{verify} --strings acgt ACGU bare.tsv --alphabet dna"));
    });
}

#[test]
fn freedoms_are_named_and_can_be_ruled_out() {
    let place = Place::new();
    place.run("solve --strings AACG CGTTN --both-strands --script s.tsv");
    here_and_there(&place, |verify| {
        let verify = format!("{verify} --strings AACG CGTTN s.tsv");
        assert_eq!(place.json(&verify)["freedoms"], json!(["both-strands", "ambiguity-codes"]));
        for flags in [
            "",
            "--allow ambiguity-codes,both-strands",
            "--allow either-strand --allow ambiguity-codes",
            "--both-strands",
            "--either-strand --circular",
        ] {
            let said = place.run(&format!("{verify} {flags}"));
            assert!(said.contains("takes: both-strands, ambiguity-codes."), "{said}");
        }
        for (flags, freedoms) in [
            ("--allow none", "both-strands, ambiguity-codes"),
            ("--allow both-strands", "ambiguity-codes"),
            ("--free-ends", "both-strands"),
            ("--both-strands --refuse-ambiguity", "ambiguity-codes"),
        ] {
            let error = place.reject(&format!("{verify} {flags}"));
            assert!(error.ends_with(&format!("ruled out: {freedoms}\n")), "{flags}: {error}");
        }
        let mixed = place.command(&format!("{verify} --allow none --circular")).output().unwrap();
        assert_eq!(mixed.status.code(), Some(2));
    });
}

#[test]
fn added_markers_can_be_ruled_out() {
    let place = Place::new();
    place.write("a.txt", "1 2 3 $");
    place.write("b.txt", "1 2 3 4 $");
    place.run("solve a.txt b.txt --alphabet markers --script s.tsv");
    here_and_there(&place, |verify| {
        place.run(&format!("{verify} a.txt b.txt s.tsv --circular"));
        for flag in ["--refuse-new-markers", "--shared-markers"] {
            let error = place.reject(&format!("{verify} a.txt b.txt s.tsv {flag}"));
            assert!(error.contains("added-markers"), "{error}");
        }
    });
}

#[test]
fn a_picked_genome_agrees_with_the_script_or_fills_it_in() {
    let place = Place::new();
    place.write("all.txt", ">a\n1 2 $\n>b\n2 1 $\n");
    place.write("one.txt", "2 1 $");
    place.run("solve all.txt one.txt --alphabet markers --initial-genome b --script named.tsv");
    place.run("solve one.txt one.txt --alphabet markers --script bare.tsv");
    here_and_there(&place, |verify| {
        let verify = format!("{verify} all.txt one.txt");
        assert!(place.run(&format!("{verify} named.tsv")).contains("initial genome is \"b\""));
        let error = place.reject(&format!("{verify} named.tsv --initial-genome a"));
        assert!(error.contains("--initial-genome says \"a\""), "{error}");

        place.reject(&format!("{verify} bare.tsv"));
        let verdict = place.json(&format!("{verify} bare.tsv --initial-genome b"));
        assert_eq!(verdict["initial_genome"], "b");
    });
}

#[test]
fn a_verdict_states_the_scope_of_its_bound() {
    let place = Place::new();
    place.write("a.txt", "1 2 3 4 5 @");
    place.write("b.txt", "3 4 5 1 2 @");
    place.write("c.txt", "1 2 3 4 5 $");
    place.write("d.txt", "3 4 5 1 2 $");
    place.run("solve c.txt d.txt --alphabet markers --script s.tsv");
    here_and_there(&place, |verify| {
        // The two circles are equal, and that script opens them where they are written to start.
        for (files, scope) in [("c.txt d.txt", "input"), ("a.txt b.txt", "prepared")] {
            let verdict = place.json(&format!("{verify} {files} s.tsv"));
            assert_eq!(
                (&verdict["lower_bound"], &verdict["bound_scope"]),
                (&json!(3), &json!(scope))
            );
            let is_said = verdict["message"]
                .as_str()
                .unwrap()
                .contains("as prepared: with each circle opened");
            assert_eq!(is_said, scope == "prepared");
        }
    });
}
