//! The plain structs to which the other features point, and structs that flatten them.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::rc::{Rc, Weak};

use graphjson::GraphJson;

use super::macros::model_struct;
use super::secret::Secret;
use super::{Bag, Shared};
use crate::generator::{Generate, Generator};
use crate::oracle::{Describe, Description, UNFOLD_DEPTH};
use crate::settings::SETTINGS;

/// Mostly held as `Rc<RefCell<Mutable>>`.
#[derive(GraphJson)]
#[graphjson(package = "")]
pub struct Mutable {
    number: u32,
    #[graphjson(default)]
    secret: Secret,
    bag: Box<Bag>,
}
model_struct!(Mutable { number, secret, bag });

/// Held as `Rc<Immutable>`, so a strong cycle has to pass through `late`.
#[derive(GraphJson)]
#[graphjson(package = "")]
pub struct Immutable {
    index: u32,
    #[graphjson(default)]
    secret: Secret,
    bag: Box<Bag>,
    late: RefCell<Box<Bag>>,
}
model_struct!(Immutable { index, secret, bag, late });

#[derive(GraphJson)]
#[graphjson(package = "")]
pub struct Newtype(Shared<Mutable>);
model_struct!(Newtype { 0 });

/// Has field names of its own, so that it can be flattened into other types.
#[derive(GraphJson)]
#[graphjson(package = "")]
pub struct Inner {
    inner_number: u32,
    #[graphjson(default)]
    secret: Secret,
    inner_bag: Box<Bag>,
}
model_struct!(Inner { inner_number, secret, inner_bag });

#[derive(GraphJson)]
#[graphjson(package = "", tag = "tag")]
pub struct TaggedStruct {
    tagged_number: u32,
    bag: Box<Bag>,
}
model_struct!(TaggedStruct { tagged_number, bag });

#[derive(GraphJson)]
#[graphjson(package = "")]
pub struct Flattened {
    flattened_number: u32,
    #[graphjson(flatten)]
    node: Immutable,
    #[graphjson(flatten)]
    rest: RefCell<BTreeMap<String, Rc<Flattened>>>,
}
model_struct!(Flattened { flattened_number, node, rest });

#[derive(GraphJson)]
#[graphjson(package = "")]
pub struct FlatCell {
    #[graphjson(flatten)]
    inner: RefCell<Inner>,
    myself: Weak<FlatCell>,
}
model_struct!(FlatCell { inner, myself });

/// A key that holds a pointer, and is ordered by its rank alone.
#[derive(GraphJson)]
#[graphjson(package = "")]
pub struct Ranked {
    rank: u32,
    target: Shared<Mutable>,
}
model_struct!(Ranked { rank, target });

impl Ord for Ranked {
    fn cmp(&self, other: &Self) -> Ordering {
        self.rank.cmp(&other.rank)
    }
}

impl PartialOrd for Ranked {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Ranked {
    fn eq(&self, other: &Self) -> bool {
        self.rank == other.rank
    }
}

impl Eq for Ranked {}

/// About `DEEP` links with a graph at the end, so that the graph meets the library's handling of depth.
#[derive(GraphJson)]
#[graphjson(package = "")]
pub struct Chain {
    next: Option<Rc<Chain>>,
    end: Option<Shared<Mutable>>,
}

impl Generate for Chain {
    fn generate(generator: &mut Generator) -> Self {
        let mut chain = Self { next: None, end: Some(Generate::generate(generator)) };
        let length = SETTINGS.chain_length.saturating_sub(generator.below(4));
        for _ in 0..length {
            chain = Self { next: Some(Rc::new(chain)), end: None };
        }
        chain
    }
}

impl Describe for Chain {
    // The links do not count against the depth of an unfolded description, or it would never reach the graph.
    fn describe(&self, description: &mut Description<'_>) {
        let outer_depth = description.unfold_depth;
        if outer_depth.is_some() {
            description.unfold_depth = Some(UNFOLD_DEPTH + 1);
        }
        if let Some(next) = &self.next {
            Self::describe(next, description);
        }
        self.end.describe(description);
        description.unfold_depth = outer_depth;
    }
}
