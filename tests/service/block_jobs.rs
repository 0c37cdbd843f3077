//! Jobs with `--blocks`, on the pair whose rearrangements `examples/demo/README.md` lists.

use chiasma_support::harness::{
    Place, dna, ended, error, fetch, file, refusal, report, request, submit,
};
use chiasma_support::v1::{self, ReportFormat};
use serde_json::json;
use tonic::Code;

const ANCESTOR: &str = include_str!("../../examples/demo/ancestor.fa");
const DESCENDANT: &str = include_str!("../../examples/demo/descendant.fa");
const FORMATS: [&str; 7] = ["paf", "bedpe", "html", "svg", "events", "vcf", "orders"];

fn place() -> Place {
    let place = Place::new();
    place.write("a.fa", ANCESTOR);
    place.write("b.fa", DESCENDANT);
    place
}

fn on_blocks(min_block: u64) -> v1::SubmitRequest {
    v1::SubmitRequest {
        initial: vec![file("a.fa", ANCESTOR)],
        target: vec![file("b.fa", DESCENDANT)],
        options: Some(v1::Options { blocks: true, min_block, ..Default::default() }),
        ..Default::default()
    }
}

fn format(name: &str) -> ReportFormat {
    ReportFormat::from_str_name(&format!("REPORT_FORMAT_{}", name.to_uppercase())).unwrap()
}

#[tokio::test]
async fn a_job_gives_the_summary_the_script_and_the_reports_of_solve() {
    let place = place();
    let files = |stem: &str| {
        let flags = FORMATS.iter().chain(&["script"]).map(|it| format!("--{it} {stem}.{it}"));
        flags.collect::<Vec<_>>().join(" ")
    };
    let here = place.json(&format!("solve a.fa b.fa --blocks --min-block 2k {}", files("here")));
    let figures = [&here["steps"], &here["dcj"], &here["blocks"]["count"], &here["warnings"]];
    assert_eq!(json!(figures), json!([3, 2, 7, []]));

    let server = place.serve("");
    let mut client = server.client().await;
    let id = submit(&mut client, on_blocks(2000)).await;
    let there = format!("fetch {id} --wait {} --server {}", files("there"), server.url);
    assert_eq!(place.json(&there), here);
    assert_eq!(place.read("there.script"), place.read("here.script"));
    for name in FORMATS {
        let wanted = place.read(&format!("here.{name}"));
        assert!(wanted.contains("chr3") || name == "orders" && !wanted.is_empty(), "{name}");
        assert_eq!(place.read(&format!("there.{name}")), wanted, "{name}");
        for min_block in [0, 2000] {
            let served = report(&mut client, &id, format(name), min_block).await;
            assert_eq!(served.unwrap(), wanted, "{name}");
        }
    }

    // A stream that is resumed after the last step still has the table.
    let parts = fetch(&mut client, &id, 3).await.unwrap();
    let tables: Vec<_> = parts.into_iter().filter_map(|part| part.table).collect();
    let [table] = &tables[..] else { panic!("{tables:?}") };
    assert_eq!((table.min_block, table.blocks.len(), table.copies.len()), (2000, 7, 7));
    assert_eq!(table.target_records[2].name, "der3");
}

#[test]
fn circles_drafts_and_unshared_stretches_travel_too() {
    let place = Place::new();
    let server = place.serve("");
    let (genome, new) = (dna(1, 60_000), dna(2, 6000));
    place.write("a.fa", format!(">empty\n>ring\n{genome}\n"));
    let part = |from: usize, to: usize| &genome[from * 1000..to * 1000];
    place.write(
        "ring.fa",
        format!(">ring\n{}{new}{}\n", part(20, 40), [part(45, 60), part(0, 20)].concat()),
    );
    place.write("draft.fa", format!(">one\n{}\n>two\n{}\n", part(30, 55), part(2, 28)));
    for problem in
        ["a.fa ring.fa --circular", "a.fa draft.fa --free-ends", "draft.fa a.fa --free-joins"]
    {
        let args = format!("{problem} --blocks --min-block 2k");
        let here = place.json(&format!("solve {args} --script here.tsv"));
        assert_eq!(here["steps"], 0, "{problem}");
        let there = format!("submit {args} --script there.tsv --wait --server {}", server.url);
        assert_eq!(place.json(&there), here, "{problem}");
        assert_eq!(place.read("there.tsv"), place.read("here.tsv"), "{problem}");
        place.run(&format!("verify {args} there.tsv --server {}", server.url));
    }
}

