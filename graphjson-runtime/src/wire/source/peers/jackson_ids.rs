//! Resolves Jackson's references, which are bare ids such as `"author":1`.
//!
//! An id may be unique only within a type: see [`ScopedIds`](crate::wire::dialect::jackson::ScopedIds). An object that
//! has been read is known by the type that it was read as. An object that comes later is chosen by its type name, or
//! else by its members, and only if no other object fits as well.

use std::cmp::Reverse;

use crate::describe::{Description, Form, Shape};
use crate::error::Result;
use crate::graph::Key;
use crate::wire::dialect::Marker;
use crate::wire::dialect::jackson::{IdScope, ambiguous, id_field_names};
use crate::wire::id::{Id, is_uuid};
use crate::wire::source::parts::Head;
use crate::wire::source::state::Source;

impl<'a> Source<'a> {
    /// Reads the scalar at the cursor as a reference, if a pointer to `target` cannot take it for data.
    #[inline]
    pub(crate) fn bare_reference(&mut self, target: &'static Description) -> Result<Option<Key>> {
        let start = self.scanner.position();
        if !self.is_at_bare_id(target.unnamed_form()) {
            return Ok(None);
        }
        let id = self.scanner.read(Id::read)?;
        let scope = self.is_scoped_by(target).then(|| self.scope_of(target));
        self.key_of_bare_id(&id, scope.as_deref().unwrap_or_default(), start).map(Some)
    }

    fn is_at_bare_id(&mut self, form: Form) -> bool {
        match (self.scanner.byte(), form) {
            (b'"', Form::Record) => true,
            // Any other string is the name of a unit variant.
            (b'"', Form::Choice) => self.scanner.cursor().string().is_ok_and(|text| is_uuid(&text)),
            (_, Form::Record | Form::Choice) => self.scanner.at_number(),
            _ => false,
        }
    }

    pub(crate) fn scope_of(&mut self, target: &'static Description) -> IdScope {
        self.scoped_ids.scope_of(target, self.settings.registry())
    }

    /// Whether an id alone may fail to tell which object a pointer to `target` means.
    #[inline]
    pub(crate) fn is_scoped_by(&mut self, target: &'static Description) -> bool {
        if self.scoped_ids.is_last_unscoped(target) && !self.objects.has_full_index() {
            return false;
        }
        let scope = self.scope_of(target);
        let is_scoped = self.is_scoped(&scope);
        if !is_scoped {
            self.scoped_ids.note_unscoped(target);
        }
        is_scoped
    }

    fn is_scoped(&self, scope: &[Shape]) -> bool {
        scope.iter().any(|shape| shape.id.is_some())
            || self.objects.full_index().is_some_and(|index| index.has_duplicate_ids())
    }

    /// The key of the object that the bare id at offset `at` refers to.
    pub(crate) fn key_of_bare_id(&mut self, id: &Id<'a>, scope: &[Shape], at: usize) -> Result<Key> {
        let id_key = self.objects.key_of(id);
        self.root.note_bare_reference(id_key);
        if !self.is_scoped(scope) {
            return Ok(id_key);
        }
        if let Some(key) = self.scoped_ids.find(id, id_key, scope, at)? {
            return Ok(key);
        }
        let key = self.best_candidate(id, id_key, scope, at)?;
        self.scoped_ids.note_reference(id_key, key, scope);
        Ok(key)
    }

    /// Of the objects with `id` that have not been read, the one that fits `scope` best.
    fn best_candidate(&mut self, id: &Id<'a>, id_key: Key, scope: &[Shape], at: usize) -> Result<Key> {
        let candidates = self.candidates(id, id_key, scope)?;
        if matches!(candidates[..], [(only, _)] if only == id_key) {
            return Ok(id_key);
        }
        let mut scored = Vec::new();
        for (key, start) in candidates {
            if !self.scoped_ids.is_known(id_key, key)
                && let Some(score) = self.score(start, scope)?
            {
                scored.push((score, key));
            }
        }
        scored.sort_by_key(|&(score, _)| Reverse(score));
        match scored[..] {
            [] => Err(id.dangling(at).with_advice("if it comes later, it needs a type name or only known members")),
            [(best, _), (second, _), ..] if best == second => Err(ambiguous(id, at)),
            [(_, key), ..] => Ok(key),
        }
    }

