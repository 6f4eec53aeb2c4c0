use graphjson::GraphJson;

#[derive(GraphJson)]
enum Length {
    #[graphjson(transparent)]
    Metres(u32),
    #[graphjson(transparent)]
    Feet(u32),
}

#[derive(GraphJson)]
enum Count {
    #[graphjson(transparent)]
    Small(u8),
    #[graphjson(transparent)]
    Large(u64),
}

fn main() {}
