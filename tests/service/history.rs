//! `chiasma history`, here and as a job.

use chiasma_support::harness::Place;
use chiasma_support::lineages::{self, Plan};
use chiasma_support::random::{seeded, string};
use serde_json::json;

use crate::compare::files;

const GENOMES: &str = "g0.fa g1.fa g2.fa g3.fa g4.fa";

fn place() -> Place {
    let (place, rng) = (Place::new(), &mut seeded(5));
    let plan = Plan {
        genomes: 5,
        are_circles: true,
        events: 1.0,
        losses: 0.0,
        rate: 0.001,
        reuse: 0.0,
        drafts: 0.0,
    };
    let root = vec![string(rng, 4, 300_000)];
    lineages::write(rng, &root, plan, &place.path(""));
    place.write("given.nwk", "(g0,('g1':0.1,g2)95:0.2,g3,g4,extra);\n");
    place
}

#[test]
fn it_writes_all_files_and_verify_takes_their_directory() {
    let place = place();
    let said = place.run(&format!("history {GENOMES} --out results"));
    assert!(said.starts_with("5 genomes in ") && said.contains("rooted at its midpoint"), "{said}");
    let names = "blocks.tsv events.tsv figure.svg genotypes.tsv orders.txt report.html script.tsv summary.json tree.nwk types.tsv variants.vcf.gz";
    assert!(files(&place, "results").keys().eq(names.split(' ')));
    assert_eq!(place.json(&format!("verify {GENOMES} results"))["holds"], json!(true));
    assert!(place.reject("verify g0.fa g1.fa g2.fa g3.fa results").contains("g4: no file"));
    // The orders of genomes and ancestors are an input again.
    assert!(place.run("compare results/orders.txt results/orders.txt --initial-genome root --target-genome g4").contains("against root"));
}

#[test]
fn a_job_gives_the_same_files_from_uploads_or_urls_and_is_cached() {
    let place = place();
    let flags = "--tree given.nwk --outgroup g0 --reference g2";
    let here = place.json(&format!("history {GENOMES} {flags} --out here"));
    let url = format!("file://{}", place.path("").display());
    let server = place.serve(&format!("--allow-url {url}"));
    let at = format!("--server {}", server.url);
    assert_eq!(place.json(&format!("history {GENOMES} {flags} --out there {at}")), here);
    assert_eq!(files(&place, "there"), files(&place, "here"));

    let id = place.run(&format!(
        "history {} {flags} --detach {at}",
        GENOMES.replace('g', &format!("{url}g"))
    ));
    place.run(&format!("fetch {} --wait --out by-url {at}", id.trim()));
    assert_eq!(files(&place, "by-url"), files(&place, "here"));
    let again = place.run(&format!("history {GENOMES} {flags} --detach {at}"));
    place.run(&format!("watch {} {at}", again.trim()));
    let job = place.json(&format!("status {} {at}", again.trim()));
    assert_eq!((&job["cached"], &job["tree"]["name"]), (&json!(true), &json!("given.nwk")));

    // With no tree it is another job.
    assert!(
        place
            .run(&format!("history {GENOMES} --outgroup g0 --reference g2 {at}"))
            .contains("neighbour joining")
    );
    assert!(
        place
            .fail(&format!("fetch {} --paf out.paf {at}", id.trim()))
            .contains("a history has no alignments")
    );
}

#[test]
fn a_job_can_be_cancelled_and_one_that_needs_too_much_memory_says_so() {
    let place = place();
    let idle = place.serve("--workers 0");
    let id = place.run(&format!("history {GENOMES} --detach --server {}", idle.url));
    place.run(&format!("cancel {} --server {}", id.trim(), idle.url));
    assert_eq!(
        place.json(&format!("status {} --server {}", id.trim(), idle.url))["state"],
        "cancelled"
    );
    drop(idle);

    let small = place.serve("--memory 64MiB --worker-wait 0s");
    let said = place.fail(&format!("history {GENOMES} --server {}", small.url));
    assert!(said.contains("of memory, and this server has 64.0 MiB"), "{said}");
}
