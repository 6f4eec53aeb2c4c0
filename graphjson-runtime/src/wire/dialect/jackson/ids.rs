//! Ids that are unique only within a type, as `id` fields and Jackson's `scope` are.
//!
//! In `{"author":{"id":1},"book":{"id":1},"reviewer":1}`, two objects have the id 1. Only the Rust type of `reviewer`
//! tells which is meant. So each object is remembered together with an [`IdScope`], the types that it was read as.

use std::rc::Rc;

use crate::describe::{Description, Registry, Shape};
use crate::error::{Error, ErrorKind, Result};
use crate::graph::Key;
use crate::hash::HashMap;
use crate::json::{Cursor, Event, Events};
use crate::wire::id::Id;

/// The structs and variants that one position can hold.
pub(crate) type IdScope = Rc<[Shape]>;

pub(crate) struct ScopedIds<'a> {
    /// Made at the first need, so that other dialects pay nothing for it.
    tables: Option<Box<Tables<'a>>>,
    /// The latest pointer target whose ids needed no scope. A list of references asks about the same target each time.
    last_unscoped: &'static Description,
}

#[derive(Default)]
struct Tables<'a> {
    /// By the address of the description.
    scopes: HashMap<usize, IdScope>,
    /// By the key of an id: the key of each object that has that id, and what the object was read as.
    known: HashMap<Key, Vec<(Key, IdScope)>>,
    /// By offset: the key of each object that has an `id` field and no id marker.
    unmarked: HashMap<usize, Key>,
    /// By a member's name and then its value: the offsets of the objects that have that member.
    by_member: HashMap<&'static str, HashMap<Id<'a>, Vec<usize>>>,
}

impl<'a> ScopedIds<'a> {
    #[inline]
    pub(crate) fn new() -> Self {
        Self { tables: None, last_unscoped: Description::OPAQUE }
    }

    fn tables(&mut self) -> &mut Tables<'a> {
        self.tables.get_or_insert_default()
    }

    pub(crate) fn forget_objects(&mut self) {
        if let Some(tables) = &mut self.tables {
            tables.known.clear();
        }
    }

    pub(crate) fn scope_of(&mut self, target: &'static Description, registry: &Registry) -> IdScope {
        let address = std::ptr::from_ref(target).addr();
        self.tables().scopes.entry(address).or_insert_with(|| target.records(registry).into()).clone()
    }

    #[inline]
    pub(crate) fn is_last_unscoped(&self, target: &'static Description) -> bool {
        std::ptr::eq(self.last_unscoped, target)
    }

    pub(crate) fn note_unscoped(&mut self, target: &'static Description) {
        self.last_unscoped = target;
    }

    fn known(&self, id_key: Key) -> &[(Key, IdScope)] {
        self.tables.as_ref().and_then(|tables| tables.known.get(&id_key)).map_or(&[], Vec::as_slice)
    }

    /// The known object that the reference at `at` means, if there is one. `id_key` is the key of `id`.
    pub(crate) fn find(&self, id: &Id<'_>, id_key: Key, scope: &[Shape], at: usize) -> Result<Option<Key>> {
        let mut in_scope = self.known(id_key).iter().filter(|(_, other)| overlap(scope, other));
        let Some(&(key, _)) = in_scope.next() else { return Ok(None) };
        if in_scope.all(|&(other, _)| other == key) { Ok(Some(key)) } else { Err(ambiguous(id, at)) }
    }

    pub(crate) fn is_known(&self, id_key: Key, key: Key) -> bool {
        self.known(id_key).iter().any(|&(other, _)| other == key)
    }

    /// Notes that a reference has taken the object `key` for one of `scope`.
    pub(crate) fn note_reference(&mut self, id_key: Key, key: Key, scope: &[Shape]) {
        self.tables().known.entry(id_key).or_default().push((key, scope.into()));
    }

    /// Notes the definition at `at` of the object `key`. Fails if another object of this scope has the same id, or if a
    /// reference has taken this object for another type.
    pub(crate) fn define(&mut self, id: &Id<'_>, id_key: Key, key: Key, scope: IdScope, at: usize) -> Result<()> {
        for (other, other_scope) in self.known(id_key) {
            if scope.is_empty() || other_scope.is_empty() {
                continue;
            }
            match (*other == key, overlap(&scope, other_scope)) {
                (true, false) => return Err(ambiguous(id, at)),
                (false, true) => return Err(id.repeated(at)),
                (true, true) | (false, false) => {}
            }
        }
        if !self.is_known(id_key, key) {
            self.tables().known.entry(id_key).or_default().push((key, scope));
        }
        Ok(())
    }

    /// The key of the object at `start`, which has no id marker. `new_key` is called the first time.
    pub(crate) fn key_of_unmarked(&mut self, start: usize, new_key: impl FnOnce() -> Key) -> Key {
        *self.tables().unmarked.entry(start).or_insert_with(new_key)
    }

    /// The offsets of the objects in `text` whose member `name` has the value `id`. Each name costs one scan.
    pub(crate) fn objects_with(&mut self, text: &'a str, name: &'static str, id: &Id<'a>) -> Result<&[usize]> {
        let by_member = &mut self.tables().by_member;
        if !by_member.contains_key(name) {
            by_member.insert(name, objects_by_member(text, name)?);
        }
        Ok(by_member[name].get(id).map_or(&[], Vec::as_slice))
    }
}

