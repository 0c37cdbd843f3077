//! What is read, and how messages name it.

use std::io::{self, Read};
use std::sync::atomic::{AtomicBool, Ordering};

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
