//! Values that stand in while a cycle is being closed.

use std::any::TypeId;

use crate::describe::Registry;
use crate::error::{Error, ErrorKind, short_type_name};
use crate::settings::Settings;

/// What [`Unmarshal::placeholder`](crate::Unmarshal::placeholder) passes on to the placeholders of
/// its parts.
pub struct Placeholders<'a> {
    settings: &'a Settings,
    /// The pointers being made, so that a recursive type takes another way out.
    open: Vec<TypeId>,
    /// The first field that had none.
    lacking: Option<&'static str>,
}

impl<'a> Placeholders<'a> {
    pub(crate) fn new(settings: &'a Settings) -> Self {
        Self { settings, open: Vec::new(), lacking: None }
    }

    pub(crate) fn registry(&self) -> &'a Registry {
        self.settings.registry()
    }

    pub(crate) fn behind_pointer<P: 'static>(&mut self, make: impl FnOnce(&mut Self) -> Option<P>) -> Option<P> {
        let target = TypeId::of::<P>();
        if self.open.contains(&target) {
            return None;
        }
        self.open.push(target);
        let made = make(self);
        self.open.pop();
        made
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
    pub(super) fn error(&self, pointer_type: &str) -> Error {
        let pointer_type = short_type_name(pointer_type);
        let remedy = match self.lacking {
            Some(field) => {
                format!("its field `{field}` has none; add #[graphjson(placeholder = \"function\")] to that field")
            }
            None => "it has none; implement Unmarshal::placeholder for its target".to_owned(),
        };
        let message =
            format_args!("`{pointer_type}` lies on a cycle, which takes a placeholder value to close, but {remedy}");
        Error::new(ErrorKind::NoPlaceholder, message)
    }
}
