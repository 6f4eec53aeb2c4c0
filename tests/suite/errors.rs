//! Each fault of a document has its own kind, place and words.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use graphjson::ErrorKind::*;
use graphjson::{Document, ErrorKind, GraphJson, Options};

use crate::support::{assert_error, read, refusal};

#[derive(Debug, PartialEq, GraphJson)]
#[graphjson(package = "shop")]
struct Author {
    name: String,
    born: Option<i32>,
}

#[derive(Debug, PartialEq, GraphJson)]
#[graphjson(package = "shop")]
enum Book {
    Novel { author: Rc<Author> },
    Poems { author: Rc<Author> },
    Blank,
}

#[derive(Debug, PartialEq, GraphJson)]
#[graphjson(package = "shop")]
struct Shelf {
    books: Vec<Rc<Book>>,
}

/// Asserts the error for a shelf whose second book has `author`, and that it is placed at `mark`.
#[track_caller]
fn assert_author(author: &str, mark: &str, kind: ErrorKind, below: &str, words: &str) {
    let line = format!(r#"{{"@type":"shop.Book.Novel","author":{author}}},"#);
    let text = format!(
        "{{\"books\":[{{\"@id\":1,\"@value\":\"Blank\"}},\n{line}\n{{\"@type\":\"shop.Book.Poems\",\"@id\":2,\"author\":{{\"name\":\"\"}}}}]}}"
    );
    let error = refusal::<Shelf>(&text);
    assert_eq!((error.line(), error.column()), (2, line[..line.rfind(mark).unwrap()].chars().count() + 1), "{error}");
    assert_error(error, kind, &format!("books[1].author{below}"), words);
}

#[test]
fn faulty_references() {
    assert_author(r#"{"@ref":9}"#, r#"{"@ref"#, DanglingReference, "", "no object has the id 9");
    assert_author(r#"{"@ref":1}"#, r#"{"@ref"#, WrongReferenceType, "", "`Rc<Book>`, but `Rc<Author>`");
    assert_author(r#"{"@ref":2}"#, r#"{"@ref"#, WrongReferenceType, "", "shop.Book.Poems");
    assert_author(r#"{"@ref":2,"name":"x"}"#, r#"{"@ref"#, MalformedMarker, "", "other members beside it");
    assert_author(r#"{"name":"x","@ref":2}"#, r#"{"name"#, MalformedMarker, "", "other members beside it");
    assert_author(r#"{"@ref":[2]}"#, "[2]", MalformedMarker, "", "an integer or a string");
    assert_author(r#"{"@id":"1","name":"x"}"#, r#""1""#, DuplicateId, "", "the id 1 too");
    assert_author(r#"{"@id":5,"@id":6,"name":"x"}"#, r#""@id""#, DuplicateField, "", "\"@id\" twice");
}

#[test]
fn faulty_fields() {
    assert_author(r#"{"name":"é","name":"y"}"#, r#""y""#, DuplicateField, ".name", "given before");
    assert_author(r#"{"born":1}"#, r#"{"born"#, MissingField, "", "missing field \"name\" of shop.Author");
    assert_author(r#"{"name":5}"#, "5", TypeMismatch, ".name", "expected a string, found the number 5");
    assert_author(r#"{"name":null}"#, "null", TypeMismatch, ".name", "make the field an Option");
    assert_author(r#"{"name":"","born":1.5}"#, "1.5", InvalidValue, ".born", "not a whole number");
    assert_author(r#"{"name":"","born":3e9}"#, "3e9", InvalidValue, ".born", "out of range for i32");
    assert_author(
        r#"{"@type":"shop.Writer","name":""}"#,
        r#""shop.W"#,
        UnknownType,
        "",
        "add its old path as an `alias`",
    );
}

#[test]
fn habits_that_are_not_json_are_named() {
    assert_author(r#"{"name":"x",}"#, "}}", Syntax, ".name", "trailing commas");
    assert_author(r#"{'name':"x"}"#, "'name", Syntax, "", "single quotes");
    assert_author(r#"{/* who */"name":"x"}"#, "/* w", Syntax, "", "comments");
    assert_author(r#"{name:"x"}"#, "name", Syntax, "", "double quotes");
    assert_author("{\u{a0}\"name\":\"x\"}", "\u{a0}", Syntax, "", "white space");
    assert_author(r#"{"name":“x”}"#, "“", Syntax, ".name", "typographic");
    assert_author(r#"{"name":"\ud800"}"#, r"\ud", Syntax, ".name", "surrogate");
    assert_author(r#"{"name":"","born":"1950"}"#, r#""1950"#, TypeMismatch, ".born", "quoted number");
    assert_author(r#"{"name":"","Born":1950}"#, r#""Born"#, UnknownField, ".Born", "letter case");
    assert_author(r#"{"@ID":7,"name":""}"#, r#""@ID"#, UnknownField, ".@ID", "letter case");
    assert_error(refusal::<Shelf>(" "), UnexpectedEnd, "", "empty");
    assert_error(refusal::<Shelf>(r#"{"books":[tr"#), UnexpectedEnd, "books", "cut short");
    assert_error(refusal::<u8>("1 2"), Syntax, "", "the end of the document");
}

#[test]
fn an_unknown_type_lists_the_nearest() {
    assert_error(
        refusal::<Book>(r#"{"@type":"shop.Book.Poem"}"#),
        UnknownType,
        "",
        r#"nearest known are "shop.Book.Poems", "#,
    );
    assert_error(refusal::<Book>(r#""Blanc""#), UnknownType, "", r#"nearest known are "Blank""#);
    assert_error(refusal::<Book>(r#"{"author":{"name":""}}"#), MissingType, "", "which kind of shop.Book");
}

#[test]
fn an_error_in_a_table_has_the_path_from_the_root() {
    let text = r#"[{"@id":1,"books":[{"@ref":2}]},{"@id":2,"@type":"shop.Book.Novel","author":{"@ref":3}},{"@id":3,"name":7}]"#;
    assert_error(refusal::<Shelf>(text), TypeMismatch, "books[0].author.name", "expected a string");
}

#[test]
fn the_whole_message() {
    let message = refusal::<Shelf>("{\"books\":\r\n [5]}").to_string();
    assert_eq!(message, "books[0]: expected a variant of shop.Book, found the number 5 (line 2, column 3)");
}

#[test]
fn text_from_a_document_cannot_act_on_a_terminal() {
    let message =
        refusal::<HashMap<String, Book>>(&format!(r#"{{"\u001b[2J\n":"\u001b[0m{}"}}"#, "x".repeat(9999))).to_string();
    assert!(!message.contains(char::is_control) && message.len() < 400, "{message}");
}

#[test]
fn repeats_in_maps_and_sets() {
    assert_error(refusal::<HashMap<String, u8>>(r#"{"a":1,"\u0061":2}"#), DuplicateKey, "a", "has this key already");
    assert_error(refusal::<HashMap<u8, u8>>(r#"{"@keys":[1,1],"@items":[1,2]}"#), DuplicateKey, "@keys[1]", "already");
    assert_error(
        refusal::<HashMap<u8, u8>>(r#"{"@keys":[1,2],"@items":[1]}"#),
        MalformedMarker,
        "",
        "one item for each",
    );
    assert_error(refusal::<BTreeSet<u8>>("[1,1.0]"), DuplicateKey, "[1]", "has this member already");
    assert_error(refusal::<Vec<u16>>(r#"{"@items":[1],"more":2}"#), MalformedMarker, "", "would be lost");
}

#[derive(GraphJson)]
struct Link {
    next: Option<Rc<Link>>,
}

#[derive(GraphJson)]
struct Nested {
    parts: Vec<Nested>,
}

#[test]
fn cycles_that_rust_cannot_hold() {
    let error = refusal::<Rc<Link>>(r#"{"@id":1,"next":{"next":{"@id":"b","next":{"@ref":1}}}}"#);
    assert!(error.kind() == ImpossibleCycle && error.message().contains(r#""b" → 1 → "b""#), "{error}");
    assert_error(
        refusal::<Nested>(r#"{"@id":1,"parts":[{"@ref":1}]}"#),
        ImpossibleCycle,
        "parts[0]",
        "contains itself",
    );
    assert_eq!(refusal::<u8>(r#"{"@id":1,"@value":{"@ref":1}}"#).kind(), ImpossibleCycle);
}

#[test]
fn a_type_without_a_placeholder_needs_one_only_on_a_cycle() {
    #[derive(serde::Serialize, serde::Deserialize)]
    struct Opaque(u8);
    #[derive(GraphJson)]
    struct Holder {
        #[graphjson(serde)]
        secret: Opaque,
        next: Vec<Rc<RefCell<Holder>>>,
    }
    let root: Holder = read(r#"{"secret":1,"next":[{"@ref":1},{"@id":1,"secret":2,"next":[]}]}"#);
    assert!(Rc::ptr_eq(&root.next[0], &root.next[1]) && root.next[0].borrow().secret.0 == 2);
    let error = refusal::<Rc<RefCell<Holder>>>(r#"{"@id":1,"secret":1,"next":[{"@ref":1}]}"#);
    assert_error(error, NoPlaceholder, "next[0]", "`Holder.secret` has none; add #[graphjson(placeholder");
}

/// Asserts that `read` is refused by `option`, and needs little memory to find that out.
#[track_caller]
fn assert_limited<T>(option: &str, most_bytes: u64, read: impl Fn() -> graphjson::Result<T>) {
    let used = allocation_counter::measure(|| {
        let error = read().err().unwrap();
        assert!(error.kind() == Limit && error.message().contains(option), "{error}");
    });
    assert!(used.bytes_max < most_bytes, "{} bytes", used.bytes_max);
}

#[test]
fn limits_refuse_early() {
    let (brackets, wrappers) = ("[".repeat(10_000_000), r#"{"@value":"#.repeat(1_000_000));
    assert_limited("max_nesting", 2 << 20, || graphjson::from_str::<serde_json::Value>(&brackets));
    assert_limited("max_nesting", 2 << 20, || graphjson::from_str::<Document>(&brackets));
    assert_limited("max_nesting", 2 << 20, || graphjson::from_str::<u8>(&wrappers));
    assert_limited("max_input_bytes", 1 << 20, || {
        Options::new().max_input_bytes(1000).from_reader::<_, u8>(std::io::repeat(b' '))
    });
    let doubling = (1..60).map(|id| format!(r#"{{"@id":{id},"parts":[{{"@ref":{0}}},{{"@ref":{0}}}]}}"#, id + 1));
    let bomb = format!(r#"[{},{{"@id":60,"parts":[]}}]"#, doubling.collect::<Vec<_>>().join(","));
    assert_limited("max_copied_bytes", 64 << 20, || graphjson::from_str::<Nested>(&bomb));
}

#[test]
fn sparse_and_huge_ids_cost_no_more_than_dense_ones() {
    let memory = |id: fn(u128) -> u128| {
        let entries = (1..=2000).map(|n| format!(r#"{{"@id":{0},"@value":1}},{{"@ref":{0}}}"#, id(n)));
        let text = format!("[{}]", entries.collect::<Vec<_>>().join(","));
        let used = allocation_counter::measure(|| {
            assert!(read::<Vec<Rc<u8>>>(&text).chunks(2).all(|pair| Rc::ptr_eq(&pair[0], &pair[1])))
        });
        used.bytes_max
    };
    let dense = memory(|n| n);
    for sparse in [|n| n << 20, |n| n << 50, |n| n << 100] as [fn(u128) -> u128; 3] {
        assert!(memory(sparse) < 4 * dense);
    }
}
