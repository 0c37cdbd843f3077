//! Files that have no genome, however much they look like one.

use super::*;

const ROW: &str = "ACGTACGTAC-TACGTACGT";

fn samples() -> Vec<(String, &'static str)> {
    let variant = "chrM\t7\t.\tA\tG\t50\tPASS\t.\n";
    let blocks = format!("a score=1.0\ns a.chr1 0 19 + 99 {ROW}\ns b.chr1 0 19 - 99 {ROW}\n");
    vec![
        (format!("#FormatVersion Mauve1\n#Sequence1File\ta\n>1:1-19 + a\n{ROW}\n"), "XMFA"),
        (format!("> 1:1-19 + a.fa\n{ROW}\n> 2:1-19 - b.fa\n{ROW}\n=\n"), "XMFA"),
        (format!("##maf version=1\n{blocks}"), "MAF"),
        (format!("track name=x\n{blocks}"), "MAF"),
        (format!("CLUSTAL W (1.83)\n\na   {ROW}\nb   {ROW}\n"), "Clustal"),
        (format!("MUSCLE (3.8) multiple sequence alignment\n\na   {ROW}\n"), "Clustal"),
        (format!("# STOCKHOLM 1.0\na {ROW}\n//\n"), "Stockholm"),
        (format!(" 2 20\nalpha     {ROW}\nbeta      {ROW}\n"), "PHYLIP"),
        (format!("2 40 I\nStrain_001{ROW}\nStrain_002{ROW}\n\n{ROW}\n{ROW}\n"), "PHYLIP"),
        ("2 14\nE. coli   ACGTACGTAC GTAC\nB. sub    ACGTACGTAC GTAC\n".into(), "PHYLIP"),
        (format!("2 20\nalpha\n{ROW}\nbeta\n{ROW}\n"), "PHYLIP"),
        (format!("#nexus\nbegin data;\nmatrix\na {ROW}\n;\nend;\n"), "NEXUS"),
        (format!("#MEGA\n!Title t;\n#a\n{ROW}\n"), "MEGA"),
        ("!!NA_MULTIPLE_ALIGNMENT 1.0\n\n x MSF: 20\n".into(), "MSF"),
        ("##fileformat=VCFv4.3\n".into(), "VCF"),
        (format!("#CHROM\tPOS\tID\n{variant}"), "VCF"),
        (variant.into(), "VCF"),
        ("chrX\t0\t100\n".into(), "BED"),
        ("chr1 0 100 gene\nchr2 5 9 other\n".into(), "BED"),
        ("1\t0\t100\n1\t200\t300\n".into(), "BED"),
        ("2\t0\t100\t7\t0\t-\n".into(), "BED"),
        ("browser position chr1:1-9\ntrack name=x\nI 0 100\n".into(), "BED"),
        ("##gff-version 3\n".into(), "GFF"),
        ("chrX\tsrc\tgene\t1\t90\t.\t-\t.\t.\n".into(), "GFF"),
        ("r\t0\tchr\t1\t60\t4M\t*\t0\t0\tACGT\tIIII\n".into(), "SAM"),
        ("##agp-version\t2.1\n".into(), "AGP"),
        ("s1\t1\t500\t1\tW\tc1\t1\t500\t+\n".into(), "AGP"),
        ("q\t90\t0\t80\t+\tchr\t99\t5\t85\t79\t80\t60\ttp:A:P\n".into(), "PAF"),
        ("/data/a.fa /data/b.fa\nNUCMER\n>a b 99 90\n1 80 5 84 1 1 0\n0\n".into(), "delta"),
        ("H\tchiasma-script\t1\n".into(), "a script"),
    ]
}

#[test]
fn each_is_refused_by_name() {
    for (text, name) in samples() {
        for text in [format!("\u{feff}\n{}", text.replace('\n', "\r\n")), text] {
            for alphabet in [Alphabet::Auto, Alphabet::Protein, Alphabet::Markers] {
                let read = read_as(&text, alphabet);
                assert!(read.starts_with("error: f: is ") && read.contains(name), "{text}: {read}");
            }
            let read = read_as(&text, Alphabet::Text);
            let warning = read.split("read as text, though by its start it is ").nth(1);
            assert!(warning.is_some_and(|it| it.contains(name)), "{text}: {read}");
        }
    }
    assert!(read(format!(">1:1-19 + block\n{ROW}\n=\n")).contains("alignment in XMFA format"));
}

#[test]
fn dna_is_no_gene_order() {
    let packed = packed::two_bit(&[("x", "ACGT")], 0, u32::to_le_bytes);
    for bytes in [GENBANK, EMBL, GFF, GFA].map(str::as_bytes).into_iter().chain([&packed[..]]) {
        assert!(read_as(bytes, Alphabet::Markers).contains("format, and no gene order;"));
    }
}

#[test]
fn what_only_resembles_one_is_read() {
    for text in [
        "1\t2\t3\n4\t5\t6",
        "g1\t2\t3\t$",
        "s\t1\t2\ns\t3\t4",
        "3 20\n4 5 6 $",
        "3 4\ncytochrome oxidase $",
        "S\tA\tC\n",
        "H S L\n",
        "# mega genomes\n# nexus of genes\n1 2",
        "ID x y",
    ] {
        assert!(!read_as(text, Alphabet::Markers).starts_with("error"), "{text}");
    }
    assert_eq!(read(">1:1-4 + strand\nACGT"), "1:1-4=ACGT");
    assert_eq!(read(format!("{}{FASTA}", "# a long preface\n".repeat(2000))), CLEAN);
}
