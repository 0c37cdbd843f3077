//! What a job says of its own request: the task, and each input's name, digest and size.

use std::collections::HashSet;

use chiasma_core::sequence::printable;
use serde::{Deserialize, Serialize};
use sha2::{Digest as _, Sha256};

use super::{Content, Digest, Purpose, Request, Task};

/// The inputs of one side that an outline lists, so that a job fits in a message. That of a history has all, since any
/// may be a URL, and its message leaves out the rest.
pub(crate) const MOST_LISTED: usize = 50;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Outline {
    pub(crate) task: Task,
    pub(crate) inputs: Vec<InputFacts>,
    /// How many inputs are not listed.
    pub(crate) further: u64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct InputFacts {
    pub(crate) purpose: Purpose,
    pub(crate) name: String,
    pub(crate) digest: Option<Digest>,
    /// A URL has none until its file is stored.
    pub(crate) size: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) url: Option<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) is_sequence: bool,
}

impl InputFacts {
    fn new(purpose: Purpose, name: &str, content: &Content) -> Self {
        let of = |bytes: &[u8]| (Some(Digest::of(bytes)), Some(bytes.len() as u64), None);
        let (digest, size, url) = match content {
            Content::Sequence(letters) => of(letters.as_bytes()),
            Content::File(bytes) => of(bytes),
            Content::Upload(digest) => (Some(digest.clone()), None, None),
            Content::Url { url, digest } => (digest.clone(), None, Some(url.clone())),
        };
        let is_sequence = matches!(content, Content::Sequence(_));
        Self { purpose, name: name.into(), digest, size, url, is_sequence }
    }

    /// What a warning about this input starts with.
    fn label(&self) -> String {
        let is_named = !self.is_sequence && !self.name.is_empty();
        format!("{}: ", if is_named { printable(&self.name) } else { self.purpose.to_string() })
    }
}

impl Outline {
    /// This is CPU work, in proportion to the inputs. It knows no upload's size.
    pub(crate) fn new(Request { task, inputs }: &Request) -> Self {
        let (mut listed, mut counts) = (Vec::new(), [0; Purpose::NAMES.len()]);
        for (purpose, name, content) in inputs {
            counts[*purpose as usize] += 1;
            if counts[*purpose as usize] <= MOST_LISTED || task.is_history() {
                listed.push(InputFacts::new(*purpose, name, content));
            }
        }
        Self { task: task.clone(), further: (inputs.len() - listed.len()) as u64, inputs: listed }
    }

    /// The inputs that are URLs, with their indices.
    pub(crate) fn urls(&self) -> impl Iterator<Item = (usize, &InputFacts)> {
        self.inputs.iter().enumerate().filter(|(_, input)| input.url.is_some())
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.inputs.iter().map(|input| input.name.as_str())
    }

    /// A hash that identical jobs share, if all that goes into it is known. A sequence's name is in
    /// the script, and a file's is in a verdict; else names do not count.
    pub(crate) fn problem(&self) -> Option<[u8; 32]> {
        let is_solve = matches!(self.task, Task::Solve(_));
        let inputs = self.inputs.iter().map(|input| {
            let name = (input.is_sequence || !is_solve).then_some(&input.name);
            Some((input.purpose, input.is_sequence, input.digest.as_ref()?, name))
        });
        let inputs = inputs.collect::<Option<Vec<_>>>().filter(|_| self.further == 0)?;
        Some(Sha256::digest(serde_json::to_vec(&(&self.task, inputs)).ok()?).into())
    }

    /// The warnings of an identical job, with this one's file names. `None` if one of them could be
    /// about either of two files, whose names differ here.
    pub(crate) fn reword(&self, twin: &Self, warnings: &[String]) -> Option<Vec<String>> {
        let labels = twin.inputs.iter().zip(&self.inputs);
        let labels: Vec<_> = labels.map(|(old, new)| (old.label(), new.label())).collect();
        let mut reworded = Vec::new();
        for warning in warnings {
            let relabel = |(old, new): &(String, String)| {
                Some(format!("{new}{}", warning.strip_prefix(old.as_str())?))
            };
            let mut readings =
                labels.iter().filter_map(relabel).collect::<HashSet<_>>().into_iter();
            let text = readings.next().unwrap_or_else(|| warning.clone());
            if readings.next().is_some() {
                return None;
            } else if !reworded.contains(&text) {
                reworded.push(text);
            }
        }
        Some(reworded)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outline(names: [&str; 2], content: fn(&str) -> Content) -> Outline {
        let sides = [(Purpose::Initial, "AC"), (Purpose::Target, "CA")].into_iter().zip(names);
        let inputs = sides.map(|((purpose, text), name)| (purpose, name.into(), content(text)));
        Outline::new(&Request { task: Task::Solve(Default::default()), inputs: inputs.collect() })
    }

    fn files(names: [&str; 2]) -> Outline {
        outline(names, |text| Content::File(text.into()))
    }

    #[test]
    fn only_the_names_of_sequences_make_another_problem() {
        let sequences = |names| outline(names, |text| Content::Sequence(text.into())).problem();
        let uploads = outline(["x", ""], |text| Content::Upload(Digest::of(text.as_bytes())));
        assert_eq!(files(["a", "b"]).problem().unwrap(), uploads.problem().unwrap());
        assert_ne!(sequences(["a", "b"]), sequences(["a", "c"]));
        assert_ne!(sequences(["a", "b"]), files(["a", "b"]).problem());
    }

    #[test]
    fn a_warning_gets_the_new_name_unless_it_could_be_about_either_file() {
        let warnings = ["a: gaps", "b: gaps", "try a: or b:"].map(String::from);
        let reword = |old, new| files(new).reword(&files(old), &warnings).map(|it| it.join("|"));
        assert_eq!(reword(["a", "b"], ["b", ""]).unwrap(), "b: gaps|target: gaps|try a: or b:");
        assert_eq!(reword(["a", "b"], ["x", "x"]).unwrap(), "x: gaps|try a: or b:");
        assert_eq!(reword(["a", "a"], ["x", "y"]), None);
    }
}
