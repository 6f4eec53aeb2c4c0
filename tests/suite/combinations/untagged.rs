//! Untagged and transparent variants, and what checking them costs.

use std::collections::{BTreeMap, HashSet};
use std::rc::{Rc, Weak};

use graphjson::adapt::Text;
use graphjson::{Externals, GraphJson, Marshal};

use super::{dirs, flat, plain, refused, same, trip};

#[test]
fn untagged_is_checked_in_the_layout_that_is_written() {
    #[derive(GraphJson)]
    struct Root {
        items: Vec<Rc<Link>>,
    }
    #[derive(GraphJson)]
    #[graphjson(untagged)]
    enum Link {
        To {
            root: Rc<Root>,
        },
        In {
            #[graphjson(parent)]
            root: Weak<Root>,
        },
    }
    let root = Rc::new_cyclic(|root| Root { items: vec![Rc::new(Link::In { root: root.clone() })] });
    assert!(matches!(*trip(&plain(), &root).items[0], Link::In { .. }));
    // These write the parent out, so the text fits the first variant.
    for options in [flat(), plain().canonical(true)] {
        refused(&options, &root, "would read back as `To`");
    }
}

#[test]
fn internal_tag_around_an_untagged_pointer_keeps_its_data() {
    #[derive(GraphJson, PartialEq, Debug)]
    struct Cat {
        name: Option<String>,
    }
    #[derive(GraphJson, PartialEq, Debug)]
    #[graphjson(tag = "kind")]
    enum Pet {
        Fish,
        #[graphjson(untagged)]
        Cat(Rc<Cat>),
    }
    #[derive(GraphJson, PartialEq, Debug)]
    #[graphjson(tag = "event")]
    enum Event {
        Adopted(Pet),
    }
    same(&plain(), Event::Adopted(Pet::Cat(Rc::new(Cat { name: Some("Tom".into()) }))));
}

#[test]
fn transparent_variant_with_a_shared_map_is_linear() {
    thread_local!(static CALLS: std::cell::Cell<usize> = const { std::cell::Cell::new(0) });
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    struct Key(u32);
    impl std::fmt::Display for Key {
        fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            CALLS.set(CALLS.get() + 1);
            write!(f, "k{}", self.0)
        }
    }
    #[derive(Marshal)]
    enum Value {
        #[graphjson(transparent)]
        #[expect(dead_code, reason = "it only has to be a rival of the other variant")]
        List(Rc<Vec<u32>>),
        #[graphjson(transparent)]
        Table(#[graphjson(as = "Rc<BTreeMap<Text, _>>")] Rc<BTreeMap<Key, u8>>),
    }
    let [small, large] = [100, 1000].map(|n| {
        let table = Rc::new((0..n).map(|k| (Key(k), 1)).collect::<BTreeMap<_, _>>());
        CALLS.set(0);
        plain()
            .with_externals(&Externals::new())
            .to_string(&(0..n).map(|_| Value::Table(table.clone())).collect::<Vec<_>>())
            .unwrap();
        CALLS.get()
    });
    assert!(large < small * 30, "{small} keys looked at, then {large}");
}

#[test]
fn one_write_visits_a_value_at_most_five_times() {
    thread_local!(static CALLS: std::cell::Cell<u32> = const { std::cell::Cell::new(0) });
    struct Counted;
    impl Marshal for Counted {
        fn marshal(&self, writer: &mut graphjson::Writer<'_>) -> graphjson::Result<()> {
            CALLS.set(CALLS.get() + 1);
            0u8.marshal(writer)
        }
    }
    #[derive(GraphJson)]
    #[graphjson(untagged)]
    enum Either {
        Left { left: u8 },
        Right { right: u8 },
    }
    let (held_outside, set) = (Rc::new(1u8), HashSet::from([(1u8, 2u8), (3, 4)]));
    let value = (Counted, dirs(), held_outside.clone(), Either::Right { right: 1 }, set);
    flat().owned_only(true).canonical(true).to_string(&value).unwrap();
    assert!(CALLS.get() <= 5, "{} visits", CALLS.get());
}
