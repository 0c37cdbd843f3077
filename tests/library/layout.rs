//! The structure that `docs/architecture.md` describes, checked against the source.

mod source;

use std::collections::{BTreeMap, BTreeSet};

use self::source::{Crate, Path};

/// From the top down. A module imports only from rows below its own. The core starts at `pipeline`.
const LAYERS: &[&[&str]] = &[
    &["cli"],
    &["server", "client"],
    &["proto"],
    &["worker"],
    &["store", "metrics", "urls"],
    &["job", "certificate", "throttle"],
    &["pipeline"],
    &["report"],
    &["history"],
    &["task", "map", "calling"],
    &["audit", "blocks", "solver"],
    &["script"],
    &["synteny", "tree"],
    &["sequence"],
    &["cold_sort", "filter", "named", "parallel", "partition", "prose", "vector"],
];

/// Imports that go down, and are wrong all the same.
const BARRED: &[[&str; 2]] = &[
    ["client", "store"],
    ["proto", "store"],
    ["store", "pipeline"],
    ["store", "solver"],
    ["job", "pipeline"],
    ["job", "report"],
    ["job", "solver"],
    ["report", "solver"],
    ["report", "blocks"],
    ["report", "calling"],
    ["map", "solver"],
];

/// Both crates as one, since no two of their modules share a name.
fn chiasma() -> Crate {
    let mut code = Crate::default();
    for folder in ["src", "core/src"] {
        let src = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
        let open = |file: &str| std::fs::read_to_string(src.join(file)).expect(file);
        code.modules.extend(Crate::read(&open).modules);
    }
    code
}

fn wrong_imports(code: &Crate) -> BTreeSet<String> {
    let row = |module: &str| {
        let row = LAYERS.iter().position(|row| row.contains(&module));
        row.unwrap_or_else(|| panic!("give the module {module} a row in LAYERS"))
    };
    let is_wrong =
        |from: &str, to: &str| from != to && (row(from) >= row(to) || BARRED.contains(&[from, to]));
    let wrong = code.imports().filter(|(from, to)| is_wrong(&from[0], &to[0]));
    wrong.map(|(from, to)| format!("{} imports {}", from.join("::"), to[0])).collect()
}

/// Each import that lies on a circle among the children of one module. What a child's own children
/// import counts as that child's.
fn circles(code: &Crate) -> BTreeSet<String> {
    let mut edges: BTreeSet<(Path, Path)> = BTreeSet::new();
    for (from, to) in code.imports() {
        if let Some(fork) = from.iter().zip(&to).position(|(a, b)| a != b) {
            edges.insert((from[..=fork].to_vec(), to[..=fork].to_vec()));
        }
    }
    let leads = |start: &Path, goal: &Path| {
        let (mut seen, mut open) = (BTreeSet::new(), vec![start]);
        while let Some(module) = open.pop() {
            let next = edges.iter().filter(|(from, _)| from == module).map(|(_, to)| to);
            open.extend(next.filter(|&to| seen.insert(to)));
        }
        seen.contains(goal)
    };
    let circular = edges.iter().filter(|(from, to)| leads(to, from));
    circular.map(|(from, to)| format!("{} imports {}", from.join("::"), to.join("::"))).collect()
}

#[test]
fn imports_go_down_the_layers() {
    assert_eq!(wrong_imports(&chiasma()), BTreeSet::new());
}

#[test]
fn sibling_modules_form_no_circle() {
    assert_eq!(circles(&chiasma()), BTreeSet::new());
}

#[test]
fn each_kind_of_fault_is_found() {
    let files = BTreeMap::from([
        ("lib.rs", "mod client; mod pipeline; mod store; pub use client::Client;"),
        ("client.rs", "use crate::store::Row; pub struct Client;"),
        ("pipeline.rs", "fn f(_: crate::Client) {}"),
        ("store.rs", "mod a; mod b; mod c; pub use self::a::{Row, Z as Y}; #[cfg(test)] mod t;"),
        ("store/a.rs", "use super::{b, c::C}; pub struct Row; // crate::client::Client"),
        ("store/b.rs", "fn f() { super::Y::new(chiasma_core::pipeline::f) }"),
        ("store/c.rs", "pub struct C; #[cfg(test)] mod tests { use crate::store::Row; }"),
    ]);
    let code = Crate::read(&|file| files[file].into());
    assert_eq!(
        Vec::from_iter(wrong_imports(&code)),
        ["client imports store", "pipeline imports client", "store::b imports pipeline"]
    );
    let inside_the_store = circles(&code).into_iter().filter(|edge| edge.starts_with("store::"));
    assert_eq!(
        Vec::from_iter(inside_the_store),
        ["store::a imports store::b", "store::b imports store::a"]
    );
}
