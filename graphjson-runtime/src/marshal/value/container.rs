//! Arrays and objects, whatever is in them.

use crate::error::{Error, ErrorKind, Result, Segment, quoted};
use crate::marshal::position::Position;
use crate::marshal::writer::{Write, Writer, cannot_flatten};
use crate::wire::Hints;
use crate::wire::dialect::Marker;

/// The open array of a sequence.
pub(crate) struct Elements<'w, 'a> {
    writer: &'w mut Writer<'a>,
    count: usize,
    /// What each element inherits.
    flags: u32,
}

pub(super) type WriteElements<'f, 'a> = &'f mut dyn FnMut(&mut Elements<'_, 'a>) -> Result<()>;

impl<'a> Elements<'_, 'a> {
    #[inline]
    pub(super) fn writer(&mut self) -> &mut Writer<'a> {
        self.writer
    }

    #[inline]
    pub(crate) fn push(&mut self, write: impl FnOnce(&mut Writer<'a>) -> Result<()>) -> Result<()> {
        self.writer.spill_if_full()?;
        self.writer.sink().element();
        self.writer.next().reset(self.flags);
        self.count += 1;
        write(self.writer).map_err(|error| error.below(Segment::Index(self.count - 1)))
    }
}

/// The open object of [`Writer::object`].
pub struct Members<'w, 'a> {
    writer: &'w mut Writer<'a>,
    flags: u32,
    flattened: bool,
}

impl<'a> Members<'_, 'a> {
    #[inline]
    pub(super) fn writer(&mut self) -> &mut Writer<'a> {
        self.writer
    }

    #[inline]
    pub(crate) fn push(&mut self, key: &str, write: impl FnOnce(&mut Writer<'a>) -> Result<()>) -> Result<()> {
        if self.flattened {
            self.writer.claim_key(key)?;
        }
        self.writer.spill_if_full()?;
        self.writer.sink().key(key);
        self.value(key, write)
    }

    /// Like [`Self::push`], for a list that is written as an object.
    pub(crate) fn push_index(&mut self, index: usize, write: impl FnOnce(&mut Writer<'a>) -> Result<()>) -> Result<()> {
        self.writer.spill_if_full()?;
        self.writer.sink().key(itoa::Buffer::new().format(index));
        write(self.writer).map_err(|error| error.below(Segment::Index(index)))
    }

    /// Like [`Self::push`], with the key spelled so that the peer takes it for data.
    pub(crate) fn push_disguised(
        &mut self,
        key: &str,
        write: impl FnOnce(&mut Writer<'a>) -> Result<()>,
    ) -> Result<()> {
        self.writer.sink().disguised_key(key);
        self.value(key, write)
    }

    #[inline]
    fn value(&mut self, key: &str, write: impl FnOnce(&mut Writer<'a>) -> Result<()>) -> Result<()> {
        self.writer.next().reset(self.flags);
        write(self.writer).map_err(|error| error.below(Segment::key(key)))
    }
}

impl<'a> Writer<'a> {
    /// Takes the position, for a value that cannot be flattened.
    #[inline]
    pub(super) fn take_position(&mut self) -> Result<Position> {
        let position = std::mem::take(self.next());
        if position.has(Position::FLATTEN) { Err(cannot_flatten()) } else { Ok(position) }
    }

    pub(super) fn open_object(&mut self, position: Position, type_name: Option<&str>, hints: Hints) {
        let hints = self.captured(position, hints);
        self.sink().open_object(position.id(), type_name, hints);
    }

    /// Writes `{"@type":…,"@id":…,"@value":…}`, with whichever markers apply.
    pub(crate) fn boxed(&mut self, type_name: Option<&str>, hints: Hints, write: Write<'_, 'a>) -> Result<()> {
        let position = self.take_position()?;
        self.open_object(position, type_name, hints);
        self.sink().marker(Marker::Value);
        write(self)?;
        self.sink().close_object();
        Ok(())
    }

    /// Writes an array, inside an object if it has markers to carry.
    pub(crate) fn array(&mut self, type_name: Option<&str>, hints: Hints, write: WriteElements<'_, 'a>) -> Result<()> {
        self.nested(|writer| {
            let position = writer.take_position()?;
            let inherited =
                position.only(Position::INLINE) | if position.has(Position::ROOT) { Position::ELEMENT } else { 0 };
            // The root of a breadth-first document may stay open, for the table to follow its elements.
            if position.has(Position::ROOT) && writer.context().note_root_array(position.id() != 0) {
                return writer.elements(inherited, write);
            }
            if position.id() == 0 && type_name.is_none() && writer.captured(position, hints) == Hints::NONE {
                return writer.bracketed(inherited, write);
            }
            writer.open_object(position, type_name, hints);
            writer.sink().marker(Marker::Items);
            writer.bracketed(inherited, write)?;
            writer.sink().close_object();
            Ok(())
        })
    }

    #[inline]
    fn elements(&mut self, flags: u32, write: WriteElements<'_, 'a>) -> Result<()> {
        self.sink().open_array();
        write(&mut Elements { writer: self, count: 0, flags })?;
        self.next().reset(0);
        Ok(())
    }

    #[inline]
    fn bracketed(&mut self, flags: u32, write: WriteElements<'_, 'a>) -> Result<()> {
        self.elements(flags, write)?;
        self.sink().close_array();
        Ok(())
    }

    pub(crate) fn members(
        &mut self,
        type_name: Option<&str>,
        hints: Hints,
        write: &mut dyn FnMut(&mut Members<'_, 'a>) -> Result<()>,
    ) -> Result<()> {
        self.nested(|writer| {
            let position = std::mem::take(writer.next());
            let flattened = position.has(Position::FLATTEN);
            if !flattened {
                writer.open_object(position, type_name, hints);
            }
            write(&mut Members { writer, flags: position.only(Position::INLINE), flattened })?;
            writer.next().reset(0);
            if !flattened {
                writer.sink().close_object();
            }
            Ok(())
        })
    }

    pub(crate) fn pairs(
        &mut self,
        type_name: Option<&str>,
        hints: Hints,
        keys: WriteElements<'_, 'a>,
        items: WriteElements<'_, 'a>,
    ) -> Result<()> {
        self.nested(|writer| {
            let position = writer.take_position()?;
            let inherited = position.only(Position::INLINE);
            writer.open_object(position, type_name, hints);
            writer.sink().marker(Marker::Keys);
            writer.bracketed(inherited, keys)?;
            writer.sink().marker(Marker::Items);
            writer.bracketed(inherited, items)?;
            writer.sink().close_object();
            Ok(())
        })
    }

    pub(super) fn check_not_marker(&self, key: &str) -> Result<()> {
        if self.settings().markers.classify(key).is_none() {
            return Ok(());
        }
        let message = format!(
            "the field {} is spelled like a marker; rename it, or choose another Options::prefix or suffix",
            quoted(key)
        );
        Err(Error::new(ErrorKind::InvalidOptions, message))
    }

    pub(super) fn claim_key(&mut self, key: &str) -> Result<()> {
        self.check_not_marker(key)?;
        if self.flattened_keys().as_mut().is_none_or(|keys| keys.insert(key.to_owned())) {
            return Ok(());
        }
        let message = format!("flattening gives this object the key {} twice; rename one of them", quoted(key));
        Err(Error::new(ErrorKind::DuplicateField, message))
    }
}
