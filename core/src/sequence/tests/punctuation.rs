//! Gene orders as people and their tools write them.

use super::orders::pick;
use super::*;

/// The chromosomes of `text` without their names, and any warnings; or the error.
fn order(text: &str) -> String {
    let read = pick(text, None);
    let parts = read.split(" | ").map(|part| match part.starts_with("error") {
        true => part,
        false => part.split_once('=').map_or(part, |(_, markers)| markers),
    });
    parts.collect::<Vec<_>>().join(" ")
}

fn string(text: &str) -> String {
    let sides = [(); 2].map(|()| vec![Input::Sequences(vec![(String::new(), text.into())])]);
    let reading = Reading { alphabet: Alphabet::Markers, ..Reading::default() };
    super::orders::spell(load(sides, reading, Limits::DEFAULT))
}

const NAMES: [&str; 22] = [
    "IS#1",
    "C#",
    "og|1",
    "sp|P12345|COX1",
    "gi|42|ref|NC_1.1|",
    "a||b",
    "trnL(uaa)",
    "tRNA-Leu(CUN)",
    "aac(6')-Ib-cr",
    "aph(3',5'')",
    "(CA)n",
    "rpl2[a]",
    "g{1}",
    "a)b",
    "ND4,5",
    "a;b",
    "x@y",
    "a$b",
    "a//b",
    "c.35G>A",
    "5'UTR",
    "ura4+",
];

#[test]
fn a_name_may_hold_any_punctuation() {
    for name in NAMES {
        for line in [
            format!("g1 {name} g2 $"),
            format!("{name} g1 g2 $"),
            format!("g1 g2 -{name} @"),
            format!("g1 {name} -{name} g2 g3 $"),
        ] {
            assert_eq!(order(&format!(">g\n{line} # note\n")), line);
            assert_eq!(string(&line), format!("={line}"));
        }
        let quoted = format!("\"g1\",\"-{name}\",\"g2\",\"$\"");
        assert_eq!(order(&quoted), format!("g1 -{name} g2 $"));
    }
    for text in
        ["og|1 og|2 $ og|3 $", "1|7 1|8 1|9 $ 1|5 $", "a,1 b,2 c,3 $ d,4 $", "a;1 b;2 c;3 $"]
    {
        assert_eq!(order(&text.replace("$ ", "$\n")), text);
    }
    assert_eq!(order("og|1 og|2|\nog|3,og|4)"), "og|1 og|2 $ og|3 og|4 @");
    assert_eq!(order("cox1 IS#1 trnL(uaa)"), "cox1 IS#1 trnL(uaa) $");
    assert_eq!(order("(cox1 trnL(uaa))(trnS(uga))"), "cox1 trnL(uaa) @ trnS(uga) @");
    assert_eq!(order("cox1,\"16S rRNA\",'-#2',$"), "cox1 16S rRNA -#2 $");
}

#[test]
fn a_mark_that_touches_a_number_or_ends_a_word_is_a_mark() {
    for text in [
        "1 -2 3$4 5$",
        "1 -2 3|4 5",
        "1 -2 3;4 5;",
        "1 -2 3; 4 5;",
        "1 -2 3 |4 5 |",
        "1 -2 3$# first\n4 5#second",
        "1 -2 3 $ #was 1 2 3 $\n4 5// second",
        ";1 2 $\n1 -2 # runs on\n3 ;\n4 5 $",
    ] {
        assert_eq!(order(text), "1 -2 3 $ 4 5 $", "{text}");
    }
    assert_eq!(order("a b; c; d@"), "a b $ c $ d @");
    assert_eq!(order("a b;\nc; d;"), "a b $ c $ d $");
    assert_eq!(order("1 ; 2 ; 3 ;"), "1 $ 2 $ 3 $");
    assert_eq!(order("a; b; c;"), "a $ b $ c $");
    assert_eq!(order("a b$c d$\ne |-f |"), "a b $ c d $ e $ -f $");
    assert!(pick("1 $ $ 2 $", None).starts_with("1=1 $ | 3=2 $ | f: empty records skipped: 1"));
}

#[test]
fn spreadsheets_word_processors_and_textbooks_read_alike() {
    for text in [
        ">g\n1,-2,3 $\n4,5 @",
        ">g,,,\n1,-2,3,$\n4,5,@,\n,,,",
        "sep=;\n>g;;;\n1;-2;3;$\n;4;5;@",
        ">g\n1; -2; 3; $\n4;5 @",
        "\">g\",\"\"\n\"1\",\"-2\",\"3\",\"$\"\n\"4\",\"5\",\"@\"",
        "\">g\"\n\"1,-2,3 $\"\n\"4 5 @\"",
        ">g\t\t\n1\t'-2\t3\t$\n4\t5\t)\t",
        ">g\n1, -2, 3$ 4, 5)",
        ">g\u{a0}x\n1\u{a0}\u{2212}2\u{202f}3\u{3000}$\n\u{200b}4\u{b}5 @",
        ">g\n＋１ –2 “3” $\n4，5 @",
        ">g\n1+ 2- 3+ $\n4(+) 5(+) @",
        "```text\n>g\n[1 -2 3] (+4 +5)\n```",
        ">g\n{[1,-2,3],(4,5)}",
        ">g\n(∘ 1 -2 3 ∘)(4\n5)",
        ">g\n(o 1 -2 3 o);\n[4 5] @",
        ">g\n(1 -2 3) $ (4, 5)",
        ">g\ns 1 -2 3 \nc 4 5",
    ] {
        assert_eq!(pick(text, Some("g")), "g:1=1 -2 3 $ | g:2=4 5 @", "{text}");
    }
    assert_eq!(order("a+,b-,c+ $\nd- $"), "a -b c $ -d $");
    assert_eq!(order("[['a', '-b'], ['c']]"), "a -b $ c $");
    assert_eq!(order("s a b $\n+s 1 2"), "s a b $ s 1 2 $");
    assert_eq!(read_as(b"a\xa0\x96b \x93c\x94", Alphabet::Markers), "1=[2, 5, 6]");
    assert_eq!(string("(+1, −2)"), "=1 -2 @");
    assert_eq!(string("a #b"), "=a #b $");
}

