//! What is read, and how messages name it.

use std::io::{self, Read};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

const ARCHIVES: [&str; 5] = ["gz", "bgz", "bz2", "xz", "zst"];
/// In bytes.
pub(crate) const LONGEST_GENOME_NAME: usize = 255;

/// A part of the initial set or of the targets.
pub enum Input<'a> {
    File {
        name: String,
        bytes: Box<dyn Read + Send + 'a>,
    },
    /// A file whose bytes another process writes, so that a read may wait for ever.
    Pipe {
        name: String,
        bytes: Box<dyn Read + Send + 'a>,
    },
    /// Records given as name and letters.
    Sequences(Vec<(String, String)>),
}

impl<'a> Input<'a> {
    /// The same, but a file fails to be read once `stop` is set.
    pub(super) fn until<'s>(self, stop: &'s AtomicBool) -> Input<'s>
    where
        'a: 's,
    {
        match self {
            Self::File { name, bytes } => Input::File { name, bytes: Box::new(Until(bytes, stop)) },
            other => other,
        }
    }
}

struct Until<'s, R>(R, &'s AtomicBool);

impl<R: Read> Read for Until<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.1.load(Ordering::Relaxed) {
            return Err(io::Error::other("it is no longer needed"));
        }
        self.0.read(buffer)
    }
}

/// A file's name, cut short, with whatever could steer a terminal escaped.
pub fn printable(name: &str) -> String {
    let escape = |letter: char| match letter {
        '\'' | '"' | '\\' => letter.to_string(),
        _ => letter.escape_debug().to_string(),
    };
    name.chars().take(256).map(escape).collect()
}

/// The same for a name within a sentence, in about 60 characters.
pub(crate) fn short_name(name: &str) -> String {
    let name = printable(name);
    match name.char_indices().nth(60) {
        Some((end, _)) => format!("{}…", &name[..end]),
        None => name,
    }
}

/// A file's name without its extension, or that of an archive.
pub fn stem(file: &Path) -> String {
    let is_archive =
        file.extension().is_some_and(|found| ARCHIVES.iter().any(|known| found == *known));
    let file = if is_archive { file.with_extension("") } else { file.into() };
    file.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// As much of a name as a comparison takes for a genome's, unless it is empty.
pub fn genome_name(name: &str) -> Option<String> {
    Some(name[..name.floor_char_boundary(LONGEST_GENOME_NAME)].to_owned())
        .filter(|it| !it.is_empty())
}
