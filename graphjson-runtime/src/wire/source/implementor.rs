//! Which type stands behind a trait object.

use std::any::TypeId;

use super::head::{Sampling, Token};
use super::state::Source;
use crate::describe::Implementor;
use crate::error::{Error, ErrorKind, Result, nearest, quoted, short_type_name};

impl<'a> Source<'a> {
    /// The implementor of `trait_object` that the next value names.
    pub(crate) fn implementor(&mut self, trait_object: TypeId, trait_name: &str) -> Result<&'a Implementor> {
        let registry = self.settings.registry();
        let implementors = registry.implementors(trait_object);
        let named = |name: &str| {
            let found = implementors?.named(name)?;
            Some(implementors?.check_unrivalled(found).map(|()| found))
        };
        let start = self.offset();
        if let Some(found) = self.leading_type_name().and_then(named) {
            return found.map_err(|error| error.or_at(start));
        }
        let sample = self.sample_for_choice(Sampling::RECORD)?;
        match &sample.type_name {
            Some(name) => match named(name) {
                Some(found) => found.map_err(|error| error.or_at(start)),
                None => Err(unknown_type(name, implementors.into_iter().flat_map(|all| all.names()), sample.at)),
            },
            None if let Some(found) =
                self.wrapper_name(&sample, |name| named(name).is_some())?.and_then(|name| named(&name)) =>
            {
                found.map_err(|error| error.or_at(start))
            }
            None if sample.token == Token::Object
                && let Some(found) = implementors.and_then(|all| all.unnamed()) =>
            {
                found.map_err(|error| error.or_at(start))
            }
            None if sample.token == Token::Object => Err(missing_type(&short_type_name(trait_name), sample.at)),
            None => Err(self.mismatch(&format!("an object that is a {}", short_type_name(trait_name)))),
        }
    }
}

#[cold]
pub(crate) fn unknown_type(name: &str, known: impl IntoIterator<Item = &'static str>, at: usize) -> Error {
    let message = format!(
        "unknown type {}; the nearest known are {}. If a type was renamed or moved, add its old path as an `alias`",
        quoted(name),
        nearest(name, known)
    );
    Error::at(ErrorKind::UnknownType, at, message)
}

#[cold]
pub(crate) fn missing_type(what: &str, at: usize) -> Error {
    let message = format_args!("this object does not say which kind of {what} it is; give it a \"@type\"");
    Error::at(ErrorKind::MissingType, at, message)
}
