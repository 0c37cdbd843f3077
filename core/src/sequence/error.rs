//! Why input cannot be read.

use std::io;

/// Why input cannot be read. Its message names the file, the record, the line and the way out.
///
/// ```
/// let error: chiasma::ReadError = chiasma::read_dna(">chr1\nAC!T\n".as_bytes()).unwrap_err();
/// assert!(error.to_string().starts_with(r#"input, record 1 "chr1", line 2: '!' is no letter"#));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct ReadError {
    message: String,
    too_large: bool,
    /// Whether the fault lies in the bytes as a whole, where a line number would mislead.
    pub(crate) is_of_file: bool,
}

impl ReadError {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), too_large: false, is_of_file: false }
    }

    pub(super) fn of_file(message: impl Into<String>) -> Self {
        Self::new(message).for_whole_file()
    }

    pub(super) fn for_whole_file(self) -> Self {
        Self { is_of_file: true, ..self }
    }

    /// `flag` is the one that raises the limit.
    pub(super) fn past_limit(self, flag: &str) -> Self {
        Self { message: format!("{self}; {flag} raises the limit"), too_large: true, ..self }
    }

    #[doc(hidden)]
    pub fn at(self, place: &str) -> Self {
        Self { message: format!("{place}: {self}"), ..self }
    }

    /// Whether the input is past a limit, as opposed to malformed.
    ///
    /// ```
    /// let long_name = format!(">{}\nACGT\n", "x".repeat(2000));
    /// assert!(chiasma::read_dna(long_name.as_bytes()).unwrap_err().is_too_large());
    /// assert!(!chiasma::read_dna(">chr1\nAC!T\n".as_bytes()).unwrap_err().is_too_large());
    /// ```
    pub fn is_too_large(&self) -> bool {
        self.too_large
    }
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(|error| match error.kind() {
            io::ErrorKind::IsADirectory => Self::of_file("is a directory; name the files in it"),
            _ => Self::of_file(format!("cannot be read: {error}")),
        })
    }
}

/// Lets the error pass through the decompressors as it is.
impl From<ReadError> for io::Error {
    fn from(error: ReadError) -> Self {
        Self::other(error)
    }
}

/// A record as messages name it. The name is quoted, escaped and cut short.
pub(crate) fn place(record: u64, name: &str) -> String {
    match name {
        "" => format!("record {record}"),
        _ => format!("record {record} {:?}", name.chars().take(200).collect::<String>()),
    }
}
