//! What a caller asks of the service.

use std::collections::BTreeMap;
use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, Engine};
use chiasma_core::{Alphabet, named_enum};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Conditions, Digest, Settings};

/// All that bears on a job's result.
pub(crate) struct Request {
    pub(crate) task: Task,
    /// Each with its name, in the order in which their records are numbered.
    pub(crate) inputs: Vec<(Purpose, String, Content)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Task {
    Solve(Settings),
    #[serde(serialize_with = "store_conditions", deserialize_with = "restore_conditions")]
    Verify(Conditions),
}

/// The first release had an alphabet alone. Such a request keeps that form, and so its hash.
fn store_conditions<S: Serializer>(conditions: &Conditions, out: S) -> Result<S::Ok, S::Error> {
    if *conditions == Conditions::from(conditions.alphabet) {
        conditions.alphabet.serialize(out)
    } else {
        conditions.serialize(out)
    }
}

fn restore_conditions<'de, D: Deserializer<'de>>(input: D) -> Result<Conditions, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged)]
    enum StoredConditions {
        Bare(Alphabet),
        Whole(Conditions),
    }
    Ok(match StoredConditions::deserialize(input)? {
        StoredConditions::Bare(alphabet) => alphabet.into(),
        StoredConditions::Whole(conditions) => conditions,
    })
}

impl Task {
    pub(crate) fn is_history(&self) -> bool {
        matches!(self, Self::Solve(settings) if settings.history)
    }

    /// The names of the genomes that the caller picks.
    pub(crate) fn genomes(&self) -> [Option<&str>; 2] {
        match self {
            Self::Solve(settings) => settings.genomes(),
            Self::Verify(Conditions { initial_genome, target_genome, .. }) => {
                [initial_genome.as_deref(), target_genome.as_deref()]
            }
        }
    }
}

named_enum! {
    /// What an input is for.
    pub(crate) enum Purpose {
        Initial = "initial",
        Target = "target",
        Script = "script",
        Annotation = "annotation",
        Tree = "tree",
    }
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Content {
    Sequence(String),
    #[serde(serialize_with = "to_base64", deserialize_with = "from_base64")]
    File(Vec<u8>),
    Upload(Digest),
    /// With the digest that its file must have, if that is known.
    Url {
        url: String,
        digest: Option<Digest>,
    },
}

fn to_base64<S: Serializer>(bytes: &[u8], out: S) -> Result<S::Ok, S::Error> {
    out.serialize_str(&BASE64_STANDARD.encode(bytes))
}

fn from_base64<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<u8>, D::Error> {
    BASE64_STANDARD.decode(String::deserialize(input)?).map_err(serde::de::Error::custom)
}

pub(crate) type Labels = BTreeMap<String, String>;

/// How a job is filed and scheduled. None of it bears on the result.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Terms {
    pub(crate) labels: Labels,
    pub(crate) priority: i32,
    /// In whole milliseconds.
    pub(crate) time_limit: Option<Duration>,
    /// The most that its solve may use.
    pub(crate) threads: Option<u32>,
}

impl Terms {
    pub(crate) fn has(&self, labels: &Labels) -> bool {
        labels.iter().all(|(name, value)| self.labels.get(name) == Some(value))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_stored_forms_read_back_and_the_released_one_is_kept() {
        let bare = Conditions::from(Alphabet::Text);
        let strict = Conditions { allow: Some(Vec::new()), ..bare.clone() };
        let stored = |it: &Conditions| serde_json::to_string(&Task::Verify(it.clone())).unwrap();
        assert_eq!(stored(&bare), r#"{"verify":"text"}"#);
        for conditions in [bare, strict] {
            let read = serde_json::from_str(&stored(&conditions)).unwrap();
            assert!(matches!(read, Task::Verify(read) if read == conditions));
        }
    }
}
