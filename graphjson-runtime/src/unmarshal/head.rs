//! Looks ahead at a value without reading it.

use std::borrow::Cow;

use super::index::MarkerSet;
use super::reader::{Pass, Reader};
use crate::error::{Error, ErrorKind, Result};
use crate::json::{Cursor, Event, Events};
use crate::wire::dialect::{Marker, ReferenceStyle, ejson};
use crate::wire::{Id, reference_with_data};

/// Wrappers and references nest only as deep as a Rust type's pointers and options do.
const LONGEST_INDIRECTION: usize = 256;
/// Skipping a smaller object again costs less than remembering its end.
const WORTH_REMEMBERING: usize = 256;

/// The kind of a value, for a type that takes several. See [`Reader::peek`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Token {
    /// `null`.
    Null,
    /// `true` or `false`.
    Boolean,
    /// A number, finite or not.
    Number,
    /// A string.
    String,
    /// An array, with an id or without.
    Array,
    /// A struct or a map.
    Object,
    /// `{"$date":…}`.
    Date,
    /// `{"$binary":…}`.
    Binary,
}

/// The markers of an object. While streaming, only those before its first other member.
#[derive(Default)]
pub(super) struct Head<'a> {
    pub(super) start: usize,
    pub(super) type_name: Option<Cow<'a, str>>,
    pub(super) type_at: usize,
    pub(super) id: Option<(Id<'a>, usize)>,
    pub(super) reference: Option<Id<'a>>,
    pub(super) value_at: Option<usize>,
    pub(super) items_at: Option<usize>,
    pub(super) keys_at: Option<usize>,
    /// It is an EJSON custom type, whose `$type` and `$value` fill `type_name` and `value_at`.
    pub(super) is_custom: bool,
    /// Known if looking ahead went that far.
    pub(super) end: Option<usize>,
}

/// What a value turns out to be, past any references and wrappers.
pub(super) struct Sample<'a> {
    pub(super) token: Token,
    /// The value, or its type name if it has one.
    pub(super) at: usize,
    pub(super) type_name: Option<Cow<'a, str>>,
}

/// How far [`Reader::sample`] looks.
#[derive(Clone, Copy, Default)]
pub(super) struct Sampling {
    /// A number or string here would be a reference, in a dialect that has bare ones.
    pub(super) bare_numbers: bool,
    pub(super) bare_strings: bool,
    /// Looks inside the wrapper that carries a registered name.
    pub(super) past_given_names: bool,
}

impl Sampling {
    pub(super) const RECORD: Self = Self { bare_numbers: true, bare_strings: true, past_given_names: false };
}

impl<'a> Reader<'a> {
    /// The kind of the next value, following references.
    ///
    /// ```
    /// use graphjson::{Reader, Result, Token, Unmarshal};
    ///
    /// fn one_or_many(reader: &mut Reader<'_>) -> Result<Vec<String>> {
    ///     match reader.peek()? {
    ///         Token::Array => Vec::unmarshal(reader),
    ///         _ => Ok(vec![String::unmarshal(reader)?]),
    ///     }
    /// }
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if no value is next, or a reference dangles.
    pub fn peek(&mut self) -> Result<Token> {
        Ok(self.sample(Sampling { past_given_names: true, ..Sampling::default() })?.token)
    }

    /// Like [`Self::peek`], but dates, binary and special numbers are the objects they look like.
    pub(crate) fn peek_plain(&mut self) -> Result<Token> {
        let sample = self.sample(Sampling { past_given_names: true, ..Sampling::default() })?;
        let is_object = sample.token != Token::Array && self.cursor.moved_to(sample.at).byte() == b'{';
        Ok(if is_object { Token::Object } else { sample.token })
    }

    /// Passes over the next value. Objects defined inside it can still be referred to.
    ///
    /// # Errors
    ///
    /// Fails if the value is not JSON.
    pub fn skip(&mut self) -> Result<()> {
        self.cursor = self.skipped(self.cursor, false)?;
        Ok(())
    }

