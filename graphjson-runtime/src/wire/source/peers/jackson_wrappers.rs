//! Jackson's `{"Name":…}` and `["Name",…]`, which only the type that is expected can tell from data.

use std::borrow::Cow;

use crate::describe::{Description, Form, Shape};
use crate::error::Result;
use crate::wire::source::lookahead::{Lookahead, Token};
use crate::wire::source::state::Source;

pub(crate) struct TypeWrapper<'a> {
    pub(crate) name: Cow<'a, str>,
    pub(crate) start: usize,
    pub(crate) content_at: usize,
}

impl<'a> Source<'a> {
    /// What stands at `start`, if it has the form of a wrapper.
    fn type_wrapper_at(&self, start: usize) -> Option<TypeWrapper<'a>> {
        let mut cursor = self.scanner.cursor_at(start);
        let separator = match cursor.rest() {
            _ if !self.has_bare_references() => return None,
            [b'{', b'"', b'@', ..] => return None,
            [b'{', ..] => b':',
            [b'[', ..] => b',',
            _ => return None,
        };
        cursor.at += 1;
        let name = (cursor.peek() == b'"').then(|| self.envelopes.read_type_name(&mut cursor).ok())??;
        cursor.eat(separator).then(|| TypeWrapper { name, start, content_at: cursor.token_start() })
    }

    /// The name that a wrapper gives a sampled value, if `is_name` knows it. A reference leads past its wrapper.
    pub(crate) fn wrapper_name(
        &mut self,
        lookahead: &Lookahead<'a>,
        is_name: impl Fn(&str) -> bool,
    ) -> Result<Option<Cow<'a, str>>> {
        if lookahead.type_name.is_some() || !self.has_bare_references() {
            return Ok(None);
        }
        if let Some(wrapper) = self.type_wrapper_at(lookahead.at).filter(|wrapper| is_name(&wrapper.name)) {
            return Ok(Some(wrapper.name));
        }
        let around = self.opening_before(lookahead.at).and_then(|start| self.type_wrapper_at(start));
        let Some(wrapper) = around.filter(|wrapper| wrapper.content_at == lookahead.at && is_name(&wrapper.name))
        else {
            return Ok(None);
        };
        let has_id = self.scanner.cursor_at(lookahead.at).byte() == b'{' && self.head(lookahead.at)?.id.is_some();
        Ok((has_id && self.skipped(self.scanner.cursor_at(lookahead.at))?.peek() != b',').then_some(wrapper.name))
    }

    /// The name of a sampled object that has nothing but one object, under a key that is no field.
    pub(crate) fn unknown_wrapper(
        &mut self,
        lookahead: &Lookahead<'a>,
        is_field: impl Fn(&str) -> bool,
    ) -> Result<Option<Cow<'a, str>>> {
        let is_unnamed_object = lookahead.token == Token::Object && lookahead.type_name.is_none();
        let Some(wrapper) = self.type_wrapper_at(lookahead.at).filter(|it| is_unnamed_object && !is_field(&it.name))
        else {
            return Ok(None);
        };
        let mut content = self.scanner.cursor_at(wrapper.content_at);
        Ok((content.peek() == b'{' && self.skipped(content)?.peek() == b'}').then_some(wrapper.name))
    }

    /// The offset of the bracket, if only that and one string come before the value at `start`.
    fn opening_before(&self, start: usize) -> Option<usize> {
        let name = self.scanner.text()[..start].trim_end().strip_suffix([':', ','])?.trim_end().strip_suffix('"')?;
        name.rsplit_once('"')?.0.trim_end().strip_suffix(['{', '[']).map(str::len)
    }

    /// The wrapper at the cursor, if it has the name of `shape`.
    pub(crate) fn type_wrapper_of(&mut self, shape: &Shape) -> Option<TypeWrapper<'a>> {
        let start = self.offset();
        self.type_wrapper_at(start)
            .filter(|wrapper| self.settings.is_name_of(shape, &wrapper.name) && !shape.has_field(&wrapper.name))
    }

    /// Likewise for a pointer's target, whose id is inside.
    pub(crate) fn type_wrapper_around(&mut self, target: &'static Description) -> Option<TypeWrapper<'a>> {
        let start = self.offset();
        let is_object = |wrapper: &TypeWrapper<'_>| self.scanner.cursor_at(wrapper.content_at).byte() == b'{';
        let wrapper =
            self.type_wrapper_at(start).filter(|wrapper| is_object(wrapper) && !self.parents.has_implied())?;
        let is_named = |scope: &[Shape], source: &Self| {
            scope.iter().any(|shape| source.settings.is_name_of(shape, &wrapper.name))
                && !scope.iter().any(|shape| shape.has_field(&wrapper.name))
        };
        if target.has_transparent_variants() || target.form == Form::Unknown || !is_named(&self.scope_of(target), self)
        {
            return None;
        }
        self.wrapped.insert(wrapper.content_at, (wrapper.name.clone(), start));
        Some(wrapper)
    }
}
