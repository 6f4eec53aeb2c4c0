//! Features that once failed only in combination. `tests/cross` looks for more of these at random.

mod adapters;
mod conversions;
mod documents;
mod flatten;
mod jackson;
mod parents;
mod traits;
mod untagged;
mod views;

use std::fmt::Debug;
use std::rc::{Rc, Weak};

use graphjson::{ErrorKind, GraphJson, Layout, Marshal, Options, TypeNames, Unmarshal};

fn plain() -> Options {
    Options::new().type_names(TypeNames::WhenNeeded)
}

fn flat() -> Options {
    plain().layout(Layout::BreadthFirst)
}

#[track_caller]
fn trip<T: Marshal + Unmarshal>(options: &Options, value: &T) -> T {
    let text = options.to_string(value).unwrap();
    options.from_str(&text).unwrap_or_else(|error| panic!("{text}: {error}"))
}

#[track_caller]
fn same<T: Marshal + Unmarshal + PartialEq + Debug>(options: &Options, value: T) {
    assert_eq!(trip(options, &value), value);
}

#[track_caller]
fn refused(options: &Options, value: &impl Marshal, words: &str) {
    let error = options.to_string(value).unwrap_err();
    assert!(error.kind() == ErrorKind::Inexpressible && error.message().contains(words), "{error}");
}

#[derive(GraphJson)]
struct Dir {
    name: String,
    #[graphjson(parent)]
    up: Weak<Dir>,
    kids: Vec<Rc<Dir>>,
}

fn dirs() -> Rc<Dir> {
    Rc::new_cyclic(|up| Dir {
        name: "SECRET".into(),
        up: Weak::new(),
        kids: vec![Rc::new(Dir { name: "kid".into(), up: up.clone(), kids: vec![] })],
    })
}
