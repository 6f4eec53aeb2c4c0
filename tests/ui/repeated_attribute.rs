use graphjson::GraphJson;

#[derive(GraphJson)]
#[graphjson(package = "a", package = "b")]
struct Order {
    #[graphjson(default)]
    #[graphjson(default)]
    count: u32,
}

fn main() {}
