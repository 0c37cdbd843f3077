//! The options of a solve. Each field is a flag, whose help is its comment, and a key of the JSON.
//!
//! Whatever must handle every option takes `Settings` apart with no `..`, so that the compiler
//! points at each such place when one is added. `docs/architecture.md` lists the steps.

use serde::{Deserialize, Serialize};

use crate::named::one_of;
use crate::script::Model;
use crate::sequence::Alphabet;
use crate::solver::{Options, Pass, Strategy};

// The JSON is hashed to tell identical requests, so the order of the fields is fixed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(default)]
pub(crate) struct Settings {
    /// How the script is planned: as short as chiasma can, or as in the paper
    #[arg(long, default_value_t, value_parser = one_of::<Strategy>(Strategy::NAMES))]
    pub(crate) strategy: Strategy,
    /// How many outputs of a step may be used
    #[arg(long, default_value_t, value_parser = one_of::<Model>(Model::NAMES))]
    pub(crate) model: Model,
    /// Add the reverse complement of each initial record to the initial set
    #[arg(long)]
    pub(crate) both_strands: bool,
    /// Leave out passes of the best strategy
    #[arg(long, value_name = "PASS", value_delimiter = ',')]
    #[arg(value_parser = one_of::<Pass>(Pass::NAMES))]
    pub(crate) skip_passes: Vec<Pass>,
    // Its flag stands with the inputs, since `verify` takes it too.
    #[arg(skip)]
    pub(crate) alphabet: Alphabet,
    /// Fail if only the targets have an ambiguity code such as N, in place of adding it
    #[arg(long)]
    pub(crate) refuse_ambiguity: bool,
}

impl Settings {
    /// The solver's options, for input that was `read_as` this alphabet.
    pub(crate) fn options(&self, read_as: Alphabet) -> Options {
        let Self { strategy, model, both_strands, skip_passes, alphabet: _, refuse_ambiguity } =
            self.clone();
        let add_ambiguity_codes = read_as == Alphabet::Dna && !refuse_ambiguity;
        Options {
            strategy,
            model,
            both_strands,
            add_ambiguity_codes,
            skip_passes,
            alphabet: read_as,
            ..Options::default()
        }
    }

    /// Each option and its value, as the report page lists them.
    pub(super) fn rows(&self, read_as: Alphabet) -> Vec<(&'static str, String)> {
        let Self { strategy, model, both_strands, skip_passes, alphabet: _, refuse_ambiguity } =
            self;
        let skipped: Vec<_> = skip_passes.iter().map(|pass| pass.name()).collect();
        let ambiguity = if *refuse_ambiguity { "refused" } else { "added" };
        vec![
            ("Alphabet", read_as.to_string()),
            ("Strands", if *both_strands { "both" } else { "one" }.into()),
            ("Strategy", strategy.to_string()),
            ("Model", model.to_string()),
            (
                "Passes left out",
                if skipped.is_empty() { "none".into() } else { skipped.join(", ") },
            ),
            ("Ambiguity codes of the targets alone", ambiguity.into()),
        ]
    }
}
