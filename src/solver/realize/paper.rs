//! The paper's realization: extract each factor, append it, and extract each target at the end.

use super::builder::{Builder, Handle, Realization};
use crate::solver::coordinates::Cut;
use crate::solver::piece::Piece;
use crate::solver::text::{Code, Text};

/// `text` has one target: the real ones, of these `lengths`, joined. `factors` spell it.
pub(crate) fn paper<C: Code>(
    text: &Text<C>,
    factors: &[Piece],
    lengths: impl Iterator<Item = usize>,
) -> Realization {
    let mut builder = Builder::default();
    let mut strings = Handle::initial(text);
    let joined = strings.next_id();
    for (number, factor) in factors.iter().enumerate() {
        let (string, start) = text.cut_before(factor.source);
        let word = extract(&mut builder, strings[string], start, factor.length);
        if number == 0 {
            strings.push(word);
        } else {
            let prefix = strings[joined];
            strings[joined] = builder.join(prefix, prefix.end, word, Cut::START);
        }
    }

    let mut start = Cut::START;
    let mut targets = Vec::new();
    for length in lengths {
        targets.push(extract(&mut builder, strings[joined], start, length));
        start += length;
    }
    builder.finish(&targets)
}

/// Makes a substring available, in at most two steps.
fn extract(builder: &mut Builder, mut string: Handle, start: Cut, length: usize) -> Handle {
    if start > Cut::START {
        string = builder.join(string, Cut::START, string, start);
    }
    let end = Cut::START + length;
    if end < string.end {
        string = builder.join(string, end, string, string.end);
    }
    string
}
