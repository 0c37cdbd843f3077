//! What a caller holds a script to, whatever the script says of itself.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::script::{Freedom, Model, Script};
use crate::sequence::Alphabet;

// As in `Settings`, the JSON is hashed: a later field must be left out at its default.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Conditions {
    /// A script that records another does not hold.
    pub(crate) alphabet: Alphabet,
    /// Applies if neither `alphabet` nor the script says.
    pub(crate) default_alphabet: Alphabet,
    pub(crate) model: Option<Model>,
    /// `None` allows all that the script declares.
    pub(crate) allow: Option<Vec<Freedom>>,
    pub(crate) initial_genome: Option<String>,
    pub(crate) target_genome: Option<String>,
    /// The resolution of its blocks.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) min_block: Option<u64>,
}

impl Conditions {
    /// Fills in what the script leaves open, or says how it goes against these conditions.
    pub(crate) fn impose(&self, script: &mut Script) -> Result<(), String> {
        match (script.alphabet, self.alphabet) {
            (Alphabet::Auto, Alphabet::Auto) => script.alphabet = self.default_alphabet,
            (Alphabet::Auto, asked) => script.alphabet = asked,
            (own, asked) if own != asked && asked != Alphabet::Auto => {
                return Err(format!("it reads the input as {own}, and --alphabet says {asked}"));
            }
            _ => {}
        }
        if let Some(asked) = self.model.filter(|&asked| asked != script.model) {
            return Err(format!("it is in the {} model, and --model says {asked}", script.model));
        }
        for (side, own, asked) in [
            ("initial", &mut script.preparation.initial_genome, &self.initial_genome),
            ("target", &mut script.preparation.target_genome, &self.target_genome),
        ] {
            let Some(asked) = asked else { continue };
            let own = own.get_or_insert_with(|| asked.clone());
            if own != asked {
                let own: String = own.chars().take(200).collect();
                return Err(format!(
                    "its {side} genome is {own:?}, and --{side}-genome says {asked:?}"
                ));
            }
        }
        match (script.table.as_ref().map(|table| table.min_block), self.min_block) {
            (None, Some(_)) => return Err("it has no blocks, and --min-block asks for some".into()),
            (Some(own), Some(asked)) if own != asked => {
                return Err(format!("its resolution is {own}, and --min-block says {asked}"));
            }
            _ => {}
        }
        let Some(mut allowed) = self.allow.clone() else { return Ok(()) };
        if allowed.contains(&Freedom::Blocks) {
            allowed.push(Freedom::EitherStrand);
        }
        if allowed.contains(&Freedom::EitherStrand) {
            allowed.push(Freedom::BothStrands);
        }
        let taken = script.freedoms().into_iter();
        let barred: Vec<_> = taken.filter(|it| !allowed.contains(it)).map(Freedom::name).collect();
        if barred.is_empty() {
            return Ok(());
        }
        Err(format!("it takes freedoms that are ruled out: {}", barred.join(", ")))
    }

    /// The first release had an alphabet alone. Such a request keeps that form, and so its hash.
    pub(super) fn store<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        if *self == Self::from(self.alphabet) {
            self.alphabet.serialize(out)
        } else {
            self.serialize(out)
        }
    }

    pub(super) fn restore<'de, D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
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
}

impl From<Alphabet> for Conditions {
    fn from(alphabet: Alphabet) -> Self {
        Self { alphabet, ..Self::default() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::job::Task;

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
