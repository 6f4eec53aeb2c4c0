//! Which flattened field owns each member of an object.
//!
//! Flattened fields share one object, so the reader has to hand each member to the field that wrote it. Take
//!
//! ```text
//! struct Query { #[flatten] extras: Extras, #[flatten] paging: Paging }
//! struct Extras { #[flatten] rest: BTreeMap<String, u8> }
//! struct Paging { limit: Option<u8> }
//! ```
//!
//! Reading the fields in order fails, because the map in `extras` would take `limit`. So [`KeyOwners`] decides first:
//!
//! 1. Named fields and tags own their keys, at any depth of flattening.
//! 2. The first map takes the members that nothing names.
//! 3. A field that serde reads sees all the members that nothing names, as it does in serde.
//!
//! The reader shares the members out by this table. The writer builds the same table from the members that it has
//! written, and refuses a member that the table gives to another field.

use std::borrow::Cow;

use super::description::{Description, Link, Structure, Variants};
use super::representation::{Content, Representation};
use super::shape::{Field, Shape, Tagging};
use super::tagging::{CONTENT_KEY, ContentPlacement};

/// Looks a key up among the members of the object. Returns the value if it is a string, an empty string for any other
/// value, and `None` if there is no such member.
///
/// The keys of a tagged enum depend on its variant, so the table depends on the tags in the object.
pub(crate) type Lookup<'m> = &'m dyn Fn(&str) -> Option<Cow<'m, str>>;

/// What a flattened field does with the members that nothing names.
///
/// The order matters: if the parts of a field behave differently, the variant that is declared last applies.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(crate) enum Rest {
    #[default]
    Leaves,
    /// A `deserialize_with` function sees them, and leaves them for the other fields.
    Sees,
    /// A type that serde reads sees them, and maps do not get them afterwards.
    TakesBySerde,
    /// A hand-written impl may take them or not.
    Unknown,
    /// An untagged enum takes them if it is read as its variant that holds a map.
    TakesIfUntagged,
    /// A map takes them.
    Takes,
}

/// The members that one flattened field asks for.
#[derive(Default)]
pub(crate) struct Claim {
    /// The field's position in its struct.
    pub(crate) field: usize,
    pub(crate) rest: Rest,
    /// The field is a map itself, and not a struct with a map in it.
    is_map: bool,
    /// The keys that it is sure to read.
    certain: Vec<&'static str>,
    /// The keys that it reads only if it is `Some`, or only as one of its untagged variants.
    possible: Vec<&'static str>,
}

/// The claims of a struct's flattened fields, in the order in which the fields are read.
pub(crate) struct KeyOwners(Vec<Claim>);

impl KeyOwners {
    /// `description` returns the description of the field at a position in `shape`.
    pub(crate) fn new(
        shape: &Shape,
        description: &dyn Fn(usize) -> &'static Description,
        members: Lookup<'_>,
        serde_forms: bool,
    ) -> Self {
        let mut claims = Vec::new();
        for (position, field) in shape.fields.iter().enumerate().filter(|(_, field)| field.flatten) {
            let description = description(position);
            let mut search = Search::new(members, serde_forms);
            search.field(field, description, true);
            let is_map = !field.has_deserializer && matches!(description.core().structure, Structure::Map(..));
            claims.push(Claim { field: position, is_map, ..search.claim });
        }
        // The fields that take only the keys that they name go first, so that the others get exactly what is left.
        claims.sort_by_key(|claim| (claim.rest != Rest::Leaves, claim.is_map));
        Self(claims)
    }

    pub(crate) fn in_reading_order(&self) -> &[Claim] {
        &self.0
    }

    /// The position of the field that names `key`. A certain claim beats a possible one.
    pub(crate) fn owner(&self, key: &str) -> Option<usize> {
        let certain = self.0.iter().filter(|claim| claim.certain.contains(&key)).map(|claim| claim.field).min();
        certain.or_else(|| self.0.iter().find(|claim| claim.possible.contains(&key)).map(|claim| claim.field))
    }

    /// Whether `key` belongs to a field that is read later than the one at index `turn` of the reading order.
    pub(crate) fn is_reserved(&self, key: &str, turn: usize) -> bool {
        self.owner(key).is_some_and(|owner| self.0[turn + 1..].iter().any(|claim| claim.field == owner))
    }
}

impl Variants {
    /// Whether an untagged variant after the one at `index` names one of the flattened `members`.
    pub(crate) fn has_later_match(self, index: usize, members: Lookup<'_>, serde_forms: bool) -> bool {
        let mut search = Search::new(members, serde_forms);
        for (variant, links) in self.enumeration.variants.iter().zip(self.fields).skip(index + 1) {
            if variant.shape.is_untagged(serde_forms) {
                search.shape(&variant.shape, links, "", false);
            }
        }
        search.claim.possible.iter().any(|key| members(key).is_some())
    }
}

/// Walks the description of one flattened field, and gathers its claim.
struct Search<'m> {
    members: Lookup<'m>,
    serde_forms: bool,
    claim: Claim,
    /// The types that the walk is inside. A type may be flattened into itself.
    seen: Vec<*const Description>,
}

impl<'m> Search<'m> {
    fn new(members: Lookup<'m>, serde_forms: bool) -> Self {
        Self { members, serde_forms, claim: Claim::default(), seen: Vec::new() }
    }

    fn claim_key(&mut self, key: &'static str, is_certain: bool) {
        if is_certain { self.claim.certain.push(key) } else { self.claim.possible.push(key) }
    }

    fn claim_rest(&mut self, rest: Rest) {
        if rest > self.claim.rest {
            self.claim.rest = rest;
        }
    }

