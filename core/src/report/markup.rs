//! Text and numbers for the page and its picture.

use std::fmt::{self, Display, Write};

use crate::prose::number;
use crate::sequence::{Alphabet, printable};

/// Safe as the content of an element of HTML or XML.
pub(super) fn text(text: impl Display) -> impl Display {
    fmt::from_fn(move |out| {
        text.to_string().chars().try_for_each(|letter| match letter {
            '&' => out.write_str("&amp;"),
            '<' => out.write_str("&lt;"),
            '>' => out.write_str("&gt;"),
            // XML has no way to write these.
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' if letter != '\n' => out.write_char('\u{fffd}'),
            _ => out.write_char(letter),
        })
    })
}

/// A name in at most `most` characters, with invisible ones spelled out. It is not escaped.
pub(super) fn shortened(name: &str, most: usize) -> String {
    let shown = printable(name);
    if shown.chars().count() <= most {
        return shown;
    }
    shown.chars().take(most.saturating_sub(1)).chain(['…']).collect()
}

/// A [`shortened`] name, as [`text`].
pub(super) fn name(name: &str, most: usize) -> impl Display + use<> {
    text(shortened(name, most))
}

/// A multiple of a half.
pub(super) fn halves(value: f64) -> String {
    number(value as u64) + if value.fract() > 0.0 { ".5" } else { "" }
}

/// What one symbol is called.
pub(super) fn unit(alphabet: Alphabet) -> &'static str {
    match alphabet {
        Alphabet::Dna => "base",
        Alphabet::Protein => "residue",
        Alphabet::Markers => "marker",
        Alphabet::Auto | Alphabet::Text => "character",
    }
}
