use graphjson::GraphJson;

#[derive(GraphJson)]
union Bits {
    whole: u32,
    float: f32,
}

fn main() {}
