//! Peers that CI does not install. Each golden text went through a build of the peer, with the sharing asserted in
//! Java, and each `answer` is what it wrote back. When our text changes, run the peer again and add files.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use graphjson::{Dialect, GraphJson, Layout, Marshal, Options, Unmarshal, same_graph};

use super::live::in_one_package;
use super::model::{Author, Color, Keeps, check_answer, world};
use crate::support::file;

fn golden(name: &str) -> String {
    file(&format!("tests/golden/{name}.json"))
}

#[track_caller]
fn assert_written(name: &str, options: &Options, value: &impl Marshal) {
    assert_eq!(options.to_string_pretty(value).unwrap() + "\n", golden(name), "{name}");
}

fn read<T: Unmarshal>(name: &str, dialect: Dialect) -> T {
    in_one_package(dialect).from_str(&golden(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
}

#[test]
fn json_io_and_flexjson_get_the_text_that_they_accepted() {
    let json_io = in_one_package(Dialect::JsonIo);
    assert_written("json-io/world.depth-first", &json_io, &world(Keeps::Lists));
    assert_written("json-io/world.breadth-first", &json_io.layout(Layout::BreadthFirst), &world(Keeps::Objects));
    assert_written("flexjson/tree", &in_one_package(Dialect::Flexjson).allow_copies(true), &world(Keeps::Trees));
    for version in ["4.4.0", "4.102.0"] {
        for (layout, keeps) in [("depth-first", Keeps::Lists), ("breadth-first", Keeps::Objects)] {
            check_answer(&read(&format!("json-io/world.{layout}.answer-{version}"), Dialect::JsonIo), keeps);
        }
    }
    check_answer(&read("flexjson/answer-3.3", Dialect::Flexjson), Keeps::Trees);
}

#[test]
fn json_io_texts_that_name_the_classes_of_collections_still_open() {
    for name in ["json-io/depth-first", "json-io/breadth-first"] {
        assert!(same_graph(&read(name, Dialect::JsonIo), &world(Keeps::Lists)).unwrap(), "{name}");
    }
    for name in ["json-io/answer-4.4.0", "json-io/answer-4.102.0"] {
        check_answer(&read(name, Dialect::JsonIo), Keeps::Lists);
    }
}

/// Each field is named for its class in Java, but `short_keys` is a `Map<Short, Author>`.
#[derive(Clone, GraphJson)]
#[graphjson(package = "demo", rename_all = "camelCase")]
struct Owned {
    tree_map: BTreeMap<String, Rc<Author>>,
    sorted_map: BTreeMap<String, Rc<Author>>,
    concurrent_hash_map: BTreeMap<String, Rc<Author>>,
    short_keys: BTreeMap<i16, Rc<Author>>,
    tree_set: BTreeSet<String>,
    enum_set: Vec<Color>,
    linked_list: Vec<Rc<Author>>,
    string_array: Vec<String>,
}

/// The same fields, behind pointers.
#[derive(Clone, GraphJson)]
#[graphjson(package = "demo", rename_all = "camelCase")]
struct Held {
    tree_map: Rc<BTreeMap<String, Rc<Author>>>,
    sorted_map: Rc<BTreeMap<String, Rc<Author>>>,
    concurrent_hash_map: Rc<BTreeMap<String, Rc<Author>>>,
    short_keys: Rc<BTreeMap<i16, Rc<Author>>>,
    tree_set: Rc<BTreeSet<String>>,
    enum_set: Rc<Vec<Color>>,
    linked_list: Rc<Vec<Rc<Author>>>,
    string_array: Rc<Vec<String>>,
}

impl From<Owned> for Held {
    fn from(owned: Owned) -> Self {
        Self {
            tree_map: owned.tree_map.into(),
            sorted_map: owned.sorted_map.into(),
            concurrent_hash_map: owned.concurrent_hash_map.into(),
            short_keys: owned.short_keys.into(),
            tree_set: owned.tree_set.into(),
            enum_set: owned.enum_set.into(),
            linked_list: owned.linked_list.into(),
            string_array: owned.string_array.into(),
        }
    }
}

#[derive(GraphJson)]
#[graphjson(package = "demo")]
struct Depot {
    owned: Owned,
    /// The first two share all their collections, and the third has its own.
    held: Vec<Held>,
}

/// Collections around one author.
fn depot(first_name: &str) -> Depot {
    let author = Rc::new(Author { first_name: first_name.into(), last_name: "Vance".into() });
    let by_name = BTreeMap::from([("vance".to_owned(), author.clone())]);
    let owned = Owned {
        tree_map: by_name.clone(),
        sorted_map: by_name.clone(),
        concurrent_hash_map: by_name,
        short_keys: [(7, author.clone())].into(),
        tree_set: ["x".into(), "y".into()].into(),
        enum_set: vec![Color::Red, Color::Blue],
        linked_list: vec![author.clone(), author],
        string_array: vec!["y".into(), "x".into()],
    };
    let shared = Held::from(owned.clone());
    let held = vec![shared.clone(), shared, owned.clone().into()];
    Depot { owned, held }
}

#[test]
fn json_io_fills_each_collection_in_the_class_of_its_field() {
    for (name, layout) in [("depth-first", Layout::DepthFirst), ("breadth-first", Layout::BreadthFirst)] {
        let name = format!("json-io/collections.{name}");
        assert_written(&name, &in_one_package(Dialect::JsonIo).layout(layout), &depot("Jack"));
        for version in ["4.4.0", "4.102.0"] {
            let answer = read(&format!("{name}.answer-{version}"), Dialect::JsonIo);
            assert!(same_graph(&answer, &depot("John")).unwrap(), "{name} from {version}");
        }
    }
}

#[test]
fn jsog_jackson_gets_the_text_that_it_accepted() {
    assert_written("jsog-jackson/world", &in_one_package(Dialect::Jsog), &world(Keeps::Objects));
    check_answer(&read("jsog-jackson/world.answer-1.1.2", Dialect::Jsog), Keeps::Objects);
}
