//! Path rules with tags, copies, flattened fields and parents.

use std::collections::BTreeMap;
use std::rc::Rc;

use graphjson::{Dialect, GraphJson, Marshal, Options};

use super::{dirs, plain};

#[derive(GraphJson)]
struct User {
    name: String,
    password: String,
}

fn ann() -> User {
    User { name: "Ann".into(), password: "SECRET".into() }
}

#[track_caller]
fn hides(options: Options, value: &impl Marshal) {
    let text = options.to_string(value).unwrap();
    assert!(!text.contains("SECRET"), "{text}");
}

#[derive(GraphJson)]
#[graphjson(tag = "kind")]
enum Actor {
    Person(Rc<User>),
}

#[derive(GraphJson)]
struct Audit {
    actor: Actor,
    cells: BTreeMap<(u8, u8), u8>,
    labels: BTreeMap<String, u8>,
}

fn audit() -> Audit {
    Audit { actor: Actor::Person(Rc::new(ann())), cells: [].into(), labels: [].into() }
}

#[test]
fn view_hides_behind_an_internal_tag_when_canonical() {
    hides(plain().exclude("actor.password"), &audit());
    hides(plain().exclude("actor.password").canonical(true), &audit());
}

#[test]
fn view_hides_behind_an_internal_tag_whatever_an_unrelated_map_holds() {
    hides(plain().exclude("actor.password"), &audit());
    hides(plain().exclude("actor.password"), &Audit { labels: [("@id".into(), 1)].into(), ..audit() });
}

#[test]
fn shallow_leaves_out_a_newtype_list() {
    #[derive(GraphJson)]
    struct Notes(Vec<String>);
    #[derive(GraphJson)]
    struct Page {
        notes: Notes,
    }
    let page = Page { notes: Notes(vec!["SECRET".into()]) };
    hides(plain().shallow(true), &page);
    hides(Options::new().shallow(true), &page);
}

#[test]
fn view_hides_in_a_copy_that_is_made_for_the_excluded_place() {
    #[derive(GraphJson)]
    struct Post {
        own: Rc<User>,
        public: Rc<User>,
    }
    let user = Rc::new(ann());
    let post = Post { own: user.clone(), public: user };
    let text = Options::new()
        .dialect(Dialect::SerdeJson)
        .allow_copies(true)
        .exclude("public.password")
        .to_string(&post)
        .unwrap();
    assert_eq!(text, r#"{"own":{"name":"Ann","password":"SECRET"},"public":{"name":"Ann"}}"#);
}

#[test]
fn view_keeps_the_same_members_in_copies_on_both_paths() {
    #[derive(GraphJson)]
    struct Post {
        own: Actor,
        public: Actor,
    }
    let user = Rc::new(ann());
    let post = Post { own: Actor::Person(user.clone()), public: Actor::Person(user) };
    let [direct, whole] = [false, true].map(|canonical| {
        let text = Options::new()
            .dialect(Dialect::SerdeJson)
            .allow_copies(true)
            .canonical(canonical)
            .exclude("public.password")
            .to_string(&post)
            .unwrap();
        serde_json::from_str::<serde_json::Value>(&text).unwrap().to_string()
    });
    assert_eq!(direct, whole);
}

#[test]
fn view_hides_a_flattened_field_by_its_name() {
    #[derive(GraphJson)]
    struct Account {
        #[graphjson(flatten)]
        login: User,
    }
    hides(plain().exclude("login"), &Account { login: ann() });
}

#[test]
fn view_hides_the_same_with_a_parent() {
    hides(plain().exclude("name"), &dirs());
    hides(plain().exclude("name").canonical(true), &dirs());
}

#[test]
fn view_hides_in_an_object_whose_form_changes_when_it_is_shared() {
    #[graphjson::polymorphic(tag = "t", content = "c")]
    trait Adjacent {}
    #[graphjson::polymorphic(externally_tagged)]
    trait External {}
    #[graphjson::polymorphic]
    impl Adjacent for User {}
    #[graphjson::polymorphic]
    impl External for User {}
    #[derive(GraphJson)]
    struct Places {
        plain: Rc<User>,
        adjacent: Rc<dyn Adjacent>,
        external: Option<Rc<dyn External>>,
    }
    let view = plain().exclude("plain.password").exclude("adjacent.c.password").exclude("external.User.password");
    let user = Rc::new(ann());
    for external in [None, Some(user.clone() as Rc<dyn External>)] {
        let places = Places { plain: user.clone(), adjacent: user.clone(), external };
        hides(view.clone(), &places);
        assert!(view.to_string(&places).unwrap().contains("Ann"));
    }
}
