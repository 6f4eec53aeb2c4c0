//! Sequences and maps.

use super::writer::{Pending, Stage, cannot_flatten};
use super::{MapKey, Marshal, Writer};
use crate::error::{Error, ErrorKind, Result, Segment, quoted};
use crate::wire::Hints;
use crate::wire::dialect::Marker;

/// The open array of a sequence.
pub(crate) struct Elements<'w, 'a> {
    pub(super) writer: &'w mut Writer<'a>,
    count: usize,
    /// What each element inherits.
    flags: u32,
}

type WriteElements<'f, 'a> = &'f mut dyn FnMut(&mut Elements<'_, 'a>) -> Result<()>;

impl<'a> Elements<'_, 'a> {
    #[inline]
    pub(crate) fn push(&mut self, write: impl FnOnce(&mut Writer<'a>) -> Result<()>) -> Result<()> {
        self.writer.spill_if_full()?;
        self.writer.out.item();
        self.writer.next.flags = self.flags;
        self.count += 1;
        write(self.writer).map_err(|error| error.below(Segment::Index(self.count - 1)))
    }

    #[inline]
    pub(crate) fn extend<'v, T: Marshal + ?Sized + 'v>(&mut self, items: impl Iterator<Item = &'v T>) -> Result<()> {
        for item in items {
            self.push(|writer| item.marshal(writer))?;
        }
        Ok(())
    }
}

/// The open object of [`Writer::object`].
pub struct Members<'w, 'a> {
    writer: &'w mut Writer<'a>,
    flags: u32,
    flattened: bool,
}

