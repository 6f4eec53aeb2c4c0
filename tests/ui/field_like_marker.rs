use graphjson::GraphJson;

#[derive(GraphJson)]
struct Order {
    #[graphjson(rename = "@id", alias = "@ref")]
    id: u32,
}

fn main() {}