    /// The cursor after the value at `cursor`. If the value will be read later, `remember` keeps
    /// the skips inside it from going over the same text again.
    pub(super) fn skipped(&mut self, cursor: Cursor<'a>, remember: bool) -> Result<Cursor<'a>> {
        let mut events = Events::new(cursor);
        let mut starts = Vec::new();
        while let Some(event) = events.next()? {
            match event {
                Event::OpenObject => match self.known_end(events.start) {
                    Some(end) => events.leave(end),
                    None if remember => starts.push(events.start),
                    None => {}
                },
                Event::CloseObject => {
                    if let Some(start) = starts.pop().filter(|start| events.start - start > WORTH_REMEMBERING) {
                        self.known_ends.insert(start, events.cursor.at);
                    }
                }
                Event::Key(key)
                    if self.index.is_none()
                        && self.settings.markers.classify(&key).is_some_and(|marker| marker != Marker::Type) =>
                {
                    return Err(self.retry_in(Pass::Indexed));
                }
                _ => {}
            }
        }
        Ok(events.cursor)
    }

    pub(super) fn known_end(&self, start: usize) -> Option<usize> {
        let indexed = self.index.and_then(|index| index.at(start));
        indexed.map(|(_, entry)| entry.end).or_else(|| self.known_ends.get(&start).copied())
    }

    /// The head of the object whose brace is at `start`.
    pub(super) fn head(&mut self, start: usize) -> Result<Head<'a>> {
        let mut head = Head { start, ..Head::default() };
        let mut cursor = self.cursor.moved_to(start + 1);
        let all = self.index.and_then(|index| index.at(start)).map(|(_, entry)| entry.markers).unwrap_or_default();
        let (mut seen, mut first) = (MarkerSet::default(), true);
        while let Some(key) = cursor.next_key(first)? {
            let (marker, at) = (self.settings.markers.classify(&key), cursor.token_start());
            if let Some(marker) = marker {
                if seen.has(marker) {
                    return Err(crate::wire::repeated_marker(&key, at));
                }
                seen = seen.with(marker);
            }
            match marker {
                Some(Marker::Type) if cursor.byte() == b'"' => {
                    (head.type_name, head.type_at) = (Some(self.settings.renames.incoming(cursor.string()?)), at);
                }
                Some(Marker::Id) => head.id = Some((Id::read(&mut cursor)?, at)),
                Some(Marker::Ref) => {
                    head.reference = Some(Id::read(&mut cursor)?);
                    if !first || cursor.next_member(false)? {
                        return Err(reference_with_data(start));
                    }
                    break;
                }
                Some(Marker::Value) => head.value_at = Some(at),
                Some(Marker::Items) => head.items_at = Some(at),
                Some(Marker::Keys) => head.keys_at = Some(at),
                None if first && all == MarkerSet::default() => return self.custom_head(head, &key, cursor),
                _ => {}
            }
            if cursor.at == at {
                if seen.covers(all) {
                    return Ok(head);
                }
                cursor = self.skipped(cursor, false)?;
            }
            first = false;
        }
        Ok(Head { end: Some(cursor.at), ..head })
    }

