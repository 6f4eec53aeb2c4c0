//! The first variant that fits.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use graphjson::{ErrorKind, GraphJson, Options, TypeNames};

use crate::support::*;

thread_local!(static DROPPED: Cell<usize> = const { Cell::new(0) });

#[derive(GraphJson)]
struct Counted {
    number: u8,
}

impl Drop for Counted {
    fn drop(&mut self) {
        DROPPED.set(DROPPED.get() + 1);
    }
}

#[derive(GraphJson)]
#[graphjson(untagged)]
enum Chain {
    Left { counted: Counted, next: Option<Box<Chain>>, left: u8 },
    Right { counted: Counted, next: Option<Box<Chain>>, right: u8 },
}

#[test]
fn the_other_variants_are_not_built_and_nesting_costs_no_more() {
    let depth = 300;
    let text = r#"{"counted":{"number":1},"next":"#.repeat(depth) + "null" + &r#","right":1}"#.repeat(depth);
    let chain: Chain = read(&text);
    assert_eq!(DROPPED.get(), 0);
    assert_eq!(Options::new().type_names(TypeNames::WhenNeeded).to_string(&chain).unwrap(), text);

    let error = refusal::<Chain>(&text.replacen("null", r#"{"counted":{"number":1},"right":-1}"#, 1));
    assert!(error.message().contains("fits no kind of") && error.path().to_string().ends_with("next.right"), "{error}");
}

#[derive(GraphJson)]
struct Cat {
    friends: Vec<Pet>,
    lives: u8,
}

#[derive(GraphJson)]
struct Dog {
    friends: Vec<Pet>,
}

#[derive(Clone, GraphJson)]
#[graphjson(untagged)]
enum Pet {
    Cat(Rc<RefCell<Cat>>),
    Dog(Rc<RefCell<Dog>>),
}

#[test]
fn a_variant_is_told_by_what_its_pointer_leads_to() {
    let cat = Rc::new(RefCell::new(Cat { friends: vec![], lives: 9 }));
    let dog = Rc::new(RefCell::new(Dog { friends: vec![Pet::Cat(cat.clone())] }));
    cat.borrow_mut().friends = vec![Pet::Dog(dog.clone()), Pet::Cat(cat.clone())];
    let pets = vec![Pet::Dog(dog), Pet::Cat(cat)];
    each_copy(&pets, |copy| {
        let [Pet::Dog(dog), Pet::Cat(cat)] = &copy[..] else { panic!("other variants") };
        assert!(
            matches!(&cat.borrow().friends[..], [Pet::Dog(a), Pet::Cat(b)] if Rc::ptr_eq(a, dog) && Rc::ptr_eq(b, cat))
        );
    });
    graphjson::release(pets);
}

#[test]
fn a_value_that_would_read_back_as_an_earlier_variant_is_refused() {
    #[derive(Debug, PartialEq, GraphJson)]
    #[graphjson(untagged)]
    enum Size {
        Small(u8),
        Large(u32),
    }
    written_as([Size::Small(1), Size::Large(256)], "[1,256]");
    let sizes = (Rc::new(vec![Size::Large(256), Size::Large(1)]),);
    for options in spellings() {
        assert_error(
            options.to_string(&sizes).unwrap_err(),
            ErrorKind::Inexpressible,
            "[0][1]",
            "read back as `Small`",
        );
    }
    assert_eq!(Options::new().allow_rounding(true).to_string(&sizes).unwrap(), "[[256,1]]");
    assert!(!graphjson::same_graph(&Size::Small(1), &Size::Large(1)).unwrap());
}

#[test]
fn a_flattened_map_cannot_take_the_keys_that_its_siblings_may_read() {
    #[derive(Debug, PartialEq, GraphJson)]
    #[graphjson(untagged)]
    enum Either {
        A { a: u8 },
        B { b: u8 },
    }
    #[derive(Debug, PartialEq, GraphJson)]
    struct Point {
        x: u8,
    }
    #[derive(Debug, PartialEq, GraphJson)]
    struct Flat {
        #[graphjson(flatten)]
        either: Either,
        #[graphjson(flatten)]
        rest: std::collections::BTreeMap<String, u8>,
        #[graphjson(flatten)]
        point: Option<Point>,
    }
    let with = |key: &str| Flat { either: Either::B { b: 1 }, rest: [(key.to_owned(), 7)].into(), point: None };
    for key in ["a", "x"] {
        assert_eq!(graphjson::to_string(&with(key)).unwrap_err().kind(), ErrorKind::Inexpressible);
    }
    assert_eq!(graphjson::deep_clone(&with("z")).unwrap(), with("z"));
}

#[test]
fn content_that_is_no_object_stands_apart_from_an_internal_tag() {
    #[derive(Debug, PartialEq, GraphJson)]
    #[graphjson(untagged)]
    enum Loose {
        Nothing,
        Number(u8),
        Empty {},
    }
    #[derive(Debug, PartialEq, GraphJson)]
    #[graphjson(tag = "t")]
    enum Tagged {
        Loose(Loose),
        Any(serde_json::Value),
    }
    let loose = [Loose::Nothing, Loose::Number(1), Loose::Empty {}].map(Tagged::Loose);
    let any = [serde_json::json!(null), serde_json::json!([1]), serde_json::json!({})].map(Tagged::Any);
    for values in [loose, any] {
        assert_eq!(graphjson::deep_clone(&values).unwrap(), values);
        let error = graphjson::Options::new().dialect(graphjson::Dialect::SerdeJson).to_string(&values[0]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Inexpressible);
    }
}

#[test]
fn an_external_picks_the_variant_of_its_type_and_a_number_is_no_date() {
    #[derive(GraphJson)]
    #[graphjson(untagged)]
    enum Value {
        Date(jiff::Timestamp),
        Number(Rc<u64>),
        Name(#[graphjson(as = "graphjson::adapt::External")] Rc<String>),
    }
    let (name, mut externals) = (Rc::new(String::new()), graphjson::Externals::new());
    externals.insert("name", name.clone());
    let options = graphjson::Options::new().with_externals(&externals);
    let text = options.to_string(&[Value::Number(Rc::new(5)), Value::Name(name.clone())]).unwrap();
    let copy: [Value; 2] = options.from_str(&text).unwrap();
    assert!(matches!(&copy, [Value::Number(five), Value::Name(same)] if **five == 5 && Rc::ptr_eq(same, &name)));
}

#[test]
fn falcor_is_judged_by_how_it_spells_bytes() {
    #[derive(GraphJson)]
    #[graphjson(untagged)]
    enum Bytes {
        Set(std::collections::BTreeSet<u8>),
        List(Vec<u8>),
    }
    let falcor = graphjson::Options::new().dialect(graphjson::Dialect::Falcor);
    assert_eq!(falcor.to_string(&Bytes::List(vec![1, 2])).unwrap_err().kind(), ErrorKind::Inexpressible);
}
