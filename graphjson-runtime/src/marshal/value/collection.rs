//! Sequences and maps of values that can be written.

use std::marker::PhantomData;

use super::container::{Elements, Members};
use super::key::MapKey;
use super::pairs::{Pairs, scalar_key};
use super::traits::{Marshal, MarshalAs, write};
use crate::describe::{Form, Own, Structure};
use crate::error::Result;
use crate::marshal::position::Flags;
use crate::marshal::view::Role;
use crate::marshal::writer::{Handle, RUN, Writer, cannot_flatten};
use crate::wire::{Hints, Settings};

impl Elements<'_, '_> {
    #[inline]
    fn extend<'v, A: MarshalAs<T>, T: ?Sized + 'v>(&mut self, items: impl Iterator<Item = &'v T>) -> Result<()> {
        for item in items {
            self.push(|writer| write::<A, T>(item, writer))?;
        }
        Ok(())
    }
}

impl Members<'_, '_> {
    /// Writes one member.
    ///
    /// # Errors
    ///
    /// Fails if `value` cannot be written, or if `key` is a marker such as `@id`.
    pub fn member(&mut self, key: &str, value: &(impl Marshal + ?Sized)) -> Result<()> {
        self.push_checked(key, |writer| write::<Own, _>(value, writer))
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
        self.hinted_sequence::<Own, T>(Hints::NONE, items.into_iter())
    }

    pub(crate) fn hinted_sequence<'v, A: MarshalAs<T>, T: ?Sized + 'v>(
        &mut self,
        hints: Hints,
        mut items: impl Iterator<Item = &'v T>,
    ) -> Result<()> {
        if self.has_to_sort(hints) {
            let items = Vec::from_iter(items);
            let (order, hints) = self.sort(hints, &mut items.iter().map(|item| A::map_key(item)));
            return self.array(None, hints, &mut |elements| elements.extend::<A, T>(order.iter().map(|&at| items[at])));
        }
        self.array(None, hints, &mut |elements| elements.extend::<A, T>(&mut items))
    }

