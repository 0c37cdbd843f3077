//! What annotators and assemblers write: GFF3, GFA, and their own GenBank and EMBL.

use super::*;

/// The names of the records that are circles, and any warnings.
fn circles(text: &str) -> String {
    let sides = [(); 2].map(|()| vec![file("f", text.as_bytes(), 3)]);
    let reading = Reading { keeps_circles: true, ..Reading::default() };
    let loaded = load(sides, reading, Limits::DEFAULT).unwrap();
    let Genomes::Bytes([side, _]) = &loaded.genomes else { unreachable!() };
    let circles = side.records.non_empty().filter(|record| side.records.is_circle(record.0));
    circles.map(|record| record.1.into()).chain(loaded.warnings).collect::<Vec<_>>().join(" | ")
}

fn refuses(text: &str, cause: &str) {
    let read = read(text);
    assert!(read.starts_with("error: ") && read.contains(cause), "{text}: {read}");
}

#[test]
fn gff_gives_the_sequences_after_its_annotation() {
    for text in [
        GFF.replace("##FASTA\n", ""),
        GFF.replace('\t', "  "),
        GFF.lines().skip(2).map(|line| format!("{line}\n")).collect(),
        format!("##gff-version 3\n##FASTA\n{FASTA}"),
    ] {
        assert_eq!(read(&text), CLEAN, "{text}");
    }
    assert_eq!(read(GFF.repeat(2)), format!("{CLEAN} {CLEAN}"));
    assert_eq!(circles(GFF), "two");
    assert_eq!(circles(&GFF.replace("two\t", "t%77o\t")), "two");
}

#[test]
fn gff_that_lacks_sequence_says_so() {
    let up_to = |text: &str| &GFF[..GFF.find(text).unwrap()];
    refuses(up_to("##FASTA"), "is a GFF or GTF file with no ##FASTA section");
    refuses("1\thavana\tgene\t5\t90\t.\t-\t.\tgene_id \"g\";\n", "is a GFF or GTF file");
    refuses(
        up_to("GT\n>two"),
        "record 1 \"one\" has 6 letters, and its ##sequence-region line says 8",
    );
    refuses(&GFF.replace(">one", ">uno"), "has a ##sequence-region line for \"one\", and no such");
    refuses(&GFF.replace("##FASTA", "FASTA"), "line 6: the line is neither a GFF feature");
    let warning = "f: sequences that are missing or shorter than their features, as in a truncated \
                   file: 1, such as";
    assert_eq!(read(up_to(">two")), format!("one=ACGTACGT | {warning} \"two\""));
    assert_eq!(read(GFF.replace("\t2\t7\t", "\t2\t9\t")), format!("{CLEAN} | {warning} \"one\""));
}

#[test]
fn gfa_gives_its_segments() {
    for text in [
        "S\tone\tACGTACGT\nS\ttwo\tTTGA",
        "S one acgtacgt LN:i:8\nS two TTGA",
        "H\tVN:Z:2.0\nS\tone\t8\tACGTACGT\nF\tone\tr+\t0\t4\t0\t4\t*\nS\ttwo\t4\tTTGA\tRC:i:9",
    ] {
        assert_eq!(read(text), CLEAN, "{text}");
    }
    let ignored = format!("{CLEAN} | f: each GFA segment is read as a record of its own; ignored:");
    let link = "L\tone\t+\ttwo\t-\t0M\n";
    assert_eq!(read(format!("{link}{GFA}")), format!("{ignored} 1 link"));
    assert_eq!(
        read(format!("{GFA}{link}P\tp\tone+,two-\t*\nW\ts\t0\tc\t0\t12\t>one<two")),
        format!("{ignored} 1 link and 2 paths")
    );
    assert!(
        read("S\ta\t9\tACGT").ends_with("not that of their sequence, as in a truncated file: 1")
    );
    assert!(read(format!("{GFA}S\tnone\t*\tLN:i:0")).contains("empty records skipped: 1"));
}

#[test]
fn a_segment_linked_only_to_itself_is_a_circle() {
    assert_eq!(circles(&format!("{GFA}L\ttwo\t-\ttwo\t-\t0M")), "two");
    assert_eq!(circles("S\ta\t4\tACGT\nE\t*\ta+\ta+\t4$\t4$\t0\t0\t*"), "a");
    assert_eq!(circles("S\tptg000001l\tACGT\nS\tptg000002c\tACGT"), "ptg000002c");
    for links in ["L\ttwo\t+\ttwo\t-\t0M", "L\ttwo\t+\ttwo\t+\t0M\nL\tone\t+\ttwo\t+\t0M"] {
        assert!(circles(&format!("{GFA}{links}")).starts_with("f: each GFA segment"), "{links}");
    }
}

#[test]
fn gfa_that_lacks_sequence_says_so() {
    for rest in ["*\tLN:i:500", "500\t*", "\tLN:i:500", "*"] {
        let cause = "f, record 3 \"x\", line 5: the GFA segment has no sequence";
        refuses(&format!("{GFA}S\tx\t{rest}"), cause);
    }
    refuses("S\tutg1\t*\tLN:i:500", "the GFA segment has no sequence");
    refuses("H\tVN:Z:1.0", "is a GFA file with no segment");
    refuses(&GFA.replace("ACGTACGT", "ACGT"), "has 4 letters, and its LN tag says 8");
    refuses(&GFA.replace("TTGA", "TT\nGA"), "a segment's sequence cannot be wrapped");
    refuses(&GFA.trim_end().repeat(2), "is the line cut short, or joined to another?");
    refuses(&format!("{GFA}L\tone\t+"), "the GFA line has too few fields");
}

