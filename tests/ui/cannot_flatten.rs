use graphjson::GraphJson;
use std::collections::HashMap;

#[derive(GraphJson)]
#[graphjson(deny_unknown_fields)]
struct Order {
    #[graphjson(flatten)]
    shared: std::rc::Rc<Order>,
    #[graphjson(flatten)]
    first: HashMap<String, u8>,
    #[graphjson(flatten)]
    second: HashMap<String, u8>,
    #[graphjson(flatten)]
    text: String,
}

#[derive(GraphJson)]
struct Basket {
    #[graphjson(flatten)]
    items: Vec<u32>,
}

fn main() {}
