//! Looks ahead at a value without reading it.

use std::borrow::Cow;

use super::parts::{Head, LONGEST_INDIRECTION};
use super::state::Source;
use crate::describe::{Description, JsonKind};
use crate::error::{Error, ErrorKind, Result};
use crate::json::Cursor;
use crate::wire::dialect::Builtin;
use crate::wire::id::Id;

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
        let mut head = Head { start, ..Head::default() };
        let object = self.scanner.cursor_at(start);
        if let Some((first_key, cursor)) = self.envelopes.read_head(&mut head, object, self.objects.full_index())? {
            self.read_ejson_wrapper(&mut head, &first_key, cursor)?;
        }
        if head.type_name.is_some() && !head.is_custom {
            self.unbox(&mut head)?;
        } else if let Some((name, at)) = self.wrapper_names.get(start) {
            head.type_name = Some(name);
            head.type_at = at;
        }
        Ok(head)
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

    /// The offset of the value of the first `wanted` member of the object at `start` that is no marker.
    pub(super) fn find_data_member(
        &mut self,
        start: usize,
        mut wanted: impl FnMut(&str) -> bool,
    ) -> Result<Option<usize>> {
        let (mut cursor, mut is_first) = (self.scanner.cursor_at(start + 1), true);
        while let Some(key) = cursor.next_key(std::mem::take(&mut is_first))? {
            if self.settings.markers.of_key(&key).is_none() && wanted(&key) {
                return Ok(Some(cursor.token_start()));
            }
            cursor = self.skipped(cursor)?;
        }
        Ok(None)
    }

    /// The offset of the object that the reference at offset `at` names.
    pub(super) fn start_of(&mut self, id: &Id<'a>, at: usize) -> Result<usize> {
        let key = self.objects.key_of(id);
        Ok(self.referent(key, at)?.start)
    }

    /// The type name of the next value, if the name comes first and is spelled as we write it.
    #[inline]
    pub(crate) fn leading_type_name(&mut self) -> Option<&'a str> {
        self.scanner.peek();
        self.envelopes.leading_type_name(self.scanner.cursor())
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
                let key = self.key_of_bare_id(&Id::read(&mut cursor)?, &scope, at)?;
                cursor.at = self.referent(key, at)?.start;
                continue;
            }
            if token != Token::Object {
                return Ok(Lookahead { token, at, type_name: None, start: at });
            }
            let head = self.head(at)?;
            let see_through = |name: &str| how.past_given_names && self.settings.is_wrapper_name(name);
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
                    } else if self.escaped.contains(at)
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
            Token::Object if self.envelopes.is_reference(value) => JsonKind::External,
            Token::Object => JsonKind::Object,
            Token::Date => JsonKind::Date,
            Token::Binary => JsonKind::Binary,
        })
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
}
