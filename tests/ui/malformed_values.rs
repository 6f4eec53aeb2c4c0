use graphjson::GraphJson;

#[derive(GraphJson)]
#[graphjson(package, deny_unknown_fields = "yes", rename_all = "camelcase", from = "Vec<", bound = "T")]
struct Order {
    #[graphjson(rename = 5, default = "two words")]
    count: u32,
    #[graphjson]
    paid: bool,
}

fn main() {}
