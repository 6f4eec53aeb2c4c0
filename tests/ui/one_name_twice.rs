use graphjson::GraphJson;

#[derive(GraphJson)]
#[graphjson(rename_all = "camelCase")]
struct Order {
    item_count: u32,
    #[graphjson(rename = "itemCount")]
    count: u32,
    #[graphjson(alias = "paid")]
    settled: bool,
    paid: bool,
}

#[derive(GraphJson)]
enum Status {
    Open,
    #[graphjson(rename = "Open")]
    Reopened,
}

#[derive(GraphJson)]
#[graphjson(package = "shop")]
enum Payment {
    Cash {},
    #[graphjson(path = "shop.Payment.Cash")]
    Coins {},
}

fn main() {}
