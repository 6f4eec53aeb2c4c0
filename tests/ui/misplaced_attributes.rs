use graphjson::GraphJson;

#[derive(GraphJson)]
#[graphjson(transparent)]
struct Pair(u8, u8);

#[derive(GraphJson)]
#[graphjson(rename_all = "camelCase")]
struct Tuple(#[graphjson(rename = "a", default)] u8);

#[derive(GraphJson)]
#[graphjson(default, transparent)]
enum Status {
    #[graphjson(other)]
    Late(u8),
    #[graphjson(other, rename_all = "camelCase")]
    Unknown,
}

fn main() {}
