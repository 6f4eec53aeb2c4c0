//! Types with an `id` field, by which pointers refer to them.

use std::cell::RefCell;

use graphjson::GraphJson;

use super::Bag;
use super::macros::{model_enum, model_struct};

#[derive(GraphJson)]
#[graphjson(package = "")]
pub struct Keyed {
    #[graphjson(id)]
    key: u32,
    bag: Box<Bag>,
}
model_struct!(Keyed { key, bag });

/// The id comes last, so a pointer in `bag` can use the id before the reader has seen it.
#[derive(GraphJson)]
#[graphjson(package = "")]
pub struct KeyedByString {
    bag: RefCell<Box<Bag>>,
    #[graphjson(id)]
    key: String,
}
model_struct!(KeyedByString { bag, key });

#[derive(GraphJson)]
#[graphjson(package = "", tag = "tag")]
pub enum KeyedEnum {
    ByNumber {
        #[graphjson(id)]
        key: u32,
        bag: Box<Bag>,
    },
    ByName {
        #[graphjson(id)]
        name: String,
        bag: Box<Bag>,
    },
}
model_enum!(KeyedEnum { ByNumber { key, bag }, ByName { name, bag } });

#[derive(GraphJson)]
#[graphjson(package = "")]
pub struct KeyedFlat {
    #[graphjson(flatten)]
    keyed: Keyed,
    wrapper_number: u32,
}
model_struct!(KeyedFlat { keyed, wrapper_number });
