//! An older server passes over the fields that it does not know. It would solve or verify another
//! problem than was asked, and not say so.

use anyhow::{Result, bail, ensure};

use super::Client;
use crate::job::{Batch, Settings, Summary};
use crate::proto::v1;

const FIRST_RELEASE: &str = "0.1.0";
const TOO_OLD: &str =
    "the server is chiasma 0.1.0, which would ignore some of these flags; upgrade it";

/// Refuses a result whose options lack one that was asked for. This holds for a server of any age.
pub(crate) fn check_echo(asked: &Settings, summary: &Summary) -> Result<()> {
    compare(asked, &summary.options, &summary.version)
}

/// The same for a batch, on a server of this `version`.
pub(crate) fn check_batch_echo(asked: &Settings, batch: &Batch, version: &str) -> Result<()> {
    compare(asked, &batch.settings, version)
}

fn compare(asked: &Settings, echoed: &Settings, version: &str) -> Result<()> {
    // An option that came after the first release has a key only if it is set.
    let (asked, echoed) = (serde_json::to_value(asked)?, serde_json::to_value(echoed)?);
    let mut keys = asked.as_object().into_iter().flat_map(|options| options.keys());
    if let Some(key) = keys.find(|&key| echoed.get(key).is_none()) {
        bail!(
            "the server is chiasma {version}, and has ignored --{}, which it does not know; upgrade it",
            key.replace('_', "-")
        );
    }
    Ok(())
}

impl Client {
    /// An earlier server would solve the first genome against all the others.
    pub(crate) fn check_has_histories(&self) -> Result<()> {
        let version = &self.info.version;
        ensure!(
            !version.starts_with("0.1.") && !version.starts_with("0.2."),
            "the server is chiasma {version}, which has no histories; upgrade it"
        );
        Ok(())
    }

    pub(crate) fn check_has_batches(&self) -> Result<()> {
        let has_them = self.info.version != FIRST_RELEASE;
        ensure!(has_them, "the server is chiasma 0.1.0, which has no batches; upgrade it");
        Ok(())
    }

    /// Refuses a request that `is_new`, if the server is too old for it.
    pub(super) fn check_age(&self, is_new: bool) -> Result<()> {
        ensure!(!is_new || self.info.version != FIRST_RELEASE, TOO_OLD);
        Ok(())
    }

    pub(super) fn check_options(&self, request: &v1::SubmitRequest) -> Result<()> {
        let options = request.options.clone().unwrap_or_default();
        let known = v1::Options {
            strategy: options.strategy,
            model: options.model,
            both_strands: options.both_strands,
            skip_passes: options.skip_passes.clone(),
            alphabet: options.alphabet,
            refuse_ambiguity: options.refuse_ambiguity,
            ..Default::default()
        };
        self.check_age(options != known)
    }

    pub(super) fn fit_conditions(&self, request: &mut v1::VerifyRequest) -> Result<()> {
        if self.info.version == FIRST_RELEASE {
            let picks = !request.initial_genome.is_empty() || !request.target_genome.is_empty();
            let binds = request.allow.is_some() || request.model != 0 || request.min_block != 0;
            self.check_age(binds || picks)?;
            // There, `alphabet` is what `default_alphabet` is here.
            if request.alphabet() == v1::Alphabet::Auto {
                request.alphabet = request.default_alphabet;
            }
        }
        Ok(())
    }
}
