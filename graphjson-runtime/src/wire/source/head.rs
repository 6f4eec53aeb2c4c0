//! Looks ahead at a value without reading it.

use std::borrow::Cow;

use super::parts::MarkerSet;
use super::state::Source;
use crate::describe::{Description, JsonKind};
use crate::error::{Error, ErrorKind, Result};
use crate::json::Cursor;
use crate::wire::dialect::{Builtin, Marker, TypeStyle, ejson};
use crate::wire::id::{Id, reference_with_data, repeated_marker};

/// Wrappers and references nest only as deep as a Rust type's pointers and options do.
pub(crate) const LONGEST_INDIRECTION: usize = 256;

/// The kind of a value, for a type that takes several. See [`Reader::peek`](crate::Reader::peek).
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

/// The markers of an object. Without an index, only those before its first other member.
#[derive(Default)]
pub(super) struct Head<'a> {
    pub(super) start: usize,
    pub(super) type_name: Option<Cow<'a, str>>,
    pub(super) type_at: usize,
    pub(super) id: Option<Id<'a>>,
    pub(super) reference: Option<Id<'a>>,
    pub(super) value_at: Option<usize>,
    pub(super) items_at: Option<usize>,
    pub(super) keys_at: Option<usize>,
    /// It is an EJSON custom type, whose `$type` and `$value` fill `type_name` and `value_at`.
    pub(super) is_custom: bool,
    /// Its content is a member that is no marker, as in json-io's `{"@type":"int","value":1}`.
    pub(super) is_boxed: bool,
    /// The peer's own class that it had for a type.
    pub(super) class: Option<Builtin>,
    /// Known if looking ahead went that far.
    pub(super) end: Option<usize>,
}

impl Head<'_> {
    /// Whether it only stands for another value.
    pub(super) fn is_indirection(&self) -> bool {
        self.reference.is_some() || self.value_at.is_some()
    }
}

/// What a value turns out to be, past any references and wrappers.
pub(crate) struct Lookahead<'a> {
    pub(crate) token: Token,
    /// The value, or its type name if it has one.
    pub(crate) at: usize,
    pub(crate) type_name: Option<Cow<'a, str>>,
    pub(super) start: usize,
}

/// How far [`Source::look_ahead`] looks.
#[derive(Clone, Copy, Default)]
pub(crate) struct LookaheadOptions {
    /// A number or string here would be a reference, in a dialect that has bare ones.
    pub(crate) bare_numbers: bool,
    pub(crate) bare_strings: bool,
    /// Looks inside the wrapper that carries a registered name.
    pub(crate) past_given_names: bool,
    /// What is expected, which a bare id may need.
    pub(crate) wanted: Option<&'static Description>,
}

impl LookaheadOptions {
    pub(crate) const RECORD: Self =
        Self { bare_numbers: true, bare_strings: true, past_given_names: false, wanted: None };
}

impl<'a> Source<'a> {
    pub(crate) fn peek(&mut self) -> Result<Token> {
        Ok(self.look_ahead(LookaheadOptions { past_given_names: true, ..LookaheadOptions::default() })?.token)
    }

    /// Like [`Self::peek`], but dates, binary and special numbers are the objects they look like.
    pub(crate) fn peek_plain(&mut self) -> Result<Token> {
        let lookahead = self.look_ahead(LookaheadOptions { past_given_names: true, ..LookaheadOptions::default() })?;
        let is_object = !matches!(lookahead.token, Token::Array | Token::Null)
            && self.scanner.cursor_at(lookahead.start).byte() == b'{';
        Ok(if is_object { Token::Object } else { lookahead.token })
    }

