//! The paper's realization: extract each factor, append it, and extract each target at the end.

use super::Realization;
use super::builder::{Builder, Handle};
use crate::solver::index::Match;
use crate::solver::text::Text;

/// `text` has one target: the real ones, of these `lengths`, joined. `factors` spell it.
pub(in crate::solver) fn paper<C>(
    text: &Text<C>,
    factors: &[Match],
    lengths: impl Iterator<Item = usize>,
) -> Realization {
    let mut builder = Builder::default();
    let mut strings = Handle::initial(text);
    let joined = strings.len();
    for factor in factors {
        let (string, offset) = text.locate(factor.source);
        let word = extract(&mut builder, strings[string], offset, factor.length as u64);
        match strings.get_mut(joined) {
            Some(prefix) => *prefix = builder.join(*prefix, prefix.length, word, 0),
            None => strings.push(word),
        }
    }

    let mut offset = 0;
    let mut targets = Vec::new();
    for length in lengths.map(|length| length as u64) {
        targets.push(extract(&mut builder, strings[joined], offset, length));
        offset += length;
    }
    builder.finish(&targets)
}

/// Makes a substring available, in at most two steps.
fn extract(builder: &mut Builder, mut string: Handle, offset: u64, length: u64) -> Handle {
    if offset > 0 {
        string = builder.join(string, 0, string, offset);
    }
    if length < string.length {
        string = builder.join(string, length, string, string.length);
    }
    string
}
