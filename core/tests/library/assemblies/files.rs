//! What the files say: genes, names, and a VCF whose figures agree.

use chiasma_core::pipeline::{Companions, solve_with};
use chiasma_core::report::Format;
use chiasma_core::sequence::{Input, Limits};
use chiasma_core::task::{Failure, Settings};

use super::{Compared, compare, compare_with, drawn, settings, stretch};
use crate::pipeline::{inputs, solve};

const REFERENCE: &str = "c1: a40k b10k c40k d3k e40k";
const SAMPLE: &str = "c1: a40k -b10k c40k e40k";

fn annotated(annotation: &str) -> Result<Compared, Failure> {
    let files = [drawn(REFERENCE, 0.0), drawn(SAMPLE, 0.005)];
    let annotation = Input::File { name: "genes".into(), bytes: Box::new(annotation.as_bytes()) };
    let inputs = inputs([&files[0], &files[1]]);
    let companions = Companions { annotation: Some(annotation), tree: None };
    solve_with(inputs, companions, &settings(), Limits::DEFAULT, &|_| {}).map(Compared)
}

#[test]
fn events_name_the_genes_that_they_cut_in_each_form_of_annotation() {
    let genes = [("cut", 39_500, 40_800), ("inside", 44_000, 45_000), ("lost", 91_000, 92_000)];
    let lines =
        |line: fn(&str, u32, u32) -> String| genes.map(|it| line(it.0, it.1, it.2)).concat();
    let gff = lines(|name, start, end| {
        format!("c1\t.\tgene\t{start}\t{end}\t.\t+\t.\tID=g{start};Name={name}\n")
    });
    let gtf = lines(|name, start, end| {
        format!("c1\t.\texon\t{start}\t{end}\t.\t+\t.\tgene_id \"{name}\";\n")
    });
    let features = lines(|name, start, end| {
        format!("     gene            complement({start}..{end})\n{:21}/gene=\"{name}\"\n", "")
    });
    let bases = Vec::from_iter(REFERENCE.split(' ').skip(1).flat_map(stretch));
    let genbank = format!(
        "LOCUS       c1 {} bp DNA linear\nFEATURES             Location/Qualifiers\n{features}ORIGIN\n{}\n//\n",
        bases.len(),
        String::from_utf8(bases.clone()).unwrap()
    );
    let own = Compared(solve([genbank.as_bytes(), &drawn(SAMPLE, 0.005)], &settings()).unwrap());

    for compared in
        [annotated(&format!("##gff-version 3\n{gff}")).unwrap(), annotated(&gtf).unwrap(), own]
    {
        assert_eq!(compared.events(), ["inversion c1:40-50", "deletion c1:90-93"]);
        assert_eq!(compared.column("genes"), ["cut", "."]);
        assert_eq!(compared.0.comparison.as_ref().unwrap().one_sided()[0].whole_genes, ["lost"]);
        assert!(compared.file(Format::Html).contains(">lost<"));
    }
}

#[test]
fn an_annotation_of_another_genome_is_refused() {
    let error = annotated("chrI\t.\tgene\t5\t900\t.\t+\t.\tID=g\n").err().unwrap().to_string();
    assert!(error.contains("chrI") && error.contains("c1"), "{error}");
}

#[test]
fn position_end_and_length_agree() {
    let reference = "c1: a40k h12 b3k h12 c40k d2k e40k f3k g40k";
    let sample = "c1: a40k h12 c40k -d2k e40k f3k f3k g40k";
    for settings in
        [settings(), Settings { blocks: true, min_block: Some(1000), ..Settings::default() }]
    {
        let variants = compare_with(reference, sample, &settings).of_events();
        let spans = variants.iter().map(|row| {
            let info = |key: &str| -> i64 {
                row[7].split(';').find_map(|it| it.strip_prefix(key)).unwrap().parse().unwrap()
            };
            assert_eq!(
                info("END=") - row[1].parse::<i64>().unwrap(),
                info("SVLEN=").abs(),
                "{row:?}"
            );
            assert_ne!(row[3], "N");
            &row[7]["SVTYPE=".len()..][..3]
        });
        assert_eq!(Vec::from_iter(spans), ["DEL", "INV", "DUP"]);
    }
}

#[test]
fn a_name_is_changed_only_where_vcf_forbids_it_and_then_with_a_warning() {
    for (name, written, warnings) in [("a%1", "a%1", 0), ("a,1", "a%2C1", 1)] {
        let compared = compare(&format!("{name}: a20k b9k c20k"), "s: a20k -b9k c20k");
        assert!(compared.variants().iter().all(|it| it[0] == written), "{:?}", compared.variants());
        assert_eq!(compared.0.summary.warnings.len(), warnings);
    }
}

#[test]
fn every_file_names_both_genomes() {
    let [reference_name, sample_name] = ["Old<1>", "New_2"].map(|it| Some(it.into()));
    let settings = Settings { reference_name, sample_name, ..settings() };
    let compared = compare_with(REFERENCE, "t1: a40k -b10k c40k | t2: d3k e40k", &settings);
    let formats = [
        Format::Events,
        Format::Vcf,
        Format::Paf,
        Format::Records,
        Format::Agp,
        Format::Svg,
        Format::Html,
    ];
    let files = formats.map(|it| compared.file(it));
    for file in files.iter().chain([&compared.0.script.text().to_string()]) {
        assert!(file.contains("Old") && file.contains("New_2"), "{}", &file[..200]);
    }
    assert!(!files[5].contains("Old<1>") && !files[6].contains("Old<1>"));
}
