//! A server of the first release passes over the fields that it does not know. It would solve or
//! verify another problem than was asked, and not say so.

use anyhow::{Result, ensure};

use super::Client;
use crate::proto::v1;

const FIRST_RELEASE: &str = "0.1.0";
const TOO_OLD: &str =
    "the server is chiasma 0.1.0, which would ignore some of these flags; upgrade it";

impl Client {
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
        ensure!(self.info.version != FIRST_RELEASE || options == known, TOO_OLD);
        Ok(())
    }

    pub(super) fn fit_conditions(&self, request: &mut v1::VerifyRequest) -> Result<()> {
        if self.info.version == FIRST_RELEASE {
            let picks = !request.initial_genome.is_empty() || !request.target_genome.is_empty();
            ensure!(request.allow.is_none() && request.model == 0 && !picks, TOO_OLD);
            // There, `alphabet` is what `default_alphabet` is here.
            if request.alphabet() == v1::Alphabet::Auto {
                request.alphabet = request.default_alphabet;
            }
        }
        Ok(())
    }
}
