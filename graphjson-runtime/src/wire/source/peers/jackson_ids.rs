//! Bare ids that are unique only within a type: `id` fields, and Jackson's `scope`s.
//!
//! An object that has been read is known by the type that it was read as. One that has not is found by
//! its type name, or else by its members, and only if no other fits as well.

use std::rc::Rc;

use crate::describe::{Description, Shape};
use crate::error::{Error, ErrorKind, Result};
use crate::graph::Key;
use crate::hash::HashMap;
use crate::json::{Cursor, Event, Events};
use crate::wire::dialect::Marker;
use crate::wire::id::Id;
use crate::wire::source::parts::Head;
use crate::wire::source::state::{IdScope, Source};

fn overlap(a: &[Shape], b: &[Shape]) -> bool {
    a.iter().any(|a| b.iter().any(|b| a.tag.path() == b.tag.path()))
}

fn key_names(shape: &Shape) -> impl Iterator<Item = &'static str> {
    shape.id.into_iter().flat_map(|field| shape.fields[field].names())
}

impl<'a> Source<'a> {
    pub(crate) fn scope_of(&mut self, target: &'static Description) -> IdScope {
        let of_types = &mut self.scopes.get_or_insert_default().of_types;
        of_types
            .entry(std::ptr::from_ref(target).addr())
            .or_insert_with(|| target.records(self.settings.registry()).into())
            .clone()
    }

    #[inline]
    pub(crate) fn is_scoped_by(&mut self, target: &'static Description) -> bool {
        if std::ptr::eq(self.last_unscoped, target) && !self.objects.has_full_index() {
            return false;
        }
        let scope = self.scope_of(target);
        let is_scoped = self.is_scoped(&scope);
        if !is_scoped {
            self.last_unscoped = target;
        }
        is_scoped
    }

    fn is_scoped(&self, scope: &[Shape]) -> bool {
        scope.iter().any(|shape| shape.id.is_some())
            || self.objects.full_index().is_some_and(|index| index.has_duplicate_ids())
    }

    /// The key of the object that the bare id at offset `at` refers to.
    pub(crate) fn bare_key(&mut self, id: &Id<'a>, scope: &[Shape], at: usize) -> Result<Key> {
        let plain = self.objects.key_of(id);
        self.root.note_bare_reference(plain);
        if !self.is_scoped(scope) {
            return Ok(plain);
        }
        let known = self.scopes.get_or_insert_default().known.get(&plain).cloned().unwrap_or_default();
        let mut in_scope = known.iter().filter(|(_, other)| overlap(scope, other));
        if let Some(&(key, _)) = in_scope.next() {
            return if in_scope.all(|other| other.0 == key) { Ok(key) } else { Err(ambiguous(id, at)) };
        }
        let mut candidates = self.candidates(id, scope)?;
        let is_sole = candidates.len() == 1;
        candidates.retain(|(key, _)| is_sole && *key == plain || known.iter().all(|other| other.0 != *key));
        let mut fitting = Vec::new();
        for (key, start) in candidates {
            let fit = if is_sole && key == plain { Some(0) } else { self.fit(start, scope)? };
            fitting.extend(fit.map(|fit| (fit, key)));
        }
        fitting.sort_by_key(|&(fit, _)| std::cmp::Reverse(fit));
        match fitting[..] {
            [] => Err(id.dangling(at).with_advice("if it comes later, it needs a type name or only known members")),
            [(best, _), (second, _), ..] if best == second => Err(ambiguous(id, at)),
            [(_, key), ..] => {
                self.scopes.get_or_insert_default().known.entry(plain).or_default().push((key, scope.into()));
                Ok(key)
            }
        }
    }

    /// The key and the offset of each object that has `id`, as its marker or in a field that `scope` goes by.
    fn candidates(&mut self, id: &Id<'a>, scope: &[Shape]) -> Result<Vec<(Key, usize)>> {
        let (plain, mut starts) = (self.objects.key_of(id), Vec::new());
        let index = self.index()?;
        let marked = [plain].into_iter().chain(index.duplicate_ids(plain).iter().copied());
        let mut candidates: Vec<_> = marked.filter_map(|key| Some((key, index.of(key)?.start))).collect();
        for name in scope.iter().flat_map(key_names) {
            let by_member = &mut self.scopes.get_or_insert_default().by_member;
            if !by_member.contains_key(name) {
                by_member.insert(name, objects_by_member(self.scanner.text(), name)?);
            }
            starts.extend(by_member[name].get(id).into_iter().flatten());
        }
        starts.retain(|&start| self.objects.entry_at(start).is_none_or(|entry| !entry.markers.has(Marker::Id)));
        starts.sort_unstable();
        starts.dedup();
        candidates.extend(starts.into_iter().map(|start| (self.key_of_unmarked(start, id), start)));
        Ok(candidates)
    }