    /// The head of the object whose brace is at `start`.
    #[inline]
    pub(super) fn head(&mut self, start: usize) -> Result<Head<'a>> {
        let mut head = self.markers_at(start)?;
        if head.type_name.is_some() && !head.is_custom {
            self.unbox(&mut head)?;
        } else if let Some((name, at)) =
            Some(&self.wrapped).filter(|all| !all.is_empty()).and_then(|all| all.get(&start))
        {
            (head.type_name, head.type_at) = (Some(name.clone()), *at);
        }
        Ok(head)
    }

    /// Reads a type name, as the path that it stands for.
    pub(super) fn type_name(&self, cursor: &mut Cursor<'a>) -> Result<Cow<'a, str>> {
        let name = if cursor.byte() == b'"' { cursor.string()? } else { cursor.number()?.text.into() };
        Ok(self.settings.incoming(name).0)
    }

    pub(super) fn at_type_name(&self, mut cursor: Cursor<'a>) -> bool {
        cursor.peek() == b'"' || self.settings.rules.types.style == TypeStyle::Discriminator && cursor.at_number()
    }

    fn markers_at(&mut self, start: usize) -> Result<Head<'a>> {
        let mut head = Head { start, ..Head::default() };
        let (mut cursor, mut seen) = (self.scanner.cursor_at(start + 1), MarkerSet::NONE);
        let entry = self.objects.entry_at(start);
        loop {
            let is_first = seen == MarkerSet::NONE;
            let Some(key) = cursor.next_key(is_first)? else { return Ok(Head { end: Some(cursor.at), ..head }) };
            let marker = match self.settings.markers.of_key(&key) {
                Some(marker) if seen.has(marker) => return Err(repeated_marker(&key, cursor.token_start())),
                Some(marker) => marker,
                None if is_first && entry.is_none_or(|entry| entry.markers == MarkerSet::NONE) => {
                    return self.custom_head(head, &key, cursor);
                }
                None => break,
            };
            seen = seen.with(marker);
            if !self.take_marker(&mut head, marker, &mut cursor)? {
                break;
            }
            if marker == Marker::Ref {
                let is_alone = is_first && !cursor.next_member(false)?;
                return if is_alone {
                    Ok(Head { end: Some(cursor.at), ..head })
                } else {
                    Err(reference_with_data(start))
                };
            }
        }
        if let Some((index, entry)) = self.objects.full_index().zip(entry.filter(|entry| entry.has_late_markers())) {
            for marker in [Marker::Type, Marker::Id, Marker::Value, Marker::Items, Marker::Keys] {
                if let Some(at) = index.late_marker(entry, marker) {
                    self.take_marker(&mut head, marker, &mut self.scanner.cursor_at(at))?;
                }
            }
        }
        Ok(head)
    }

    /// Notes a marker whose value is at `cursor`, and returns whether it has read that value.
    fn take_marker(&self, head: &mut Head<'a>, marker: Marker, cursor: &mut Cursor<'a>) -> Result<bool> {
        let at = cursor.token_start();
        match marker {
            Marker::Type if self.at_type_name(*cursor) => {
                (head.type_name, head.type_at) = (Some(self.type_name(cursor)?), at);
            }
            Marker::Id => head.id = Some(Id::read(cursor)?),
            Marker::Ref => head.reference = Some(Id::read(cursor)?),
            Marker::Value => head.value_at = Some(at),
            Marker::Items => head.items_at = Some(at),
            Marker::Keys => head.keys_at = Some(at),
            Marker::Type | Marker::Hints => {}
        }
        Ok(cursor.at != at)
    }

    /// Skips the value at `cursor`, and returns the cursor after it. The source stays where it is.
    pub(super) fn skipped(&mut self, cursor: Cursor<'a>) -> Result<Cursor<'a>> {
        let resume = self.scanner.position();
        self.scanner.seek(cursor.at);
        let outcome = self.skip();
        let after = self.scanner.cursor();
        self.scanner.seek(resume);
        outcome.map(|()| after)
    }

    /// Completes `head` if the object, whose first key was just read, is `{"$type":…,"$value":…}`.
    fn custom_head(&mut self, head: Head<'a>, first_key: &str, mut cursor: Cursor<'a>) -> Result<Head<'a>> {
        let mut value_at = None;
        if !self.settings.rules.values.special_objects
            || !first_key.starts_with('$')
            || self.escaped.contains(&head.start)
        {
            return Ok(head);
        }
        if first_key == ejson::ESCAPE {
            return self.escape_head(head, cursor);
        }
        if first_key == ejson::VALUE {
            value_at = Some(cursor.token_start());
            cursor = self.skipped(cursor)?;
            if cursor.next_key(false)?.as_deref() != Some(ejson::TYPE) {
                return Ok(head);
            }
        } else if first_key != ejson::TYPE {
            return Ok(head);
        }
        if cursor.peek() != b'"' {
            return Ok(head);
        }
        let (type_at, type_name) = (cursor.at, Some(self.type_name(&mut cursor)?));
        let (value_at, end) = match (value_at, cursor.next_key(false)?.as_deref()) {
            (Some(_), None) => (value_at, Some(cursor.at)),
            (None, Some(ejson::VALUE)) if self.is_special_so_far(cursor)? => (Some(cursor.token_start()), None),
            _ => return Ok(head),
        };
        Ok(Head { type_name, type_at, value_at, end, is_custom: true, ..head })
    }

    /// Whether `name` was registered for a type that is written inside a wrapper of that name.
    pub(crate) fn is_wrapper_name(&self, name: &str) -> bool {
        self.settings.registry().given(name).is_some_and(|implementor| implementor.wrapped)
    }

    /// The offset of the object that the reference at offset `at` names.
    pub(super) fn start_of(&mut self, id: &Id<'a>, at: usize) -> Result<usize> {
        let key = self.objects.key_of(id);
        Ok(self.referent(key, at)?.start)
    }

    /// The type name of the next value, if it comes first and is spelled as we write it.
    #[inline]
    pub(crate) fn leading_type_name(&mut self) -> Option<&'a str> {
        let start = self.offset();
        let mut ahead = self.scanner.cursor_at(start);
        if self.standard && ahead.eat_exactly("{\"@type\":") && ahead.byte() == b'"' {
            ahead.plain_string()
        } else {
            None
        }
    }

    /// Reads the next value if it is a string, and `choose` makes something of it.
    #[inline]
    pub(crate) fn text_if<T>(&mut self, choose: impl FnOnce(&str) -> Option<T>) -> Result<Option<T>> {
        let mut ahead = self.scanner.cursor();
        let chosen = if ahead.peek() == b'"' { choose(&ahead.string()?) } else { None };
        if chosen.is_some() {
            self.scanner.seek(ahead.at);
        }
        Ok(chosen)
    }

    /// Whether the next value is an object, or a reference that looks like one.
    #[inline]
    pub(crate) fn at_object(&mut self) -> bool {
        !self.leftovers.is_active() && self.scanner.peek() == b'{'
    }

    /// Whether the next value is, or stands for, a wrapper with a type name.
    pub(crate) fn at_wrapper(&mut self) -> Result<bool> {
        if !self.at_object() {
            return Ok(false);
        }
        let lookahead = self.look_ahead(LookaheadOptions::default())?;
        Ok(lookahead.type_name.is_some() && self.head(lookahead.start)?.value_at.is_some())
    }

    pub(crate) fn look_ahead(&mut self, how: LookaheadOptions) -> Result<Lookahead<'a>> {
        let mut cursor = self.scanner.cursor();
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
            let is_whole = || { cursor }.number().is_ok_and(|number| number.is_written_whole());
            let bare =
                token == Token::Number && how.bare_numbers && is_whole() || token == Token::String && how.bare_strings;
            if bare && self.has_bare_references() {
                let scope = self.scope_of(how.wanted.unwrap_or(Description::OPAQUE));
                let key = self.bare_key(&Id::read(&mut cursor)?, &scope, at)?;
                cursor.at = self.referent(key, at)?.start;
                continue;
            }
            if token != Token::Object {
                return Ok(Lookahead { token, at, type_name: None, start: at });
            }
            let head = self.head(at)?;
            let see_through = |name: &str| how.past_given_names && self.is_wrapper_name(name);
            cursor.at = match (&head.reference, head.value_at) {
                (Some(id), _) if self.settings.external(id).is_some() => {
                    return Ok(Lookahead { token, at, type_name: None, start: at });
                }
                (Some(id), _) => self.start_of(id, at)?,
                // The class tells more than the content does.
                _ if !how.past_given_names && matches!(head.class, Some(Builtin::Instant | Builtin::Number)) => {
                    let token = if head.class == Some(Builtin::Instant) { Token::Date } else { Token::Number };
                    return Ok(Lookahead { token, at, type_name: None, start: head.value_at.unwrap_or(at) });
                }
                (_, None) if head.class == Some(Builtin::Optional) => {
                    return Ok(Lookahead { token: Token::Null, at, type_name: None, start: at });
                }
                (_, Some(value_at)) if head.type_name.as_deref().is_none_or(see_through) => value_at,
                _ => {
                    let is_list = matches!(head.class, Some(Builtin::List | Builtin::Set | Builtin::Bytes));
                    let token = if is_list || head.items_at.is_some() && head.keys_at.is_none() {
                        Token::Array
                    } else if self.escaped.contains(&at)
                        || (how.wanted.is_some() || !how.past_given_names)
                            && !self.settings.rules.values.special_objects
                    {
                        Token::Object
                    } else {
                        self.special_token(cursor)?
                    };
                    let shown_at = if head.type_name.is_some() { head.type_at } else { at };
                    return Ok(Lookahead { token, at: shown_at, type_name: head.type_name, start: at });
                }
            };
        }
        let message = "references and wrappers lead to one another and never to a value; remove the loop";
        Err(Error::at(ErrorKind::ImpossibleCycle, self.offset(), message))
    }

    /// Like [`Self::look_ahead`], where an object without a type name means something else than one with.
    pub(crate) fn look_ahead_for_type_name(&mut self, how: LookaheadOptions) -> Result<Lookahead<'a>> {
        let lookahead = self.look_ahead(how)?;
        if lookahead.token == Token::Object && lookahead.type_name.is_none() {
            // The name may be late, which only the index can rule out.
            self.index()?;
        }
        Ok(lookahead)
    }

    pub(crate) fn json_kind<'s>(&self, lookahead: &'s Lookahead<'a>) -> Result<JsonKind<'s>> {
        let mut value = self.scanner.cursor_at(lookahead.start);
        Ok(match lookahead.token {
            _ if let Some(name) = &lookahead.type_name => JsonKind::Named(name),
            Token::Null => JsonKind::Null,
            Token::Boolean => JsonKind::Boolean,
            Token::Number if value.at_number() && value.number()?.is_written_whole() => JsonKind::WholeNumber,
            Token::Number => JsonKind::OtherNumber,
            Token::String => JsonKind::Text,
            Token::Array => JsonKind::Array,
            Token::Object if self.is_reference(value) => JsonKind::External,
            Token::Object => JsonKind::Object,
            Token::Date => JsonKind::Date,
            Token::Binary => JsonKind::Binary,
        })
    }

    /// A sample stops at no reference but an external's.
    fn is_reference(&self, object: Cursor<'a>) -> bool {
        matches!(object.first_member(), Ok(Some((key, _))) if self.settings.markers.of_key(&key) == Some(Marker::Ref))
    }

    /// The text of a sampled string or number.
    pub(crate) fn scalar_text(&self, lookahead: &Lookahead<'a>) -> Result<Option<Cow<'a, str>>> {
        self.text_at(lookahead.start)
    }

    fn text_at(&self, at: usize) -> Result<Option<Cow<'a, str>>> {
        let mut value = self.scanner.cursor_at(at);
        match value.peek() {
            b'"' => value.string().map(Some),
            _ if value.at_number() => Ok(Some(value.number()?.text.into())),
            _ => Ok(None),
        }
    }

    /// Shows `visit` each data member of a sampled object: its key, and its value if that is a string
    /// or a number.
    pub(crate) fn each_member(
        &mut self,
        lookahead: &Lookahead<'a>,
        mut visit: impl FnMut(&str, Option<&str>),
    ) -> Result<()> {
        let (mut cursor, mut is_first) = (self.scanner.cursor_at(lookahead.start + 1), true);
        while let Some(key) = cursor.next_key(std::mem::take(&mut is_first))? {
            if self.settings.markers.of_key(&key).is_none() {
                visit(&key, self.text_at(cursor.at)?.as_deref());
            }
            cursor = self.skipped(cursor)?;
        }
        Ok(())
    }

    /// Whether `null` is next, inside one or more wrappers that hold nothing else.
    pub(super) fn at_wrapped_null(&self, mut cursor: Cursor<'a>) -> bool {
        let mut levels = 0;
        while levels < LONGEST_INDIRECTION
            && let Ok(Some((key, value))) = cursor.first_member()
            && self.settings.markers.of_key(&key) == Some(Marker::Value)
        {
            (cursor, levels) = (value, levels + 1);
        }
        levels > 0 && cursor.eat_null() && (0..levels).all(|_| cursor.eat(b'}'))
    }
}

impl<'a> Source<'a> {
    fn special_token(&mut self, object: Cursor<'a>) -> Result<Token> {
        let Some((key, value)) = object.first_member()? else { return Ok(Token::Object) };
        let is_native = self.settings.rules.native;
        let token = match &*key {
            ejson::DATE => Token::Date,
            ejson::BINARY => Token::Binary,
            key if key == ejson::NON_FINITE || is_native && ejson::NUMBERS.contains(&key) => Token::Number,
            _ => return Ok(Token::Object),
        };
        Ok(if self.is_special_so_far(value)? { token } else { Token::Object })
    }

    /// Meteor takes an object for data if any member follows the one at `value`. Our own writer escapes such keys.
    fn is_special_so_far(&mut self, value: Cursor<'a>) -> Result<bool> {
        Ok(self.settings.rules.native || !self.skipped(value)?.next_member(false)?)
    }
}
