//! Writes the brackets, markers and separators of arrays and objects.

use super::key::MapKey;
use crate::describe::{CONTENT_KEY, Form};
use crate::error::{Error, ErrorKind, Result, Segment, quoted};
use crate::marshal::position::{Flags, Position};
use crate::marshal::view::Role;
use crate::marshal::writer::{Write, Writer, cannot_flatten};
use crate::wire::dialect::{Marker, Rules, TypeStyle, array_index, json_io};
use crate::wire::{Hints, Settings};

/// The open array of a sequence.
pub(crate) struct Elements<'w, 'a> {
    writer: &'w mut Writer<'a>,
    count: usize,
    /// The flags that each element inherits.
    flags: Flags,
}

pub(super) type WriteElements<'f, 'a> = &'f mut dyn FnMut(&mut Elements<'_, 'a>) -> Result<()>;

impl<'a> Elements<'_, 'a> {
    #[inline]
    pub(super) fn writer(&mut self) -> &mut Writer<'a> {
        self.writer
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, write: impl FnOnce(&mut Writer<'a>) -> Result<()>) -> Result<()> {
        self.writer.flush_if_full()?;
        self.writer.sink().element();
        self.writer.next().reset(self.flags);
        self.count += 1;
        write(self.writer).map_err(|error| error.below(Segment::Index(self.count - 1)))
    }

    #[inline(always)]
    pub(super) fn push_reference(&mut self, id: u32) -> Result<()> {
        self.writer.flush_if_full()?;
        self.writer.sink().element();
        self.writer.spell_reference(id);
        self.count += 1;
        Ok(())
    }
}

/// The open object of [`Writer::object`].
pub struct Members<'w, 'a> {
    writer: &'w mut Writer<'a>,
    flags: Flags,
    flattened: bool,
    is_map: bool,
    holds_trait_content: bool,
}