    /// Completes `head` if the object, whose first key was just read, is `{"$type":…,"$value":…}`.
    fn custom_head(&mut self, head: Head<'a>, first_key: &str, mut cursor: Cursor<'a>) -> Result<Head<'a>> {
        let mut value_at = None;
        if first_key == ejson::VALUE {
            value_at = Some(cursor.at);
            cursor = self.skipped(cursor, true)?;
            if cursor.next_key(false)?.as_deref() != Some(ejson::TYPE) {
                return Ok(head);
            }
        } else if first_key != ejson::TYPE {
            return Ok(head);
        }
        if cursor.peek() != b'"' {
            return Ok(head);
        }
        let (type_at, type_name) = (cursor.at, Some(self.settings.renames.incoming(cursor.string()?)));
        let (value_at, end) = match (value_at, cursor.next_key(false)?.as_deref()) {
            (Some(_), None) => (value_at, Some(cursor.at)),
            (None, Some(ejson::VALUE)) => (Some(cursor.token_start()), None),
            _ => return Ok(head),
        };
        Ok(Head { type_name, type_at, value_at, end, is_custom: true, ..head })
    }

    /// Whether `name` was registered for a type that is written inside a wrapper of that name.
    pub(super) fn is_wrapper_name(&self, name: &str) -> bool {
        self.settings.registry().given(name).is_some_and(|implementor| implementor.wrapped)
    }

    pub(super) fn has_bare_references(&self) -> bool {
        self.settings.rules.references.style == ReferenceStyle::BareId
    }

    /// The offset of the object that the reference at offset `at` names.
    fn referent(&mut self, id: &Id<'a>, at: usize) -> Result<usize> {
        let index = self.index()?;
        Ok(index.entries[index.find(id, at)? as usize].start)
    }

    /// The offset of the next value, or of the object it names if it is a reference.
    pub(crate) fn referent_offset(&mut self) -> Result<usize> {
        self.refuse_flattening()?;
        let at = self.offset();
        match if self.cursor.byte() == b'{' { self.head(at)?.reference } else { None } {
            Some(id) => self.referent(&id, at),
            None if at == self.root.array_at => {
                let message = "a Document inside a pointer or wrapper cannot be the root array of a breadth-first text; read it bare";
                Err(Error::at(ErrorKind::TypeMismatch, at, message))
            }
            None => Ok(at),
        }
    }

    pub(super) fn sample(&mut self, how: Sampling) -> Result<Sample<'a>> {
        let mut cursor = self.cursor;
        for _ in 0..LONGEST_INDIRECTION {
            let at = cursor.token_start();
            let token = match cursor.byte() {
                b'{' => Token::Object,
                b'[' => Token::Array,
                b'"' => Token::String,
                b't' | b'f' => Token::Boolean,
                b'n' => Token::Null,
                _ if cursor.at_number() => Token::Number,
                _ => return Err(cursor.syntax_error("a value")),
            };
            let bare = token == Token::Number && how.bare_numbers || token == Token::String && how.bare_strings;
            if bare && self.has_bare_references() {
                cursor.at = self.referent(&Id::read(&mut cursor)?, at)?;
                continue;
            }
            if token != Token::Object {
                return Ok(Sample { token, at, type_name: None });
            }
            let head = self.head(at)?;
            let see_through = |name: &str| how.past_given_names && self.is_wrapper_name(name);
            cursor.at = match (&head.reference, head.value_at) {
                (Some(id), _) => self.referent(id, at)?,
                (_, Some(value_at)) if head.type_name.as_deref().is_none_or(see_through) => value_at,
                _ => {
                    let token = if head.items_at.is_some() && head.keys_at.is_none() {
                        Token::Array
                    } else {
                        special_token(cursor)?
                    };
                    let at = if head.type_name.is_some() { head.type_at } else { at };
                    return Ok(Sample { token, at, type_name: head.type_name });
                }
            };
        }
        let message = "references and wrappers lead to one another and never to a value; remove the loop";
        Err(Error::at(ErrorKind::ImpossibleCycle, self.offset(), message))
    }

    /// Whether `null` is next, inside one or more wrappers that hold nothing else.
    pub(super) fn at_wrapped_null(&self, mut cursor: Cursor<'a>) -> bool {
        let mut levels = 0;
        while levels < LONGEST_INDIRECTION
            && let Ok(Some((key, value))) = cursor.first_member()
            && self.settings.markers.classify(&key) == Some(Marker::Value)
        {
            (cursor, levels) = (value, levels + 1);
        }
        levels > 0 && cursor.eat_null() && (0..levels).all(|_| cursor.eat(b'}'))
    }
}

fn special_token(object: Cursor<'_>) -> Result<Token> {
    Ok(match object.first_member()?.as_ref().map(|(key, _)| key.as_ref()) {
        Some(ejson::DATE) => Token::Date,
        Some(ejson::BINARY) => Token::Binary,
        Some(key) if key == ejson::NON_FINITE || ejson::NUMBERS.contains(&key) => Token::Number,
        _ => Token::Object,
    })
}
