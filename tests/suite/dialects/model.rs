//! The model that every peer's files and programs use, and what each of its graphs must be.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::{Rc, Weak};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use graphjson::GraphJson;

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, GraphJson)]
#[graphjson(package = "Library", rename_all = "camelCase")]
pub struct Author {
    pub first_name: String,
    pub last_name: String,
}

#[graphjson::polymorphic]
pub trait Book {
    fn parts(&self) -> (&str, &str, &Rc<Author>);
}

macro_rules! books {
    ($($name:ident)*) => {$(
        #[derive(GraphJson)]
        #[graphjson(package = "Library.Book")]
        pub struct $name { title: String, isbn: String, author: Rc<Author> }

        #[graphjson::polymorphic]
        impl Book for $name {
            fn parts(&self) -> (&str, &str, &Rc<Author>) {
                (stringify!($name), &self.title, &self.author)
            }
        }
    )*};
}

books!(Travelogue Comedy Philosophy);

pub type Library = Vec<Rc<dyn Book>>;

#[derive(GraphJson)]
#[graphjson(package = "Library")]
pub struct Catalog {
    pub books: Library,
}

pub fn library() -> Library {
    let author = |first: &str, last: &str| Rc::new(Author { first_name: first.into(), last_name: last.into() });
    let vance = author("Jack", "Vance");
    vec![
        Rc::new(Travelogue {
            title: "The Eyes of the Overworld".into(),
            isbn: "0671809040".into(),
            author: vance.clone(),
        }),
        Rc::new(Comedy {
            title: "Confederacy of Dunces".into(),
            isbn: "0802130208".into(),
            author: author("John", "Toole"),
        }),
        Rc::new(Philosophy { title: "The Languages of Pao".into(), isbn: "0879975415".into(), author: vance }),
    ]
}

/// Asserts the titles and authors, and the kinds too if `typed`. Returns whether Vance is shared.
pub fn check_books<'a>(books: impl Iterator<Item = &'a dyn Book>, typed: bool) -> bool {
    let (books, expected): (Vec<_>, _) = (books.map(Book::parts).collect(), library());
    assert_eq!(books.len(), 3);
    for ((kind, title, author), expected) in books.iter().zip(expected.iter().map(|book| book.parts())) {
        assert_eq!((*title, &author.last_name), (expected.1, &expected.2.last_name));
        assert!(!typed || *kind == expected.0);
    }
    Rc::ptr_eq(books[0].2, books[2].2)
}

#[derive(GraphJson)]
#[graphjson(package = "demo")]
pub struct Person {
    pub name: String,
    pub spouse: Option<Rc<RefCell<Person>>>,
}

pub fn couple() -> Rc<RefCell<Person>> {
    let ann = Rc::new(RefCell::new(Person { name: "Ann".into(), spouse: None }));
    ann.borrow_mut().spouse = Some(Rc::new(RefCell::new(Person { name: "Bob".into(), spouse: Some(ann.clone()) })));
    ann
}

/// The names along the chain of spouses, ending in `…` if it comes back to the start.
pub fn spouses(first: &Rc<RefCell<Person>>) -> String {
    let (mut names, mut person) = (String::new(), first.clone());
    loop {
        names += &person.borrow().name;
        let spouse = person.borrow().spouse.clone();
        match spouse {
            Some(spouse) if Rc::ptr_eq(&spouse, first) => return names + "…",
            Some(spouse) => person = spouse,
            None => return names,
        }
    }
}

#[derive(GraphJson)]
#[graphjson(package = "demo")]
pub struct Node {
    pub name: String,
    pub parent: Weak<Node>,
    #[graphjson(default)]
    pub children: Vec<Rc<Node>>,
}

pub fn tree() -> Rc<Node> {
    fn node(name: &str, parent: &Weak<Node>) -> Rc<Node> {
        let children = match name {
            "root" => &["a", "b"][..],
            "a" => &["a1"],
            _ => &[],
        };
        Rc::new_cyclic(|me| Node {
            name: name.into(),
            parent: parent.clone(),
            children: children.iter().map(|child| node(child, me)).collect(),
        })
    }
    node("root", &Weak::new())
}

/// The tree as `root(^a(^a1())^b())`, where `^` marks a child that points back at its parent.
pub fn outline(node: &Rc<Node>) -> String {
    let child = |child: &Rc<Node>| {
        let points_back = child.parent.upgrade().is_some_and(|parent| Rc::ptr_eq(&parent, node));
        format!("{}{}", if points_back { "^" } else { "" }, outline(child))
    };
    format!("{}({})", node.name, node.children.iter().map(child).collect::<String>())
}