#[test]
fn a_line_that_can_be_read_in_two_ways_is_refused() {
    for (text, shown) in [
        ("1,2 3 4 $", "1,2"),
        ("a,-b c d e $", "a,-b"),
        ("cox1,16S rRNA,nad1 $", "cox1,16S"),
        ("cox1, 16S rRNA, nad1 $", "16S rRNA"),
        ("cox1;16S rRNA;nad1;$", "cox1;16S"),
        ("1;2;3", "1;2"),
        ("a;ND4,5;b;$", "a;ND4"),
        ("1 2 3|1 4 $", "3|1"),
        ("a b|c d|", "b|c"),
        ("a b|-c d $", "b|-c"),
        ("a @b c $", "@b"),
        ("og|1| og|2|", "og|1|"),
        ("a #b c $", "#b c $"),
        ("a b# note", "b#"),
        ("a b>next", "b>next"),
        ("a+ b- $\nc d- $", "d-"),
        ("chr1 1 2 3\nchr2 4 5", "chr1"),
        ("I\t1\t-2\t$\nII\t4\t5\t$", "I"),
        ("A_chr1 a b |", "A_chr1"),
        ("P: a b $", "P:"),
        ("s a b\ns c d", "s"),
    ] {
        let read = order(text);
        assert!(
            read.contains(&format!("{shown:?} can be read in two ways: as ")),
            "{text}: {read}"
        );
    }
    for text in ["a (b) c $", "(a) b c $", "P = (1 2)"] {
        assert!(
            order(text).contains("a bracket that stands before a word can be read in two ways")
        );
    }
}

#[test]
fn damage_to_a_gene_order_is_named() {
    for (text, cause) in [
        ("(1 2)(3 4", "a bracket has no closing ')'"),
        ("[1 2\n>next\n3]", "a bracket has no closing ']'"),
        ("1 2]", "']' closes no bracket"),
        ("cox1,#NAME?,cox2,$", "#NAME? is a spreadsheet's error"),
        ("1,2,$\n#DIV/0!,4,$", "#DIV/0! is a spreadsheet's error"),
        ("1 2 $>next", "'>' in the middle of a line"),
        ("s 1 2\n3 4 $", "as in IAGS, and this one differs"),
        (">g 1 2 3 $", "has no marker outside its '>' lines"),
    ] {
        assert!(order(text).contains(cause), "{text}: {}", order(text));
    }
    assert!(string("1 2 $ 3").ends_with("a string is one chromosome, with no mark inside"));
    assert!(order("a\t16S rRNA\tb\t$").ends_with("if a name has a space, put it in double quotes"));
}

#[test]
fn a_gene_order_is_not_read_as_letters_without_a_word() {
    for text in [
        ">g\nrpoB rpoC tufA fusA",
        ">g\nrpoB\nrpoC\ntufA",
        ">g\nnad1\nnad2\ncob",
        ">g\ncob -rrnl rrns",
        ">g\nA -B C D",
        ">g\nP 1 Q 2 R",
        ">g\ncob,rrnl",
        ">g\n1 2 3",
        "rpoB rpoC",
        "rpoB rpoC\ntufA",
        "[1, 2, 3]",
        "(p q)",
    ] {
        let read = read(text);
        assert!(read.starts_with("error") && read.contains("--alphabet markers"), "{text}: {read}");
    }
    let warns = |text: &str| {
        let sides = [(); 2].map(|()| vec![file("f", text.as_bytes(), 3)]);
        let warnings = load(sides, Reading::default(), Limits::DEFAULT).unwrap().warnings;
        warnings.iter().any(|warning| warning.ends_with("give --alphabet markers"))
    };
    for text in [">g\nCOI COII CYTB", ">g\np q r s", ">g\ngatA gatC gatB", ">1\nrpoB\n>2\ntufA"] {
        assert!(warns(text), "{text}");
    }
    for text in [
        ">p\nMKVLAEQPFS TIAGMKVLAE QPF",
        ">p\n        10         20\n1 mkvlaeqpfs tiaGMKVLAE 20\n21 qpf",
        ">p\nMKVLAEQPF\n>q\nTIAG",
        ">d\nATG GCC aaT TGA",
    ] {
        assert!(!warns(text), "{text}");
    }
    assert_eq!(read_as(">g\nrpoB rpoC", Alphabet::Protein), "g=RPOBRPOC");
}
