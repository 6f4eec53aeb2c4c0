//! Jackson's bare ids with tags, `id` fields and the breadth-first layout.

use std::collections::BTreeMap;
use std::rc::Rc;

use graphjson::adapt::Serde;
use graphjson::{Dialect, ErrorKind, GraphJson, Layout, Options};

use super::{flat, plain, refused, same, trip};

#[test]
fn default_variant_and_a_wrapper_of_an_unknown_name() {
    #[derive(GraphJson, Debug)]
    #[graphjson(package = "")]
    enum Pet {
        #[graphjson(default)]
        Animal {
            name: Option<String>,
        },
        Dog {
            name: Option<String>,
        },
    }
    let read = plain().dialect(Dialect::Jackson).from_str::<Pet>(r#"{"Pet.Cat":{"name":"Tom"}}"#);
    assert_eq!(read.unwrap_err().kind(), ErrorKind::UnknownType);
}

#[test]
fn breadth_first_with_a_tagged_root() {
    #[derive(GraphJson, PartialEq, Debug)]
    struct S {
        n: u8,
    }
    #[derive(GraphJson, PartialEq, Debug)]
    #[graphjson(tag = "t", content = "c")]
    enum E {
        One(Rc<S>),
        List(Vec<Rc<S>>),
    }
    let jackson = plain().dialect(Dialect::Jackson);
    for value in [E::One(Rc::new(S { n: 1 })), E::List(vec![Rc::new(S { n: 1 })])] {
        let value = Rc::new(value);
        let text = jackson.clone().layout(Layout::BreadthFirst).to_string(&value).unwrap();
        assert_eq!(jackson.from_str::<Rc<E>>(&text).unwrap(), value);
    }
}

#[test]
fn canonical_pointer_to_an_untagged_enum() {
    #[derive(GraphJson, PartialEq, Debug)]
    #[graphjson(untagged)]
    enum Price {
        Cents(u32),
        Range { low: u32, high: u32 },
    }
    #[derive(GraphJson, PartialEq, Debug)]
    struct Offer {
        price: Rc<Price>,
    }
    let jackson = flat().dialect(Dialect::Jackson);
    let offer = || Offer { price: Rc::new(Price::Range { low: 10, high: 20 }) };
    same(&jackson, offer());
    same(&jackson.canonical(true), offer());
}

#[test]
fn canonical_pointer_to_a_tagged_enum() {
    #[derive(GraphJson, PartialEq, Debug)]
    #[graphjson(tag = "type")]
    enum Pet {
        Cat { name: String },
    }
    #[derive(GraphJson, PartialEq, Debug)]
    struct Home {
        pet: Rc<Pet>,
    }
    let shared = Rc::new(Pet::Cat { name: "Tom".into() });
    refused(&plain().dialect(Dialect::Jackson), &[&shared, &shared], "shared");
    same(&flat().dialect(Dialect::Jackson).canonical(true), Home { pet: shared });
}

#[test]
fn copies_of_a_tagged_enum_with_an_id() {
    #[derive(GraphJson, PartialEq, Debug)]
    #[graphjson(tag = "type")]
    enum Pet {
        Cat {
            #[graphjson(id)]
            name: String,
        },
    }
    let shared = Rc::new(Pet::Cat { name: "Tom".into() });
    same(&plain().dialect(Dialect::Jackson).allow_copies(true), vec![shared.clone(), shared]);
}

#[test]
fn externally_tagged_trait_with_an_id_field() {
    #[graphjson::polymorphic(externally_tagged)]
    trait Part {}
    #[derive(GraphJson)]
    struct Bolt {
        #[graphjson(id)]
        key: u32,
    }
    #[graphjson::polymorphic]
    impl Part for Bolt {}
    #[derive(GraphJson)]
    struct Kit {
        spare: Rc<Bolt>,
        parts: Vec<Rc<dyn Part>>,
    }
    let bolt = Rc::new(Bolt { key: 50 });
    for spare in [1, 2, 3] {
        let kit = Kit { spare: Rc::new(Bolt { key: spare }), parts: vec![bolt.clone(), bolt.clone()] };
        let copy = trip(&plain().dialect(Dialect::Jackson), &kit);
        assert!(Rc::ptr_eq(&copy.parts[0], &copy.parts[1]));
    }
}

#[graphjson::polymorphic]
trait Tool {
    fn is_keyed(&self) -> bool;
}

#[derive(GraphJson)]
struct Hammer {
    weight: u8,
}

#[derive(GraphJson)]
struct Saw {
    #[graphjson(id)]
    key: u32,
}

#[graphjson::polymorphic]
impl Tool for Hammer {
    fn is_keyed(&self) -> bool {
        false
    }
}

#[graphjson::polymorphic]
impl Tool for Saw {
    fn is_keyed(&self) -> bool {
        true
    }
}

#[test]
fn key_that_comes_after_a_reference_to_the_same_number() {
    let hammer: Rc<dyn Tool> = Rc::new(Hammer { weight: 1 });
    let copy = trip(&Options::new().dialect(Dialect::Jackson), &vec![hammer.clone(), hammer, Rc::new(Saw { key: 1 })]);
    assert!(Rc::ptr_eq(&copy[0], &copy[1]) && copy[2].is_keyed());
}

#[test]
fn breadth_first_with_an_owned_key_like_an_id() {
    #[derive(GraphJson)]
    struct Shed {
        saw: Saw,
        tool: Rc<dyn Tool>,
    }
    let options = Options::new().dialect(Dialect::Jackson).layout(Layout::BreadthFirst);
    let copy = trip(&options, &Shed { saw: Saw { key: 2 }, tool: Rc::new(Hammer { weight: 1 }) });
    assert!(!copy.tool.is_keyed());
}

#[test]
fn serde_key_that_is_a_number() {
    #[derive(serde::Serialize, serde::Deserialize, PartialEq, Eq, PartialOrd, Ord, Debug)]
    #[serde(untagged)]
    enum Key {
        Number(u8),
        Text(String),
    }
    #[derive(GraphJson, PartialEq, Debug)]
    struct Table {
        #[graphjson(as = "BTreeMap<Serde, _>")]
        map: BTreeMap<Key, u8>,
    }
    let jackson = plain().dialect(Dialect::Jackson);
    refused(&jackson, &Table { map: [(Key::Number(1), 1)].into() }, "may read back as text");
    same(&jackson, Table { map: [(Key::Text("1".into()), 1)].into() });
}

#[test]
fn a_key_has_to_be_unique_among_the_types_of_a_trait_that_leads_to_it() {
    #[derive(GraphJson)]
    struct Drill {
        #[graphjson(id)]
        key: u32,
    }
    #[graphjson::polymorphic]
    impl Tool for Drill {
        fn is_keyed(&self) -> bool {
            true
        }
    }
    let (jackson, saw, drill) =
        (Options::new().dialect(Dialect::Jackson), Rc::new(Saw { key: 1 }), Rc::new(Drill { key: 1 }));
    let (first, _, again) = trip(&jackson, &(saw.clone(), drill.clone(), saw.clone()));
    assert!(Rc::ptr_eq(&first, &again));

    let tool: Rc<dyn Tool> = saw.clone();
    assert_eq!(jackson.to_string(&(&saw, &drill, &tool)).unwrap_err().kind(), ErrorKind::DuplicateId);
    assert_eq!(jackson.to_string(&(&tool, &drill, &tool)).unwrap_err().kind(), ErrorKind::DuplicateId);
}

#[test]
fn a_map_that_has_an_id_as_a_trait_object_is_not_referred_to_as_a_map() {
    #[graphjson::polymorphic(tag = "type")]
    trait Tagged {}
    #[derive(GraphJson)]
    struct Labels(BTreeMap<String, u8>);
    #[graphjson::polymorphic]
    impl Tagged for Labels {}
    let labels = Rc::new(Labels([("a".into(), 1)].into()));
    let (jackson, both) = (plain().dialect(Dialect::Jackson), (labels.clone() as Rc<dyn Tagged>, labels));
    refused(&jackson, &both, "shared");
    assert_eq!(trip(&jackson.allow_copies(true), &both).1.0["a"], 1);
}