/// A record of 160 letters, with the lines of annotation that are given.
fn genbank(locus: &str, annotation: &str) -> String {
    let lines =
        [(1, 60), (61, 60), (121, 40)].map(|(at, size)| format!("{at:9} {}\n", "a".repeat(size)));
    format!("LOCUS       {locus}   DNA linear\n{annotation}ORIGIN\n{}//\n", lines.concat())
}

fn name_in(text: &str) -> String {
    read(text).split('=').next().unwrap().into()
}

#[test]
fn a_name_that_runs_into_the_length_is_told_from_it() {
    for (name, annotation) in [
        ("NODE_7_length_160_cov_3.25", ""),
        ("a_long_contig_name_0001", "FEATURES\n     source          1..160\n"),
        ("a_long_contig_name_0001", "13-MAY-2015\nACCESSION   \nVERSION\n"),
        ("NZ_JAAAAA010000001.1", ""),
    ] {
        let whole = genbank(&format!("{name}160 bp"), annotation);
        assert_eq!(name_in(&whole), name);
        let without = |starts: &[&str]| {
            let kept =
                whole.lines().filter(|line| !starts.iter().any(|it| line.trim().starts_with(it)));
            kept.collect::<Vec<_>>().join("\n")
        };
        refuses(&without(&["61 "]), "damaged?");
        refuses(&without(&["121 "]), "the record has 120 letters, and its LOCUS line");
    }
    // The name ends in 60 too, but the first line has been lost with the last.
    let middle = genbank("contig160 bp", "").replace(&format!("{:9} {}\n", 1, "a".repeat(60)), "");
    let middle = middle.replace(&format!("{:9} {}\n", 121, "a".repeat(40)), "");
    refuses(&middle, "the position on line 3 is not the count of the letters before it");
    refuses(&genbank("x 161bp", ""), "its LOCUS line says 161");
}

#[test]
fn a_placeholder_is_no_name() {
    for version in ["", ".", "unknown.1", "<unknown id>", "XXXXXXXX.1", "GI:42"] {
        let annotation = format!("ACCESSION   unknown\nVERSION     {version}\n");
        assert_eq!(name_in(&genbank("contig_1 160 bp", &annotation)), "contig_1", "{version}");
    }
    assert_eq!(name_in(&genbank("unknown 160 bp", "ACCESSION   AB1 AB2\n")), "AB1");

    let embl = |id: &str, annotation: &str| {
        format!("ID   {id}\n{annotation}SQ   Sequence 4 BP;\n acgt 4\n//")
    };
    for id in [
        "XXX; XXX; circular; genomic DNA; XXX; PRO; 4 BP.",
        "XXX; SV 1; circular; XXX; XXX; XXX; XXX.",
        "XXX;SV XXX;circular;XXX;XXX;XXX;XXX.",
        "; ; circular; ; ; ;",
    ] {
        for annotation in ["AC   XXX;\nXX\nAC * _chr1\n", "AC * _chr1;\nAC   ;\n", "AC   chr1;\n"] {
            let record = embl(id, annotation);
            assert_eq!(circles(&record), "chr1", "{record}");
            refuses(&record.replace("acgt", "acg"), "line says 4; is it damaged?");
        }
    }
    assert_eq!(name_in(&embl("OX1; SV 2; linear; 4 BP.", "AC * _chr1\n")), "OX1.2");
}

#[test]
fn the_header_of_a_genbank_release_is_passed_over() {
    let header = |loci| {
        format!(
            "GBPHG1.SEQ          Genetic Sequence Data Bank\n      April 15 2024\n\n  NCBI-GenBank \
             Flat File Release 260.0\n\n  {loci} loci,  12 bases, from  {loci} reported sequences\n\n"
        )
    };
    assert_eq!(read((header(2) + GENBANK).repeat(2)), format!("{CLEAN} {CLEAN}"));
    assert!(
        read(header(3) + GENBANK).ends_with("announces 3 records, and it has 2; is it truncated?")
    );
    refuses(&header(2), "has the header of a GenBank release, and no record");
    refuses(&(header(2) + &GENBANK[5..]), "a GenBank record starts with LOCUS");
}

#[test]
fn only_what_joins_the_two_ends_or_speaks_of_the_whole_record_makes_a_circle() {
    let edge =
        |positions: &str| circles(&format!("S\ta\t8\tACGTTTAC\nE\t*\ta+\ta+\t{positions}\t*"));
    assert_eq!(edge("6\t8$\t0\t2"), "a");
    assert!(edge("1\t3\t4\t6").starts_with("f: each GFA segment"));

    let feature = |columns: &str| {
        circles(&format!(
            "##gff-version 3\na\t.\t{columns};Is_circular=true\n##FASTA\n>a\nACGTTTAC\n"
        ))
    };
    assert_eq!(feature("region\t1\t8\t.\t+\t.\tID=r"), "a");
    assert_eq!(feature("mobile_genetic_element\t2\t6\t.\t+\t.\tID=m"), "");
}
