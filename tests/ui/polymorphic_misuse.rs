use graphjson::GraphJson;

#[graphjson::polymorphic]
trait Shape {}

#[derive(GraphJson)]
struct Forgotten;

impl Shape for Forgotten {}

#[derive(GraphJson)]
struct Scaled<T>(T);

#[graphjson::polymorphic(name = "draw.Scaled")]
impl<T> Shape for Scaled<T> {}

#[graphjson::polymorphic]
impl Forgotten {}

#[graphjson::polymorphic]
struct NotATrait;

#[graphjson::polymorphic(name = "Source")]
trait Source {
    type Item;
}

#[graphjson::polymorphic]
trait Borrowing<'a> {}

fn main() {}
