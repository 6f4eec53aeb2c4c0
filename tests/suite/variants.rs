//! Which variant a value is read as, where no name says so.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::{Rc, Weak};
use std::sync::{Arc, Mutex};

use graphjson::{ErrorKind, GraphJson, Marshal, same_graph};

use crate::support::{assert_error, each_copy, read, refusal, spellings, written_as};

#[derive(Debug, PartialEq, GraphJson)]
enum Size {
    Auto,
    #[graphjson(transparent)]
    Pixels(u32),
}

#[derive(Debug, PartialEq, GraphJson)]
enum Style {
    #[graphjson(transparent)]
    Size(Size),
    #[graphjson(transparent)]
    Font(Option<String>),
}

#[test]
fn a_transparent_variant_takes_all_that_its_content_does() {
    written_as(Style::Size(Size::Pixels(3)), "3");
    written_as(Style::Font(None), "null");
    written_as([Some(Style::Font(None)), None], r#"[{"@value":null},null]"#);
    written_as(Style::Font(Some("Auto".into())), r#""Auto""#);
    written_as(Style::Size(Size::Auto), r#"{"@type":"suite.variants.Size.Auto"}"#);
}

#[track_caller]
fn assert_refused(value: &impl Marshal, words: &str) {
    for options in spellings() {
        let error = options.to_string(value).unwrap_err();
        assert!(error.kind() == ErrorKind::Inexpressible && error.message().contains(words), "{error}");
    }
}

#[derive(Debug, PartialEq, GraphJson)]
enum Colour {
    Auto,
    #[graphjson(transparent)]
    Named(Arc<str>),
    #[graphjson(transparent)]
    Other(serde_json::Value),
}

#[test]
fn content_that_looks_like_another_variant_is_refused_wherever_it_stands() {
    let auto = Arc::<str>::from("Auto");
    assert_refused(&Mutex::new(Colour::Named(auto.clone())), "unit variant");
    // A reference is no name, so this one can be told from the unit variant.
    let text = graphjson::to_string(&(auto.clone(), Colour::Named(auto))).unwrap();
    let (first, second): (Arc<str>, Colour) = graphjson::from_str(&text).unwrap();
    assert!(matches!(second, Colour::Named(name) if Arc::ptr_eq(&name, &first)));
    assert_refused(&Colour::Other("red".into()), "as the variant `Named`");
    written_as(Colour::Named("red".into()), r#""red""#);
    written_as(Colour::Other(serde_json::json!({"r": [1]})), r#"{"r":[1]}"#);
}

#[derive(GraphJson)]
struct Tree {
    link: RefCell<Link>,
}

#[derive(GraphJson)]
enum Link {
    #[graphjson(transparent)]
    Strong(Rc<Tree>),
    #[graphjson(transparent)]
    Weak(Weak<Tree>),
}

#[test]
fn a_weak_is_never_taken_for_a_strong_pointer() {
    let weak = || Rc::new_cyclic(|me| Tree { link: Link::Weak(me.clone()).into() });
    let strong = weak();
    strong.link.replace(Link::Strong(strong.clone()));
    assert_refused(&weak(), "as the variant `Strong`");
    assert!(same_graph(&weak(), &weak()).unwrap() && !same_graph(&weak(), &strong).unwrap());
    each_copy(&strong, |copy| assert!(matches!(&*copy.link.borrow(), Link::Strong(link) if Rc::ptr_eq(link, copy))));
    strong.link.replace(Link::Weak(Weak::new()));
}

#[test]
fn a_late_type_picks_its_variant() {
    #[derive(Debug, PartialEq, GraphJson)]
    #[graphjson(package = "")]
    enum Setting {
        File {
            path: String,
        },
        #[graphjson(transparent)]
        Table(BTreeMap<String, String>),
    }
    assert_eq!(read::<Setting>(r#"{"path":"a","@type":"Setting.File"}"#), Setting::File { path: "a".into() });
    assert_eq!(read::<Setting>(r#"{"path":"a"}"#), Setting::Table([("path".into(), "a".into())].into()));
}

#[test]
fn an_object_that_names_a_variant_is_not_the_only_one_with_data() {
    #[derive(Debug, PartialEq, GraphJson)]
    enum Account {
        Active { since: Option<u32> },
        Banned,
    }
    for text in [r#"{"since":3}"#, r#"{"since":3,"note":"x"}"#, r#"{"type":"Active","since":3}"#] {
        assert_eq!(read::<Account>(text), Account::Active { since: Some(3) });
    }
    for text in [r#"{"type":"banned"}"#, r#"{"Active":{"since":3}}"#, r#"{"t":"Active","c":{"since":3}}"#] {
        assert_error(refusal::<Account>(text), ErrorKind::MissingType, "", "names a variant");
    }
}

#[test]
fn a_type_name_after_the_content_still_picks_the_variant() {
    #[derive(GraphJson, Debug, PartialEq)]
    #[graphjson(package = "m")]
    enum E {
        Unit,
        Text(String),
        Boxed(Box<E>),
    }

    let read = |name: &str| graphjson::from_str::<E>(&format!(r#"{{"@value":"Unit","@type":"{name}"}}"#));
    assert_eq!(read("m.E.Text").unwrap(), E::Text("Unit".into()));
    assert_eq!(read("m.E.Boxed").unwrap(), E::Boxed(Box::new(E::Unit)));
    assert_eq!(read("nonsense").unwrap_err().kind(), ErrorKind::UnknownType);
    assert_eq!(graphjson::from_str::<E>(r#"{"@value":"Unit"}"#).unwrap(), E::Unit);
}