    fn field(&mut self, field: &Field, description: &'static Description, is_certain: bool) {
        if !field.flatten {
            for name in field.names() {
                self.claim_key(name, is_certain);
            }
        } else if field.has_deserializer {
            self.claim_rest(Rest::Sees);
        } else {
            self.value(description, field.name, is_certain);
        }
    }

    /// `name` is the key of the flattened field. An enum without a tagging writes its variant's name under that key.
    fn value(&mut self, description: &'static Description, name: &'static str, is_certain: bool) {
        if self.seen.contains(&&raw const *description) {
            return;
        }
        self.seen.push(description);
        match description.structure {
            _ if description.is_read_by_serde(self.serde_forms) => self.claim_rest(Rest::TakesBySerde),
            _ if let Some(content) = description.merges_to() => self.value(content, name, is_certain),
            Structure::Optional(content) | Structure::OnceCell(content) => self.value(content, name, false),
            Structure::Struct(shape, links) => self.shape(shape, links, name, is_certain),
            Structure::Enum(variants) => self.variants(variants, name, is_certain),
            Structure::Map(..) | Structure::Data => self.claim_rest(Rest::Takes),
            Structure::Opaque | Structure::Module { .. } => self.claim_rest(Rest::Unknown),
            _ => {}
        }
        self.seen.pop();
    }

    fn variants(&mut self, variants: Variants, name: &'static str, is_certain: bool) {
        let serde_forms = self.serde_forms;
        let all = || variants.enumeration.variants.iter().map(|variant| &variant.shape).zip(variants.fields);
        let is_chosen = |shape: &Shape| match shape.representation(serde_forms) {
            Representation::Untagged(_) => false,
            Representation::Tagged(Tagging::Internal(tag) | Tagging::Adjacent(tag, _), _) => {
                self.names_variant(tag, shape)
            }
            Representation::Tagged(..) => shape.names.iter().any(|name| (self.members)(name).is_some()),
            Representation::Constant | Representation::Record | Representation::Tuple | Representation::Transparent => {
                self.names_variant(name, shape)
            }
        };
        let chosen = all().find(|(shape, _)| is_chosen(shape));
        // Claim the key of every variant, not only the chosen one. Another field's member under such a key would be
        // mistaken for the choice of a variant.
        for (shape, _) in all() {
            self.claim_variant_key(shape, name);
        }
        if let Some((shape, links)) = chosen {
            return self.shape(shape, links, name, is_certain);
        }
        // No tag chose a variant, so any of the untagged variants may be read.
        let outer_rest = std::mem::take(&mut self.claim.rest);
        let mut is_past_unit = false;
        for (shape, links) in all().filter(|(shape, _)| shape.is_untagged(serde_forms)) {
            let rest = self.claim.rest;
            self.shape(shape, links, name, false);
            // A unit variant fits whenever no later variant names a member, so no later map gets its turn.
            if is_past_unit {
                self.claim.rest = rest;
            }
            is_past_unit |= links.is_empty();
        }
        if self.claim.rest == Rest::Takes {
            self.claim.rest = Rest::TakesIfUntagged;
        }
        self.claim_rest(outer_rest);
    }

    /// Whether the member `key` has the name of `shape` as its value.
    fn names_variant(&self, key: &str, shape: &Shape) -> bool {
        (self.members)(key).is_some_and(|text| shape.names.contains(&&*text))
    }

    /// Claims the key that tells the reader that the value is this variant.
    fn claim_variant_key(&mut self, shape: &Shape, name: &'static str) {
        match shape.representation(self.serde_forms) {
            Representation::Untagged(_) => {}
            Representation::Tagged(Tagging::Internal(tag) | Tagging::Adjacent(tag, _), _) => self.claim_key(tag, false),
            Representation::Tagged(..) => self.claim.possible.extend(shape.names),
            Representation::Constant | Representation::Record | Representation::Tuple | Representation::Transparent => {
                self.claim_key(name, false);
            }
        }
    }

    fn shape(&mut self, shape: &Shape, links: &[Link], name: &'static str, is_certain: bool) {
        let content = match shape.representation(self.serde_forms) {
            Representation::Record => Content::Fields,
            Representation::Tuple if !shape.is_variant => Content::Newtype,
            Representation::Untagged(content) => content,
            Representation::Tagged(Tagging::Internal(tag), content) => {
                self.claim_key(tag, is_certain);
                match (content, links) {
                    (Content::Newtype, [only]) => return self.beside_tag(only(), name, is_certain),
                    _ => content,
                }
            }
            Representation::Tagged(Tagging::Adjacent(_, key), _) => return self.claim_key(key, is_certain),
            // These are written whole under one key, which `claim_variant_key` has claimed.
            Representation::Tagged(..)
            | Representation::Constant
            | Representation::Tuple
            | Representation::Transparent => return,
        };
        match (content, links) {
            (Content::Fields, _) => {
                for (field, link) in shape.fields.iter().zip(links) {
                    self.field(field, link(), is_certain);
                }
            }
            (Content::Newtype, [only]) => self.value(only(), name, is_certain),
            (Content::Unit | Content::Newtype | Content::Array, _) => {}
        }
    }

    fn beside_tag(&mut self, content: &'static Description, name: &'static str, is_certain: bool) {
        match content.beside_tag(false, self.serde_forms) {
            ContentPlacement::Nothing | ContentPlacement::Impossible => {}
            ContentPlacement::Under(key) => self.claim_key(key, is_certain),
            ContentPlacement::Merged => self.value(content, name, is_certain),
            ContentPlacement::MergedIfPossible { inner_tag } => {
                self.claim_key(CONTENT_KEY, is_certain);
                let has = |key| (self.members)(key).is_some();
                if !has(CONTENT_KEY) || inner_tag.is_some_and(has) {
                    self.value(content, name, is_certain);
                }
            }
        }
    }
}
