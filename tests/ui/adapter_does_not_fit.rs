use graphjson::adapt::Text;

#[derive(graphjson::Unmarshal)]
struct Report {
    #[graphjson(as = "Vec<Text>")]
    grade: Option<u8>,
}

fn main() {}
