//! What each release has stored, opened by this build. See `docs/releases.md`.

mod batches;
mod copy;
mod files;
mod stores;

use std::io::Read;
use std::path::{Path, PathBuf};

use chiasma_support::harness::Place;
use serde_json::Value;

/// A folder of `tests/released`.
struct Release(PathBuf);

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn entries(folder: PathBuf) -> impl Iterator<Item = PathBuf> {
    folder.read_dir().unwrap().map(|entry| entry.unwrap().path())
}

impl Release {
    fn all() -> Vec<Self> {
        let folders = entries(root().join("tests/released"));
        let all: Vec<_> = folders.filter(|it| it.join("commit").exists()).map(Self).collect();
        assert!(!all.is_empty(), "tests/released has no release");
        all
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.0.join(name)).unwrap()
    }

    fn json(&self, name: &str) -> Value {
        serde_json::from_slice(&self.read(name)).unwrap()
    }

    /// Copies the inputs and the scripts. A compressed input is also unpacked beside itself.
    fn copy_files(&self, to: &Place) {
        for path in entries(self.0.join("inputs")).chain(entries(self.0.join("scripts"))) {
            let name = path.file_name().unwrap().to_str().unwrap();
            let bytes = std::fs::read(&path).unwrap();
            to.write(name, &bytes);
            if let Some(name) = name.strip_suffix(".gz") {
                let mut plain = Vec::new();
                flate2::read::GzDecoder::new(&bytes[..]).read_to_end(&mut plain).unwrap();
                to.write(name, plain);
            }
        }
    }
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn items(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

/// Of a recorded job or batch.
fn id(record: &Value) -> &str {
    text(&record["status"]["id"])
}

/// Each recorded row of a table is there, but for columns that have been added since.
fn assert_has_rows(today: &str, recorded: &Value, what: &str) {
    assert_eq!(today.lines().count(), items(recorded).len(), "{what}: {today}");
    for (today, recorded) in today.lines().zip(items(recorded).iter().map(text)) {
        let rest = today.strip_prefix(recorded);
        assert!(rest.is_some_and(|it| it.is_empty() || it.starts_with('\t')), "{what}: {today}");
    }
}

/// The two are equal, but for keys that have been added since.
fn assert_includes(today: &Value, recorded: &Value, path: &str) {
    match (today, recorded) {
        (Value::Object(today), Value::Object(recorded)) => {
            for (key, recorded) in recorded {
                let today = today.get(key).unwrap_or_else(|| panic!("{path}.{key} is gone"));
                assert_includes(today, recorded, &format!("{path}.{key}"));
            }
        }
        (Value::Array(today), Value::Array(recorded)) => {
            assert_eq!(today.len(), recorded.len(), "the length of {path}");
            for (index, (today, recorded)) in today.iter().zip(recorded).enumerate() {
                assert_includes(today, recorded, &format!("{path}[{index}]"));
            }
        }
        _ => assert_eq!(today, recorded, "{path}"),
    }
}
