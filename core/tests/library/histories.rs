//! `history`, on genomes that are drawn as in `assemblies`, and on markers.

mod dna;
mod markers;
mod scripts;

use chiasma_core::pipeline::{self, Companions, Solved};
use chiasma_core::report::Format;
use chiasma_core::sequence::{Input, Limits};
use chiasma_core::task::{Conditions, Failure, Settings, Verdict};

use crate::pipeline::column;

/// Each genome's name, and its file.
type Files = Vec<(String, Vec<u8>)>;

fn input(bytes: &[u8]) -> Input<'_> {
    Input::File { name: String::new(), bytes: Box::new(bytes) }
}

fn inputs(files: &Files) -> [Vec<Input<'_>>; 2] {
    [files.iter().map(|it| input(&it.1)).collect(), Vec::new()]
}

fn check(files: &Files, script: &str) -> Result<Verdict, Failure> {
    pipeline::check(
        inputs(files),
        ("", script.as_bytes()),
        None,
        &Conditions::default(),
        Limits::DEFAULT,
        &|_| {},
    )
}

/// Its script has been written, read back and verified.
struct Traced(Solved);

fn trace_with(files: &Files, tree: Option<&str>, settings: Settings) -> Result<Traced, Failure> {
    let settings = Settings {
        history: true,
        names: files.iter().map(|it| it.0.clone()).collect(),
        ..settings
    };
    let companions = Companions { annotation: None, tree: tree.map(|it| input(it.as_bytes())) };
    let traced = Traced(pipeline::solve_with(
        inputs(files),
        companions,
        &settings,
        Limits::DEFAULT,
        &|_| {},
    )?);
    let verdict = check(files, &traced.script()).unwrap();
    assert!(verdict.holds, "{}", verdict.message);
    Ok(traced)
}

/// The first genome is the outgroup.
fn trace(files: &Files, tree: Option<&str>) -> Traced {
    trace_with(files, tree, Settings { outgroup: Some(files[0].0.clone()), ..Settings::default() })
        .unwrap()
}

impl Traced {
    fn script(&self) -> String {
        self.0.history.as_ref().unwrap().script().to_string()
    }

    fn file(&self, format: Format) -> String {
        let mut bytes = Vec::new();
        format
            .write_history(self.0.history.as_ref().unwrap(), &self.0.summary, &mut bytes)
            .unwrap();
        String::from_utf8(bytes).unwrap()
    }

    /// Each row of the event table, as in `E1 inversion b,c uncertain [gap]`.
    fn events(&self) -> Vec<String> {
        let table = self.file(Format::Events);
        let [ids, kinds, carriers, marks, filters] =
            ["id", "kind", "carriers", "marks", "filter"].map(|it| column(&table, it));
        let row = |at: usize| {
            format!("{} {} {} {} [{}]", ids[at], kinds[at], carriers[at], marks[at], filters[at])
        };
        (0..ids.len()).map(|at| row(at).replace(" . ", " ").replace(" [PASS]", "")).collect()
    }

    fn passing(&self) -> Vec<String> {
        self.events().into_iter().filter(|it| !it.ends_with(']')).collect()
    }

    /// One genome's, for each event.
    fn genotypes(&self, genome: &str) -> String {
        column(&self.file(Format::Genotypes), genome).concat()
    }
}
