//! Tells which concrete type the next trait object is, from its `@type` or its tag.

use std::any::TypeId;

use super::lookahead::{LookaheadOptions, Token};
use super::state::Source;
use super::tagged::missing_tag;
use crate::describe::{Implementor, Tagging};
use crate::error::{Error, ErrorKind, Result, nearest, quoted, short_type_name};

impl<'a> Source<'a> {
    /// The implementor of `trait_object` that the next value names.
    pub(crate) fn implementor(&mut self, trait_object: TypeId, trait_name: &str) -> Result<&'a Implementor> {
        let registry = self.settings.registry();
        let implementors = registry.implementors(trait_object);
        let named = |name: &str| {
            let found = implementors?.named(name)?;
            Some(implementors?.check_no_conflict(found).map(|()| found))
        };
        let start = self.offset();
        if let Some(found) = self.leading_type_name().and_then(named) {
            return found.map_err(|error| error.or_at(start));
        }
        let lookahead = self.look_ahead_for_type_name(LookaheadOptions::RECORD)?;
        if lookahead.type_name.is_none()
            && registry.has_taggings()
            && let Some(found) = self.tagged_for_any_trait(trait_object)?
        {
            return Ok(found);
        }
        match &lookahead.type_name {
            Some(name) => match named(name) {
                Some(found) => found.map_err(|error| error.or_at(start)),
                None => Err(unknown_type(name, implementors.into_iter().flat_map(|all| all.names()), lookahead.at)),
            },
            None if let Some(found) =
                self.wrapper_name(&lookahead, |name| named(name).is_some())?.and_then(|name| named(&name)) =>
            {
                found.map_err(|error| error.or_at(start))
            }
            None if lookahead.token == Token::Object
                && let Some(found) = implementors.and_then(|all| all.unnamed()) =>
            {
                found.map_err(|error| error.or_at(start))
            }
            None if lookahead.token == Token::Object => Err(missing_type(&short_type_name(trait_name), lookahead.at)),
            None => Err(self.mismatch(&format!("an object that is a {}", short_type_name(trait_name)))),
        }
    }

    /// Like [`Self::implementor`], for a trait that has this `tagging`.
    pub(crate) fn tagged_implementor(
        &mut self,
        trait_object: TypeId,
        trait_name: &str,
        tagging: Tagging,
    ) -> Result<&'a Implementor> {
        let start = self.offset();
        let implementors = self.settings.registry().implementors(trait_object);
        // An object that is written with its type name may have a field that is named like the tag.
        let type_name = self.look_ahead(LookaheadOptions::default())?.type_name;
        if type_name.is_some_and(|name| implementors.is_some_and(|all| all.named(&name).is_some())) {
            return self.implementor(trait_object, trait_name);
        }
        let tag = self.tag(tagging)?;
        if let Some(found) = tag.as_ref().and_then(|(name, _)| implementors?.tagged(name)) {
            let found = found.map_err(|error| error.or_at(start))?;
            self.note_trait(found)?;
            return Ok(found);
        }
        // A shared object is written once, so it may have the form of another trait, or a type name.
        match (self.look_ahead_for_type_name(LookaheadOptions::default())?.type_name, tag) {
            (Some(_), _) => self.implementor(trait_object, trait_name),
            _ if let Some(found) = self.tagged_for_any_trait(trait_object)? => Ok(found),
            (_, Some((name, at))) => Err(unknown_type(&name, implementors.into_iter().flat_map(|all| all.tags()), at)),
            _ if let Some(found) = implementors.and_then(|all| all.unnamed()) => {
                found.map_err(|error| error.or_at(start))
            }
            _ => Err(missing_tag(&short_type_name(trait_name), tagging, start)),
        }
    }

    /// The implementor whose tag for some other trait the next value has.
    fn tagged_for_any_trait(&mut self, trait_object: TypeId) -> Result<Option<&'a Implementor>> {
        let registry = self.settings.registry();
        for implementor in registry.implementors(trait_object).into_iter().flat_map(|all| all.all()) {
            for elsewhere in registry.taggings_of(implementor.type_id) {
                let tag = elsewhere.tagging.map_or(Ok(None), |tagging| self.tag(tagging))?;
                if tag.is_some_and(|(name, _)| elsewhere.tags.contains(&&*name)) {
                    return Ok(Some(implementor));
                }
            }
        }
        Ok(None)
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
    let message = format_args!(
        "this object does not say which kind of {what} it is; give it a \"@type\", or if serde wrote it, use Dialect::SerdeJson or the type's `tag`"
    );
    Error::at(ErrorKind::MissingType, at, message)
}
