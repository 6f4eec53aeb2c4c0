use graphjson::GraphJson;

#[derive(GraphJson)]
#[graphjson(path = "a.B", package = "a", from = "u8", try_from = "u8", default)]
struct Order {
    #[graphjson(skip, rename = "n")]
    count: u32,
    #[graphjson(with = "module", serde)]
    note: String,
    #[graphjson(serde, bytes, inline)]
    data: Vec<u8>,
    #[graphjson(flatten, alias = "other")]
    rest: Id,
}

#[derive(GraphJson)]
#[graphjson(transparent, into = "u8")]
struct Id(u8);

#[derive(GraphJson)]
enum Any {
    #[graphjson(transparent, rename = "id")]
    Id(Id),
}

fn main() {}
