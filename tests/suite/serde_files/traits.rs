//! typetag's forms, and traits with associated types.

use std::rc::Rc;

use graphjson::{GraphJson, Options};
use serde::{Deserialize, Serialize};

use super::serde_json as dialect;
use crate::support::*;

#[derive(Serialize, Deserialize, GraphJson)]
struct Circle {
    radius: u8,
}

#[derive(Serialize, Deserialize, GraphJson)]
struct Metres(u8);

#[derive(Serialize, Deserialize, GraphJson)]
#[graphjson(serde_attributes)]
#[serde(tag = "corner")]
enum Corner {
    Round { radius: u8 },
}

macro_rules! form {
    ($trait:ident, $test:ident, ours: ($($ours:tt)*), theirs: ($($theirs:tt)*)) => {
        #[graphjson::polymorphic($($ours)*)]
        #[typetag::serde($($theirs)*)]
        trait $trait {}

        #[graphjson::polymorphic]
        #[typetag::serde]
        impl $trait for Circle {}

        #[graphjson::polymorphic(name = "m")]
        #[typetag::serde(name = "m")]
        impl $trait for Metres {}

        #[graphjson::polymorphic]
        #[typetag::serde]
        impl $trait for Corner {}

        #[test]
        fn $test() {
            let all: Vec<Box<dyn $trait>> = vec![Box::new(Circle { radius: 1 }), Box::new(Metres(2)), Box::new(Corner::Round { radius: 3 })];
            let text = serde_json::to_string(&all).unwrap();
            let is_declared = !stringify!($($ours)*).is_empty();
            for options in [dialect()].into_iter().chain(is_declared.then(Options::new)) {
                assert_eq!(options.to_string(&all).unwrap(), text);
                assert_eq!(serde_json::to_string(&options.from_str::<Vec<Rc<dyn $trait>>>(&text).unwrap()).unwrap(), text);
            }
            each_copy(&all, |copy| assert_eq!(serde_json::to_string(copy).unwrap(), text));

            let (circle, metres) = (Rc::new(Circle { radius: 1 }), Rc::new(Metres(2)));
            let views = (circle.clone(), [circle.clone() as Rc<dyn $trait>, metres.clone()], metres, circle as Rc<dyn Inside>);
            each_copy(&views, |(circle, erased, metres, other)| {
                assert!(std::ptr::addr_eq(&**circle, &*erased[0]) && std::ptr::addr_eq(&**metres, &*erased[1]));
                assert!(std::ptr::addr_eq(&**circle, &**other) && (circle.radius, metres.0) == (1, 2));
            });
        }
    };
}

form!(Undeclared, a_trait_is_externally_tagged_in_the_dialect, ours: (), theirs: ());
form!(Outside, a_trait_can_be_externally_tagged, ours: (externally_tagged), theirs: ());
form!(Inside, a_trait_can_be_internally_tagged, ours: (tag = "type"), theirs: (tag = "type"));
form!(Beside, a_trait_can_be_adjacently_tagged, ours: (tag = "t", content = "c"), theirs: (tag = "t", content = "c"));

#[graphjson::polymorphic(untagged)]
trait Measure {
    type Unit: Copy;

    fn size(&self) -> Self::Unit;
}

#[graphjson::polymorphic]
impl Measure for Circle {
    type Unit = u8;

    fn size(&self) -> u8 {
        self.radius * 2
    }
}

#[graphjson::polymorphic]
impl Measure for Metres {
    type Unit = u8;

    fn size(&self) -> u8 {
        self.0
    }
}

#[test]
fn a_trait_can_be_untagged_and_have_an_associated_type() {
    let text = r#"[{"@id":1,"radius":2},3,{"@ref":1}]"#;
    let all: Vec<Rc<dyn Measure<Unit = u8>>> = read(text);
    assert_eq!(graphjson::to_string(&all).unwrap(), text);
    each_copy(&all, |copy| assert!(Rc::ptr_eq(&copy[0], &copy[2]) && (copy[0].size(), copy[1].size()) == (4, 3)));
}
