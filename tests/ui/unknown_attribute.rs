use graphjson::GraphJson;

#[derive(GraphJson)]
#[graphjson(pakage = "shop", skip)]
struct Order {
    #[graphjson(renam = "count")]
    quantity: u32,
    #[graphjson(skip_serializing_if = "Option::is_none")]
    note: Option<String>,
    #[graphjson(colour)]
    paid: bool,
}

// The mistakes above cause no further errors here.
#[derive(GraphJson)]
struct Shop(std::rc::Rc<Order>);

fn main() {}
