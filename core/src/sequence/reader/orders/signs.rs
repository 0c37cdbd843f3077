//! The sign of a marker: `-5`, and also `5-` and `cox1(-)`.

use super::pieces::{is_number, two_ways};
use crate::sequence::ReadError;
use crate::sequence::reader::Result;

/// Whether a `+` or `-` at the end of a name is its sign, as in the paths of a graph, or is part of
/// it, as in `ura4+`. The first line that has one decides, for both sides.
#[derive(Default)]
pub(super) struct Signs(Option<bool>);

fn ends_in_sign(word: &[u8]) -> bool {
    matches!(word, [first, .., b'+' | b'-'] if !b"+-".contains(first))
}

impl Signs {
    /// Whether the signs of this line's `words` come last.
    pub(super) fn trail<'a>(
        &mut self,
        words: impl Iterator<Item = &'a [u8]> + Clone,
    ) -> Result<bool> {
        let Some(example) = words.clone().find(|word| ends_in_sign(word) && !is_number(word))
        else {
            return Ok(false);
        };
        let (is_all, is_long) = (words.clone().all(ends_in_sign), words.clone().nth(1).is_some());
        let has_minus = words.clone().any(|word| word.ends_with(b"-"));
        let trails = *self.0.get_or_insert(is_all && is_long);
        let disagrees = if trails { !is_all } else { is_all && is_long && has_minus };
        if disagrees {
            let way_out = "give every marker its sign in front, as in -5 and +ura4+";
            return Err(two_ways(example, "as a name and its sign", "as a name alone", way_out));
        }
        Ok(trails)
    }
}

/// The name, and whether its sign is a minus.
pub(super) fn split(word: &[u8], trails: bool) -> Result<(&[u8], bool)> {
    let (name, sign) = match word {
        // The apostrophe keeps a spreadsheet from seeing a formula.
        [sign @ (b'+' | b'-'), name @ ..] | [b'\'', sign @ (b'+' | b'-'), name @ ..] => {
            (name, *sign)
        }
        [name @ .., b'(', sign @ (b'+' | b'-'), b')'] => (name, *sign),
        [name @ .., sign @ (b'+' | b'-')] if trails || is_number(word) => (name, *sign),
        name => (name, b'+'),
    };
    if matches!(name, [] | [b'+' | b'-', ..]) {
        return Err(ReadError::new("a sign stands alone; write it against its marker, as in -5"));
    }
    Ok((name, sign == b'-'))
}