    fn key_of_unmarked(&mut self, start: usize, id: &Id<'a>) -> Key {
        let unmarked = &mut self.scopes.get_or_insert_default().unmarked;
        *unmarked.entry(start).or_insert_with(|| self.objects.define_unmarked(start, id.clone()))
    }

    /// How well the object at `start` fits `scope`, if at all.
    fn fit(&mut self, start: usize, scope: &[Shape]) -> Result<Option<usize>> {
        if let Some(name) = self.head(start)?.type_name {
            return Ok(scope.iter().any(|shape| self.settings.is_name_of(shape, &name)).then_some(usize::MAX));
        }
        let (mut possible, mut count): (Vec<_>, _) = (scope.iter().collect(), 0);
        self.data_member(start, |key| {
            possible.retain(|shape| shape.flattens || shape.has_field(key));
            count += 1;
            possible.is_empty()
        })?;
        Ok((!possible.is_empty()).then_some(count))
    }

    /// The key of the object that a pointer to `target` has met, if anything can refer to it.
    pub(crate) fn scoped_key(&mut self, head: &Head<'a>, target: &'static Description) -> Result<Option<Key>> {
        let mut scope = self.scope_of(target);
        if !self.is_scoped(&scope) {
            return Ok(head.id.as_ref().map(|id| self.objects.key_of(id)));
        }
        let is_named =
            |shape: &&Shape| head.type_name.as_deref().is_none_or(|name| self.settings.is_name_of(shape, name));
        let own: Rc<[Shape]> = scope.iter().filter(is_named).copied().collect();
        let (id, key) = if let Some(id) = &head.id {
            // Each class may count for itself, even behind one trait.
            scope = own;
            (
                id.clone(),
                self.objects
                    .full_index()
                    .and_then(|index| index.duplicate_id_at(head.start))
                    .unwrap_or_else(|| self.objects.key_of(id)),
            )
        } else if self.settings.rules.hides_id_of(target.unnamed_form()) {
            // Nothing can refer to it, so the writer may have copied it.
            return Ok(None);
        } else {
            let at = self.data_member(head.start, |key| own.iter().flat_map(key_names).any(|name| name == key))?;
            let Some(id) = at.and_then(|at| Id::read(&mut self.scanner.cursor_at(at)).ok()) else { return Ok(None) };
            (id.clone(), self.key_of_unmarked(head.start, &id))
        };
        let known = self.scopes.get_or_insert_default().known.entry(self.objects.key_of(&id)).or_default();
        match known
            .iter()
            .find(|(other, of)| (*other == key) != overlap(&scope, of) && !of.is_empty() && !scope.is_empty())
        {
            Some(&(other, _)) if other == key => return Err(ambiguous(&id, head.start)),
            Some(_) => return Err(id.repeated(head.start)),
            None if known.iter().all(|other| other.0 != key) => known.push((key, scope)),
            None => {}
        }
        Ok(Some(key))
    }
}

/// The offsets of the objects that have the member `name`, by its value.
fn objects_by_member<'a>(text: &'a str, name: &str) -> Result<HashMap<Id<'a>, Vec<usize>>> {
    let (mut events, mut open, mut objects) =
        (Events::new(Cursor::new(text)), Vec::new(), HashMap::<_, Vec<_>>::default());
    while let Some(event) = events.next()? {
        match event {
            Event::OpenObject => open.push(events.start),
            Event::CloseObject => _ = open.pop(),
            Event::Key(key)
                if key == name
                    && let Ok(id) = Id::read(&mut { events.cursor }) =>
            {
                objects.entry(id).or_default().extend(open.last());
            }
            _ => {}
        }
    }
    Ok(objects)
}

#[cold]
pub(crate) fn ambiguous(id: &Id<'_>, at: usize) -> Error {
    let message = format_args!(
        "several objects have the id {id}, and their members do not tell which is meant; have the other side write type names"
    );
    Error::at(ErrorKind::DuplicateId, at, message)
}
