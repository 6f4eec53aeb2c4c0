//! The three listings that define the native format.

use std::rc::Rc;

use graphjson::{GraphJson, Layout, Options, TypeNames};

use crate::support::{file, read};

#[derive(GraphJson)]
#[graphjson(package = "Library")]
struct Author {
    #[graphjson(rename = "First Name")]
    first_name: String,
    #[graphjson(rename = "Last Name")]
    last_name: String,
}

#[graphjson::polymorphic]
trait Book {
    fn author(&self) -> &Rc<Author>;
}

macro_rules! books {
    ($($name:ident)*) => {
        $(
            #[derive(GraphJson)]
            #[graphjson(package = "Library.Book")]
            struct $name { title: String, isbn: String, author: Rc<Author> }

            #[graphjson::polymorphic]
            impl Book for $name {
                fn author(&self) -> &Rc<Author> {
                    &self.author
                }
            }
        )*

        #[derive(GraphJson)]
        #[graphjson(path = "Library.Book")]
        enum AnyBook { $($name { title: String, isbn: String, author: Rc<Author> },)* }

        impl AnyBook {
            fn author(&self) -> &Rc<Author> {
                let ($(Self::$name { author, .. })|*) = self;
                author
            }
        }
    };
}

books!(Travelogue Comedy Philosopy);

/// A listing without its white space, which keeps its ids and key order.
fn listing(name: &str) -> String {
    let text = file(&format!("../shared/article/{name}.json"));
    let squeeze = |(position, piece): (usize, &str)| {
        if position % 2 == 0 { piece.split_whitespace().collect() } else { piece.to_owned() }
    };
    text.split('"').enumerate().map(squeeze).collect::<Vec<_>>().join("\"")
}

fn assert_is_the_library<T: graphjson::Marshal + graphjson::Unmarshal>(author: fn(&T) -> &Rc<Author>) {
    for source in ["depth-first", "breadth-first"] {
        let books: Vec<T> = read(&file(&format!("../shared/article/{source}.json")));
        assert_eq!(books.len(), 3);
        assert!(Rc::ptr_eq(author(&books[0]), author(&books[2])));
        assert_eq!([&author(&books[0]).last_name, &author(&books[1]).last_name], ["Vance", "Toole"]);
        for (layout, name) in [(Layout::DepthFirst, "depth-first"), (Layout::BreadthFirst, "breadth-first")] {
            assert_eq!(Options::new().layout(layout).to_string(&books).unwrap(), listing(name));
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn trait_objects_read_and_write_both_listings() {
    assert_is_the_library::<Rc<dyn Book>>(|book| book.author());
}

#[test]
#[ignore = "needs ../shared"]
fn an_enum_reads_and_writes_both_listings() {
    assert_is_the_library(AnyBook::author);
}

#[test]
#[ignore = "needs ../shared"]
fn a_document_turns_each_listing_into_the_other() {
    for (from, layout, to) in
        [("depth-first", Layout::BreadthFirst, "breadth-first"), ("breadth-first", Layout::DepthFirst, "depth-first")]
    {
        let document: graphjson::Document = read(&listing(from));
        assert_eq!(Options::new().layout(layout).to_string(&document).unwrap(), listing(to));
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_plain_listing_reads_into_untagged_structs() {
    let books: Vec<Comedy> = read(&file("../shared/article/plain.json"));
    assert!(!Rc::ptr_eq(&books[0].author, &books[2].author));
    assert_eq!(Options::new().type_names(TypeNames::Never).to_string(&books).unwrap(), listing("plain"));
}
