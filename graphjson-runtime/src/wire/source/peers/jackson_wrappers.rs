//! Decides whether `{"Name":…}` or `["Name",…]` is one of Jackson's type wrappers. Only the expected type can tell.

use std::borrow::Cow;

use crate::describe::{Description, Form, Shape};
use crate::error::Result;
use crate::wire::dialect::jackson::TypeWrapper;
use crate::wire::source::lookahead::{Lookahead, Token};
use crate::wire::source::state::Source;

impl<'a> Source<'a> {
    /// The value at `start`, if the dialect has type wrappers and the value has the form of one.
    fn type_wrapper_at(&self, start: usize) -> Option<TypeWrapper<'a>> {
        if !self.has_bare_references() {
            return None;
        }
        TypeWrapper::at(self.scanner.cursor_at(start)).map(|wrapper| self.with_renames(wrapper))
    }

    fn with_renames(&self, wrapper: TypeWrapper<'a>) -> TypeWrapper<'a> {
        TypeWrapper { name: self.settings.incoming(wrapper.name).0, ..wrapper }
    }

    /// The name that a wrapper gives the value of `lookahead`, if `is_name` accepts that name.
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

        // A reference leads to the object with the id, which is inside its wrapper.
        let content = self.scanner.cursor_at(lookahead.at);
        let around = TypeWrapper::around(content).map(|wrapper| self.with_renames(wrapper));
        let Some(wrapper) = around.filter(|wrapper| is_name(&wrapper.name)) else { return Ok(None) };
        let has_id = content.byte() == b'{' && self.head(content.at)?.id.is_some();
        let is_wrapped = has_id && self.skipped(content)?.peek() != b',';
        Ok(is_wrapped.then_some(wrapper.name))
    }

    /// The only key of the object of `lookahead`, if that key is no field and its value is an object. Such an object is
    /// most likely the wrapper of an unknown type.
    pub(crate) fn unknown_wrapper(
        &mut self,
        lookahead: &Lookahead<'a>,
        is_field: impl Fn(&str) -> bool,
    ) -> Result<Option<Cow<'a, str>>> {
        if lookahead.token != Token::Object || lookahead.type_name.is_some() {
            return Ok(None);
        }
        let Some(wrapper) = self.type_wrapper_at(lookahead.at).filter(|wrapper| !is_field(&wrapper.name)) else {
            return Ok(None);
        };
        let mut content = self.scanner.cursor_at(wrapper.content_at);
        let holds_only_an_object = content.peek() == b'{' && self.skipped(content)?.peek() == b'}';
        Ok(holds_only_an_object.then_some(wrapper.name))
    }

    /// The wrapper at the cursor, if it has the name of `shape`.
    pub(crate) fn type_wrapper_of(&mut self, shape: &Shape) -> Option<TypeWrapper<'a>> {
        let start = self.offset();
        self.type_wrapper_at(start)
            .filter(|wrapper| self.settings.is_name_of(shape, &wrapper.name) && !shape.has_field(&wrapper.name))
    }

    /// The wrapper at the cursor, if it names a type that a pointer to `target` can lead to. The object inside the
    /// wrapper has that type name from then on.
    pub(crate) fn type_wrapper_around(&mut self, target: &'static Description) -> Option<TypeWrapper<'a>> {
        let start = self.offset();
        let wrapper = self.type_wrapper_at(start)?;
        let holds_object = self.scanner.cursor_at(wrapper.content_at).byte() == b'{';
        // For such a target, the wrapper may belong to a value inside it.
        let may_be_inner = || target.has_transparent_variants() || target.form == Form::Unknown;
        if !holds_object || self.parents.has_implied() || may_be_inner() {
            return None;
        }
        let scope = self.scope_of(target);
        let is_type_name = scope.iter().any(|shape| self.settings.is_name_of(shape, &wrapper.name));
        if !is_type_name || scope.iter().any(|shape| shape.has_field(&wrapper.name)) {
            return None;
        }
        self.wrapper_names.insert(&wrapper);
        Some(wrapper)
    }
}
