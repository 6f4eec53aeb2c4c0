use graphjson::GraphJson;

#[derive(GraphJson)]
struct TwoKeys {
    #[graphjson(id)]
    first: u32,
    #[graphjson(id)]
    second: u32,
}

#[derive(GraphJson)]
enum SomeKeys {
    With {
        #[graphjson(id)]
        key: u32,
    },
    #[graphjson(default)]
    Without,
}

#[derive(GraphJson)]
struct NoPointer {
    #[graphjson(parent)]
    parent: Option<u32>,
}

fn main() {}
