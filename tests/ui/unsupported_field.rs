use graphjson::GraphJson;

#[derive(GraphJson)]
struct Job {
    log: std::fs::File,
}

trait Unmarked {}

#[derive(GraphJson)]
struct Holder {
    thing: std::rc::Rc<dyn Unmarked>,
    #[graphjson(bytes)]
    digest: String,
}

fn main() {}
