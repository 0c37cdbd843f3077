//! Checks a Submit request, and packs its inputs for the store.

use tonic::Status;

use super::error::invalid;
use crate::proto::v1::{self, input::Content};
use crate::report::Settings;
use crate::sequence::Limits;
use crate::store::{Side, StoredInput};

pub(super) fn accept(
    request: v1::SubmitRequest,
    limits: Limits,
) -> Result<(Settings, Vec<StoredInput>), Status> {
    let options = request.options.unwrap_or_default().try_into()?;
    let mut stored = pack(Side::Initial, request.initial, limits.name)?;
    stored.extend(pack(Side::Target, request.target, limits.name)?);
    Ok((options, stored))
}

/// Runs of named sequences are packed together, so that many short ones take few rows.
fn pack(side: Side, inputs: Vec<v1::Input>, longest_name: u16) -> Result<Vec<StoredInput>, Status> {
    let mut stored = Vec::new();
    let mut sequences = Vec::new();
    let mut has_symbols = false;
    let mut inputs = inputs.into_iter().enumerate().peekable();
    while let Some((index, input)) = inputs.next() {
        if input.name.len() > longest_name.into() {
            return Err(invalid(format!(
                "{side}[{index}] has a name of {} bytes, and the limit is {longest_name}",
                input.name.len()
            )));
        }
        match input.content {
            None => {
                let message = format!("{side}[{index}] has neither a sequence nor a file");
                return Err(invalid(message));
            }
            Some(Content::File(bytes)) if bytes.is_empty() => {
                return Err(invalid(format!("{side}[{index}] is an empty file")));
            }
            Some(Content::File(bytes)) => {
                has_symbols = true;
                stored.push(StoredInput::file(side, input.name, &bytes)?);
            }
            Some(Content::Sequence(letters)) => {
                has_symbols |= !letters.is_empty();
                sequences.push((input.name, letters));
                let next = inputs.peek().and_then(|(_, next)| next.content.as_ref());
                if !matches!(next, Some(Content::Sequence(_))) {
                    stored.push(StoredInput::sequences(side, &sequences)?);
                    sequences.clear();
                }
            }
        }
    }
    if !has_symbols {
        return Err(invalid(format!("{side} needs a file or a non-empty sequence")));
    }
    Ok(stored)
}
