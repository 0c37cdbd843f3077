//! The parsers of a history, each with the work that follows it: a tree, markers, and the script.

use chiasma_core::pipeline::{self, Companions};
use chiasma_core::report::Format;
use chiasma_core::sequence::{Alphabet, Input};
use chiasma_core::task::{Conditions, Reason, Settings};

use crate::LIMITS;

/// Those of `seeds/history`.
const ORDERS: &[u8] = b">a\n1 2 3 4 |\n5 6 7 )\n>b\n1 -3 -2 4 |\n5 6 7 )\n>c\n1 -3 -2 4 |\n5 -6 )\n>d\n1 2 |\n3 4 |\n5 6 7 )\n";

fn file(bytes: &[u8]) -> Input<'_> {
    Input::File { name: String::new(), bytes: Box::new(bytes) }
}

/// What it gives must be written, and must hold.
fn trace(files: &[&[u8]], tree: Option<&[u8]>) {
    let inputs = || [files.iter().map(|it| file(it)).collect(), Vec::new()];
    let names = (0..files.len()).map(|it| it.to_string()).collect();
    let settings =
        Settings { history: true, alphabet: Alphabet::Markers, names, ..Settings::default() };
    let companions = Companions { annotation: None, tree: tree.map(file) };
    let solved = match pipeline::solve_with(inputs(), companions, &settings, LIMITS, &|_| {}) {
        Ok(solved) => solved,
        Err(failure) => return assert_ne!(failure.reason, Reason::Internal, "{}", failure.message),
    };
    let history = solved.history.expect("it was asked for");
    for format in Format::OF_HISTORIES.into_iter().filter(|&it| it != Format::VcfGz) {
        format
            .write_history(&history, &solved.summary, &mut std::io::sink())
            .expect("a sink takes all");
    }
    let script = history.script().to_string();
    let verdict = pipeline::check(
        inputs(),
        ("", script.as_bytes()),
        None,
        &Conditions::default(),
        LIMITS,
        &|_| {},
    );
    let verdict = verdict.expect("its own script is read");
    assert!(verdict.holds, "{}", verdict.message);
}

pub fn with_tree(tree: &[u8]) {
    trace(&[ORDERS], Some(tree));
}

/// A `%` parts two files.
pub fn of_markers(files: &[u8]) {
    trace(&Vec::from_iter(files.split(|&it| it == b'%').take(6)), None);
}

pub fn verify(script: &[u8]) {
    pipeline::check(
        [vec![file(ORDERS)], Vec::new()],
        ("", script),
        None,
        &Conditions::default(),
        LIMITS,
        &|_| {},
    )
    .ok();
}
