//! Every kind of variant, under every way of tagging an enum.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use graphjson::GraphJson;

use super::macros::{model_enum, model_struct};
use super::nodes::{Immutable, Inner, Mutable, Ranked};
use super::secret::Secret;
use super::traits::TraitInternal;
use super::{Bag, Shared, WeakShared};

/// Declares four types for one way of tagging: an enum, an enum for map keys, and two structs that flatten the first.
///
/// An untagged enum is read as the first variant that fits, so the order of the variants matters.
macro_rules! enum_family {
    ($enum:ident, $key:ident, $flat:ident, $optional:ident, [$($tagging:tt)*]) => {
        #[derive(GraphJson)]
        #[graphjson(package = "", $($tagging)*)]
        pub enum $enum {
            Record {
                record_number: u32,
                #[graphjson(default)]
                secret: Secret,
                bag: Box<Bag>,
            },
            Late {
                label: u32,
                late: RefCell<Box<Bag>>,
            },
            ToImmutable(Rc<Immutable>),
            ToMutable(Shared<Mutable>),
            List(Vec<Shared<Mutable>>),
            Number(u32),
            Text(String),
            Unit,
            Up {
                #[graphjson(parent)]
                up: WeakShared<Mutable>,
                under: u32,
            },
            Flat {
                #[graphjson(flatten)]
                inner: Inner,
                flat_number: u32,
            },
            Struct(Inner),
            Weak(WeakShared<Mutable>),
            Maybe(Option<Shared<Mutable>>),
            Map(BTreeMap<String, Shared<Mutable>>),
            Dyn(Rc<dyn TraitInternal>),
            Nested(Box<Small>),
            NestedShared(Shared<Small>),
        }
        model_enum!($enum {
            Record { record_number, secret, bag },
            Late { label, late },
            ToImmutable(node),
            ToMutable(node),
            List(nodes),
            Number(number),
            Text(text),
            Unit,
            Up { up, under },
            Flat { inner, flat_number },
            Struct(inner),
            Weak(node),
            Maybe(node),
            Map(nodes),
            Dyn(object),
            Nested(small),
            NestedShared(small),
        });

        #[derive(PartialEq, Eq, PartialOrd, Ord, GraphJson)]
        #[graphjson(package = "", $($tagging)*)]
        pub enum $key {
            Record { key_number: u32 },
            Unit,
            Number(u32),
            Text(String),
            Ranked(Ranked),
        }
        model_enum!($key { Record { key_number }, Unit, Number(number), Text(text), Ranked(ranked) });

        #[derive(GraphJson)]
        #[graphjson(package = "")]
        pub struct $flat {
            wrapper_number: u32,
            #[graphjson(flatten)]
            variant: $enum,
            wrapper_tail: Box<Bag>,
        }
        model_struct!($flat { wrapper_number, variant, wrapper_tail });

        /// The keys of the map can clash with the enum's tag, variants and fields.
        #[derive(GraphJson)]
        #[graphjson(package = "")]
        pub struct $optional {
            #[graphjson(flatten)]
            variant: Option<$enum>,
            #[graphjson(flatten)]
            rest: BTreeMap<String, Shared<Mutable>>,
        }
        model_struct!($optional { variant, rest });
    };
}

enum_family!(EnumNative, KeyNative, FlatNative, OptionalNative, []);
enum_family!(EnumInternal, KeyInternal, FlatInternal, OptionalInternal, [tag = "tag"]);
enum_family!(EnumAdjacent, KeyAdjacent, FlatAdjacent, OptionalAdjacent, [tag = "tag", content = "content"]);
enum_family!(EnumExternal, KeyExternal, FlatExternal, OptionalExternal, [externally_tagged]);
enum_family!(EnumUntagged, KeyUntagged, FlatUntagged, OptionalUntagged, [untagged]);

/// Goes inside other enums and trait objects. Its tag differs from theirs, so that one JSON object can hold both.
#[derive(GraphJson)]
#[graphjson(package = "", tag = "kind")]
pub enum Small {
    Fields {
        small_bag: Box<Bag>,
    },
    Target(Shared<Mutable>),
    Empty,
    #[graphjson(untagged)]
    Untagged(Rc<Immutable>),
}
model_enum!(Small { Fields { small_bag }, Target(node), Empty, Untagged(node) });

/// The reader has to tell most of these variants by their content.
#[derive(GraphJson)]
#[graphjson(package = "")]
pub enum Transparent {
    #[graphjson(transparent)]
    ToMutable(Shared<Mutable>),
    #[graphjson(transparent)]
    ToImmutable(Rc<Immutable>),
    #[graphjson(transparent)]
    List(Vec<Shared<Mutable>>),
    #[graphjson(transparent)]
    Text(String),
    #[graphjson(default)]
    Fallback {
        fallback_number: u32,
        bag: Box<Bag>,
    },
    Empty,
}
model_enum!(Transparent {
    ToMutable(node),
    ToImmutable(node),
    List(nodes),
    Text(text),
    Fallback { fallback_number, bag },
    Empty,
});
