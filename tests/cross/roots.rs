//! The types that can be the root of a graph.

use std::rc::Rc;

use crate::checks::{self, Root, Run};
use crate::generator::Generator;
use crate::model::{Bag, Chain, EnumInternal, Immutable, Mutable, Shared, TraitAdjacent};
use crate::settings::SETTINGS;
use crate::stored::StoredDocument;

/// The generic functions for one root type, so that the type can be chosen at run time.
#[derive(Clone, Copy)]
pub struct RootType {
    /// Stored documents refer to the type by this name.
    pub name: &'static str,
    pub check: fn(name: &'static str, seed: u64, &mut Generator, &mut Run),
    pub open: fn(&StoredDocument) -> Result<(), String>,
}

const fn root_type<T: Root>(name: &'static str) -> RootType {
    RootType { name, check: checks::check_graph::<T>, open: StoredDocument::open::<T> }
}

const BAG: RootType = root_type::<Box<Bag>>("Box<Bag>");
const MUTABLE: RootType = root_type::<Shared<Mutable>>("Shared<Mutable>");
const IMMUTABLE: RootType = root_type::<Rc<Immutable>>("Rc<Immutable>");
const LIST: RootType = root_type::<Vec<Shared<Mutable>>>("Vec<Shared<Mutable>>");
const ENUM: RootType = root_type::<Shared<EnumInternal>>("Shared<EnumInternal>");
const TRAIT: RootType = root_type::<Rc<dyn TraitAdjacent>>("Rc<dyn TraitAdjacent>");
const CHAIN: RootType = root_type::<Chain>("Chain");

/// A type that is listed twice is drawn twice as often.
const RANDOM_ROOTS: &[RootType] = &[BAG, BAG, MUTABLE, MUTABLE, IMMUTABLE, LIST, ENUM, TRAIT];

pub fn draw(generator: &mut Generator) -> RootType {
    // Each root type has schemas of its own, and a schema is slow to compile.
    let drawn = if SETTINGS.check_schemas { MUTABLE } else { generator.pick(RANDOM_ROOTS) };
    if SETTINGS.chain_length > 0 { CHAIN } else { drawn }
}

pub fn named(name: &str) -> RootType {
    let found = RANDOM_ROOTS.iter().chain([&CHAIN]).find(|root_type| root_type.name == name);
    *found.unwrap_or_else(|| panic!("no root type is named {name}"))
}
