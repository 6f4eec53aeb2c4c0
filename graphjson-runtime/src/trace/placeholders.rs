//! Makes placeholders: throwaway values that fill a cell or a pointer until the real value exists.
//!
//! A recursive type such as `enum List { Cons(Rc<List>), Nil }` would recurse for ever if it always took its first
//! variant. So the search is iterative deepening: it allows no nested pointers first, then one, and so on.

use std::any::{Any, TypeId};

use rustc_hash::FxHashMap;

use crate::describe::Registry;
use crate::error::{Error, ErrorKind, short_type_name};

/// What [`Unmarshal::placeholder`](crate::Unmarshal::placeholder) passes on to the placeholders of
/// its parts.
pub struct Placeholders<'a> {
    registry: &'a Registry,
    externals: &'a [Box<dyn Any>],
    /// How many more pointers may nest in the value that is being made. It is `None` outside any pointer.
    room: Option<usize>,
    /// For each type of pointer, the least room that has not failed yet.
    least_room: FxHashMap<TypeId, usize>,
    /// The first field that had no placeholder, for the error.
    lacking: Option<&'static str>,
}

impl<'a> Placeholders<'a> {
    pub(crate) fn new(registry: &'a Registry) -> Self {
        Self { registry, externals: &[], room: None, least_room: FxHashMap::default(), lacking: None }
    }

    pub(crate) fn registry(&self) -> &'a Registry {
        self.registry
    }

    /// The pointers to what stands outside the document, which are the only placeholders of their types.
    pub(crate) fn externals(&mut self) -> &mut &'a [Box<dyn Any>] {
        &mut self.externals
    }

    /// The shallowest placeholder for a pointer or a box, through which a type may recur.
    pub(crate) fn behind_pointer<P: 'static>(&mut self, make: impl Fn(&mut Self) -> Option<P>) -> Option<P> {
        let mut made = None;
        self.deepen(TypeId::of::<P>(), &mut |placeholders| {
            made = make(placeholders);
            made.is_some()
        });
        made
    }

    /// Tries with more and more room. No type is tried again with a room in which it has failed, so
    /// mutually recursive types cost polynomial time.
    fn deepen(&mut self, pointer: TypeId, succeeds: &mut dyn FnMut(&mut Self) -> bool) {
        let outer = self.room;
        let lacking = self.lacking;
        let mut room = self.least_room.get(&pointer).copied().unwrap_or(0);
        // The shallowest value has no type twice on one path.
        while room < outer.unwrap_or(self.least_room.len() + 1) {
            self.room = Some(room);
            self.lacking = lacking;
            let is_made = succeeds(self);
            self.room = outer;
            if is_made {
                return;
            }
            room += 1;
            self.least_room.insert(pointer, room);
        }
        self.least_room.entry(pointer).or_insert(room);
    }

    /// Passes on a field's placeholder, noting the field if it has none.
    #[doc(hidden)]
    #[inline]
    pub fn field<T>(&mut self, name: &'static str, made: Option<T>) -> Option<T> {
        if made.is_none() {
            self.lacking.get_or_insert(name);
        }
        made
    }

    /// The error for a cycle through `pointer_type`, after its placeholder could not be made.
    #[cold]
    pub(crate) fn error(&self, pointer_type: &str) -> Error {
        let pointer_type = short_type_name(pointer_type);
        let remedy = match self.lacking {
            Some(field) => {
                format!(
                    "its field `{field}` has none; add #[graphjson(placeholder = \"function\")] to that field, or try `as = \"Serde\"` in place of `serde`"
                )
            }
            None => "it has none; implement Unmarshal::placeholder for its target".to_owned(),
        };
        let message =
            format_args!("`{pointer_type}` lies on a cycle, which takes a placeholder value to close, but {remedy}");
        Error::new(ErrorKind::NoPlaceholder, message)
    }
}