    /// Writes a list of pointers. It looks them up a run at a time: see [`Self::known_ids`].
    pub(crate) fn pointers<A: ?Sized + 'static, H: Handle<A>>(&mut self, handles: &[H]) -> Result<()> {
        let is_inline = self.next().has(Flags::INLINE);
        self.list(|elements| {
            let mut ids = [0; RUN];
            for run in handles.chunks(RUN) {
                if !is_inline {
                    elements.writer().known_ids::<A, H>(run, &mut ids);
                }
                for (handle, &id) in run.iter().zip(&ids) {
                    if id == 0 {
                        elements.push(|writer| writer.pointer::<A, H>(handle))?
                    } else {
                        elements.push_reference(id)?
                    }
                }
            }
            Ok(())
        })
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
        self.note_open_value();
        self.members(None, Hints::RECORD, &mut write)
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
        self.hinted_map::<Own, Own, K, V>(Hints::NONE, entries)
    }

    pub(crate) fn hinted_map<'v, KA: MarshalAs<K>, VA: MarshalAs<V>, K: ?Sized + 'v, V: ?Sized + 'v>(
        &mut self,
        hints: Hints,
        entries: impl Iterator<Item = (&'v K, &'v V)> + Clone,
    ) -> Result<()> {
        if !self.has_to_sort(hints) {
            return self.map_in_order::<KA, VA, K, V>(hints | Hints::MAP, entries);
        }
        let entries = Vec::from_iter(entries);
        let (order, hints) = self.sort(hints, &mut entries.iter().map(|entry| KA::map_key(entry.0)));
        self.map_in_order::<KA, VA, K, V>(hints | Hints::MAP, order.iter().map(|&at| entries[at]))
    }

    fn map_in_order<'v, KA: MarshalAs<K>, VA: MarshalAs<V>, K: ?Sized + 'v, V: ?Sized + 'v>(
        &mut self,
        mut hints: Hints,
        entries: impl Iterator<Item = (&'v K, &'v V)> + Clone,
    ) -> Result<()> {
        if !self.settings().rules.native {
            return self.peers_map::<KA, VA, K, V>(hints, &entries.collect::<Vec<_>>());
        }
        if entries.clone().all(|(key, _)| KA::map_key(key).is_some_and(|key| self.admit_key(key, &mut hints))) {
            return self.entries(hints, |members| {
                entries.clone().try_for_each(|(key, value)| {
                    let key = KA::map_key(key).ok_or_else(cannot_flatten)?;
                    members.push_entry(key, |writer| write::<VA, V>(value, writer))
                })
            });
        }
        self.as_pairs::<KA, VA, K, V>(hints, &entries.collect::<Vec<_>>())
    }

    fn as_pairs<KA: MarshalAs<K>, VA: MarshalAs<V>, K: ?Sized, V: ?Sized>(
        &mut self,
        hints: Hints,
        entries: &[(&K, &V)],
    ) -> Result<()> {
        self.pairs(None, hints, &TypedPairs::<KA, VA, K, V>(entries, PhantomData))
    }

    fn peers_map<KA: MarshalAs<K>, VA: MarshalAs<V>, K: ?Sized, V: ?Sized>(
        &mut self,
        mut hints: Hints,
        entries: &[(&K, &V)],
    ) -> Result<()> {
        let has_arrays = self.settings().rules.keys.typed_in_arrays;
        let are_constants = matches!(KA::WRITTEN_AS.structure, Structure::Enum(_)) && !self.next().has(Flags::FLATTEN);
        let is_by_serde = KA::WRITTEN_AS.has_serde_form && self.settings().serde_forms;
        let needs_own_impl = (has_arrays && are_constants) || is_by_serde;
        let mut keys = Vec::with_capacity(entries.len());
        for (number, &(key, _)) in entries.iter().enumerate() {
            let text = match KA::map_key(key) {
                Some(key) if !needs_own_impl => {
                    hints |= key.hints();
                    key.text()
                }
                _ if has_arrays => return self.as_pairs::<KA, VA, K, V>(hints, entries),
                _ if KA::WRITTEN_AS.is_by_serde && std::mem::needs_drop::<K>() => {
                    self.non_string_serde_key(&mut |writer| write::<KA, K>(key, writer))?.into()
                }
                _ => self.key_text(&mut |writer| write::<KA, K>(key, writer))?.into(),
            };
            keys.push((text, number));
        }
        self.keyed(None, hints, keys, &|writer, number| write::<VA, V>(entries[number].1, writer))
    }

    /// Whether `key` can be the key of an object's member. Adds the key's kind to `hints`.
    #[inline]
    fn admit_key(&self, key: MapKey<'_>, hints: &mut Hints) -> bool {
        *hints |= key.hints();
        match key {
            MapKey::Text(text) => !self.is_reserved_key(text),
            MapKey::Printed(text) => !self.is_reserved_key(&text),
            _ => true,
        }
    }

    #[inline]
    pub(crate) fn is_reserved_key(&self, key: &str) -> bool {
        self.settings().markers.classify(key).is_some() || (self.settings().rules.keys.reserved)(key)
    }
}

struct TypedPairs<'e, KA, VA, K: ?Sized, V: ?Sized>(&'e [(&'e K, &'e V)], PhantomData<(KA, VA)>);

impl<KA: MarshalAs<K>, VA: MarshalAs<V>, K: ?Sized, V: ?Sized> Pairs for TypedPairs<'_, KA, VA, K, V> {
    fn count(&self) -> usize {
        self.0.len()
    }

    fn key(&self, number: usize, writer: &mut Writer<'_>) -> Result<()> {
        write::<KA, K>(self.0[number].0, writer)
    }

    fn item(&self, number: usize, writer: &mut Writer<'_>) -> Result<()> {
        write::<VA, V>(self.0[number].1, writer)
    }

    fn path_step(&self, number: usize, settings: &Settings) -> Option<(String, Role)> {
        if let Some(key) = KA::map_key(self.0[number].0) {
            return Some((key.text().into_owned(), Role::Entry));
        }
        if matches!(KA::WRITTEN_AS.form, Form::Record | Form::Sequence | Form::Map) {
            return None;
        }
        // A newtype is a scalar in the text only when its type is not named. A rule has to work either way.
        let role = if KA::WRITTEN_AS.is_struct() { Role::OptionalKey } else { Role::Entry };
        Some((scalar_key(settings, &mut |writer| self.key(number, writer))?, role))
    }
}