impl<'a> Members<'_, 'a> {
    #[inline]
    pub(super) fn writer(&mut self) -> &mut Writer<'a> {
        self.writer
    }

    #[inline]
    fn role_of(&self, key: &str) -> Role {
        match key {
            _ if self.is_map => Role::Entry,
            CONTENT_KEY => Role::OptionalKey,
            _ if self.holds_trait_content => Role::TraitContent,
            _ => Role::Field,
        }
    }

    /// Notes that the next member is the content of a trait object.
    pub(super) fn hold_trait_content(&mut self) {
        self.holds_trait_content = true;
    }

    #[inline]
    pub(crate) fn push(&mut self, key: &str, write: impl FnOnce(&mut Writer<'a>) -> Result<()>) -> Result<()> {
        let flags = self.flags;
        let flattened = self.flattened;
        self.writer.flush_if_full()?;
        self.writer.if_shown(key, self.role_of(key), |writer| {
            if flattened {
                writer.claim_key(key)?;
                writer.note_member();
            }
            writer.sink().key(key);
            let references = writer.sink().references();
            writer.member_value(key, flags, write)?;
            if flattened && writer.sink().references() != references { writer.check_order(key) } else { Ok(()) }
        })
    }

    /// Like [`Self::push`], for a map's key.
    #[inline]
    pub(super) fn push_entry(
        &mut self,
        key: MapKey<'_>,
        mut write: impl FnMut(&mut Writer<'a>) -> Result<()>,
    ) -> Result<()> {
        let number = match key.integer() {
            Some(number) if !self.flattened && !self.writer.has_view() => number,
            _ => return self.push_text_entry(key, &mut write),
        };
        self.writer.flush_if_full()?;
        self.writer.sink().integer_key(number);
        self.writer.next().reset(self.flags);
        write(self.writer).map_err(|error| error.below_key(&number.to_string()))
    }

    fn push_text_entry(&mut self, key: MapKey<'_>, write: Write<'_, 'a>) -> Result<()> {
        key.with_text(|key| self.push(key, write))
    }

    /// Like [`Self::push`], and first checks that the key is no marker.
    pub(super) fn push_checked(&mut self, key: &str, write: impl FnOnce(&mut Writer<'a>) -> Result<()>) -> Result<()> {
        if self.writer.shows(key) {
            self.writer.check_not_marker(key)?;
        }
        self.push(key, write)
    }

    /// Like [`Self::push`], for a list that is written as an object.
    pub(crate) fn push_index(&mut self, index: usize, write: impl FnOnce(&mut Writer<'a>) -> Result<()>) -> Result<()> {
        self.writer.flush_if_full()?;
        self.writer.sink().key(itoa::Buffer::new().format(index));
        write(self.writer).map_err(|error| error.below(Segment::Index(index)))
    }

    /// Like [`Self::push`], with the key spelled so that the peer takes it for data.
    pub(super) fn push_disguised(
        &mut self,
        key: &str,
        write: impl FnOnce(&mut Writer<'a>) -> Result<()>,
    ) -> Result<()> {
        self.writer.if_shown(key, self.role_of(key), |writer| {
            if self.flattened
                && let Some(keys) = writer.flattened_keys()
            {
                keys.claim(key)?;
                keys.note_member();
            }
            writer.sink().disguised_key(key);
            writer.member_value(key, self.flags, write)
        })
    }
}

impl<'a> Writer<'a> {
    #[inline]
    fn member_value(&mut self, key: &str, flags: Flags, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.next().reset(flags);
        write(self).map_err(|error| error.below_key(key))
    }

    /// Takes the position, for a value that can be neither flattened nor a key.
    #[inline]
    pub(super) fn take_position(&mut self) -> Result<Position> {
        let position = std::mem::take(self.next());
        if position.has(Flags::FLATTEN | Flags::KEY) { Err(self.misplaced(position)) } else { Ok(position) }
    }

    #[cold]
    pub(super) fn misplaced(&self, position: Position) -> Error {
        if position.has(Flags::BESIDE_TAG) {
            let what = "an internal tag beside a list, or beside a map whose keys are not plain";
            return self.settings().rules.cannot(what, "add `content = \"…\"` beside `tag`");
        }
        if position.has(Flags::FLATTEN) {
            return cannot_flatten();
        }
        let remedy = "make it a list of pairs, or use Dialect::JsonIo";
        self.settings().rules.cannot("a map whose keys are not text or numbers", remedy)
    }

    /// Writes the braces and markers of an object, and calls `members` between them. `form` is that of the Rust value,
    /// which decides whether the dialect gives it an id.
    #[inline]
    pub(super) fn braced(
        &mut self,
        (position, form): (Position, Form),
        type_name: Option<&str>,
        hints: Hints,
        members: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        if position.has(Flags::KEY) {
            return Err(self.misplaced(position));
        }
        let id = self.carried_id(position, form);
        let hints = self.hints_to_write(position, hints);
        let rules = self.settings().rules;
        let type_name = type_name.filter(|_| self.shows_type_name());
        let wrapper = type_name.filter(|_| rules.types.style == TypeStyle::Wrapper);
        if let Some(name) = wrapper {
            self.sink().open_custom(name);
            self.sink().open_object(id, None, hints);
        } else {
            self.sink().open_object(id, type_name, hints);
        }
        members(self)?;
        self.sink().close_object();
        if wrapper.is_some() {
            self.sink().close_object();
        }
        Ok(())
    }

    /// Writes a wrapper: an object with markers and one value.
    pub(crate) fn boxed(&mut self, type_name: Option<&str>, hints: Hints, write: Write<'_, 'a>) -> Result<()> {
        // A newtype is as much a collection as its content is, and a variant is not.
        if hints.contains(Hints::VARIANT) {
            self.begin_record();
        }
        let position = self.take_position()?;
        let rules = self.settings().rules;
        if let Some(name) = type_name.filter(|_| rules.types.style == TypeStyle::Wrapper) {
            // EJSON has no ids, so this takes the id from the object.
            self.carried_id(position, Form::Record);
            self.sink().open_custom(name);
            write(self)?;
            self.sink().close_object();
            return Ok(());
        }
        self.braced((position, Form::Record), type_name, hints, |writer| {
            if rules.native {
                writer.sink().marker(Marker::Value)
            } else {
                writer.sink().key(json_io::BOXED_VALUE)
            }
            write(writer)
        })
    }

    /// The fast path of [`Self::array`], which is inlined into the caller.
    #[inline(always)]
    pub(crate) fn list(&mut self, mut write: impl FnMut(&mut Elements<'_, 'a>) -> Result<()>) -> Result<()> {
        if !self.next().is_blank() || self.has_view() || !self.enter() {
            return self.array(None, Hints::NONE, &mut write);
        }
        self.sink().open_array();
        let written = write(&mut Elements { writer: self, count: 0, flags: Flags::empty() });
        self.leave();
        written?;
        self.sink().close_array();
        Ok(())
    }

    /// Writes an array, inside an object if it has markers to carry.
    pub(crate) fn array(&mut self, type_name: Option<&str>, hints: Hints, write: WriteElements<'_, 'a>) -> Result<()> {
        if self.hides_container(true) {
            return Ok(());
        }
        self.check_sorted(hints, false);
        self.nested(|writer| {
            let mut position = writer.take_position()?;
            if position.id() != 0 && writer.carried_id(position, Form::Sequence) == 0 {
                position.take_id();
            }
            let inherited =
                position.only(Flags::INLINE) | if position.has(Flags::ROOT) { Flags::ELEMENT } else { Flags::empty() };
            // The root of a breadth-first document may stay open, for the table to follow its elements.
            if position.has(Flags::ROOT) && writer.context().note_root_array(position.id() != 0) {
                return writer.elements(inherited, write);
            }
            if position.id() == 0 && type_name.is_none() && writer.hints_to_write(position, hints) == Hints::NONE {
                return writer.bracketed(inherited, write);
            }
            writer.braced((position, Form::Sequence), type_name, hints, |writer| {
                writer.sink().marker(Marker::Items);
                writer.bracketed(inherited, write)
            })
        })
    }

    fn elements(&mut self, flags: Flags, write: WriteElements<'_, 'a>) -> Result<()> {
        self.sink().open_array();
        write(&mut Elements { writer: self, count: 0, flags })?;
        self.next().reset(Flags::empty());
        Ok(())
    }

    pub(super) fn bracketed(&mut self, flags: Flags, write: WriteElements<'_, 'a>) -> Result<()> {
        self.elements(flags, write)?;
        self.sink().close_array();
        Ok(())
    }

    /// The fast path of [`Self::members`] for a map, which is inlined into the caller.
    #[inline(always)]
    pub(super) fn entries(
        &mut self,
        hints: Hints,
        mut write: impl FnMut(&mut Members<'_, 'a>) -> Result<()>,
    ) -> Result<()> {
        if !self.next().is_blank() || !self.sink().takes_literals() || self.has_view() || !self.enter() {
            return self.members(None, hints, &mut write);
        }
        self.sink().open_record(0, None);
        let written = write(&mut Members {
            writer: self,
            flags: Flags::empty(),
            flattened: false,
            is_map: true,
            holds_trait_content: false,
        });
        self.close_plain_object(written)
    }

    /// Closes an object that a fast path opened after [`Self::enter`].
    #[inline]
    pub(super) fn close_plain_object(&mut self, written: Result<()>) -> Result<()> {
        self.leave();
        written?;
        self.sink().close_object();
        Ok(())
    }

    /// Writes an object, or with `FLATTEN` only its members.
    pub(crate) fn members(
        &mut self,
        type_name: Option<&str>,
        hints: Hints,
        write: &mut dyn FnMut(&mut Members<'_, 'a>) -> Result<()>,
    ) -> Result<()> {
        let is_map = hints.contains(Hints::MAP) && !self.next().has(Flags::FLATTEN);
        if self.hides_container(is_map) {
            return Ok(());
        }
        self.check_sorted(hints, true);
        if !hints.contains(Hints::RECORD) {
            self.note_open_value();
        }
        self.nested(|writer| {
            let position = std::mem::take(writer.next());
            let flattened = position.has(Flags::FLATTEN);
            let mut all = |writer: &mut Self| {
                write(&mut Members {
                    writer,
                    flags: position.only(Flags::INLINE),
                    flattened,
                    is_map,
                    holds_trait_content: false,
                })?;
                writer.next().reset(Flags::empty());
                Ok(())
            };
            let form = if hints.contains(Hints::MAP) { Form::Map } else { Form::Record };
            if flattened { all(writer) } else { writer.braced((position, form), type_name, hints, all) }
        })
    }

    /// Refuses a key that the reader would take for a marker. It is too late to escape it, because its object has
    /// begun.
    pub(super) fn check_not_marker(&mut self, key: &str) -> Result<()> {
        let Settings { rules, markers, .. } = self.settings();
        if !rules.native {
            let is_special = rules.values.special_objects && self.flattened_keys().is_some() && key.starts_with('$');
            let is_reserved = markers.classify(key).is_some() || (rules.keys.reserved)(key) || is_special;
            return if is_reserved { Err(reserved_key(rules, key)) } else { Ok(()) };
        }
        if markers.classify(key).is_none() {
            return Ok(());
        }
        let message = format!(
            "the field {} is spelled like a marker; rename it, or choose another Options::prefix or suffix",
            quoted(key)
        );
        Err(Error::new(ErrorKind::InvalidOptions, message))
    }

    /// Refuses a reference under a flattened key such as `"0"`. JavaScript visits that key first, maybe before the
    /// definition.
    pub(super) fn check_order(&self, key: &str) -> Result<()> {
        let rules = self.settings().rules;
        if !rules.keys.javascript_order || array_index(key).is_none() {
            return Ok(());
        }
        let what = format_args!("a reference under the flattened key {}, which it visits out of turn", quoted(key));
        Err(rules.cannot(what, "remove `flatten`"))
    }
}

#[cold]
pub(super) fn reserved_key(rules: &Rules, key: &str) -> Error {
    let what = format_args!("the key {}, which it reserves", quoted(key));
    rules.cannot(what, "rename it, or leave it out with Options::exclude")
}
