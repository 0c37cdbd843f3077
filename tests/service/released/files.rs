//! Released script files and migrations.

use chiasma::Script;
use sha2::{Digest, Sha384};

use super::*;

#[test]
fn script_files_verify_and_explain() {
    for release in Release::all() {
        let place = Place::sqlite();
        release.copy_files(&place);
        for (name, problem) in release.json("problems.json").as_object().unwrap() {
            let (inputs, file) = (text(&problem["inputs"]), format!("{name}.tsv"));
            place.run(&format!("verify {inputs} {file}"));

            // A bound that was skipped would verify too.
            let written = place.read(&file);
            let mut script = Script::read(written.as_bytes()).unwrap();
            let bound = script.bound.as_mut().unwrap();
            assert_eq!(problem["summary"]["lower_bound"], bound.steps, "{name}");
            assert_eq!(problem["summary"]["steps"], script.steps.len(), "{name}");
            bound.steps = script.steps.len() as u64 + 1;
            script.write(std::fs::File::create(place.path("boast.tsv")).unwrap()).unwrap();
            place.reject(&format!("verify {inputs} boast.tsv"));

            let explained = place.run(&format!("explain {file}"));
            for target in script.targets {
                assert!(explained.contains(&target.string.to_string()), "{name}: {explained}");
            }
        }
    }
}

/// A database refuses to open if a migration that it has run has another checksum.
#[test]
fn migrations_are_never_edited() {
    for release in Release::all() {
        for kind in ["sqlite", "postgres"] {
            let record = release.json(&format!("{kind}.json"));
            let checksums = record["migrations"].as_object().unwrap();
            assert!(!checksums.is_empty());
            for (name, checksum) in checksums {
                let path = format!("migrations/{kind}/{name}");
                let bytes = std::fs::read(root().join(&path)).unwrap_or_default();
                assert!(
                    hex::encode(Sha384::digest(bytes)) == text(checksum),
                    "{path} is released: restore it, and make the change in a new migration"
                );
            }
        }
    }
}
