//! Which types are registered for which trait objects, and under what names.
//!
//! Registering never fails. If two types claim one name, the conflict is noted, and reported only when it matters to a
//! value that is written or read.

use std::any::{Any, TypeId};
use std::collections::hash_map::Entry;
use std::fmt;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::description::{Description, Structure};
use super::docs::AddDocs;
use super::reach::{Reach, Reaches};
use super::shape::{Tagging, without_arguments};
use crate::error::{Error, ErrorKind, Result, quoted};

/// A registration that the linker collects.
pub struct Registration(pub fn(&mut Registry));

inventory::collect!(Registration);

/// The implementors of every polymorphic trait.
#[derive(Clone, Default)]
pub struct Registry {
    /// By the `TypeId` of the trait object, such as `dyn Shape`.
    traits: FxHashMap<TypeId, Implementors>,
    by_given_name: FxHashMap<&'static str, Arc<Implementor>>,
    /// For each concrete type, one registration for each way in which its traits tag it.
    taggings: FxHashMap<TypeId, Vec<Arc<Implementor>>>,
    by_rust_name: FxHashMap<&'static str, TypeId>,
    /// Some trait has a tagging.
    has_taggings: bool,
    reaches: Reaches,
}

/// The implementors of one trait object type.
#[derive(Clone, Default)]
pub(crate) struct Implementors {
    by_type: FxHashMap<TypeId, Arc<Implementor>>,
    by_name: FxHashMap<&'static str, Arc<Implementor>>,
    conflicts: Vec<Conflict>,
    /// The types marked `default`, for an object without a `@type`. More than one is an error when the default is
    /// needed.
    defaults: Vec<Arc<Implementor>>,
    /// The types that claim each tag. More than one is an error when that tag is read.
    by_tag: FxHashMap<&'static str, Vec<Arc<Implementor>>>,
    tagging: Option<Tagging>,
}

/// Two types that claim one name for the same trait.
#[derive(Clone)]
struct Conflict {
    name: &'static str,
    claimants: [Arc<Implementor>; 2],
}

/// The registration of one concrete type for one trait object type.
pub struct Implementor {
    pub(crate) type_id: TypeId,
    pub(crate) rust_name: &'static str,
    /// The name that the type was registered under, which replaces `own_paths`.
    pub(crate) given_name: Option<&'static str>,
    pub(crate) is_default: bool,
    /// The tagging of the trait.
    pub(crate) tagging: Option<Tagging>,
    /// The description for reading.
    pub(crate) description: &'static Description,
    /// The description for writing, with the doc comments. Where that is not known, it is the one for reading.
    pub(crate) written: (&'static Description, AddDocs),
    /// Every `@type` that the type accepts by itself.
    pub(crate) own_paths: Vec<&'static str>,
    /// The type's name in a tag, and then any aliases.
    pub(crate) tags: Vec<&'static str>,
    /// The type has a `given_name` but is not a struct, so the name goes on a wrapper around the value.
    pub(crate) wrapped: bool,
    /// Every value of the type can be written with one of `own_paths`.
    pub(crate) is_always_named: bool,
    /// The functions that build the type. They are an `Any` because their real type belongs to a module above this one.
    pub(crate) builders: Box<dyn Any + Send + Sync>,
}

impl Registry {
    /// The registry of all that `#[polymorphic]` and `register!` have declared in the program.
    pub(crate) fn linked() -> &'static Self {
        static LINKED: OnceLock<Registry> = OnceLock::new();
        LINKED.get_or_init(|| {
            let mut registry = Self::default();
            for registration in inventory::iter::<Registration> {
                registration.0(&mut registry);
            }
            registry
        })
    }

    pub(crate) fn add(&mut self, trait_object: TypeId, implementor: Implementor) {
        let tagging = implementor.tagging;
        self.reaches = Reaches::default();
        let implementor = Arc::new(implementor);
        let implementors = self.traits.entry(trait_object).or_default();
        implementors.by_type.insert(implementor.type_id, implementor.clone());
        implementors.tagging = tagging;
        self.has_taggings |= tagging.is_some();
        let taggings = self.taggings.entry(implementor.type_id).or_default();
        if taggings.iter().all(|other| other.tagging != tagging || other.tags != implementor.tags) {
            taggings.push(implementor.clone());
        }
        self.by_rust_name.insert(implementor.rust_name, implementor.type_id);
        for &tag in &implementor.tags {
            let claimants = implementors.by_tag.entry(tag).or_default();
            claimants.retain(|other| other.type_id != implementor.type_id);
            claimants.push(implementor.clone());
        }
        if implementor.is_default {
            implementors.defaults.push(implementor.clone());
        }
        let names = implementor.given_name.as_ref().map_or(&implementor.own_paths[..], std::slice::from_ref);
        for &name in names {
            match implementors.by_name.entry(name) {
                Entry::Occupied(rival) if rival.get().type_id != implementor.type_id => {
                    let mut claimants = [rival.get().clone(), implementor.clone()];
                    claimants.sort_by_key(|claimant| claimant.rust_name);
                    implementors.conflicts.push(Conflict { name, claimants });
                }
                entry => {
                    entry.insert_entry(implementor.clone());
                }
            }
        }
        if let Some(name) = implementor.given_name {
            self.by_given_name.insert(name, implementor);
        }
    }

    pub(crate) fn implementors(&self, trait_object: TypeId) -> Option<&Implementors> {
        self.traits.get(&trait_object)
    }

    /// What a document may hold if `root` is the description of its root.
    pub(crate) fn reach_of(&self, root: &'static Description) -> Reach {
        self.reaches.of(root, &|trait_object| {
            let all = self.implementors(trait_object).into_iter().flat_map(Implementors::all);
            all.map(|implementor| implementor.written.0).collect()
        })
    }