#[test]
fn verify_holds_a_script_to_its_freedom_its_resolution_and_its_genomes() {
    let place = place();
    let server = place.serve("");
    place.run("solve a.fa b.fa --blocks --min-block 2k --script blocks.tsv");
    place.run("solve a.fa a.fa --script plain.tsv");
    for at in [String::new(), format!("--server {}", server.url)] {
        let verify = |flags: &str| format!("verify a.fa b.fa blocks.tsv {flags} {at}");
        for flags in ["", "--blocks", "--allow blocks", "--blocks --min-block 2000"] {
            let verdict = place.json(&verify(flags));
            assert!(verdict["freedoms"].as_array().unwrap().contains(&json!("blocks")));
            assert_eq!(verdict["lower_bound"], 3);
        }
        assert!(place.reject(&verify("--either-strand")).contains("ruled out: blocks"));
        assert!(place.reject(&verify("--min-block 1k")).contains("resolution is 2000"));
        place.reject(&format!("verify a.fa a.fa blocks.tsv {at}"));
        let plain = format!("verify a.fa a.fa plain.tsv --min-block 2k {at}");
        assert!(place.reject(&plain).contains("has no blocks"));
    }
}

#[tokio::test]
async fn the_cache_tells_resolutions_apart() {
    let place = Place::new();
    let server = place.serve("");
    let mut client = server.client().await;
    // At 14,000 bases, the inversion of 12,000 is too short to be an event.
    for (min_block, cached, inversions) in
        [(2000, false, 1), (14_000, false, 0), (2000, true, 1), (14_000, true, 0)]
    {
        let id = submit(&mut client, on_blocks(min_block)).await;
        let job = ended(&mut client, &id).await;
        let Some(v1::job::Outcome::Summary(summary)) = job.outcome else { panic!("{job:?}") };
        let found =
            (summary.blocks.unwrap().min_block, job.cached, summary.events.unwrap().inversion);
        assert_eq!(found, (min_block, cached, inversions));
    }
}

#[tokio::test]
async fn options_that_do_not_fit_are_refused_and_unrelated_genomes_fail() {
    let place = Place::new();
    let server = place.serve("");
    let mut client = server.client().await;
    for (blocks, min_block, alphabet) in [
        (false, 2000, v1::Alphabet::Dna),
        (true, 99, v1::Alphabet::Dna),
        (true, 0, v1::Alphabet::Markers),
        (true, 0, v1::Alphabet::Protein),
    ] {
        let options =
            v1::Options { blocks, min_block, alphabet: alphabet.into(), ..Default::default() };
        let answer =
            client.submit(v1::SubmitRequest { options: Some(options), ..on_blocks(0) }).await;
        assert_eq!(refusal(answer), (Code::InvalidArgument, "INVALID_REQUEST".into()));
    }
    assert_eq!(place.count("SELECT count(*) FROM jobs").await, 0);

    let target = vec![file("b.fa", format!(">stranger\n{}\n", dna(1, 50_000)))];
    let id = submit(&mut client, v1::SubmitRequest { target, ..on_blocks(0) }).await;
    let job = ended(&mut client, &id).await;
    let (reason, message) = error(&job);
    assert!(reason == v1::ErrorReason::InvalidInput && message.contains("block"), "{job:?}");
}

#[tokio::test]
async fn a_report_that_does_not_fit_its_job_is_refused() {
    let place = Place::new();
    let server = place.serve("");
    let mut client = server.client().await;
    let plain = submit(&mut client, request("AACC", "CCAA")).await;
    let blocks = submit(&mut client, on_blocks(2000)).await;
    let options = v1::Options { alphabet: v1::Alphabet::Markers.into(), ..Default::default() };
    let genes = v1::SubmitRequest { options: Some(options), ..request("1 2 3", "1 3 2") };
    let genes = submit(&mut client, genes).await;
    for (id, name, min_block, why) in [
        (&plain, "events", 0, "--events needs"),
        (&plain, "orders", 0, "--orders needs"),
        (&plain, "vcf", 0, "--vcf needs"),
        (&genes, "vcf", 0, "--vcf needs"),
        (&blocks, "paf", 5000, "at a resolution of 2000"),
    ] {
        ended(&mut client, id).await;
        let answer = report(&mut client, id, format(name), min_block).await;
        assert_eq!(refusal(answer), (Code::FailedPrecondition, "REPORT_DOES_NOT_FIT".into()));
        let size = if min_block > 0 { format!("--min-block {min_block}") } else { String::new() };
        let said = place.fail(&format!("fetch {id} --{name} out {size} --server {}", server.url));
        assert!(said.contains(why) && !place.path("out").exists(), "{said}");
    }
    for name in ["events", "orders"] {
        assert_ne!(report(&mut client, &genes, format(name), 0).await.unwrap(), "");
    }
}
