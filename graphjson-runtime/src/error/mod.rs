//! The one error type: what went wrong, where, and what to do.

mod kind;
mod path;
mod wording;

use std::fmt::{self, Display};

pub use kind::ErrorKind;
pub use path::Path;
pub(crate) use path::Segment;
pub(crate) use wording::{nearest, quoted, short_type_name, shortened};

/// The result of any GraphJson operation.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failed read or write.
///
/// ```
/// use graphjson::ErrorKind;
///
/// let error = graphjson::from_str::<Vec<u8>>("[1,\n 300]").unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::InvalidValue);
/// assert_eq!((error.line(), error.column()), (2, 2));
/// assert_eq!(error.path().to_string(), "[1]");
/// ```
#[derive(thiserror::Error)]
#[error(transparent)]
pub struct Error(Box<Details>);

/// Boxed in [`Error`], which keeps every `Result` small.
#[derive(Debug, thiserror::Error)]
#[error("{}{message}{}", path_prefix(.path), position_suffix(*.line, *.column))]
struct Details {
    kind: ErrorKind,
    message: String,
    /// The byte offset in the input. The line, column and path are worked out from it when the error leaves the crate.
    offset: Option<usize>,
    line: usize,
    column: usize,
    path: Path,
    source: Option<std::io::Error>,
}

impl Error {
    /// An error of your own, for an `impl` written by hand or a `with` module. The position is
    /// added for you.
    ///
    /// ```
    /// let error = graphjson::Error::custom("a colour needs six digits");
    /// assert_eq!(error.kind(), graphjson::ErrorKind::Custom);
    /// ```
    pub fn custom(message: impl Display) -> Self {
        Self::new(ErrorKind::Custom, message)
    }

    /// What went wrong, for a program to act on.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What went wrong and what to do, without the position.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The line of the input, from 1, or 0 for an error that has no place in a text.
    pub fn line(&self) -> usize {
        self.0.line
    }

    /// The column in characters, from 1, or 0 for an error that has no place in a text.
    pub fn column(&self) -> usize {
        self.0.column
    }

    /// The way from the root to the value at fault, such as `books[2].author`.
    pub fn path(&self) -> &Path {
        &self.0.path
    }

    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.to_string(),
            offset: None,
            line: 0,
            column: 0,
            path: Path::default(),
            source: None,
        }))
    }

    #[cold]
    pub(crate) fn at(kind: ErrorKind, offset: usize, message: impl Display) -> Self {
        Self::new(kind, message).or_at(offset)
    }

    /// The error that unwinds a pass or a probe that was given up. The reader's state has the real reason, so only user
    /// code that inspects the error on its way up sees this message.
    #[cold]
    pub(crate) fn abandoned() -> Self {
        Self::new(ErrorKind::Custom, "the reader has abandoned this attempt; pass this error on")
    }

    /// Sets the error's offset, unless it already has one.
    pub(crate) fn or_at(mut self, offset: usize) -> Self {
        self.0.offset.get_or_insert(offset);
        self
    }

    pub(crate) fn offset(&self) -> Option<usize> {
        self.0.offset
    }

    pub(crate) fn with_position(mut self, (line, column): (usize, usize)) -> Self {
        self.0.line = line;
        self.0.column = column;
        self
    }

    pub(crate) fn with_path(mut self, path: Path) -> Self {
        self.0.path = path;
        self
    }

    pub(crate) fn with_advice(mut self, advice: impl Display) -> Self {
        self.0.message = format!("{}; {advice}", self.0.message);
        self
    }

    /// Puts `segment` at the front of the error's path. Each container calls this as the error passes up through it.
    #[cold]
    pub(crate) fn below(mut self, segment: Segment) -> Self {
        self.0.path.prepend(segment);
        self
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn below_key(self, key: &str) -> Self {
        self.below(Segment::key(key))
    }
}

fn path_prefix(path: &Path) -> String {
    if path.is_root() { String::new() } else { format!("{path:#}: ") }
}

fn position_suffix(line: usize, column: usize) -> String {
    if line == 0 { String::new() } else { format!(" (line {line}, column {column})") }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.kind())
    }
}

impl From<std::io::Error> for Error {
    fn from(source: std::io::Error) -> Self {
        let mut error = Self::new(ErrorKind::Io, format_args!("input or output failed: {source}"));
        error.0.source = Some(source);
        error
    }
}

impl From<Error> for std::io::Error {
    fn from(mut error: Error) -> Self {
        error.0.source.take().unwrap_or_else(|| Self::new(std::io::ErrorKind::InvalidData, error))
    }
}