fn overlap(a: &[Shape], b: &[Shape]) -> bool {
    a.iter().any(|a| b.iter().any(|b| a.tag.path() == b.tag.path()))
}

/// The names and aliases of the `id` fields in `scope`.
pub(crate) fn id_field_names(scope: &[Shape]) -> impl Iterator<Item = &'static str> {
    scope.iter().filter_map(|shape| Some(shape.fields[shape.id?].names())).flatten()
}

/// The offsets of the objects that have the member `name`, by the value of that member.
fn objects_by_member<'a>(text: &'a str, name: &str) -> Result<HashMap<Id<'a>, Vec<usize>>> {
    let mut events = Events::new(Cursor::new(text));
    let mut open = Vec::new();
    let mut objects = HashMap::<_, Vec<_>>::default();
    while let Some(event) = events.next()? {
        match event {
            Event::OpenObject => open.push(events.start),
            Event::CloseObject => {
                open.pop();
            }
            Event::Key(key) if key == name => {
                let mut value = events.cursor;
                if let (Ok(id), Some(&start)) = (Id::read(&mut value), open.last()) {
                    objects.entry(id).or_default().push(start);
                }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::describe::Style;
    use crate::graph::Series;

    const AUTHOR: Shape = Shape::new(crate::__tag!("Author"), &[], Style::Record, &[]);
    const BOOK: Shape = Shape::new(crate::__tag!("Book"), &[], Style::Record, &[]);
    const ONE: Id<'_> = Id::Number(1);

    #[test]
    fn two_types_may_share_an_id_and_one_type_may_not() {
        let [id_key, author, book, other_book] = [0, 1, 2, 3].map(|number| Key::new(Series::Named, number));
        let mut ids = ScopedIds::new();
        ids.define(&ONE, id_key, author, [AUTHOR].into(), 0).unwrap();
        ids.define(&ONE, id_key, book, [BOOK].into(), 0).unwrap();

        assert_eq!(ids.find(&ONE, id_key, &[BOOK], 0).unwrap(), Some(book));
        assert_eq!(ids.find(&ONE, id_key, &[AUTHOR, BOOK], 0).unwrap_err().kind(), ErrorKind::DuplicateId);
        assert_eq!(ids.define(&ONE, id_key, other_book, [BOOK].into(), 0).unwrap_err().kind(), ErrorKind::DuplicateId);
    }

    #[test]
    fn objects_are_found_by_a_member_at_any_depth() {
        let text = r#"{"id":2,"a":{"id":1},"b":[{"id":"1"}]}"#;
        assert_eq!(ScopedIds::new().objects_with(text, "id", &ONE).unwrap(), [12, 26]);
    }
}
