use graphjson::GraphJson;

#[derive(GraphJson)]
#[graphjson(tag = "type")]
enum Internal {
    Pair(u8, u8),
    Clash { r#type: u8 },
}

#[derive(GraphJson)]
#[graphjson(content = "c")]
enum Untold {
    #[graphjson(with = "module")]
    Pair(u8, u8),
}

#[derive(GraphJson)]
#[graphjson(serde_attributes)]
#[serde(field_identifier)]
enum Identifier {
    Name(u8, #[serde(default)] u8),
}

fn main() {}
