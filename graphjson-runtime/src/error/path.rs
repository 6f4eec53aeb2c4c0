//! The path from the root of a document to the value that an error is about.

use std::collections::VecDeque;
use std::fmt::{self, Display};

/// How many segments a message shows at each end of a long path.
const SHOWN_AT_EACH_END: usize = 8;

/// The way from the root to a value. It displays as `books[2].author`; a key that is not a plain
/// word is quoted, as in `author["First Name"]`. The root displays as nothing.
/// `{:#}` leaves out the middle of a long path, as messages do.
///
/// ```
/// use std::collections::HashMap;
///
/// let error = graphjson::from_str::<HashMap<String, Vec<bool>>>(r#"{"a b":[true,1]}"#).unwrap_err();
/// assert_eq!(error.path().to_string(), r#"["a b"][1]"#);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Path {
    segments: VecDeque<Segment>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Segment {
    Key(Box<str>),
    Index(usize),
}

impl Segment {
    pub(crate) fn key(key: &str) -> Self {
        Self::Key(key.into())
    }
}

impl Path {
    /// Whether the path has no segments.
    pub fn is_root(&self) -> bool {
        self.segments.is_empty()
    }

    pub(crate) fn prepend(&mut self, segment: Segment) {
        self.segments.push_front(segment);
    }

    pub(crate) fn segments(&self) -> impl Iterator<Item = &Segment> {
        self.segments.iter()
    }
}

impl FromIterator<Segment> for Path {
    fn from_iter<I: IntoIterator<Item = Segment>>(segments: I) -> Self {
        Self { segments: segments.into_iter().collect() }
    }
}

impl Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let omitted = self.segments.len().saturating_sub(2 * SHOWN_AT_EACH_END);
        if !f.alternate() || omitted < 2 {
            return write_segments(f, self.segments.iter());
        }
        write_segments(f, self.segments.range(..SHOWN_AT_EACH_END))?;
        write!(f, " … {omitted} more … ")?;
        write_segments(f, self.segments.range(SHOWN_AT_EACH_END + omitted..))
    }
}

fn write_segments<'a>(f: &mut fmt::Formatter<'_>, segments: impl Iterator<Item = &'a Segment>) -> fmt::Result {
    for (position, segment) in segments.enumerate() {
        match segment {
            Segment::Index(index) => write!(f, "[{index}]")?,
            Segment::Key(key) if !is_word(key) => write!(f, "[\"{}\"]", key.chars().map(escaped).collect::<String>())?,
            Segment::Key(key) if position == 0 => f.write_str(key)?,
            Segment::Key(key) => write!(f, ".{key}")?,
        }
    }
    Ok(())
}

/// Escapes a character for a JSON string. Unprintable characters are escaped too, so that a terminal cannot act on
/// them.
fn escaped(character: char) -> String {
    match character {
        '"' | '\\' => format!("\\{character}"),
        _ if character == '\'' || character.escape_debug().len() == 1 => character.into(),
        _ => character.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")).collect(),
    }
}

fn is_word(key: &str) -> bool {
    !key.is_empty() && key.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '-' | '@' | '$'))
}
