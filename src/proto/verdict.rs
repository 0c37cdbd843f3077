//! What a script is held to, and whether it holds.

use chiasma_core::script::{Freedom, Model};
use chiasma_core::sequence::Alphabet;
use chiasma_core::task::{BlockCheck, BoundScope};

use super::{BadField, Mirrored, if_given, mirror, v1};
use crate::job::{Conditions, Verdict};

mirror!(Freedom, Freedom, "allow.freedoms":
    BothStrands, AmbiguityCodes, AddedMarkers, EitherStrand, Circular, FreeEnds, FreeJoins,
    SharedMarkers, Blocks);

mirror!(BoundScope, BoundScope, "bound_scope": Input, Prepared, Blocks);
mirror!(BlockCheck, BlockCheck, "block_check": Sampled, Aligned, Markers);

fn encode(freedoms: Vec<Freedom>) -> Vec<i32> {
    freedoms.into_iter().map(Freedom::encode).collect()
}

/// A request with no inputs yet.
impl From<Conditions> for v1::VerifyRequest {
    fn from(conditions: Conditions) -> Self {
        let Conditions {
            alphabet,
            default_alphabet,
            model,
            allow,
            initial_genome,
            target_genome,
            min_block,
        } = conditions;
        Self {
            alphabet: alphabet.encode(),
            default_alphabet: default_alphabet.encode(),
            model: model.map_or(0, Model::encode),
            allow: allow.map(|allow| v1::Freedoms { freedoms: encode(allow) }),
            initial_genome: initial_genome.unwrap_or_default(),
            target_genome: target_genome.unwrap_or_default(),
            min_block: min_block.unwrap_or(0),
            ..Self::default()
        }
    }
}

impl TryFrom<&v1::VerifyRequest> for Conditions {
    type Error = BadField;

    fn try_from(request: &v1::VerifyRequest) -> Result<Self, BadField> {
        let freedom = |value| Freedom::decode(value)?.ok_or(BadField("allow.freedoms"));
        let allow = |allow: &v1::Freedoms| {
            // It is a set, so its order and its repeats must not make another request of it.
            let values = std::collections::BTreeSet::from_iter(allow.freedoms.iter().copied());
            values.into_iter().map(freedom).collect()
        };
        Ok(Self {
            alphabet: Alphabet::decode(request.alphabet)?.unwrap_or_default(),
            default_alphabet: Alphabet::decode(request.default_alphabet)?.unwrap_or_default(),
            model: Model::decode(request.model)?,
            allow: request.allow.as_ref().map(allow).transpose()?,
            initial_genome: if_given(request.initial_genome.clone()),
            target_genome: if_given(request.target_genome.clone()),
            min_block: Some(request.min_block).filter(|&size| size > 0),
        })
    }
}

impl From<Verdict> for v1::Verdict {
    fn from(verdict: Verdict) -> Self {
        Self {
            holds: verdict.holds,
            message: verdict.message,
            steps: verdict.steps,
            lower_bound: verdict.lower_bound,
            warnings: verdict.warnings,
            freedoms: encode(verdict.freedoms),
            initial_genome: verdict.initial_genome.unwrap_or_default(),
            target_genome: verdict.target_genome.unwrap_or_default(),
            bound_scope: verdict.bound_scope.map_or(0, BoundScope::encode),
            block_check: verdict.block_check.map_or(0, BlockCheck::encode),
        }
    }
}

/// A later server may know more freedoms. Its message names them all.
impl From<v1::Verdict> for Verdict {
    fn from(verdict: v1::Verdict) -> Self {
        let known = |value| Freedom::decode(value).ok().flatten();
        Self {
            holds: verdict.holds,
            message: verdict.message,
            steps: verdict.steps,
            lower_bound: verdict.lower_bound,
            warnings: verdict.warnings,
            freedoms: verdict.freedoms.into_iter().filter_map(known).collect(),
            initial_genome: if_given(verdict.initial_genome),
            target_genome: if_given(verdict.target_genome),
            bound_scope: BoundScope::decode(verdict.bound_scope).ok().flatten(),
            block_check: BlockCheck::decode(verdict.block_check).ok().flatten(),
        }
    }
}
