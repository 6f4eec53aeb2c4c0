//! Looks at the next value without reading it: its markers, its JSON kind and its type name.

use std::borrow::Cow;
use std::ops::ControlFlow;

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

/// What a value turns out to be, behind any references and wrappers.
pub(crate) struct Lookahead<'a> {
    pub(crate) token: Token,
    /// Where an error about the value should point: at its type name if it has one.
    pub(crate) at: usize,
    pub(crate) type_name: Option<Cow<'a, str>>,
    /// Where the value begins.
    pub(super) start: usize,
}

impl Lookahead<'_> {
    fn unnamed(token: Token, at: usize) -> Self {
        Self { token, at, type_name: None, start: at }
    }
}

/// How far [`Source::look_ahead`] looks.
#[derive(Clone, Copy, Default)]
pub(crate) struct LookaheadOptions {
    /// In a dialect with bare ids, a whole number is a reference here.
    pub(crate) bare_numbers: bool,
    /// In a dialect with bare ids, a string is a reference here.
    pub(crate) bare_strings: bool,
    /// Look inside a wrapper that has a registered type name.
    pub(crate) past_given_names: bool,
    /// The expected type, which tells the scope of a bare id.
    pub(crate) wanted: Option<&'static Description>,
}

impl LookaheadOptions {
    /// For a position that takes only objects, where any scalar must be a reference.
    pub(crate) const RECORD: Self =
        Self { bare_numbers: true, bare_strings: true, past_given_names: false, wanted: None };

    /// Whether the scalar at `cursor` is a reference, given that the dialect has bare ids.
    fn is_bare_id(self, token: Token, mut cursor: Cursor<'_>) -> bool {
        match token {
            Token::Number => self.bare_numbers && cursor.number().is_ok_and(|number| number.is_written_whole()),
            Token::String => self.bare_strings,
            _ => false,
        }
    }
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

    /// The markers of the object at `start`, with the peers' boxes and wrappers understood.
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

    /// The offset of the value of the first data member whose key is `wanted`, in the object at `start`.
    pub(super) fn find_data_member(
        &mut self,
        start: usize,
        mut wanted: impl FnMut(&str) -> bool,
    ) -> Result<Option<usize>> {
        let mut cursor = self.scanner.cursor_at(start + 1);
        let mut is_first = true;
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

    /// If the next value is a string for which `choose` returns something, moves past that string.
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

    /// Follows references and wrappers from the next value to the value that they stand for. The source stays in place.
    pub(crate) fn look_ahead(&mut self, options: LookaheadOptions) -> Result<Lookahead<'a>> {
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
            let step = if token == Token::Object {
                self.look_at_object(cursor, options)?
            } else if self.has_bare_references() && options.is_bare_id(token, cursor) {
                let scope = self.scope_of(options.wanted.unwrap_or(Description::OPAQUE));
                let key = self.key_of_bare_id(&Id::read(&mut cursor)?, &scope, at)?;
                ControlFlow::Continue(self.referent(key, at)?.start)
            } else {
                ControlFlow::Break(Lookahead::unnamed(token, at))
            };
            match step {
                ControlFlow::Continue(next) => cursor.at = next,
                ControlFlow::Break(found) => return Ok(found),
            }
        }
        let message = "references and wrappers lead to one another and never to a value; remove the loop";
        Err(Error::at(ErrorKind::ImpossibleCycle, self.offset(), message))
    }

    /// One step of [`Self::look_ahead`]: the answer, or else the offset that the `object` leads to.
    #[inline]
    fn look_at_object(
        &mut self,
        object: Cursor<'a>,
        options: LookaheadOptions,
    ) -> Result<ControlFlow<Lookahead<'a>, usize>> {
        let at = object.at;
        let head = self.head(at)?;
        if let Some(id) = &head.reference {
            if self.settings.external(id).is_some() {
                return Ok(ControlFlow::Break(Lookahead::unnamed(Token::Object, at)));
            }
            return self.start_of(id, at).map(ControlFlow::Continue);
        }

        // A peer's class tells more than the content does: a boxed date holds a plain number.
        let boxed = |token| Lookahead { start: head.value_at.unwrap_or(at), ..Lookahead::unnamed(token, at) };
        let sees_through = |name: &str| options.past_given_names && self.settings.is_wrapper_name(name);
        match (head.class, head.value_at) {
            (Some(Builtin::Instant), _) if !options.past_given_names => {
                return Ok(ControlFlow::Break(boxed(Token::Date)));
            }
            (Some(Builtin::Number), _) if !options.past_given_names => {
                return Ok(ControlFlow::Break(boxed(Token::Number)));
            }
            (Some(Builtin::Optional), None) => return Ok(ControlFlow::Break(Lookahead::unnamed(Token::Null, at))),
            (_, Some(value_at)) if head.type_name.as_deref().is_none_or(sees_through) => {
                return Ok(ControlFlow::Continue(value_at));
            }
            _ => {}
        }

        let is_list = matches!(head.class, Some(Builtin::List | Builtin::Set | Builtin::Bytes))
            || (head.items_at.is_some() && head.keys_at.is_none());
        // `peek` reports a `$date` in every dialect, because the scalar types read one in every dialect.
        let is_peek = options.wanted.is_none() && options.past_given_names;
        let may_be_special = !self.escaped.contains(at) && (is_peek || self.settings.rules.values.special_objects);
        let token = if is_list {
            Token::Array
        } else if may_be_special {
            self.special_token(object)?
        } else {
            Token::Object
        };
        let error_at = if head.type_name.is_some() { head.type_at } else { at };
        Ok(ControlFlow::Break(Lookahead { token, at: error_at, type_name: head.type_name, start: at }))
    }

    /// Like [`Self::look_ahead`], for a caller that has to be sure that an object has no type name.
    pub(crate) fn look_ahead_for_type_name(&mut self, options: LookaheadOptions) -> Result<Lookahead<'a>> {
        let lookahead = self.look_ahead(options)?;
        let is_wrapped = lookahead.start != self.scanner.cursor().token_start();
        if lookahead.type_name.is_none() && (lookahead.token == Token::Object || is_wrapped) {
            // The object or the wrapper may have a late name, which only the index can rule out.
            self.index()?;
        }
        Ok(lookahead)
    }

    /// What an enum picks its variant by.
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

    /// The text of the value, if it is a string or a number.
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

    /// Calls `visit` for each data member of the object of `lookahead`, with the key, and with the value if that is a
    /// string or a number.
    pub(crate) fn each_member(
        &mut self,
        lookahead: &Lookahead<'a>,
        mut visit: impl FnMut(&str, Option<&str>),
    ) -> Result<()> {
        let mut cursor = self.scanner.cursor_at(lookahead.start + 1);
        let mut is_first = true;
        while let Some(key) = cursor.next_key(std::mem::take(&mut is_first))? {
            if self.settings.markers.of_key(&key).is_none() {
                visit(&key, self.text_at(cursor.at)?.as_deref());
            }
            cursor = self.skipped(cursor)?;
        }
        Ok(())
    }
}
