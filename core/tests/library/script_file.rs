use std::io::BufReader;

use chiasma::{Options, Script, Sequences, solve};

fn read(text: &str) -> Result<Script, String> {
    Script::read(BufReader::with_capacity(3, text.as_bytes())).map_err(|error| error.to_string())
}

#[test]
fn a_script_reads_back_as_it_was_written_whatever_the_names() {
    let (mut initial, mut targets) = (Sequences::new(), Sequences::new());
    initial.push("empty", b"");
    initial.push("tab\there\nS\t9 100%41 \u{1b}[2J é", b"AAAACCC");
    targets.push("=1+1", b"AAAAGGG");
    let mut options = Options::default();
    options.both_strands = true;
    let script = solve(&initial, &targets, &options).unwrap().into_script();

    let mut bytes = Vec::new();
    script.write(&mut bytes).unwrap();
    let text = String::from_utf8(bytes).unwrap();
    assert!(text.contains("A\ta2\trevcomp\t2\ttab%09here%0AS%099 100%2541 %1B[2J é\t\t7\n"));
    assert!(text.contains("\t%3D1+1\n"));
    assert_eq!(read(&text), Ok(script.clone()));

    let edited = format!("\u{feff}{}\r\n# a note", text.replace('\n', "\t\t\t\t\tmore\r\n"));
    assert_eq!(read(&edited), Ok(script));
}

#[test]
fn a_malformed_file_is_refused_with_its_line() {
    let start = "a script file starts with \"H\\tchiasma-script\\t1\"";
    assert_eq!(read(""), Err(format!("line 1: {start}")));
    assert_eq!(read("\n>chr1\n"), Err(format!("line 2: {start}")));
    assert_eq!(
        read("H\tchiasma-script\t4").unwrap_err(),
        "line 1: this chiasma reads script formats up to 3, not \"4\"; a later one may"
    );
    let cases = [
        ("S\t2\ta1\t0\ta1\t0", "step 2 stands where step 1 is due"),
        ("S\t1\ta1\t0\ta1", "the line ends before its cut"),
        ("S\t1\ta1\t-1\ta1\t0", "the cut \"-1\" is not a whole number"),
        (
            "S\t1\ta1\t18446744073709551616\ta1\t0",
            "the cut \"18446744073709551616\" is not below the limit of 2^64",
        ),
        ("T\t1\té1", "\"é1\" is no string id like a1, u2 or v3"),
        ("A\tu1\trecord\t1", "an initial string has an id like a1"),
        ("O\tmodel\tx", "\"x\" is not one of two-output, one-output"),
        ("T 1 a1", "\"T 1 a1\" is no kind of line; columns are separated by tabs"),
        ("H\tchiasma-script\t1", "a second script starts here"),
    ];
    for (line, reason) in cases {
        let error = read(&format!("H\tchiasma-script\t1\n{line}\n"));
        assert_eq!(error, Err(format!("line 2: {reason}")));
    }
}