pub const TREE: &str = "root(^a(^a1())^b())";

#[derive(GraphJson)]
#[graphjson(package = "demo")]
pub struct Shelf {
    pub front: Rc<Vec<String>>,
    pub back: Rc<Vec<String>>,
}

pub fn shelf(shared: bool) -> Shelf {
    let front = Rc::new(vec!["x".to_owned(), "y".to_owned()]);
    Shelf { back: if shared { front.clone() } else { Rc::new(front.to_vec()) }, front }
}

#[derive(GraphJson)]
#[graphjson(package = "demo", rename_all = "camelCase")]
pub struct Index {
    pub by_name: BTreeMap<String, Rc<Author>>,
    pub by_number: BTreeMap<i32, Rc<Author>>,
    #[graphjson(skip_if = "Option::is_none")]
    pub by_author: Option<BTreeMap<Rc<Author>, String>>,
    pub tags: BTreeSet<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, GraphJson)]
#[graphjson(package = "demo", rename_all = "UPPERCASE")]
pub enum Color {
    Red,
    #[graphjson(alias = "Green")]
    Green,
    Blue,
}

pub const BYTES: [u8; 5] = [0, 1, 127, 128, 255];

pub fn date() -> SystemTime {
    UNIX_EPOCH + Duration::from_millis(1_459_600_496_789)
}

/// What every peer can hold.
#[derive(Debug, PartialEq, GraphJson)]
#[graphjson(package = "demo")]
pub struct Values {
    pub whole: i64,
    pub tenth: f64,
    pub color: Color,
    pub bytes: Vec<u8>,
    pub date: SystemTime,
    pub text: String,
    pub nothing: Option<String>,
}

pub fn values() -> Values {
    let text = "héllo 世界 😀 \"q\" \\ / <&>\t\n\0".to_owned();
    Values {
        whole: (1 << 53) - 1,
        tenth: 0.1,
        color: Color::Green,
        bytes: BYTES.into(),
        date: date(),
        text,
        nothing: None,
    }
}

/// All of the graphs in one, for a peer to read, check, change and send back.
#[derive(GraphJson)]
#[graphjson(package = "demo")]
pub struct World {
    pub books: Library,
    pub ann: Option<Rc<RefCell<Person>>>,
    pub tree: Option<Rc<Node>>,
    pub shelf: Shelf,
    pub index: Index,
    pub values: Values,
}

/// What a peer is able to keep.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Keeps {
    Trees,
    Objects,
    Lists,
}

pub fn world(keeps: Keeps) -> World {
    let books = library();
    let [vance, toole] = [0, 1].map(|position| books[position].parts().2.clone());
    // JavaScript visits 9 before 10, and both before -1, so it meets these in another order than we do.
    let newcomer = Rc::new(Author { first_name: "New".into(), last_name: "Comer".into() });
    let by_number = BTreeMap::from([(-1, newcomer.clone()), (9, newcomer), (10, toole)]);
    let index = Index {
        by_name: BTreeMap::from([("vance".into(), vance)]),
        by_number,
        by_author: None,
        tags: BTreeSet::from(["classic".into()]),
    };
    let has_cycles = keeps > Keeps::Trees;
    World {
        books,
        ann: has_cycles.then(couple),
        tree: has_cycles.then(tree),
        shelf: shelf(keeps == Keeps::Lists),
        index,
        values: values(),
    }
}

/// Asserts that `world` is [`world`] after a peer renamed the first book's author to John.
pub fn check_answer(world: &World, keeps: Keeps) {
    let is_graph = keeps > Keeps::Trees;
    assert_eq!(check_books(world.books.iter().map(|book| &**book), true), is_graph);
    assert_eq!(world.books[0].parts().2.first_name, "John");
    assert_eq!(world.index.by_name["vance"].first_name, if is_graph { "John" } else { "Jack" });
    assert_eq!(Rc::ptr_eq(&world.index.by_number[&-1], &world.index.by_number[&9]), is_graph);
    assert_eq!(world.ann.as_ref().map(spouses).as_deref(), is_graph.then_some("AnnBob…"));
    assert_eq!(world.tree.as_ref().map(outline).as_deref(), is_graph.then_some(TREE));
    assert_eq!(
        (Rc::ptr_eq(&world.shelf.front, &world.shelf.back), &world.shelf.back),
        (keeps == Keeps::Lists, &shelf(false).back)
    );
    assert!(world.index.tags.contains("classic"));
    assert_eq!(world.values, values());
}
