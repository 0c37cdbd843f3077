//! `chiasma matrix` as a batch, and the other commands for batches.

use chiasma_support::harness::*;

use crate::urls::url_of;

fn with_genomes() -> Place {
    let (place, letters) = (Place::new(), dna(1, 400));
    for (name, cut) in [("a", 400), ("b", 100), ("c", 250)] {
        let text = format!(
            ">{name}\n{}{}{}\n",
            &letters[cut..],
            dna(cut as u64, cut / 20),
            &letters[..cut]
        );
        place.write(&format!("{name}.fa"), text);
    }
    place
}

#[test]
fn a_matrix_is_left_and_joined_again() {
    let place = with_genomes();
    let server = place.serve(&format!("--workers 0 --allow-url {}", url_of(&place, "")));
    let on = format!("--server {}", server.url);
    let upload = place.run(&format!("upload c.fa {on}"));
    place.write("list", format!("{}\n{}\tc\n", url_of(&place, "b.fa"), upload.trim()));
    let submit = format!("matrix a.fa --list list --detach --request-id r --label study=7 {on}");
    let id = place.run(&submit).trim().to_owned();
    assert_eq!(place.run(&submit).trim(), id);
    let partial = place.run(&format!("matrix --join {id} --partial {on}"));
    assert_eq!(partial.matches("\tNA\tNA\n").count(), 6, "{partial}");

    let _worker = place.worker(&format!("--allow-url {}", url_of(&place, "")));
    let joined = place.run(&format!("matrix --join {id} --phylip joined.phy {on}"));
    assert_eq!(joined, place.run("matrix a.fa b.fa c.fa --phylip local.phy"));
    assert_eq!(place.read("joined.phy"), place.read("local.phy"));

    let batch = place.json(&format!("status --batch {id} --wait {on}"));
    assert_eq!((&batch["succeeded"], &batch["labels"]["matrix"]), (&6.into(), &"r".into()));
    assert_eq!(place.json(&format!("batches --label study=7 {on}"))[0], batch);
    assert!(place.fail(&format!("status {id} {on}")).contains("that is a batch's id"));
    assert_eq!(place.run(&format!("batches --label study=8 {on}")), "");
    assert!(place.run(&format!("list --batch {id} {on}")).contains("  b.fa to a.fa  "));
    assert_eq!(place.run(&format!("delete --batch {id} {on}")), "jobs deleted: 6\n");
    assert!(place.fail(&format!("matrix --join {id} {on}")).contains("BATCH_NOT_FOUND"));
}

#[test]
fn listed_pairs_give_the_same_rows_here_and_there() {
    let place = with_genomes();
    let server = place.serve("");
    let on = format!("--server {}", server.url);
    place.write("pairs", "c\ta\na\tb\n");
    let (all, listed) = (place.run("matrix a.fa b.fa c.fa"), "matrix a.fa b.fa c.fa --pairs pairs");
    let rows: Vec<_> = all.split_inclusive('\n').collect();
    assert_eq!(place.run(listed), [rows[0], rows[5], rows[1]].concat());
    assert_eq!(place.run(&format!("{listed} {on}")), place.run(listed));

    let from_b = "matrix a.fa b.fa c.fa --initial-genome b";
    assert_eq!(place.run(from_b), [rows[0], rows[3], rows[4]].concat());
    assert_eq!(place.run(&format!("{from_b} {on}")), place.run(from_b));

    assert!(place.fail(&format!("{listed} --phylip m.phy")).contains("needs every pair"));
    let id = place.run(&format!("{listed} --detach {on}"));
    let square = format!("matrix --join {id} --tsv rows.tsv --phylip m.phy {on}");
    assert!(place.fail(&square).contains("needs every pair") && !place.path("m.phy").exists());
}

#[test]
fn genomes_that_are_read_once_give_the_rows_and_the_words_of_a_solve_of_each_pair() {
    let (place, letters) = (Place::new(), dna(1, 60_000));
    let moved = format!("{}{}{}", &letters[..9_000], &letters[30_000..], &letters[9_000..30_000]);
    place.write("a.fa", format!(">a\n{letters}--\n>none\n"));
    place.write("b.fa", format!(">none\n>b\n{moved}-\n"));
    // So much shorter that its pairs have another resolution.
    place.write("c.fa", format!(">c\n{}\n", &moved[..20_000]));
    place.write("protein.fa", ">p\nMEEPQSDPSVEPPLSQETFSDLWKLL\n");
    let server = place.serve("");
    let run = |more: &str| {
        let args = format!("matrix a.fa b.fa c.fa protein.fa --blocks {more}");
        let output = place.command(&args).output().unwrap();
        let notes = String::from_utf8(output.stderr).unwrap();
        let notes = notes.lines().filter(|line| !line.starts_with("batch ")).map(String::from);
        (String::from_utf8(output.stdout).unwrap(), notes.collect::<Vec<_>>())
    };
    let (rows, notes) = run("");
    assert!(rows.contains("a\tb\t3\t3\t3\t") && rows.contains("a\tprotein\tNA"), "{rows}");
    assert!(notes.iter().any(|note| note.starts_with("warning: b to a: b.fa: empty records")));
    assert_eq!(run(&format!("--server {}", server.url)), (rows, notes));
}

#[test]
fn failed_pairs_are_retried_and_a_cancelled_batch_says_so() {
    let place = with_genomes();
    let server = place.serve(&format!("--allow-url {}", url_of(&place, "")));
    let on = format!("--server {}", server.url);
    let id = place.run(&format!("matrix a.fa b.fa {} --detach {on}", url_of(&place, "late.fa")));
    let errors = place.fail(&format!("matrix --join {id} --tsv rows.tsv {on}"));
    assert!(errors.contains("error: b to late: cannot read file://"), "{errors}");
    place.write("late.fa", place.read("c.fa"));
    assert_eq!(place.run(&format!("retry --batch {id} {on}")).lines().count(), 4);
    assert_eq!(
        place.run(&format!("matrix --join {id} {on}")),
        place.run("matrix a.fa b.fa late.fa")
    );
    drop(server);

    let server = place.serve("--workers 0");
    let on = format!("--server {}", server.url);
    let id = place.run(&format!("matrix a.fa b.fa --both-strands --detach {on}"));
    assert_eq!(place.run(&format!("cancel --batch {id} {on}")), "jobs cancelled: 2\n");
    let errors = place.fail(&format!("matrix --join {id} --tsv rows.tsv {on}"));
    assert!(errors.contains("the batch's pairs: 2 cancelled"), "{errors}");
}

#[test]
fn flags_that_would_do_nothing_are_refused() {
    let place = with_genomes();
    let nowhere = "--server http://127.0.0.1:0";
    for args in [
        "matrix a.fa b.fa --detach".into(),
        "matrix a.fa b.fa --label a=b".into(),
        "matrix --join x".into(),
        format!("matrix a.fa b.fa --partial {nowhere}"),
        format!("matrix a.fa b.fa --detach --phylip m.phy {nowhere}"),
        format!("matrix --join x --blocks {nowhere}"),
        format!("matrix --join x --priority 1 {nowhere}"),
        format!("matrix --join x a.fa {nowhere}"),
        format!("cancel {nowhere}"),
        format!("delete x --label a=b {nowhere}"),
    ] {
        assert!(place.exit(&args, 2).starts_with("error: "));
    }
    assert!(place.fail("matrix a.fa s3://lab/b.fa").contains("needs --server"));
}
