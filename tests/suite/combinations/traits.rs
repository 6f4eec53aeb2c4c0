//! One type behind several traits, or behind a trait and a plain pointer.

use std::fmt::Debug;
use std::rc::Rc;

use graphjson::{GraphJson, Marshal, Options, Unmarshal};

use super::{plain, refused, trip};

#[graphjson::polymorphic]
trait Figure {}

#[derive(GraphJson)]
struct Square {
    side: u8,
}

#[graphjson::polymorphic]
impl Figure for Square {}

#[derive(GraphJson)]
struct Wrap<T> {
    inner: T,
}

#[graphjson::polymorphic]
impl<T: Marshal + Unmarshal> Figure for Wrap<T> {}

graphjson::register!(dyn Figure, Wrap<u8>, "WrappedByte");

#[test]
fn transparent_pointer_that_is_a_named_trait_object_too() {
    #[derive(GraphJson)]
    enum Slot {
        #[graphjson(transparent)]
        Exact(Rc<Wrap<u8>>),
        #[graphjson(transparent)]
        Any(Rc<dyn Figure>),
    }
    let shared = Rc::new(Wrap { inner: 1u8 });
    refused(&plain(), &(shared.clone() as Rc<dyn Figure>, Slot::Exact(shared)), "as the variant `Any`");
}

#[test]
fn one_type_in_two_traits_with_one_tag_key() {
    #[graphjson::polymorphic(tag = "type")]
    trait Inline {}
    #[graphjson::polymorphic(tag = "type", content = "data")]
    trait Wrapped {}
    #[derive(GraphJson)]
    struct Ping {
        n: u8,
    }
    #[graphjson::polymorphic]
    impl Inline for Ping {}
    #[graphjson::polymorphic]
    impl Wrapped for Ping {}
    let both: (Box<dyn Inline>, Box<dyn Wrapped>) = (Box::new(Ping { n: 1 }), Box::new(Ping { n: 2 }));
    let text = r#"[{"type":"Ping","n":1},{"type":"Ping","data":{"n":2}}]"#;
    assert_eq!(plain().to_string(&trip(&plain(), &both)).unwrap(), text);
}

#[test]
fn untagged_pointer_to_an_object_that_stands_as_a_tagged_trait_object() {
    #[graphjson::polymorphic(externally_tagged)]
    trait Part {}
    #[derive(GraphJson)]
    struct Wheel {
        size: u8,
    }
    #[graphjson::polymorphic]
    impl Part for Wheel {}
    #[derive(GraphJson)]
    #[graphjson(untagged)]
    enum Link {
        Name(String),
        Wheel(Rc<Wheel>),
    }
    let wheel = Rc::new(Wheel { size: 1 });
    let (part, link) = trip(&plain(), &(wheel.clone() as Rc<dyn Part>, Link::Wheel(wheel)));
    assert!(matches!(link, Link::Wheel(wheel) if std::ptr::addr_eq(Rc::as_ptr(&wheel), Rc::as_ptr(&part))));
}

#[test]
fn type_in_two_traits_keeps_its_fields() {
    #[graphjson::polymorphic(tag = "type")]
    trait Step: Debug {}
    #[graphjson::polymorphic(tag = "type", content = "data")]
    trait Event: Debug {}
    // The order of registration must not matter, so there are types of each order.
    macro_rules! check {
        ($($name:ident $first:ident $second:ident),*) => {$(
            #[derive(Debug, GraphJson)]
            struct $name { times: Option<u8> }
            #[graphjson::polymorphic]
            impl $first for $name {}
            #[graphjson::polymorphic]
            impl $second for $name {}
            let both: (Box<dyn Event>, Box<dyn Step>) =
                (Box::new($name { times: Some(3) }), Box::new($name { times: Some(4) }));
            assert_eq!(format!("{:?}", trip(&Options::new(), &both)), format!("{both:?}"));
        )*};
    }
    check!(Retry Step Event, Pause Event Step, Skip Step Event, Wait Event Step);
}

#[test]
fn a_field_is_not_taken_for_the_tag_of_an_object_that_has_a_type_name() {
    #[graphjson::polymorphic(tag = "kind")]
    trait ByKind: Debug {}
    #[graphjson::polymorphic(tag = "type")]
    trait ByType {}
    #[derive(Debug, GraphJson)]
    struct Cat {
        kind: String,
    }
    #[derive(Debug, GraphJson)]
    struct Dog {}
    #[graphjson::polymorphic]
    impl ByKind for Cat {}
    #[graphjson::polymorphic]
    impl ByType for Cat {}
    #[graphjson::polymorphic]
    impl ByKind for Dog {}
    let cat = Rc::new(Cat { kind: "Dog".into() });
    let (by_kind, _) = trip(&super::flat(), &(cat.clone() as Rc<dyn ByKind>, cat.clone() as Rc<dyn ByType>));
    assert_eq!(format!("{by_kind:?}"), format!("{cat:?}"));
}
