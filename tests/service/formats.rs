//! The files that the field's tools write, through `solve` and as jobs.

use std::process::Command;

use chiasma_support::harness::{Place, dna};

/// `solve`, and the command that does the same on a server.
fn both(url: &str) -> [String; 2] {
    ["solve".into(), format!("submit --wait --server {url}")]
}

fn genbank(locus: &str, letters: &str) -> String {
    let line = |at: usize| format!("{:9} {}\n", at + 1, &letters[at..letters.len().min(at + 60)]);
    let lines: String = (0..letters.len()).step_by(60).map(line).collect();
    format!("LOCUS       {locus} bp   DNA linear\nACCESSION   \nVERSION\nORIGIN\n{lines}//\n")
}

#[test]
fn every_format_of_dna_gives_the_script_of_its_fasta() {
    let place = Place::new();
    let [one, two] = [1, 2].map(|seed| dna(seed, 200));
    place.write("ref.fa", format!(">a\n{one}\n>b\n{two}\n"));
    let swapped = [
        ("NODE_1_length_230_cov_9.5", format!("{}{}", &one[..80], &two[50..])),
        ("a_contig_with_a_long_name_2", format!("{}{}", &two[..50], &one[80..])),
    ];
    let each = |record: &dyn Fn(&str, &str) -> String| {
        swapped.iter().map(|(name, letters)| record(name, letters)).collect::<String>()
    };
    let fasta = each(&|name, letters| format!(">{name}\n{letters}\n"));
    let features = each(&|name, _| format!("{name}\tx\tCDS\t1\t90\t.\t+\t0\tID={name}\n"));
    let glued = each(&|name, letters| genbank(&format!("{name}{}", letters.len()), letters));
    let embl = each(&|name, letters| {
        format!("ID   XXX; XXX; linear; XXX.\nAC   XXX;\nAC * _{name}\nSQ\n {letters}\n//\n")
    });
    place.write("t", &fasta);
    assert_eq!(place.json("solve ref.fa t --script clean.tsv")["steps"], 1);

    let server = place.serve("");
    for command in both(&server.url) {
        for text in [
            &format!("##gff-version 3\n{features}##FASTA\n{fasta}"),
            &each(&|name, letters| format!("S\t{name}\t{letters}\n")),
            &format!("GBENV1.SEQ   Genetic Sequence Data Bank\n\n 2 loci, 400 bases\n\n{glued}"),
            &glued,
            &embl,
        ] {
            place.write("t", text);
            let result = place.json(&format!("{command} ref.fa t --script s.tsv"));
            assert_eq!(result["warnings"].to_string(), "[]");
            assert_eq!(place.read("s.tsv"), place.read("clean.tsv"), "{text}");
        }
        let cut = glued.lines().filter(|line| !line.contains(" 61 ")).collect::<Vec<_>>();
        for (text, cause) in [
            (cut.join("\n"), "has 170 letters, and its LOCUS line says 230"),
            (format!("#FormatVersion Mauve1\n> 1:1-200 + a\n{one}\n=\n"), "XMFA"),
            (features.clone(), "GFF or GTF file with no ##FASTA section"),
        ] {
            place.write("t", text);
            let error = place.fail(&format!("{command} ref.fa t"));
            assert!(error.contains(cause), "{error}");
        }
    }
}

#[test]
fn every_spelling_of_a_gene_order_gives_its_distance() {
    let place = Place::new();
    let server = place.serve("");
    let plain = "10 11 12 $\n20 21 22 23 $";
    for command in both(&server.url) {
        for (initial, target, options, steps) in [
            ("a Tn#3 b c d $", "a Tn#3 d c b $", "", 3),
            ("f|1 f|2 f|3 $\nf|4 f|5 $", "f|1 f|5 $\nf|4 f|2 f|3 $", "", 1),
            (plain, "10,22,23 $\n20,21,11,12 $", "", 1),
            (plain, "10\u{a0}22 23 $\n20 21 11\u{a0}12 $", "", 1),
            ("s 10 11 12\ns 20 21 22 23", "s 10 22 23\ns 20 21 11 12", "", 1),
            ("10 11 12 @\n20 21 @", "(+11 +12 +10)(+21 +20)", "", 0),
            (plain, "10 22 99 23 $\n20 21 11 12 $", "--shared-markers", 1),
            (plain, ">x\n10 $\n>y\n10 22 23 $\n20 21 11 12 $", "--target-genome y", 1),
            (">a\nrpsL rpsG fusA tufA", ">b\nrpsL -rpsG fusA tufA", "", 2),
        ] {
            place.write("a", initial);
            place.write("b", target);
            let line = format!("{command} a b --alphabet markers --both-strands {options}");
            assert_eq!(place.json(&line)["steps"], steps, "{target}");
        }
        let error = place.fail(&format!("{command} a b"));
        assert!(
            error.contains("a: looks like a gene order") && error.contains("--alphabet markers")
        );
    }
}

#[test]
fn a_mask_gives_the_result_of_n() {
    let place = Place::new();
    let letters = dna(1, 300);
    place.write("a.fa", format!(">a\n{letters}\n"));
    let server = place.serve("");
    for command in both(&server.url) {
        let results = ["N", "X", "?"].map(|mask| {
            place.write(
                "b.fa",
                format!(">b\n{}{}{}\n", &letters[..99], mask.repeat(9), &letters[108..]),
            );
            let result = place.json(&format!("{command} a.fa b.fa --both-strands --script s.tsv"));
            assert_eq!(place.json("verify a.fa b.fa s.tsv")["warnings"].to_string(), "[]");
            (result["warnings"].to_string(), place.read("s.tsv"))
        });
        assert!(results[0].0.contains("only the targets have 'N' (count: 9)"));
        assert!(results.iter().all(|result| *result == results[0]));
    }
}

#[test]
fn a_script_that_took_x_for_a_letter_still_verifies() {
    let place = Place::new();
    place.write("a.fa", ">a\nACGTXX*GGCA\n");
    place.write("b.fa", ">b\nACGTXX*N\n");
    let script =
        "H chiasma-script 1\nO alphabet dna\nA a1 record 1\nA a2 symbol N\nS 1 a1 7 a2 0\n";
    let server = place.serve("");
    for place_of_work in [String::new(), format!("--server {}", server.url)] {
        let command = format!("verify a.fa b.fa s.tsv {place_of_work}");
        place.write("s.tsv", format!("{script}T 1 v1\n").replace(' ', "\t"));
        let warnings = place.json(&command)["warnings"].to_string();
        assert!(
            warnings.contains("hold only with X and '*' as letters of their own"),
            "{warnings}"
        );
        place.write("s.tsv", format!("{script}T 1 u1\n").replace(' ', "\t"));
        place.reject(&command);
    }
}

#[test]
fn an_error_in_the_initial_file_does_not_wait_for_a_pipe() {
    let place = Place::new();
    place.write("a.fa", ">a\nAC!T\n");
    assert!(Command::new("mkfifo").arg(place.path("never")).status().unwrap().success());
    assert!(place.fail("solve a.fa never").starts_with("error: a.fa, record 1"));
}
