use std::rc::Rc;

use graphjson::{Dialect, Marshal, Options, TypeNames};

use super::model::*;
use crate::support::{file, json, layouts};

#[test]
#[ignore = "needs ../shared"]
fn the_rules_give_what_flexjson_gave() {
    fn same(name: &str, options: Options, value: &impl Marshal) {
        assert_eq!(
            json(&options.to_string(value).unwrap()),
            json(&file(&format!("../shared/peers/flexjson/{name}.json"))),
            "{name}"
        );
    }
    let deep = || Options::new().dialect(Dialect::Flexjson).allow_copies(true);
    let (shallow, catalog) = (|| deep().shallow(true), Catalog { books: library() });
    same("catalog", deep(), &catalog);
    same("catalog.shallow", shallow(), &catalog);
    same("catalog.include-books", shallow().include("books"), &catalog);
    same("catalog.titles-only", shallow().include("books.title").exclude("*"), &catalog);
    same("catalog.exclude-first", shallow().exclude("*").include("books.title"), &catalog);
    same("catalog.exclude-nested", deep().exclude("books.isbn").exclude("books.author.firstName"), &catalog);
    same("catalog.exclude-wildcard", deep().exclude("*.lastName").exclude("*.class"), &catalog);
    same("catalog.exclude-author-star", deep().exclude("books.author.*"), &catalog);
    same("library.no-class", deep().exclude("*.class"), &library());
    same("shared-list.shallow", shallow(), &shelf(true));
    same("tree.shallow", shallow(), &tree());
    // Flexjson drops a cycle without a word; here it has to be cut by a rule.
    let orphaned = |options: Options| options.include("parent").exclude("*.parent");
    same("tree", orphaned(deep()), &tree());
    same("tree.include-children", orphaned(shallow()).include("children"), &tree());
    same("tree.include-grandchildren", orphaned(shallow()).include("children.children"), &tree());
}

#[test]
fn an_object_stays_defined_when_its_first_place_is_excluded() {
    #[derive(graphjson::GraphJson)]
    #[graphjson(path = "demo.World")]
    struct Rest {
        books: Option<Library>,
        index: Index,
    }
    let dialects = [Dialect::JsonIo, Dialect::Jsog, Dialect::Jackson, Dialect::JsonNet, Dialect::Falcor];
    for options in layouts().into_iter().chain(dialects.map(|dialect| Options::new().dialect(dialect))) {
        let options = options.exclude("books").exclude("index.byNumber.-1");
        let Rest { books, index } = options.from_str(&options.to_string(&world(Keeps::Objects)).unwrap()).unwrap();
        assert!(books.is_none() && index.by_number.keys().eq(&[9, 10]));
        assert_eq!([&index.by_name["vance"].last_name, &index.by_number[&9].last_name], ["Vance", "Comer"]);
    }
}

#[test]
fn a_member_of_a_shared_object_stays_if_any_path_keeps_it() {
    let author = Rc::new(Author { first_name: "A".into(), last_name: "B".into() });
    let value = std::collections::BTreeMap::from([("brief", author.clone()), ("full", author)]);
    let options = Options::new().type_names(TypeNames::Never).exclude("brief.firstName").exclude("*.lastName");
    assert_eq!(options.to_string(&value).unwrap(), r#"{"brief":{"@id":1,"firstName":"A"},"full":{"@ref":1}}"#);
    assert_eq!(options.exclude("full").to_string(&value).unwrap(), r#"{"brief":{}}"#);
}

#[test]
fn a_wildcard_matches_at_every_depth() {
    let options = Options::new().type_names(TypeNames::Never).shallow(true).include("*.children").exclude("*");
    assert_eq!(options.to_string(&tree()).unwrap(), r#"{"children":[{"children":[{"children":[]}]},{"children":[]}]}"#);
}
