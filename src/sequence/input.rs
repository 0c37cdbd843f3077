//! What is read, and how messages name it.

use std::io::Read;

/// A part of the initial set or of the targets.
pub(crate) enum Input<'a> {
    File {
        name: String,
        bytes: Box<dyn Read + Send + 'a>,
    },
    /// Records given as name and letters.
    Sequences(Vec<(String, String)>),
}

/// A file's name, cut short, with whatever could steer a terminal escaped.
pub(crate) fn printable(name: &str) -> String {
    let escape = |letter: char| match letter {
        '\'' | '"' | '\\' => letter.to_string(),
        _ => letter.escape_debug().to_string(),
    };
    name.chars().take(256).map(escape).collect()
}
