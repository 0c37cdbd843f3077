//! What the reader's choices do to a whole job. The reader's own cases are beside its code.

use std::io::Write;
use std::process::Stdio;

use chiasma_support::harness::{Place, dna};

fn reverse_complement(letters: &str) -> String {
    letters.chars().rev().map(|c| ['T', 'G', 'C', 'A']["ACGT".find(c).unwrap()]).collect()
}

#[test]
fn several_files_standard_input_and_pipes_make_one_side() {
    let place = Place::new();
    let [one, two] = [1, 2].map(|seed| dna(seed, 500));
    let target = format!(">x\n{}{}\n", &one[..200], &two[300..]);
    place.write("one.fa", format!(">same\n{one}\n"));
    place.write("two.fq", format!("@same\n{two}\n+\n{}\n", "I".repeat(500)));
    place.write("x.fa", &target);

    let mut command = place.command("solve one.fa --initial two.fq - --script piped.tsv");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(target.as_bytes()).unwrap();
    assert!(child.wait().unwrap().success());
    assert!(place.read("piped.tsv").contains("\nA\ta2\trecord\t2\tsame\tSQ."));

    let line = "\"$0\" verify <(cat one.fa) <(cat x.fa) piped.tsv --initial two.fq";
    let mut shell = std::process::Command::new("bash");
    shell.args(["-c", line, env!("CARGO_BIN_EXE_chiasma")]).current_dir(place.path(""));
    assert!(shell.output().unwrap().status.success());

    assert!(place.fail("solve - -").contains("only one input can be -"));
    assert_eq!(place.fail("solve . x.fa"), "error: .: is a directory; name the files in it\n");
}

#[test]
fn an_ambiguity_code_of_the_targets_is_added_or_refused() {
    let place = Place::new();
    place.write("a.fa", ">a\nACGTTGCA\n");
    place.write("b.fa", ">b\nACGTNNTGCA\n");
    let server = place.serve("");
    for command in ["solve".into(), format!("submit --wait --server {}", server.url)] {
        let result = place.json(&format!("{command} a.fa b.fa --script s.tsv"));
        assert_eq!(result["alphabet"], "dna");
        assert!(result["warnings"][0].as_str().unwrap().contains("'N' (count: 2)"));
        assert!(place.read("s.tsv").contains("A\ta2\tsymbol\tN\t"));
        place.run("verify a.fa b.fa s.tsv");
        for refusing in ["--refuse-ambiguity", "--alphabet protein"] {
            let error = place.fail(&format!("{command} a.fa b.fa {refusing}"));
            assert!(error.contains("b.fa, record 1 \"b\", position 5: symbol 'N'"), "{error}");
        }
    }
}

#[test]
fn the_wrong_strand_is_pointed_out_where_it_matters() {
    let place = Place::new();
    let (genome, novel) = (dna(1, 200_000), dna(2, 50_000));
    place.write("a.fa", format!(">a\n{genome}\n"));
    let inverted = format!(
        "{}{}{}",
        &genome[..9000],
        reverse_complement(&genome[9000..11_000]),
        &genome[11_000..]
    );
    for (target, options, warns) in [
        (reverse_complement(&genome), "", true),
        (reverse_complement(&genome), "--both-strands", false),
        (inverted.clone(), "", true),
        (inverted + &novel, "", false),
        (novel, "", false),
    ] {
        place.write("b.fa", format!(">b\n{target}\n"));
        let warnings = place.json(&format!("solve a.fa b.fa {options}"))["warnings"].to_string();
        assert_eq!(warnings.contains("--both-strands"), warns, "{} {options}", target.len());
    }
}

#[test]
fn gene_orders_and_text_go_through_the_server_and_verify() {
    let place = Place::new();
    place.write("a.txt", ">ancestor\nhoxA hoxB -hoxC $\nmyc abl $\n");
    place.write("b.txt", ">sample\nhoxA abl |\nhoxC -hoxB -myc |\n");
    let server = place.serve("");
    let submit = format!("submit a.txt b.txt --wait --server {} --alphabet", server.url);
    let error = place.fail(&format!("{submit} markers"));
    assert!(error.contains("record 2 \"sample:2\", position 1: symbol \"hoxC\""), "{error}");
    assert!(error.contains("--both-strands adds that"));
    let result = place.json(&format!("{submit} markers --both-strands --script s.tsv"));
    assert_eq!((&result["steps"], &result["alphabet"]), (&2.into(), &"markers".into()));
    place.run("verify a.txt b.txt s.tsv");

    place.write("a.txt", "naïve\nCafé\n");
    place.write("b.txt", "naïfé\nCave\n");
    assert_eq!(place.json(&format!("{submit} text --script s.tsv"))["steps"], 1);
    place.run("verify a.txt b.txt s.tsv");
    assert!(place.fail("solve --strings é,c Ç").contains("symbol 'Ç'"));
}

#[test]
fn a_million_distinct_markers() {
    let place = Place::new();
    let genes = |range: std::ops::Range<u32>| range.map(|n| format!("g{n} ")).collect::<String>();
    let parts = [0..100_000, 100_000..500_000, 500_000..900_000, 900_000..1_000_000].map(genes);
    place.write("a.txt", format!("{}{}$\n{}{}$\n", parts[0], parts[1], parts[2], parts[3]));
    place.write("b.txt", format!("{}{}$\n{}{}$\n", parts[0], parts[3], parts[2], parts[1]));
    let result = place.json("solve a.txt b.txt --alphabet markers");
    assert_eq!((&result["steps"], &result["optimal"]), (&1.into(), &true.into()));
}

#[test]
fn a_server_holds_jobs_to_its_own_limits() {
    let place = Place::new();
    place.write("a.fa", ">a\nAC\n>b\nGT\n");
    let server = place.serve("--max-records 1");
    let id = place.run(&format!("submit a.fa a.fa --server {}", server.url));
    let job = place.json(&format!("status {id} --wait --server {}", server.url));
    assert_eq!(job["error"]["reason"], "too-large");
}
