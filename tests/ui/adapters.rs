#![deny(deprecated)]

use graphjson::GraphJson;
use graphjson::adapt::{Serde, Text};
use std::{collections::BTreeMap, rc::Rc};

#[derive(GraphJson)]
struct Copies {
    #[graphjson(serde)]
    by_day: BTreeMap<u8, Rc<u8>>,
    #[graphjson(as = "Vec<Serde>")]
    list: Vec<Rc<u8>>,
    #[graphjson(serde, allow_copies)]
    accepted: Rc<u8>,
    #[graphjson(as = "Vec<Rc<Text>>")]
    kept: Vec<Rc<u8>>,
}

#[derive(GraphJson)]
struct Misplaced {
    #[graphjson(getter = "Self::size", as = "Text", with = "module")]
    size: u8,
}

fn main() {}
