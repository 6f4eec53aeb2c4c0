//! Recognises EJSON's objects with `$` keys: custom types, escapes, dates, binary and special numbers.

use crate::error::Result;
use crate::json::Cursor;
use crate::wire::dialect::{KeyEscape, ejson};
use crate::wire::source::lookahead::Token;
use crate::wire::source::parts::Head;
use crate::wire::source::state::Source;

impl<'a> Source<'a> {
    /// Completes the `head` of an object without markers, if the object is a custom type or an escape. `cursor` is
    /// after its `first_key`.
    #[inline]
    pub(crate) fn read_ejson_wrapper(
        &mut self,
        head: &mut Head<'a>,
        first_key: &str,
        cursor: Cursor<'a>,
    ) -> Result<()> {
        let may_be_special = self.settings.rules.values.special_objects && first_key.starts_with('$');
        if !may_be_special || self.escaped.contains(head.start) {
            return Ok(());
        }
        match first_key {
            ejson::ESCAPE => self.read_escape(head, cursor),
            ejson::TYPE => self.read_custom_type(head, None, cursor),
            ejson::VALUE => {
                let mut rest = self.skipped(cursor)?;
                if rest.next_key(false)?.as_deref() != Some(ejson::TYPE) {
                    return Ok(());
                }
                self.read_custom_type(head, Some({ cursor }.token_start()), rest)
            }
            _ => Ok(()),
        }
    }

    /// `{"$escape":{…}}`, whose value is at `cursor`.
    fn read_escape(&mut self, head: &mut Head<'a>, mut cursor: Cursor<'a>) -> Result<()> {
        let is_escape = self.settings.rules.keys.escape == KeyEscape::Wrapper
            && cursor.peek() == b'{'
            && !self.skipped(cursor)?.next_member(false)?;
        if is_escape {
            self.escaped.insert(cursor.at);
            head.value_at = Some(cursor.at);
        }
        Ok(())
    }

    /// `{"$type":…,"$value":…}`, whose type name is at `cursor`. `value_at` is given if the value came first.
    fn read_custom_type(&mut self, head: &mut Head<'a>, value_at: Option<usize>, mut cursor: Cursor<'a>) -> Result<()> {
        if cursor.peek() != b'"' {
            return Ok(());
        }
        let type_at = cursor.at;
        let type_name = self.envelopes.read_type_name(&mut cursor)?;
        match (value_at, cursor.next_key(false)?.as_deref()) {
            (Some(_), None) => {
                head.value_at = value_at;
                head.end = Some(cursor.at);
            }
            (None, Some(ejson::VALUE)) if self.may_end_special(cursor)? => head.value_at = Some(cursor.token_start()),
            _ => return Ok(()),
        }
        head.type_name = Some(type_name);
        head.type_at = type_at;
        head.is_custom = true;
        Ok(())
    }

    /// The token of the `object`, which is a date, binary or a number if it has the key of one.
    pub(crate) fn special_token(&mut self, object: Cursor<'a>) -> Result<Token> {
        let Some((key, value)) = object.first_member()? else { return Ok(Token::Object) };
        let token = match &*key {
            ejson::DATE => Token::Date,
            ejson::BINARY => Token::Binary,
            ejson::NON_FINITE => Token::Number,
            key if self.settings.rules.native && ejson::NUMBERS.contains(&key) => Token::Number,
            _ => return Ok(Token::Object),
        };
        Ok(if self.may_end_special(value)? { token } else { Token::Object })
    }

    /// Whether an object is special whose last expected member has its value at `value`.
    ///
    /// Meteor takes the object for data if another member follows. The native writer escapes such keys, so native text
    /// needs no check here.
    fn may_end_special(&mut self, value: Cursor<'a>) -> Result<bool> {
        Ok(self.settings.rules.native || !self.skipped(value)?.next_member(false)?)
    }
}
