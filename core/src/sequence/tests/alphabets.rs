use super::*;

const DNA: &str = "ACGTTGCANNRYACGGT";
const PROTEIN: &str = "MKULVEQPFSTIAG*";

fn choice(initial: &str, target: &str, alphabet: Alphabet, both_strands: bool) -> String {
    let sides = [vec![file("a", initial.as_bytes(), 3)], vec![file("b", target.as_bytes(), 3)]];
    let strand_flag = both_strands.then_some("--both-strands");
    match load(sides, Reading { alphabet, strand_flag, ..Reading::default() }, Limits::DEFAULT) {
        Ok(loaded) => loaded.alphabet.to_string(),
        Err(error) => error.to_string(),
    }
}

#[test]
fn auto_tells_dna_from_protein() {
    use Alphabet::{Auto, Dna, Protein, Text};
    let one_strand =
        |kind| format!("the input is {kind}, which has one strand; drop --both-strands");
    assert_eq!(choice(DNA, "acguXXXXXXXX", Auto, true), "dna");
    assert_eq!(choice(DNA, "ACGTAZ", Auto, false), "dna");
    assert_eq!(choice(PROTEIN, "MKVH", Auto, false), "protein");
    assert_eq!(choice(PROTEIN, DNA, Protein, false), "protein");
    assert_eq!(choice(PROTEIN, PROTEIN, Auto, true), one_strand("protein"));
    assert_eq!(choice(DNA, DNA, Text, true), one_strand("text"));
    assert_eq!(choice(DNA, PROTEIN, Dna, false), "b looks like protein, and the alphabet is dna");
    assert_eq!(
        choice(PROTEIN, DNA, Auto, false),
        "b looks like DNA and a like protein; if both are protein, give --alphabet protein"
    );
    assert_eq!(read_as(PROTEIN.to_lowercase(), Protein), format!("={PROTEIN}"));
}

#[test]
fn every_iupac_code_is_complemented() {
    let other = reverse_complement(b"ACGTRYKMBVDHSWN").unwrap();
    assert_eq!(other, b"NWSDHBVKMRYACGT");
}

#[test]
fn text_is_exact() {
    let text = |bytes: &[u8]| read_as(bytes, Alphabet::Text);
    assert_eq!(
        text("\u{feff}aA \r\n\r\n#é🧬".as_bytes()),
        "=[97, 65, 32] =[35, 233, 129516] | f: lines that end in white space, which is kept: 1"
    );
    assert_eq!(text(b">"), "=[62] | f: read as text, so a '>' line is a string, not a header");
    assert_eq!(
        text(b"a\n\xe9"),
        "error: f, record 2, line 2: the line is not UTF-8; save the file as UTF-8"
    );
}
