//! Bearer tokens, and the owner that each stands for.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use bytesize::ByteSize;
use sha2::{Digest, Sha256};
use tokio_util::sync::CancellationToken;

use crate::store::{GREATEST_WEIGHT, Share};

const SHORTEST_TOKEN: usize = 16;
/// It is a part of index entries, whose size PostgreSQL limits.
const LONGEST_OWNER: usize = 256;
const SETTINGS: &str =
    "operator, weight=N, max-stored=SIZE, max-open-jobs=N, max-running=N or max-pairs=N";

pub(super) struct Tokens {
    /// By the hash of a token: how long a look-up takes then tells nothing of any token.
    grants: HashMap<[u8; 32], Grant>,
    pub(super) shares: BTreeMap<String, Share>,
}

/// What a token gives. On a server with no tokens, every caller has the default.
#[derive(Clone, Default)]
pub(super) struct Grant {
    pub(super) owner: Arc<str>,
    pub(super) is_operator: bool,
    pub(super) withdrawn: CancellationToken,
}

impl Tokens {
    /// Lines of an owner, a token and any settings. An error gives the line's number and nothing of its
    /// text.
    pub(super) fn parse(text: &str) -> Result<Self> {
        let (mut grants, mut shares) = (HashMap::new(), BTreeMap::new());
        for (number, line) in (1..).zip(text.trim_start_matches('\u{feff}').lines()) {
            let words: Vec<_> =
                line.split_whitespace().take_while(|w| !w.starts_with('#')).collect();
            let is_setting = |word: &&str| *word == "operator" || word.contains('=');
            let (owner, token, settings) = match words[..] {
                [] => continue,
                [owner, token, ref rest @ ..] if rest.iter().all(is_setting) => {
                    (owner, token, rest)
                }
                _ => bail!(
                    "line {number} is not an owner and a token with a space between, and perhaps \
                     {SETTINGS}"
                ),
            };
            // A line that lacks its token must not make one of a setting, which anyone could guess.
            ensure!(
                !token.starts_with("max-") || !token.contains('='),
                "line {number} has a setting in place of its token"
            );
            ensure!(
                token.len() >= SHORTEST_TOKEN && token.bytes().all(|byte| byte.is_ascii_graphic()),
                "line {number}: a token needs {SHORTEST_TOKEN} or more printable ASCII characters"
            );
            ensure!(
                owner.len() <= LONGEST_OWNER && !owner.contains('\0'),
                "line {number}: an owner has up to {LONGEST_OWNER} bytes, and no NUL"
            );
            let share = shares.entry(owner.into()).or_default();
            for (name, value) in settings.iter().filter_map(|word| word.split_once('=')) {
                set(share, name, value).with_context(|| format!("line {number}"))?;
            }
            let is_operator = settings.contains(&"operator");
            let grant = Grant { owner: owner.into(), is_operator, ..Grant::default() };
            let earlier = grants.insert(Sha256::digest(token).into(), grant);
            ensure!(earlier.is_none(), "line {number} repeats a token");
        }
        ensure!(!grants.is_empty(), "it has no token");
        Ok(Self { grants, shares })
    }

    pub(super) fn grant(&self, header: &str) -> Option<Grant> {
        let (_, token) =
            header.split_once(' ').filter(|(kind, _)| kind.eq_ignore_ascii_case("bearer"))?;
        self.grants.get(&<[u8; 32]>::from(Sha256::digest(token.trim()))).cloned()
    }

    /// Ends the calls of each old token that is gone or gives something else. The others go on.
    pub(super) fn succeed(&mut self, old: &Self) {
        for (hash, old) in &old.grants {
            let new = self.grants.get_mut(hash);
            match new.filter(|new| new.owner == old.owner && new.is_operator == old.is_operator) {
                Some(new) => *new = old.clone(),
                None => old.withdrawn.cancel(),
            }
        }
    }
}

fn set(share: &mut Share, name: &str, value: &str) -> Result<()> {
    let count = |least: u32, most: u32| {
        let count = value.parse().ok().filter(|it| (least..=most).contains(it)).map(i64::from);
        count.with_context(|| format!("{name} is a whole number from {least} to {most}"))
    };
    let (field, value) = match name {
        "weight" => (&mut share.weight, count(1, GREATEST_WEIGHT)?),
        "max-open-jobs" => (&mut share.open_jobs, count(0, u32::MAX)?),
        "max-running" => (&mut share.running_jobs, count(1, u32::MAX)?),
        "max-pairs" => (&mut share.open_pairs, count(0, u32::MAX)?),
        "max-stored" => {
            let size =
                value.parse::<ByteSize>().ok().context("max-stored is a size, like 500GiB")?;
            (&mut share.bytes, size.0.min(1 << 60) as i64)
        }
        _ => bail!("a setting is {SETTINGS}"),
    };
    ensure!(
        field.replace(value).is_none_or(|it| it == value),
        "its owner has another {name} already"
    );
    Ok(())
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn a_mangled_file_gives_only_what_it_says_and_its_errors_quote_nothing() {
        let seeds = [
            "ada SECRET-0123456789-a weight=3 max-stored=1.5TiB\r\nzoé SECRET-0123456789-b # operator",
            "\u{feff}root SECRET-0123456789-c operator\tmax-pairs=4294967295 max-running=1\n\n",
        ];
        let mut read = 0;
        for text in chiasma_support::random::mangled(&seeds, 20_000) {
            match Tokens::parse(&text) {
                Ok(tokens) => {
                    read += 1;
                    let marks = text.split_whitespace().filter(|&word| word == "operator").count();
                    assert!(tokens.grants.values().filter(|it| it.is_operator).count() <= marks);
                }
                Err(error) => assert!(!format!("{error:#}").contains("SECRET"), "{text}"),
            }
        }
        assert!(read > 1000, "{read}");
    }
}
