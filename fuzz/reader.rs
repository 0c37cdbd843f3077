//! Feeds one parser whatever libFuzzer makes up. The variable `PARSER` names it.

#![no_main]

mod history;
mod results;

use std::sync::LazyLock;

use chiasma_core::script::Script;
use chiasma_core::sequence::{
    Alphabet, Annotation, Input, Limits, Reading, genome_names, list, load,
};
use chiasma_core::synteny::{EventPage, Restoring};

static PARSER: LazyLock<String> = LazyLock::new(|| std::env::var("PARSER").expect("PARSER is set"));
const LIMITS: Limits = Limits { bytes: 1 << 20, ..Limits::DEFAULT };

/// What a file starts with to reach the parser.
fn start(parser: &str) -> &'static [u8] {
    match parser {
        "fasta" => b">",
        "fastq" => b"@",
        "genbank" => b"LOCUS ",
        "embl" => b"ID   ",
        "gff" => b"##gff-version 3\n",
        "gfa" => b"H\tVN:Z:1.0\n",
        "2bit" => b"\x43\x27\x41\x1a",
        _ => b"",
    }
}

fn read(bytes: &[u8], alphabet: Alphabet) {
    let file = Input::File { name: String::new(), bytes: Box::new(bytes) };
    let string = Input::Sequences(vec![(String::new(), String::from_utf8_lossy(bytes).into())]);
    let other = || vec![Input::Sequences(vec![(String::new(), "A".into())])];
    let reading = Reading {
        alphabet,
        keeps_circles: true,
        keeps_genes: true,
        serves_old_script: true,
        ..Reading::default()
    };
    for input in [file, string] {
        load([vec![input], other()], reading, LIMITS).ok();
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let start = start(&PARSER);
    let bytes = [start, data.strip_prefix(start).unwrap_or(data)].concat();
    match PARSER.as_str() {
        "list" => drop(list::read(data, LIMITS, |path| path.extension().map(|_| path.into()))),
        "annotation" => {
            Annotation::read(Input::File { name: String::new(), bytes: Box::new(data) }, LIMITS)
                .ok();
        }
        "script" => drop(Script::read(data)),
        "comparison" => {
            let mut restoring = Restoring::default();
            restoring.add(data).and_then(|()| restoring.finish()).ok();
            data.split(|&byte| byte == b'\n').for_each(|line| drop(EventPage::read(line)));
        }
        "newick" => history::with_tree(data),
        "markers" => history::of_markers(data),
        "history" => history::verify(data),
        "results" => results::verify(data),
        "pages" => results::read_pages(data),
        "orders" => {
            read(&bytes, Alphabet::Markers);
            genome_names(data, LIMITS).ok();
        }
        "any" => [Alphabet::Auto, Alphabet::Text].into_iter().for_each(|it| read(&bytes, it)),
        _ => read(&bytes, Alphabet::Auto),
    }
});
