//! Parsers for the values of flags.

use std::time::Duration;

use anyhow::{Context, Result};

/// Capped, so that it can be added to any time.
pub(super) fn duration(text: &str) -> Result<Duration> {
    Ok(humantime::parse_duration(text)?.min(Duration::from_hours(24 * 365 * 1000)))
}

pub(super) fn label(text: &str) -> Result<(String, String)> {
    let (name, value) = text.split_once('=').context("a label is KEY=VALUE")?;
    Ok((name.into(), value.into()))
}