impl<'a> Members<'_, 'a> {
    /// Writes one member.
    ///
    /// # Errors
    ///
    /// Fails if `value` cannot be written, or if `key` is a marker such as `@id`.
    pub fn member(&mut self, key: &str, value: &(impl Marshal + ?Sized)) -> Result<()> {
        self.writer.check_not_marker(key)?;
        self.push(key, |writer| value.marshal(writer))
    }

    #[inline]
    pub(crate) fn push(&mut self, key: &str, write: impl FnOnce(&mut Writer<'a>) -> Result<()>) -> Result<()> {
        if self.flattened {
            self.writer.claim_key(key)?;
        }
        self.writer.spill_if_full()?;
        self.writer.out.key(key);
        self.value(key, write)
    }

    /// Like [`Self::push`], for a list that is written as an object.
    pub(crate) fn push_index(&mut self, index: usize, write: impl FnOnce(&mut Writer<'a>) -> Result<()>) -> Result<()> {
        self.writer.spill_if_full()?;
        self.writer.out.key(itoa::Buffer::new().format(index));
        write(self.writer).map_err(|error| error.below(Segment::Index(index)))
    }

    /// Like [`Self::push`], with the key spelled so that the peer takes it for data.
    pub(crate) fn push_disguised(
        &mut self,
        key: &str,
        write: impl FnOnce(&mut Writer<'a>) -> Result<()>,
    ) -> Result<()> {
        self.writer.out.disguised_key(key);
        self.value(key, write)
    }

    #[inline]
    fn value(&mut self, key: &str, write: impl FnOnce(&mut Writer<'a>) -> Result<()>) -> Result<()> {
        self.writer.next.flags = self.flags;
        write(self.writer).map_err(|error| error.below(Segment::key(key)))
    }
}

impl<'a> Writer<'a> {
    /// Writes an array.
    ///
    /// ```
    /// use graphjson::{Marshal, Result, Writer};
    ///
    /// struct Reversed(Vec<i32>);
    ///
    /// impl Marshal for Reversed {
    ///     fn marshal(&self, writer: &mut Writer<'_>) -> Result<()> {
    ///         writer.sequence(self.0.iter().rev())
    ///     }
    /// }
    /// assert_eq!(graphjson::to_string(&Reversed(vec![1, 2]))?, "[2,1]");
    /// # Ok::<(), graphjson::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if an item cannot be written.
    pub fn sequence<'v, T: Marshal + ?Sized + 'v>(&mut self, items: impl IntoIterator<Item = &'v T>) -> Result<()> {
        self.hinted_sequence(Hints::NONE, items.into_iter())
    }

    pub(crate) fn hinted_sequence<'v, T: Marshal + ?Sized + 'v>(
        &mut self,
        hints: Hints,
        mut items: impl Iterator<Item = &'v T>,
    ) -> Result<()> {
        self.array(None, hints, &mut |elements| elements.extend(&mut items))
    }

    /// Writes an array, inside an object if it has markers to carry.
    pub(crate) fn array(&mut self, type_name: Option<&str>, hints: Hints, write: WriteElements<'_, 'a>) -> Result<()> {
        self.nested(|writer| {
            let pending = writer.take_pending()?;
            let inherited = pending.flags & Pending::INLINE;
            if pending.has(Pending::ROOT) && writer.stage == Stage::Hopeful && pending.id != 0 {
                // Behind a pointer, only a survey can tell whether it needs that id.
                writer.objects.root_is_array = !pending.has(Pending::POINTEE);
                return Err(writer.ask_for_survey());
            }
            if pending.has(Pending::ROOT) && (pending.id == 0 || writer.stage == Stage::Survey) {
                return writer.root_array(inherited, write);
            }
            if pending.id == 0 && type_name.is_none() && writer.captured(pending, hints) == Hints::NONE {
                return writer.bracketed(inherited, write);
            }
            writer.open_object(pending, type_name, hints);
            writer.marker(Marker::Items);
            writer.bracketed(inherited, write)?;
            writer.out.close('}');
            Ok(())
        })
    }

    #[inline]
    fn elements(&mut self, flags: u32, write: WriteElements<'_, 'a>) -> Result<()> {
        self.out.open('[');
        write(&mut Elements { writer: self, count: 0, flags })?;
        self.next.flags = 0;
        Ok(())
    }

    #[inline]
    fn bracketed(&mut self, flags: u32, write: WriteElements<'_, 'a>) -> Result<()> {
        self.elements(flags, write)?;
        self.out.close(']');
        Ok(())
    }

    /// The root of a breadth-first document stays open, since the table follows its elements.
    fn root_array(&mut self, flags: u32, write: WriteElements<'_, 'a>) -> Result<()> {
        self.objects.root_is_array = true;
        self.elements(flags | Pending::ELEMENT, write)
    }

    /// Writes an object of the members that `write` gives it.
    ///
    /// ```
    /// use graphjson::{Marshal, Result, Writer};
    ///
    /// struct Square(f64);
    ///
    /// impl Marshal for Square {
    ///     fn marshal(&self, writer: &mut Writer<'_>) -> Result<()> {
    ///         writer.object(|members| {
    ///             members.member("side", &self.0)?;
    ///             members.member("area", &self.0.powi(2))
    ///         })
    ///     }
    /// }
    /// assert_eq!(graphjson::to_string(&Square(2.0))?, r#"{"side":2.0,"area":4.0}"#);
    /// # Ok::<(), graphjson::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Passes on the errors of `write`.
    pub fn object(&mut self, mut write: impl FnMut(&mut Members<'_, 'a>) -> Result<()>) -> Result<()> {
        self.members(None, Hints::RECORD, &mut write)
    }

    pub(crate) fn members(
        &mut self,
        type_name: Option<&str>,
        hints: Hints,
        write: &mut dyn FnMut(&mut Members<'_, 'a>) -> Result<()>,
    ) -> Result<()> {
        self.nested(|writer| {
            let pending = std::mem::take(&mut writer.next);
            let flattened = pending.has(Pending::FLATTEN);
            if !flattened {
                writer.open_object(pending, type_name, hints);
            }
            write(&mut Members { writer, flags: pending.flags & Pending::INLINE, flattened })?;
            writer.next.flags = 0;
            if !flattened {
                writer.out.close('}');
            }
            Ok(())
        })
    }

    /// Writes a map: as an object if its keys allow, otherwise as `@keys` and `@items`.
    ///
    /// # Errors
    ///
    /// Fails if a key or a value cannot be written.
    pub fn map<'v, K, V>(&mut self, entries: impl Iterator<Item = (&'v K, &'v V)> + Clone) -> Result<()>
    where
        K: Marshal + ?Sized + 'v,
        V: Marshal + ?Sized + 'v,
    {
        self.hinted_map(Hints::NONE, entries)
    }

    pub(crate) fn hinted_map<'v, K, V>(
        &mut self,
        hints: Hints,
        entries: impl Iterator<Item = (&'v K, &'v V)> + Clone,
    ) -> Result<()>
    where
        K: Marshal + ?Sized + 'v,
        V: Marshal + ?Sized + 'v,
    {
        let mut hints = hints | Hints::MAP;
        if entries.clone().all(|(key, _)| key.map_key().is_some_and(|key| self.admit_key(key, &mut hints))) {
            return self.members(None, hints, &mut |members| {
                entries.clone().try_for_each(|(key, value)| {
                    let key = key.map_key().ok_or_else(cannot_flatten)?;
                    key.with_text(|key| members.push(key, |writer| value.marshal(writer)))
                })
            });
        }
        let keys = &mut |elements: &mut Elements<'_, 'a>| elements.extend(entries.clone().map(|(key, _)| key));
        self.pairs(None, hints, keys, &mut |elements| elements.extend(entries.clone().map(|(_, value)| value)))
    }

    /// Whether `key` can be an object's key, noting what kind it is.
    fn admit_key(&self, key: MapKey<'_>, hints: &mut Hints) -> bool {
        match key {
            MapKey::Text(text) => return !self.is_reserved_key(text),
            MapKey::Character(_) => {}
            MapKey::Narrow(_) => *hints = *hints | Hints::INTEGER_KEYS | Hints::NARROW_KEYS,
            MapKey::Signed(_) | MapKey::Unsigned(_) => *hints = *hints | Hints::INTEGER_KEYS,
        }
        true
    }

    #[inline]
    pub(crate) fn is_reserved_key(&self, key: &str) -> bool {
        self.settings.markers.classify(key).is_some() || (self.settings.rules.keys.reserved)(key)
    }

    pub(crate) fn pairs(
        &mut self,
        type_name: Option<&str>,
        hints: Hints,
        keys: WriteElements<'_, 'a>,
        items: WriteElements<'_, 'a>,
    ) -> Result<()> {
        self.nested(|writer| {
            let pending = writer.take_pending()?;
            let inherited = pending.flags & Pending::INLINE;
            writer.open_object(pending, type_name, hints);
            writer.marker(Marker::Keys);
            writer.bracketed(inherited, keys)?;
            writer.marker(Marker::Items);
            writer.bracketed(inherited, items)?;
            writer.out.close('}');
            Ok(())
        })
    }

    pub(super) fn check_not_marker(&self, key: &str) -> Result<()> {
        if self.settings.markers.classify(key).is_none() {
            return Ok(());
        }
        let message = format!(
            "the field {} is spelled like a marker; rename it, or choose another Options::prefix or suffix",
            quoted(key)
        );
        Err(Error::new(ErrorKind::InvalidOptions, message))
    }
}
