//! A small catalogue whose books share their authors: written in both layouts, and read back.
//!
//! Given a folder, it also saves the catalogue there, with its schema.

use std::cell::Cell;
use std::fs;
use std::path::PathBuf;
use std::rc::Rc;

use graphjson::{GraphJson, Layout, Options};

/// Shared by all their books.
#[derive(GraphJson)]
#[graphjson(package = "library")]
struct Author {
    name: String,
    /// How often any of them has been lent.
    loans: Cell<u32>,
}

#[graphjson::polymorphic]
trait Book {
    fn title(&self) -> &str;
    fn author(&self) -> &Rc<Author>;
}

#[derive(GraphJson)]
#[graphjson(package = "library")]
struct Novel {
    title: String,
    author: Rc<Author>,
}

#[graphjson::polymorphic]
impl Book for Novel {
    fn title(&self) -> &str {
        &self.title
    }

    fn author(&self) -> &Rc<Author> {
        &self.author
    }
}

#[derive(GraphJson)]
#[graphjson(package = "library")]
struct Travelogue {
    title: String,
    region: String,
    author: Rc<Author>,
}

#[graphjson::polymorphic]
impl Book for Travelogue {
    fn title(&self) -> &str {
        &self.title
    }

    fn author(&self) -> &Rc<Author> {
        &self.author
    }
}

fn catalogue() -> Vec<Rc<dyn Book>> {
    let author = |name: &str| Rc::new(Author { name: name.into(), loans: Cell::new(0) });
    let (stevenson, shelley) = (author("R. L. Stevenson"), author("Mary Shelley"));
    vec![
        Rc::new(Novel { title: "Kidnapped".into(), author: stevenson.clone() }),
        Rc::new(Novel { title: "Frankenstein".into(), author: shelley }),
        Rc::new(Travelogue { title: "An Inland Voyage".into(), region: "Picardy".into(), author: stevenson }),
    ]
}

fn main() -> graphjson::Result<()> {
    for layout in [Layout::DepthFirst, Layout::BreadthFirst] {
        let options = Options::new().layout(layout);
        let text = options.to_string_pretty(&catalogue())?;
        println!("{layout:?}:\n{text}\n");

        if let Some(folder) = std::env::args_os().nth(1).map(PathBuf::from) {
            let schema = options.schema::<Vec<Rc<dyn Book>>>()?;
            fs::write(folder.join(format!("{layout:?}.schema.json")), format!("{schema:#}"))?;
            fs::write(folder.join(format!("{layout:?}.json")), &text)?;
        }

        // Reading needs no layout. Lending the first book shows in the third: they have one author.
        let books: Vec<Rc<dyn Book>> = graphjson::from_str(&text)?;
        books[0].author().loans.update(|loans| loans + 1);
        for book in &books {
            println!("{:<17} {:<16} loans: {}", book.title(), book.author().name, book.author().loans.get());
        }
        println!("The first and third share their author: {}\n", Rc::ptr_eq(books[0].author(), books[2].author()));
    }
    Ok(())
}
