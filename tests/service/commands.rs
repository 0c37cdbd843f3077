use std::io::Write;

use chiasma_support::harness::{Place, dna};

fn genomes() -> Place {
    let place = Place::new();
    let (one, two) = (dna(1, 3000), dna(2, 2000));
    place.write("a.fa", format!(">one\n{}\n>empty\n>two\n{two}\n", one.to_lowercase()));
    let text = format!(">x\n{}{}\n>y\n{}\n", &one[..900], &two[700..], dna(3, 200));
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    gzip.write_all(text.as_bytes()).unwrap();
    place.write("b.fa.gz", gzip.finish().unwrap());
    place
}

#[test]
fn the_server_gives_what_solve_gives() {
    let place = genomes();
    let server = place.serve("");
    let to = format!("--server {}", server.url);
    for options in ["", "--strategy paper --both-strands", "--model one-output --skip-passes exact"]
    {
        let local = place.json(&format!("solve a.fa b.fa.gz {options} --script local.tsv"));
        assert_eq!(local["verified"], true);
        let id = place.run(&format!("submit a.fa b.fa.gz {options} {to}"));
        assert_eq!(id.len(), 37);
        let remote = place.json(&format!("fetch {id} {to} --wait --script remote.tsv"));
        assert_eq!(remote, local);
        assert_eq!(place.read("remote.tsv"), place.read("local.tsv"));
        place.run("verify a.fa b.fa.gz remote.tsv");

        let job = place.json(&format!("status {id} {to}"));
        assert_eq!((&job["state"], &job["summary"]), (&"succeeded".into(), &local));
        let waited = place.json(&format!("submit a.fa b.fa.gz {options} {to} --wait"));
        assert_eq!(waited, local);
    }
}

#[test]
fn the_papers_example_needs_no_file() {
    let place = Place::new();
    let text = place.run("solve --strings a,b,c abcabcabc --strategy paper --script s.tsv");
    assert_eq!(
        text,
        "Translocation distance: between 4 and 5\n  \
         A script of 5 steps was replayed, and it produces every target.\n  \
         No script can have fewer than 4 steps: the longest string must grow from 1 to 9 symbols, \
         and one step can at most double its length.\n  \
         So this script is at most 1.25 times as long as the shortest (the worst case at this \
         size is 168).\n  \
         Read as text, one strand; strategy paper, two-output model; greedy factors: 5.\n"
    );
    place.run("verify --strings a,b,c abcabcabc s.tsv");
    let piped = place.run("solve --strings a,b,c abcabcabc --strategy paper --script -");
    assert_eq!(piped, place.read("s.tsv"));
    let error = place.reject("verify --strings a,b,c abcabcacb s.tsv");
    assert!(error.ends_with("target record 1: v5 differs from it at position 8\n"), "{error}");
}

#[test]
fn errors_name_their_cause_and_leave_no_file() {
    let place = genomes();
    place.write("z.fa", ">chr22\nACGT\nAZ\n");
    assert_eq!(
        place.fail("solve a.fa z.fa --script s.tsv"),
        "error: z.fa, record 1 \"chr22\", position 6: symbol 'Z' is in no initial sequence, so no \
         translocation can produce it\n"
    );
    assert!(!place.path("s.tsv").exists());
    assert!(place.fail("solve a.fa z.fa --paf ./z.fa").contains("it is an input"));
    assert!(place.fail("solve a,b ab").contains("add --strings"));
    assert!(place.fail("solve a.fa a.fa --script no/s.tsv").contains("cannot write"));
    assert!(place.fail("serve --listen 127.0.0.1:0 --database a.fa").contains("not a database"));

    let server = place.serve("");
    let to = format!("--server {}", server.url);
    assert!(place.fail(&format!("submit a.fa z.fa --wait {to}")).contains("symbol 'Z'"));
    drop(server);
    assert!(place.fail(&format!("status x {to}")).contains("is `chiasma serve` running"));
}

#[test]
fn a_jobs_whole_life_from_the_command_line() {
    let place = genomes();
    let server = place.serve("");
    let idle = place.serve("--workers 0 --database idle.db");
    let [to, to_idle] = [&server, &idle].map(|server| format!("--server {}", server.url));

    let terms = "--label lab=one\u{1b} --priority -2 --time-limit 1m --request-id r1";
    let id = place.run(&format!("submit a.fa b.fa.gz {terms} {to}"));
    assert_eq!(place.run(&format!("submit ./a.fa b.fa.gz {terms} {to}")), id);
    assert!(place.fail(&format!("list --label k=1 --label k=2 {to}")).contains("given twice"));
    assert!(place.run(&format!("watch {id} {to}")).contains("succeeded\nTranslocation distance"));
    let listed = place.json(&format!("list --state succeeded --label lab=one\u{1b} {to}"));
    assert_eq!(
        (&listed[0]["priority"], &listed[0]["time_limit_seconds"]),
        (&(-2).into(), &60.0.into())
    );
    assert!(place.run(&format!("list {to}")).ends_with("\"lab\"=\"one\\u{1b}\"\n"));

    place.run(&format!("fetch {id} --script s.tsv {to}"));
    let verdict = place.run(&format!("verify a.fa b.fa.gz s.tsv {to}"));
    assert_eq!(verdict, place.run("verify a.fa b.fa.gz s.tsv"));
    assert!(place.reject(&format!("verify a.fa a.fa s.tsv {to}")).contains("does not hold"));
    assert_eq!(place.json(&format!("info {to}"))["version"], env!("CARGO_PKG_VERSION"));
    place.run(&format!("delete {id} {to}"));
    assert!(place.fail(&format!("status {id} {to}")).contains("JOB_NOT_FOUND"));

    let id = place.run(&format!("submit a.fa b.fa.gz {to_idle}"));
    assert_eq!(place.json(&format!("cancel {id} {to_idle}"))["state"], "cancelled");
}

#[test]
fn the_demo_runs_anywhere_and_leaves_nothing() {
    let place = Place::new();
    assert!(
        place
            .run("demo")
            .contains("descendant against ancestor: 1 translocation and 1 inversion.\n")
    );
    assert_eq!(std::fs::read_dir(place.path("")).unwrap().count(), 0);
}

#[test]
fn a_solve_that_is_refused_memory_says_what_it_needs_and_leaves_no_file() {
    let place = Place::sqlite();
    place.write("a.fa", dna(1, 8_000_000));
    place.write("b.fa", dna(2, 8_000_000));
    let solve = "solve a.fa b.fa --strategy paper --threads 1 --script s.tsv";
    let output = place.wrapped("ulimit -v 300000", solve).output().unwrap();
    let error = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(1), "{error}");
    assert!(error.starts_with("error: out of memory: it needs about "), "{error}");
    assert!(error.contains("the limit is 293.0 MiB; --blocks, which"), "{error}");
    assert_eq!(std::fs::read_dir(place.path("")).unwrap().count(), 2);
}
