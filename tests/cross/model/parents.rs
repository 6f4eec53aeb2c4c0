//! Types with `parent` fields, which the reader fills in from the objects around them.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use graphjson::GraphJson;

use super::enums::{EnumExternal, EnumInternal, EnumNative, EnumUntagged};
use super::macros::{model_enum, model_struct};
use super::nodes::{Immutable, Mutable};
use super::traits::{TraitInternal, TraitNative};
use super::{Bag, Shared, WeakShared};

/// Whether a graph with these features and this text may have a `parent` field.
pub fn may_have_parents(features: &[&str], text: &str) -> bool {
    text.contains("up") || features.iter().any(|feature| feature.starts_with("child") || feature.starts_with("tree"))
}

#[derive(GraphJson)]
#[graphjson(package = "")]
pub struct Child {
    /// Named like the content key of the adjacently tagged enums.
    content: u32,
    #[graphjson(parent)]
    up: WeakShared<Mutable>,
    bag: Box<Bag>,
}
model_struct!(Child { content, up, bag });

#[derive(GraphJson)]
#[graphjson(package = "")]
pub struct ChildOfImmutable {
    child_index: u32,
    bag: Box<Bag>,
    #[graphjson(parent)]
    up: Weak<Immutable>,
}
model_struct!(ChildOfImmutable { child_index, bag, up });

#[derive(GraphJson)]
#[graphjson(package = "")]
pub struct StrongChild {
    strong_number: u32,
    #[graphjson(parent)]
    up: Option<Shared<Mutable>>,
}
model_struct!(StrongChild { strong_number, up });

#[derive(GraphJson)]
#[graphjson(package = "")]
pub struct ChildOfDyn {
    dyn_number: u32,
    #[graphjson(parent)]
    up: Weak<dyn TraitNative>,
    #[graphjson(parent)]
    up_internal: Weak<dyn TraitInternal>,
}
model_struct!(ChildOfDyn { dyn_number, up, up_internal });

#[derive(GraphJson)]
#[graphjson(package = "")]
pub struct ChildOfEnum {
    #[graphjson(parent)]
    up_internal: WeakShared<EnumInternal>,
    #[graphjson(parent)]
    up_native: WeakShared<EnumNative>,
    #[graphjson(parent)]
    up_untagged: WeakShared<EnumUntagged>,
    #[graphjson(parent)]
    up_external: WeakShared<EnumExternal>,
}
model_struct!(ChildOfEnum { up_internal, up_native, up_untagged, up_external });

#[derive(GraphJson)]
#[graphjson(package = "")]
pub struct FlatChild {
    #[graphjson(flatten)]
    child: Child,
    wrapper_number: u32,
}
model_struct!(FlatChild { child, wrapper_number });

#[derive(GraphJson)]
#[graphjson(package = "")]
pub struct Tree {
    #[graphjson(parent)]
    up: RefCell<Weak<Tree>>,
    children: Vec<Rc<Tree>>,
    inline: Vec<Tree>,
    bag: RefCell<Box<Bag>>,
}
model_struct!(Tree { up, children, inline, bag });

/// Declares a tree whose nodes are variants, so that a tag may stand between a child and its parent.
macro_rules! enum_tree {
    ($name:ident, [$($tagging:tt)*]) => {
        #[derive(GraphJson)]
        #[graphjson(package = "", $($tagging)*)]
        pub enum $name {
            Branch {
                #[graphjson(parent)]
                up: WeakShared<$name>,
                children: Vec<Shared<$name>>,
                bag: Box<Bag>,
            },
        }
        model_enum!($name { Branch { up, children, bag } });
    };
}

enum_tree!(TreeInternal, [tag = "tag"]);
enum_tree!(TreeAdjacent, [tag = "tag", content = "content"]);
enum_tree!(TreeUntagged, [untagged]);
