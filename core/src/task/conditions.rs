//! What a caller holds a script to, whatever the script says of itself.

use serde::{Deserialize, Serialize};

use crate::script::{Freedom, Model, Script, TreeScript};
use crate::sequence::Alphabet;

// As in `Settings`, the JSON is hashed: a later field must be left out at its default.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Conditions {
    /// A script that records another does not hold.
    pub alphabet: Alphabet,
    /// Applies if neither `alphabet` nor the script says.
    pub default_alphabet: Alphabet,
    pub model: Option<Model>,
    /// `None` allows all that the script declares.
    pub allow: Option<Vec<Freedom>>,
    pub initial_genome: Option<String>,
    pub target_genome: Option<String>,
    /// The resolution of its blocks.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_block: Option<u64>,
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
        self.check_freedoms(script.freedoms())
    }

    /// The same for the script of a history, which takes these `freedoms`.
    pub(crate) fn check_history(
        &self,
        script: &TreeScript,
        freedoms: &[Freedom],
    ) -> Result<(), String> {
        let mut resolutions = script.nodes.iter().map(|it| it.resolution).filter(|&it| it > 0);
        if ![Alphabet::Auto, script.alphabet].contains(&self.alphabet) {
            Err(format!(
                "it reads the input as {}, and --alphabet says {}",
                script.alphabet, self.alphabet
            ))
        } else if self.model.is_some_and(|asked| script.scripts().any(|it| it.model != asked)) {
            Err("it is in another model than --model says".into())
        } else if self.min_block.is_some_and(|asked| resolutions.any(|it| it != asked)) {
            Err("its resolution is not the one that --min-block says".into())
        } else {
            self.check_freedoms(freedoms.into())
        }
    }

    fn check_freedoms(&self, taken: Vec<Freedom>) -> Result<(), String> {
        let Some(mut allowed) = self.allow.clone() else { return Ok(()) };
        if allowed.contains(&Freedom::Blocks) {
            allowed.push(Freedom::EitherStrand);
        }
        if allowed.contains(&Freedom::EitherStrand) {
            allowed.push(Freedom::BothStrands);
        }
        let barred: Vec<_> =
            taken.into_iter().filter(|it| !allowed.contains(it)).map(Freedom::name).collect();
        if barred.is_empty() {
            return Ok(());
        }
        Err(format!("it takes freedoms that are ruled out: {}", barred.join(", ")))
    }
}

impl From<Alphabet> for Conditions {
    fn from(alphabet: Alphabet) -> Self {
        Self { alphabet, ..Self::default() }
    }
}
