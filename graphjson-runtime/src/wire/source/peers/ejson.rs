//! EJSON.

use crate::error::Result;
use crate::json::Cursor;
use crate::wire::dialect::{KeyEscape, ejson};
use crate::wire::source::lookahead::Token;
use crate::wire::source::parts::Head;
use crate::wire::source::state::Source;

impl<'a> Source<'a> {
    /// Completes `head` if the object, whose first key was just read, is `{"$type":…,"$value":…}`.
    pub(crate) fn custom_head(&mut self, head: Head<'a>, first_key: &str, mut cursor: Cursor<'a>) -> Result<Head<'a>> {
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
        let (type_at, type_name) = (cursor.at, Some(self.envelopes.read_type_name(&mut cursor)?));
        let (value_at, end) = match (value_at, cursor.next_key(false)?.as_deref()) {
            (Some(_), None) => (value_at, Some(cursor.at)),
            (None, Some(ejson::VALUE)) if self.is_special_so_far(cursor)? => (Some(cursor.token_start()), None),
            _ => return Ok(head),
        };
        Ok(Head { type_name, type_at, value_at, end, is_custom: true, ..head })
    }

    /// Completes `head` if the object is `{"$escape":{…}}`, whose value is at `cursor`.
    pub(crate) fn escape_head(&mut self, head: Head<'a>, mut cursor: Cursor<'a>) -> Result<Head<'a>> {
        let is_escape = self.settings.rules.keys.escape == KeyEscape::Wrapper
            && cursor.peek() == b'{'
            && !self.skipped(cursor)?.next_member(false)?;
        self.escaped.extend(is_escape.then_some(cursor.at));
        Ok(Head { value_at: is_escape.then_some(cursor.at), ..head })
    }

    pub(crate) fn special_token(&mut self, object: Cursor<'a>) -> Result<Token> {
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
    pub(crate) fn is_special_so_far(&mut self, value: Cursor<'a>) -> Result<bool> {
        Ok(self.settings.rules.native || !self.skipped(value)?.next_member(false)?)
    }
}
