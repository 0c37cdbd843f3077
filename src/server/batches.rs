//! Checks a SubmitBatch request, and makes it a batch.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use chiasma_core::sequence::Alphabet;
use tonic::Status;
use uuid::Uuid;

use super::error::{blocking, invalid};
use super::service::Service;
use super::submit::{Filing, at_most, settings};
use crate::job::{BatchGenome, Content, Crossing, Pairs, Settings, names};
use crate::proto::v1;
use crate::store::{PackedBatch, Submission};
use crate::urls::path_of;

/// Each is looked up and locked in the batch's one commit.
const MOST_UPLOADS: usize = 10_000;
/// What is inline is copied into each job that has it.
const MOST_INLINE: usize = 1 << 20;

impl Service {
    pub(super) async fn accept_batch(
        &self,
        owner: Arc<str>,
        request: v1::SubmitBatchRequest,
    ) -> Result<Uuid, Status> {
        let (this, whose) = (self.clone(), owner.clone());
        let submission = blocking(move || this.check_batch(&whose, request)).await?;
        let id = self.store.submit_batch(submission).await??;
        tracing::info!(batch_id = %id, ?owner, "accepted");
        Ok(id)
    }

    fn check_batch(
        &self,
        owner: &str,
        request: v1::SubmitBatchRequest,
    ) -> Result<Submission<PackedBatch>, Status> {
        let pairs = pairs(&request)?;
        let v1::SubmitBatchRequest { request_id, labels, priority, time_limit, .. } = request;
        let (settings, threads) = settings(request.options)?;
        if settings.history {
            return Err(invalid(
                "a history is one job of all its genomes, and no batch of pairs: call Submit",
            ));
        }
        if settings.genomes() != [None; 2] {
            return Err(invalid(
                "in a batch, each genome's pick takes the place of options.initial_genome and target_genome",
            ));
        }
        if settings.reference_name.is_some() || settings.sample_name.is_some() {
            return Err(invalid(
                "in a batch, each genome's name takes the place of options.reference_name and sample_name",
            ));
        }
        let (request_id, terms) =
            self.check_filing(Filing { request_id, labels, priority, time_limit, threads })?;

        let genomes = request.genomes.into_iter().enumerate();
        let genomes = genomes.map(|(index, it)| self.check_genome(owner, index, it, &settings));
        let mut genomes = genomes.collect::<Result<Vec<_>, _>>()?;
        let uploads = genomes.iter().filter(|it| matches!(it.content, Content::Upload(_)));
        at_most("genomes", uploads.count(), "uploads", MOST_UPLOADS)?;
        name_the_rest(&mut genomes);
        let request = PackedBatch::new(genomes, pairs, settings)?;
        Ok(Submission { owner: owner.into(), request_id, terms, request, quota: self.quota })
    }

    fn check_genome(
        &self,
        owner: &str,
        index: usize,
        v1::Genome { name, input, pick }: v1::Genome,
        settings: &Settings,
    ) -> Result<BatchGenome, Status> {
        let field = format_args!("genomes[{index}]");
        self.check_name(format_args!("the name of {field}"), &name)?;
        self.check_name(format_args!("the pick of {field}"), &pick)?;
        if !pick.is_empty() && settings.alphabet != Alphabet::Markers {
            return Err(invalid(format!("{field} has a pick, which needs ALPHABET_MARKERS")));
        }
        let (input_name, content) = self.check_input(owner, &field, input.unwrap_or_default())?;
        let inline = match &content {
            Content::Sequence(letters) if letters.is_empty() => {
                return Err(invalid(format!("{field} is an empty sequence")));
            }
            Content::Sequence(letters) => letters.len(),
            Content::File(bytes) => bytes.len(),
            Content::Upload(_) | Content::Url { .. } => 0,
        };
        at_most(format_args!("{field}, which is no upload,"), inline, "bytes", MOST_INLINE)?;
        Ok(BatchGenome { name, input_name, content, pick: Some(pick).filter(|it| !it.is_empty()) })
    }
}

fn pairs(request: &v1::SubmitBatchRequest) -> Result<Pairs, Status> {
    let &v1::SubmitBatchRequest { initial, target, .. } = request;
    let genomes = request.genomes.len() as u32;
    let listed: Vec<_> = request.pairs.iter().map(|pair| [pair.initial, pair.target]).collect();
    let mut named = listed.iter().flatten().chain(&initial).chain(&target);
    if let Some(number) = named.find(|&&number| number >= genomes) {
        return Err(invalid(format!(
            "there is no genome {number}: the batch has {genomes}, numbered from 0"
        )));
    }
    match (listed.is_empty(), initial.or(target)) {
        (false, None) => Ok(Pairs::Listed(listed)),
        (false, Some(_)) => Err(invalid("pairs cannot go with initial or target")),
        (true, _) if genomes < 2 => Err(invalid("a batch needs two genomes, or a list of pairs")),
        (true, Some(_)) if initial == target => {
            Err(invalid("initial and target are the same genome, which is no pair"))
        }
        (true, _) => Ok(Pairs::Crossed(Crossing { genomes, initial, target })),
    }
}

/// Names those that have no name, as `chiasma matrix` would.
fn name_the_rest(genomes: &mut [BatchGenome]) {
    let mut picks = HashMap::new();
    for pick in genomes.iter().filter_map(|genome| genome.pick.clone()) {
        *picks.entry(pick).or_insert(0) += 1;
    }
    let (mut files, mut of_files) = (HashMap::new(), Vec::new());
    for (number, genome) in genomes.iter_mut().enumerate().filter(|it| it.1.name.is_empty()) {
        let BatchGenome { input_name, content, pick, .. } = &*genome;
        let plain = match (pick, content) {
            (Some(pick), _) if picks[pick] == 1 => Some(pick.clone()),
            _ if input_name.is_empty() => Some(number.to_string()),
            (_, Content::Sequence(_)) => Some(input_name.clone()),
            _ => None,
        };
        if let Some(name) = plain {
            genome.name = name;
            continue;
        }
        let own = Path::new("/").join(input_name);
        let whole = if let Content::Url { url, .. } = content { path_of(url) } else { None };
        let path = whole.filter(|path| path.file_name() == own.file_name()).unwrap_or(own);
        let next = files.len();
        of_files.push((genome, *files.entry(path).or_insert(next)));
    }
    let mut paths = vec![Path::new(""); files.len()];
    files.iter().for_each(|(path, &file)| paths[file] = path);
    let found = names::of_files(&paths);
    for (genome, file) in of_files {
        let picked = genome.pick.as_ref().map(|pick| format!("{}/{pick}", found[file]));
        genome.name = picked.unwrap_or_else(|| found[file].clone());
    }
}
