struct Colour;

impl graphjson::Unmarshal for Colour {
    fn unmarshal(_: &mut graphjson::Reader<'_>) -> graphjson::Result<Self> {
        Ok(Self)
    }
}

fn main() {}
