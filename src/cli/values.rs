//! Parsers for the values of flags.

use chiasma_core::UnknownName;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use std::time::Duration;

use anyhow::{Context, Result};

/// Parses a flag's value as an enum with names, and lists those in the help.
pub(super) fn one_of<T>(names: &'static [&str]) -> impl TypedValueParser<Value = T>
where
    T: std::str::FromStr<Err = UnknownName> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse())
}

/// Capped, so that it can be added to any time.
pub(super) fn duration(text: &str) -> Result<Duration> {
    Ok(humantime::parse_duration(text)?.min(Duration::from_hours(24 * 365 * 1000)))
}

/// A number of symbols above 0, as in 50000, 50k, 50kb or 1.5M.
pub(super) fn length(text: &str) -> Result<u64> {
    let text = text.to_ascii_lowercase();
    let units = [("k", 3), ("kb", 3), ("m", 6), ("mb", 6), ("", 0)];
    let length = units.iter().find_map(|&(unit, zeros)| {
        let number = text.strip_suffix(unit)?;
        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        (fraction.len() <= zeros).then(|| format!("{whole}{fraction:0<zeros$}").parse().ok())?
    });
    length.filter(|&it| it > 0).context("a length is a whole number above 0, as in 50000 or 50k")
}

pub(super) fn label(text: &str) -> Result<(String, String)> {
    let (name, value) = text.split_once('=').context("a label is KEY=VALUE")?;
    Ok((name.into(), value.into()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_length_may_have_a_unit() {
        for (text, bases) in [("7", 7), ("50k", 50_000), ("2.5Kb", 2500), ("1.05M", 1_050_000)] {
            assert_eq!(length(text).unwrap(), bases);
        }
        for text in ["", "0", "0k", "k", "-5k", "1.5", "1.0005k", "5kk", "5 k", "99999999999999M"] {
            assert!(length(text).is_err(), "{text}");
        }
    }
}
