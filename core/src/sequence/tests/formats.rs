use super::*;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_format_reads_the_same_however_it_was_saved() {
    for text in [FASTA, FASTQ, GENBANK, EMBL, GFF, GFA] {
        let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let variants = [
            text.into(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.trim_end().into(),
            format!("\n{}", text.replace('\n', " \t\n\n")).into_bytes(),
            format!("; a comment\n# another\n{text}#\n").into_bytes(),
            marked.clone().into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
        ];
        for bytes in variants {
            assert_eq!(read(&bytes), CLEAN, "{}", bytes.escape_ascii());
        }
    }
}

#[test]
fn ordinary_fasta_reads_as_its_clean_form() {
    for text in [
        ">one\n;note\nACGTAC\n# note\nGT\n>two\nTTGA",
        ">one\n  1 ACG TAC 6\n7GT\n>two\nTT\tGA",
        ">one\nacgtACgt\n>two\nUUGA",
        "> one\tfirst\nACGTACGT\n\u{feff}>two a>b\nTTGA",
    ] {
        assert_eq!(read(text), CLEAN, "{text}");
    }
    assert_eq!(read(b">caf\xe9 au lait\nAC\n>caf\xc3\xa9\nAC"), "café=AC café=AC");
    assert_eq!(read(utf16("\u{feff}>🧬\nAC", u16::to_le_bytes)), "🧬=AC");
    assert_eq!(read("\nacgt\n\n"), "=ACGT");
}

#[test]
fn a_line_may_have_megabytes() {
    let (letters, qualities) = ("ACGT".repeat(1 << 20), "@".repeat(4 << 20));
    for text in [format!(">x\n{letters}"), format!("@x\n{letters}\n+\n{qualities}")] {
        let read = read_with(text.as_bytes(), Alphabet::Auto, Limits::DEFAULT, 1000);
        assert!(read == format!("x={letters}"));
    }
}

#[test]
fn what_is_dropped_or_odd_is_counted() {
    assert_eq!(
        read(">a\nACGTACGTACGT\nEOF"),
        "a=ACGTACGTACGTEOF | f: symbols that are no IUPAC code, kept as they are: 3"
    );
    assert_eq!(
        read(">a\nA-C..G\n>b\n--\n>\n>c\nT\n>last"),
        "a=ACG b= = c=T last= | f: alignment gaps, such as '-', removed: 5 | f: empty records \
         skipped: 3, from record 2 \"b\" on"
    );
    assert_eq!(
        read("@a\n\n+\n\n@b\nAC\n+\nII"),
        "a= b=AC | f: empty records skipped: 1, from record 1 \"a\" on"
    );
}

#[test]
fn masks_and_gaps_read_as_n_and_a_hyphen_do() {
    let clean = read(">a\nACGTNNN---ACGT");
    for (masks, gaps) in [("XxX", "~~~"), ("?n?", "***"), ("NNN", "._\u{2013}")] {
        assert_eq!(read(format!(">a\nACGT{masks}{gaps}ACGT")), clean);
    }
    assert_eq!(
        read_as(">p\nMK?XV~*", Alphabet::Protein),
        "p=MKXXV* | f: alignment gaps, such as '-', removed: 1"
    );
    assert_eq!(read(">a\n~~"), format!("error: f: {}", reader::NO_SEQUENCE));
}

#[test]
fn a_no_break_space_is_a_space() {
    let warning = "f: no-break or invisible spaces removed";
    assert_eq!(read(">a\u{a0}b\nAC\u{a0}GT\u{200b}\n\u{202f}"), format!("a=ACGT | {warning}: 3"));
    assert_eq!(read(b">a\nAC\xa0GT"), format!("a=ACGT | {warning}: 1"));
    for text in [GENBANK, EMBL] {
        assert!(read(text.replace(' ', "\u{a0}")).starts_with(&format!("{CLEAN} | {warning}")));
    }
}

#[test]
fn an_error_in_the_initial_set_ends_the_reading_of_the_targets() {
    /// Has no end, and must not be read to any limit.
    struct Endless(u64);
    impl Read for Endless {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            assert!(self.0 > 0, "the targets are still being read");
            self.0 -= 1;
            std::thread::sleep(std::time::Duration::from_millis(1));
            buffer.fill(b'\n');
            Ok(buffer.len())
        }
    }
    let dna = Reading { alphabet: Alphabet::Dna, ..Reading::default() };
    for initial in [">a\nAC!", ">a\n---", ">a\nMKVLEQPF"] {
        for target in [
            Input::File { name: "t".into(), bytes: Box::new(Endless(60_000)) },
            Input::Pipe { name: "t".into(), bytes: Box::new(Endless(0)) },
        ] {
            let sides = [vec![file("f", initial.as_bytes(), 3)], vec![target]];
            assert!(describe(load(sides, dna, Limits::DEFAULT)).starts_with("error: f"));
        }
    }
}

#[test]
fn an_embl_name_has_its_version() {
    assert_eq!(read("ID   X56734; SV 1; linear; 2 BP.\nSQ\n ac 2\n//"), "X56734.1=AC");
}

