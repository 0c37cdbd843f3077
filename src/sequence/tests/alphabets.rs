use super::*;

const DNA: &str = "ACGTTGCANNRYACGGT";
const PROTEIN: &str = "MKULVEQPFSTIAG*";

fn choice(initial: &str, target: &str, alphabet: Alphabet, both_strands: bool) -> String {
    let sides = [vec![file("a", initial.as_bytes(), 3)], vec![file("b", target.as_bytes(), 3)]];
    match load(sides, alphabet, both_strands, Limits::DEFAULT) {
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

#[test]
fn grimm_and_unimog_read_alike() {
    let markers = |text: &str| read_as(text, Alphabet::Markers);
    for text in [
        ">g\n# first\nx -y\n+x $ z$ # second\n",
        "// a note\n>g\r\nx -y x | // first\nz |",
        ">g\nx -y x;\nz",
    ] {
        assert_eq!(markers(text), "g:1=[0, 3, 0] g:2=[4]", "{text}");
    }
    assert_eq!(
        markers(">g\n1 2 )\n3 @\n>h\n1\n2"),
        "g:1=[0, 2] g:2=[4] h:1=[0, 2] | f: circular chromosomes read as linear, from where each \
         is written to start: 2 | f: chromosomes of several lines with no closing '$' or '|', each \
         read as one: 1 | f: genomes read together as one set: 2"
    );
    assert_eq!(
        markers("1 - 2"),
        "error: f, record 1 \"1\", line 1: a sign stands alone; write it against its marker, as in -5"
    );
}