    /// The type that was registered as `name`, for any trait.
    pub(crate) fn registered_as(&self, name: &str) -> Option<&Implementor> {
        self.by_given_name.get(name).map(Arc::as_ref)
    }

    /// Whether the type is the only `default` of every trait that it is registered for, so that it never needs a name.
    pub(crate) fn is_default_everywhere(&self, concrete: TypeId) -> bool {
        self.traits.values().all(|all| {
            all.of_type(concrete).is_none() || matches!(&all.defaults[..], [only] if only.type_id == concrete)
        })
    }

    #[inline]
    pub(crate) fn has_taggings(&self) -> bool {
        self.has_taggings
    }

    /// The ways in which a value of this type may have been written as a trait object.
    pub(crate) fn taggings_of(&self, concrete: TypeId) -> impl Iterator<Item = &Implementor> + Clone {
        self.taggings.get(&concrete).into_iter().flatten().map(Arc::as_ref)
    }

    /// Whether two traits of this type use the same key for their tag, but put the content in different places. The
    /// text alone then does not tell how to read the value.
    pub(crate) fn has_conflicting_taggings(&self, concrete: TypeId) -> bool {
        let tag_key = |implementor: &Implementor| match implementor.tagging {
            Some(Tagging::Internal(key) | Tagging::Adjacent(key, _)) => Some(key),
            _ => None,
        };
        let all = self.taggings_of(concrete).filter(|implementor| tag_key(implementor).is_some());
        all.clone().any(|one| all.clone().any(|other| tag_key(one) == tag_key(other) && one.tagging != other.tagging))
    }

    /// The registered type that a pointer to `target` leads to, if that is a derived type.
    pub(crate) fn type_behind(&self, target: &'static Description) -> Option<TypeId> {
        self.by_rust_name.get(target.core().rust_name()?).copied()
    }

    /// The tagging of the trait that `target` is an object of.
    pub(crate) fn tagging_behind(&self, target: &'static Description) -> Option<Tagging> {
        let Structure::TraitObject(trait_object) = target.core().structure else { return None };
        self.implementors(trait_object())?.tagging
    }

    /// Every way in which any type is written as a trait object.
    pub(crate) fn registrations(&self) -> impl Iterator<Item = &Implementor> {
        self.taggings.keys().flat_map(|&concrete| self.taggings_of(concrete))
    }

    pub(crate) fn has_given_names(&self) -> bool {
        !self.by_given_name.is_empty()
    }
}

impl Implementors {
    /// With `serde_forms`, every trait has a tagging.
    pub(crate) fn tagging_with(&self, serde_forms: bool) -> Option<Tagging> {
        self.tagging.or(serde_forms.then_some(Tagging::External))
    }

    /// The type that has this `tag`, or an error if several have it.
    pub(crate) fn tagged(&self, tag: &str) -> Option<Result<&Implementor>> {
        let (tag, claimants) = self.by_tag.get_key_value(tag)?;
        Some(match &claimants[..] {
            [first, second, ..] => Err(conflict(tag, first, second)),
            only => Ok(only.first()?),
        })
    }

    pub(crate) fn tags(&self) -> impl Iterator<Item = &'static str> {
        self.by_tag.keys().copied()
    }

    pub(crate) fn of_type(&self, type_id: TypeId) -> Option<&Implementor> {
        self.by_type.get(&type_id).map(Arc::as_ref)
    }

    /// The type whose `@type` is `name`. The generic arguments in a .NET name are ignored if the whole name is unknown.
    pub(crate) fn named(&self, name: &str) -> Option<&Implementor> {
        self.by_name.get(name).or_else(|| self.by_name.get(without_arguments(name)?)).map(Arc::as_ref)
    }

    /// The `default` type, for an object without a `@type`, or an error if there are several.
    pub(crate) fn unnamed(&self) -> Option<Result<&Implementor>> {
        let [first, rest @ ..] = &self.defaults[..] else { return None };
        let Some(second) = rest.first() else { return Some(Ok(first)) };
        let message =
            format!("both `{}` and `{}` are the `default` of their trait; keep one", first.rust_name, second.rust_name);
        Some(Err(Error::new(ErrorKind::TypeConflict, message)))
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &'static str> {
        self.by_name.keys().copied()
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = &Implementor> {
        self.by_type.values().map(Arc::as_ref)
    }

    /// Refuses a type that shares a name with another, since neither could be read back.
    #[inline]
    pub(crate) fn check_no_conflict(&self, implementor: &Implementor) -> Result<()> {
        let involves =
            |conflict: &&Conflict| conflict.claimants.iter().any(|other| other.type_id == implementor.type_id);
        let Some(Conflict { name, claimants: [first, second] }) = self.conflicts.iter().find(involves) else {
            return Ok(());
        };
        Err(conflict(name, first, second))
    }
}

#[cold]
fn conflict(name: &str, first: &Implementor, second: &Implementor) -> Error {
    let message = format!(
        "both `{}` and `{}` claim the type name {}; give one of them another `path` or `name`",
        first.rust_name,
        second.rust_name,
        quoted(name)
    );
    Error::new(ErrorKind::TypeConflict, message)
}

impl fmt::Debug for Registry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.traits.values().flat_map(Implementors::names)).finish()
    }
}

#[cold]
pub(crate) fn nameless(concrete_name: &str, trait_name: &str) -> Error {
    let message = format!(
        "`{concrete_name}` has no name as a `{trait_name}`, so it could not be read back; give it one with \
         graphjson::register!, Options::register_as or #[graphjson::polymorphic(name = \"…\")]"
    );
    Error::new(ErrorKind::Unregistered, message)
}
