//! `chiasma compare`, here and as a job, on the pair whose rearrangements `examples/demo/README.md` lists.

use std::collections::BTreeMap;
use std::io::Read;

use chiasma_support::harness::Place;
use serde_json::json;

pub const ANCESTOR: &str = include_str!("../../examples/demo/ancestor.fa");
pub const DESCENDANT: &str = include_str!("../../examples/demo/descendant.fa");
const GENES: &str = "##gff-version 3\nchr3\t.\tgene\t7000\t9000\t.\t+\t.\tID=g1;Name=abcA\n";

fn place() -> Place {
    let place = Place::new();
    place.write("old.fa", ANCESTOR);
    place.write("new.fa", DESCENDANT);
    place.write("genes.gff", GENES);
    place
}

pub fn files(place: &Place, directory: &str) -> BTreeMap<String, Vec<u8>> {
    let entries = std::fs::read_dir(place.path(directory)).unwrap().map(Result::unwrap);
    entries
        .map(|it| (it.file_name().into_string().unwrap(), std::fs::read(it.path()).unwrap()))
        .collect()
}

#[test]
fn it_leads_with_the_events_and_writes_all_files() {
    let place = place();
    let said = place.run("compare old.fa new.fa --gff genes.gff --out results");
    assert!(said.starts_with("new against old: 1 translocation and 1 inversion.\n"), "{said}");
    assert!(said.contains("it cuts abcA") && said.matches("script").count() == 1, "{said}");

    let written = files(&place, "results");
    let names = "alignments.paf events.tsv figure.svg liftover.chain records.tsv report.html script.tsv \
                 summary.json unaligned.fa.gz variants.vcf.gz";
    assert!(written.keys().eq(names.split(' ')), "{:?}", written.keys());
    let mut vcf = String::new();
    flate2::read::MultiGzDecoder::new(&written["variants.vcf.gz"][..])
        .read_to_string(&mut vcf)
        .unwrap();
    assert!(vcf.contains("\tFORMAT\tnew\n") && vcf.contains("<INV>"), "{vcf}");
}

#[test]
fn verify_checks_a_directory_in_full_and_says_when_it_can_only_sample() {
    let place = place();
    place.run("compare old.fa new.fa --out results --script alone.tsv");
    for results in ["results", "results/script.tsv"] {
        let verdict = place.json(&format!("verify old.fa new.fa {results}"));
        assert_eq!(
            (&verdict["block_check"], &verdict["warnings"]),
            (&json!("aligned"), &json!([]))
        );
    }
    let events = place.read("results/events.tsv");
    place.write("results/events.tsv", events.replace("\tinversion\t", "\tfusion\t"));
    assert!(place.reject("verify old.fa new.fa results").contains("lacks the inversion"));

    place.run("compare old.fa new.fa --no-small-variants --out results");
    assert!(!place.path("results/liftover.chain").exists());
    for results in ["results", "alone.tsv"] {
        let verdict = place.json(&format!("verify old.fa new.fa {results}"));
        assert_eq!(verdict["block_check"], "sampled");
        assert!(verdict["warnings"][0].as_str().unwrap().contains("can only be sampled"));
    }
}

#[test]
fn a_job_gives_the_same_files() {
    let place = place();
    let here = place.json("compare old.fa new.fa --gff genes.gff --out here");
    let server = place.serve("");
    let at = format!("--server {}", server.url);
    let id = place.run(&format!("submit old.fa new.fa --compare --gff genes.gff {at}"));
    assert_eq!(place.json(&format!("fetch {} --wait --out there {at}", id.trim())), here);
    assert_eq!(files(&place, "there"), files(&place, "here"));

    // Without the annotation it is another job, and must not be answered from the first.
    let plain = place.run(&format!("submit old.fa new.fa --compare --wait {at}"));
    assert!(plain.contains("1 inversion") && !plain.contains("abcA"), "{plain}");
}

#[test]
fn a_batch_of_comparisons_has_the_table_of_a_local_matrix() {
    let place = place();
    place.run("matrix old.fa new.fa --compare --tsv here.tsv");
    let server = place.serve("");
    place.run(&format!("matrix old.fa new.fa --compare --tsv there.tsv --server {}", server.url));
    assert_eq!(place.read("there.tsv"), place.read("here.tsv"));
    assert!(place.read("here.tsv").contains("old\tnew\t3\t3"));
}

#[test]
fn only_a_draft_gets_scaffolds_and_none_are_left_from_an_earlier_run() {
    let place = place();
    let draft = place.json("compare old.fa new.fa --free-ends --out results");
    assert_eq!(draft["comparison"]["draft"], json!(true));
    assert!(place.read("results/scaffolds.agp").starts_with("##agp-version\t2.1\n"));
    place.run("compare old.fa new.fa --out results");
    assert!(!place.path("results/scaffolds.agp").exists());
}

#[test]
fn what_does_not_fit_is_refused_by_name() {
    let place = place();
    assert!(place.fail("compare old.fa new.fa --gff new.fa").contains("is no GFF3 or GTF file"));
    assert!(place.fail("solve old.fa new.fa --blocks --out results").contains("chiasma compare"));
    place.write("layout.agp", "s1\t1\t500\t1\tW\tc1\t1\t500\t+\n");
    assert!(place.fail("compare old.fa layout.agp").contains("an AGP file"));
}
