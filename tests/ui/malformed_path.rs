use graphjson::GraphJson;

#[derive(GraphJson)]
#[graphjson(package = "shop..model", rename = "An Order", alias = "old.", ejson = "")]
struct Order;

#[derive(GraphJson)]
enum Status {
    #[graphjson(path = "a:b")]
    Open {},
    #[graphjson(rename = "\"")]
    Closed,
}

fn main() {}