#[test]
fn records_are_numbered_through_the_files_of_a_side() {
    let files = |last: &'static str| {
        let initial = vec![file("a", FASTA.as_bytes(), 3), file("b\u{1b}", last.as_bytes(), 3)];
        let sides = [initial, vec![file("t", EMBL.as_bytes(), 3)]];
        describe(load(sides, Reading::default(), Limits::DEFAULT))
    };
    assert_eq!(files(GENBANK), format!("{CLEAN} {CLEAN}"));
    assert!(files(">x\nA!").starts_with("error: b\\u{1b}, record 3 \"x\", line 2: '!'"));
    assert_eq!(files(""), "error: b\\u{1b}: is empty");
}

#[test]
fn ambiguous_or_damaged_text_is_refused_with_its_place_and_the_way_out() {
    let joined = "in the middle of a line, as when a file with no final newline is joined to \
                  another; put a line break before it";
    let cases = [
        (String::new(), "f: is empty".to_owned()),
        (">only a header\n".into(), format!("f: {}", reader::NO_SEQUENCE)),
        (
            "ACGT\n\nACGT\n".into(),
            "f, line 3: several lines and no header could be one sequence or many; add '>' header \
             lines, or give --alphabet text for one string a line, or --alphabet markers for gene \
             orders"
                .into(),
        ),
        (
            "ACGT\n>x\nAC".into(),
            "f, line 2: a '>' header comes after a line that has none; give that line a header, or \
             remove it"
                .into(),
        ),
        (FASTA.trim_end().repeat(2), format!("f, record 2 \"two\", line 5: '>' {joined}")),
        (FASTQ.trim_end().repeat(2), format!("f, record 2 \"two\", line 10: '@' {joined}")),
        (GENBANK.trim_end().repeat(2), format!("f, record 2 \"two\", line 12: 'L' {joined}")),
        (
            ">\u{1b}[2J\nACéGT".into(),
            "f, record 1 \"\\u{1b}[2J\", line 2: 'é' is no letter of a sequence; give --alphabet \
             markers for gene orders, or --alphabet text for strings of any characters"
                .into(),
        ),
        (
            "@r\nACGT\n+\nII".into(),
            "f, record 1 \"r\", line 4: the file ends inside a FASTQ record; is it truncated?".into(),
        ),
        (
            "@r\nAC\n+\nIII".into(),
            "f, record 1 \"r\", line 4: the qualities and the sequence differ in length".into(),
        ),
        (
            GENBANK[..GENBANK.len() - 3].into(),
            "f, record 2 \"two\", line 11: the record has no closing '//'; is the file truncated?"
                .into(),
        ),
        (
            EMBL.replace("ttga", "ttg"),
            "f, record 2 \"two\", line 9: the record has 3 letters, and its ID line says 4; is it \
             damaged?"
                .into(),
        ),
        (
            "LOCUS x 90 bp\nCONTIG      join(A1:1..90)\n//".into(),
            "f, record 1 \"x\", line 3: the GenBank record has annotation and no sequence; get the \
             full record, or FASTA"
                .into(),
        ),
    ];
    for (text, message) in cases {
        assert_eq!(read(&text), format!("error: {message}"));
    }
}

#[test]
fn other_kinds_of_file_are_named() {
    let tar = [&b"a.fa"[..], &[0; 253], b"ustar"].concat();
    for (bytes, kind) in [
        (&b"<!DOCTYPE html>\n<title>404</title>"[..], "is an HTML or XML page"),
        (b"{\"error\": 1}", "is JSON"),
        (&archives::bgzip(b"BAM\x01\0\0\0\0"), "is a BAM file"),
        (b"@HD\tVN:1.6\n", "is a SAM file"),
        (b"PK\x03\x04", "is a ZIP archive"),
        (&tar, "is a tar archive"),
        (b"\x7fELF\x02\x01\x01\0", "is a binary file"),
        (b"\xff\xfe>\0a\0\n\0A", "its UTF-16 text is truncated"),
    ] {
        assert!(read(bytes).starts_with(&format!("error: f: {kind}")), "{}", read(bytes));
    }
}

#[test]
fn input_at_a_limit_passes_and_input_past_it_is_refused() {
    let tight = Limits { bytes: FASTA.len() as u64, records: 2, name: 3, ..Limits::DEFAULT };
    let read = |limits| read_with(FASTA.as_bytes(), Alphabet::Auto, limits, 3);
    assert_eq!(read(tight), CLEAN);
    for (limits, message) in [
        (Limits { bytes: 30, ..tight }, "f: this side has more than 30 bytes; --max-input-size"),
        (Limits { records: 1, ..tight }, "f, line 4: there are more than 1 records; --max-records"),
        (
            Limits { name: 2, ..tight },
            "f, line 1: a name has 3 bytes, more than 2; --max-name-length",
        ),
    ] {
        assert_eq!(read(limits), format!("error: {message} raises the limit"));
    }

    let twice = vec![file("a", FASTA.as_bytes(), 3), file("b", FASTA.as_bytes(), 3)];
    let error = load([twice, vec![]], Reading::default(), tight).err().unwrap();
    assert!(error.is_too_large() && error.to_string().starts_with("b: this side has more"));

    let error = read_dna(b">".chain(std::io::repeat(b'x'))).unwrap_err().to_string();
    assert!(error.contains("line 1: the line is longer than 1 MiB"), "{error}");
}
