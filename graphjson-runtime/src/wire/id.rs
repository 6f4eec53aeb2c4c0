//! The ids that a document gives its objects.

use std::borrow::Cow;
use std::fmt;

use crate::error::{Error, ErrorKind, Result, quoted};
use crate::hash::HashMap;
use crate::json::{Cursor, Event, Events};

/// Each UUID that we write is this prefix, followed by the id in twelve hexadecimal digits.
pub(super) const UUID_START: &str = "67726170-686a-8000-8000-";

/// `1` and `"1"` are one id.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Id<'a> {
    Number(u64),
    Text(Cow<'a, str>),
}

impl<'a> Id<'a> {
    pub(crate) fn read(cursor: &mut Cursor<'a>) -> Result<Self> {
        let mut ahead = *cursor;
        if let Some(number) = ahead.plain_unsigned() {
            *cursor = ahead;
            return Ok(Self::Number(number));
        }
        if ahead.eat_exactly("\"")
            && let Some(number) = ahead.plain_unsigned()
            && ahead.eat_exactly("\"")
        {
            *cursor = ahead;
            return Ok(Self::Number(number));
        }
        let mut events = Events::new(*cursor);
        let id = Self::of(events.value()?, events.start)?;
        *cursor = events.cursor;
        Ok(id)
    }

    /// The id that `value`, found at offset `at`, spells.
    #[inline]
    pub(crate) fn of(value: Event<'a>, at: usize) -> Result<Self> {
        match value {
            Event::String(text) => return Ok(Self::from_text(text)),
            Event::Number(number) => match number.small_unsigned() {
                Some(id) => return Ok(Self::Number(id)),
                None if number.is_written_whole() => return Ok(Self::from_text(number.text.into())),
                None => {
                    if let Ok(id) = number.to_i128(0) {
                        return Ok(Self::from_text(id.to_string().into()));
                    }
                }
            },
            _ => {}
        }
        Err(Error::at(ErrorKind::MalformedMarker, at, "an id must be an integer or a string"))
    }

    pub(crate) fn from_text(text: Cow<'a, str>) -> Self {
        if let Some(digits) = text.strip_prefix(UUID_START).filter(|digits| digits.len() == 12)
            && let Ok(number) = u64::from_str_radix(digits, 16)
        {
            return Self::Number(number);
        }
        let mut digits = Cursor::new(&text);
        match digits.plain_unsigned() {
            Some(number) if digits.rest().is_empty() => Self::Number(number),
            _ => Self::Text(text),
        }
    }

    /// Whether the id is text that spells no number. The name of an external is such an id.
    pub(crate) fn is_name(&self) -> bool {
        matches!(self, Self::Text(_))
    }

    #[cold]
    pub(crate) fn dangling(&self, at: usize) -> Error {
        let message = format_args!("no object has the id {self}; add the object, or remove this reference to it");
        let error = Error::at(ErrorKind::DanglingReference, at, message);
        if self.is_name() {
            error.with_advice("if it is an external, pass it to Options::with_externals")
        } else {
            error
        }
    }

    #[cold]
    pub(crate) fn repeated(&self, at: usize) -> Error {
        let message = format_args!("an earlier object has the id {self} too; give each object its own id");
        Error::at(ErrorKind::DuplicateId, at, message)
    }
}

impl fmt::Display for Id<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(id) => id.fmt(f),
            Self::Text(id) => quoted(id).fmt(f),
        }
    }
}

#[cold]
pub(crate) fn reference_with_data(at: usize) -> Error {
    let message = "a reference has other members beside it, which would be lost; move them to the object it names";
    Error::at(ErrorKind::MalformedMarker, at, message)
}

#[cold]
pub(crate) fn repeated_marker(key: &str, at: usize) -> Error {
    Error::at(ErrorKind::DuplicateField, at, format_args!("this object has {} twice; remove one", quoted(key)))
}

/// Whether `id` can index a table that is in proportion to the `count` ids seen so far.
fn is_dense(id: u64, count: usize) -> bool {
    id < 2 * count as u64 + 1024
}

/// A map from ids. Ids that count up index a `Vec`. The rest are hashed with a random seed, since the document chooses
/// them.
#[derive(Default)]
pub(crate) struct IdMap<'a> {
    dense: Vec<Option<std::num::NonZeroU32>>,
    sparse: HashMap<Id<'a>, u32>,
    count: usize,
}

impl<'a> IdMap<'a> {
    #[inline]
    pub(crate) fn get(&self, id: &Id<'a>) -> Option<u32> {
        if let Id::Number(number) = id
            && let Some(Some(value)) = usize::try_from(*number).ok().and_then(|number| self.dense.get(number))
        {
            return Some(value.get() - 1);
        }
        self.sparse.get(id).copied()
    }

    /// Adds an id that is not there yet.
    pub(crate) fn insert(&mut self, id: Id<'a>, value: u32) {
        self.count += 1;
        match id {
            Id::Number(number) if is_dense(number, self.count) => {
                let number = number as usize;
                self.dense.resize(self.dense.len().max(number + 1), None);
                self.dense[number] = std::num::NonZeroU32::MIN.checked_add(value);
            }
            _ => {
                self.sparse.insert(id, value);
            }
        }
    }
}

pub(crate) fn is_uuid(text: &str) -> bool {
    text.split('-').map(str::len).eq([8, 4, 4, 4, 12])
        && text.bytes().all(|byte| byte == b'-' || byte.is_ascii_hexdigit())
}

#[cold]
pub(crate) fn misplaced_marker(at: usize) -> Error {
    let message = "this marker cannot stand beside the object's other members; remove it or them";
    Error::at(ErrorKind::MalformedMarker, at, message)
}