    /// The key and the offset of each object that has `id`, as its marker or in an `id` field of `scope`.
    fn candidates(&mut self, id: &Id<'a>, id_key: Key, scope: &[Shape]) -> Result<Vec<(Key, usize)>> {
        let index = self.index()?;
        let marked = [id_key].into_iter().chain(index.duplicate_ids(id_key).iter().copied());
        let mut candidates: Vec<_> = marked.filter_map(|key| Some((key, index.of(key)?.start))).collect();

        let mut starts = Vec::new();
        for name in id_field_names(scope) {
            starts.extend_from_slice(self.scoped_ids.objects_with(self.scanner.text(), name, id)?);
        }
        starts.retain(|&start| self.objects.entry_at(start).is_none_or(|entry| !entry.markers.has(Marker::Id)));
        starts.sort_unstable();
        starts.dedup();
        for start in starts {
            candidates.push((self.key_of_unmarked(start, id), start));
        }
        Ok(candidates)
    }

    fn key_of_unmarked(&mut self, start: usize, id: &Id<'a>) -> Key {
        self.scoped_ids.key_of_unmarked(start, || self.objects.define_unmarked(start, id.clone()))
    }

    /// How well the object at `start` fits `scope`, if at all. A type name beats any number of matching members.
    fn score(&mut self, start: usize, scope: &[Shape]) -> Result<Option<usize>> {
        if let Some(name) = self.head(start)?.type_name {
            return Ok(scope.iter().any(|shape| self.settings.is_name_of(shape, &name)).then_some(usize::MAX));
        }
        let mut possible: Vec<_> = scope.iter().collect();
        let mut members = 0;
        self.find_data_member(start, |key| {
            possible.retain(|shape| shape.flattens || shape.has_field(key));
            members += 1;
            possible.is_empty()
        })?;
        Ok((!possible.is_empty()).then_some(members))
    }

    /// The key of the object that a pointer to `target` defines, if anything can refer to that object.
    pub(crate) fn scoped_key(&mut self, head: &Head<'a>, target: &'static Description) -> Result<Option<Key>> {
        let scope = self.scope_of(target);
        if !self.is_scoped(&scope) {
            return Ok(head.id.as_ref().map(|id| self.objects.key_of(id)));
        }
        let is_named =
            |shape: &Shape| head.type_name.as_deref().is_none_or(|name| self.settings.is_name_of(shape, name));
        let own_scope: IdScope = scope.iter().copied().filter(is_named).collect();

        if let Some(id) = &head.id {
            let id_key = self.objects.key_of(id);
            let key = self.objects.full_index().and_then(|index| index.duplicate_id_at(head.start)).unwrap_or(id_key);
            // Each class may number its objects separately, even behind one trait.
            self.scoped_ids.define(id, id_key, key, own_scope, head.start)?;
            return Ok(Some(key));
        }
        if self.settings.rules.hides_id_of(target.unnamed_form()) {
            // Nothing can refer to the object, so the writer may have copied it, with its `id` field.
            return Ok(None);
        }
        let is_id_field = |key: &str| id_field_names(&own_scope).any(|name| name == key);
        let Some(at) = self.find_data_member(head.start, is_id_field)? else { return Ok(None) };
        let Ok(id) = Id::read(&mut self.scanner.cursor_at(at)) else { return Ok(None) };
        let key = self.key_of_unmarked(head.start, &id);
        self.scoped_ids.define(&id, self.objects.key_of(&id), key, scope, head.start)?;
        Ok(Some(key))
    }
}
