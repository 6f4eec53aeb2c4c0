//! Typed values beside a `Document`, or by way of one.

use std::collections::{BTreeMap, HashSet};
use std::fmt::Debug;
use std::rc::{Rc, Weak};

use graphjson::{Dialect, Document, ErrorKind, GraphJson, Marshal, Options, Unmarshal};

use super::{plain, same};

#[test]
fn an_object_of_a_document_and_a_typed_pointer_needs_allow_copies() {
    #[derive(GraphJson)]
    #[graphjson(package = "")]
    struct Scene {
        shapes: Vec<Shape>,
    }
    #[derive(GraphJson)]
    #[graphjson(package = "")]
    enum Shape {
        Dot {
            scene: Weak<Scene>,
        },
        #[graphjson(other)]
        Unknown(Document),
    }
    let first = r#"{"@type":"Scene","@id":1,"shapes":[{"@type":"Shape.Star","scene":{"@ref":1}}]}"#;
    assert_eq!(plain().from_str::<Rc<Scene>>(first).err().unwrap().kind(), ErrorKind::WrongReferenceType);
    let scene: Rc<Scene> = plain().allow_copies(true).from_str(first).unwrap();
    assert!(matches!(&scene.shapes[0], Shape::Unknown(star) if star.get(star.root(), "scene").is_some()));
}

#[test]
fn an_unknown_value_that_refers_to_another_needs_allow_copies() {
    #[derive(GraphJson)]
    #[graphjson(package = "")]
    enum E {
        Known {
            n: u8,
        },
        #[graphjson(other)]
        Other(Document),
    }
    let text = r#"[{"@type":"E.New","@id":1,"n":1},{"@type":"E.New","to":{"@ref":1}},{"@ref":1}]"#;
    assert_eq!(plain().from_str::<Vec<Rc<E>>>(text).err().unwrap().kind(), ErrorKind::WrongReferenceType);
    let copy: Vec<Rc<E>> = plain().allow_copies(true).from_str(text).unwrap();
    assert!(Rc::ptr_eq(&copy[0], &copy[2]));
}

#[test]
fn a_document_reads_what_the_typed_reader_reads() {
    fn alike<T: Unmarshal + PartialEq + Debug>(text: &str) {
        let through = plain().from_str::<Document>(text).and_then(|document| plain().from_document::<T>(&document));
        assert_eq!(plain().from_str::<T>(text).unwrap(), through.unwrap(), "{text}");
    }
    alike::<Vec<u8>>(r#"{"$type":"00","$binary":"AQI="}"#);
    alike::<Vec<u8>>(r#"{"$binary":{"base64":"AQI=","subType":"00","x":1}}"#);
    alike::<f64>(r#"{"$InfNaN":0.5}"#);
}

#[test]
fn falcor_keeps_a_map_entry_keyed_like_a_marker() {
    let map = BTreeMap::from([("@id".to_owned(), "x".to_owned()), ("@type".into(), "Person".into())]);
    same(&Options::new().dialect(Dialect::Falcor), map);
}

#[test]
fn custom_type_named_like_its_path() {
    #[derive(GraphJson, PartialEq, Debug)]
    #[graphjson(package = "", ejson = "Money")]
    struct Money {
        cents: u8,
    }
    for dialect in [Dialect::Native, Dialect::Ejson, Dialect::Jackson, Dialect::Falcor] {
        same(&Options::new().dialect(dialect), Money { cents: 1 });
    }
}

#[test]
fn an_unknown_variant_keeps_its_wrapper() {
    #[derive(GraphJson)]
    #[graphjson(package = "")]
    enum WithDocument {
        Stop,
        #[graphjson(other)]
        Unknown(Document),
    }
    #[derive(GraphJson)]
    #[graphjson(package = "")]
    enum WithValue {
        Stop,
        #[graphjson(other)]
        Unknown(serde_json::Value),
    }
    fn check<T: Marshal + Unmarshal>() {
        let text = r#"{"@type":"Event.Say","@value":"Stop"}"#;
        // A set of tuples makes the canonical text go through a `Document`.
        let value: (T, HashSet<(u8, u8)>) = (graphjson::from_str(text).unwrap(), [(1, 2), (3, 4)].into());
        let canonical = plain().canonical(true).to_string(&value).unwrap();
        assert!(canonical.starts_with(&format!("[{text},")), "{canonical}");

        let login: T = graphjson::from_str(r#"{"@type":"Event.Login","@value":{"password":1}}"#).unwrap();
        assert_eq!(plain().exclude("password").to_string(&login).unwrap(), r#"{"@type":"Event.Login","@value":{}}"#);
    }
    check::<WithDocument>();
    check::<WithValue>();
}
