//! `Dialect::SerdeJson` beside serde_json itself.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use fixtures::random::Random;
use graphjson::{Document, ErrorKind, GraphJson};
use serde::{Deserialize, Serialize};

use super::model::{Link, Maker, Project};
use super::serde_json as dialect;
use crate::contract::Contract;
use crate::support::*;

#[test]
fn the_dialect_writes_and_reads_what_serde_json_does() {
    for seed in 0..cases() {
        let project = Maker(Random(seed)).project();
        let (text, debug) = (serde_json::to_string(&project).unwrap(), format!("{project:?}"));
        assert_eq!(dialect().to_string(&project).unwrap(), text);
        assert_eq!(dialect().to_string_pretty(&project).unwrap(), serde_json::to_string_pretty(&project).unwrap());

        // Sorting the keys moves each tag away from the start.
        let sorted = dialect().canonical(true).to_string(&dialect().from_str::<Document>(&text).unwrap()).unwrap();
        let with_defaults = text.replace("\"project name\"", "\"title\"").replace("\"level\":", "\"@level\":");
        for text in [&text, &sorted, &dialect().canonical(true).to_string(&project).unwrap(), &with_defaults] {
            let theirs = serde_json::from_str::<Project>(text).map(|it| format!("{it:?}")).ok();
            assert_eq!(dialect().from_str::<Project>(text).map(|it| format!("{it:?}")).ok(), theirs, "{text}");
            assert_eq!(theirs.as_ref(), (*text != with_defaults).then_some(&debug));
        }
    }
}

#[test]
fn the_same_types_round_trip_natively_with_sharing_and_cycles() {
    for seed in 0..cases() / 4 {
        let project = Maker(Random(seed)).project();
        let debug = format!("{project:?}");
        each_copy(&project, |copy| assert_eq!(format!("{copy:?}"), debug));

        let [first, second] = [0, 1].map(|position| project.parts[position].clone());
        first.write().unwrap().links.extend([Link::Boxed(second.clone()), Link::Named { to: first.clone() }]);
        second.write().unwrap().links.push(Link::Boxed(first.clone()));
        each_copy(&project, |copy| {
            let links = [0, 1].map(|position| copy.parts[position].read().unwrap());
            let ([.., Link::Boxed(second), Link::Named { to: own }], [.., Link::Boxed(first)]) =
                (&links[0].links[..], &links[1].links[..])
            else {
                panic!("the links have changed");
            };
            assert!(Arc::ptr_eq(second, &copy.parts[1]) && Arc::ptr_eq(own, &copy.parts[0]) && Arc::ptr_eq(first, own));
        });
        assert_eq!(dialect().allow_copies(true).to_string(&project).unwrap_err().kind(), ErrorKind::Inexpressible);
        graphjson::release((project, first, second));
    }
}

#[test]
fn an_attribute_can_hold_for_one_direction() {
    #[derive(Debug, PartialEq, Serialize, Deserialize, GraphJson)]
    #[graphjson(serde_attributes)]
    #[serde(rename_all(serialize = "UPPERCASE"))]
    enum Message {
        #[serde(skip_deserializing)]
        Out,
        #[serde(skip_serializing)]
        In,
        Both {
            #[serde(rename(serialize = "to", deserialize = "from"))]
            place: u8,
            #[serde(skip_serializing)]
            password: u8,
            #[serde(skip_deserializing)]
            total: u8,
        },
    }
    for message in [Message::Out, Message::In, Message::Both { place: 1, password: 2, total: 3 }] {
        assert_eq!(dialect().to_string(&message).ok(), serde_json::to_string(&message).ok());
    }
    for text in
        [r#""Out""#, r#""In""#, r#"{"In":null}"#, r#"{"Both":{"from":1,"password":2,"total":3,"$ref":"","Total":4}}"#]
    {
        assert_eq!(dialect().from_str::<Message>(text).ok(), serde_json::from_str(text).ok());
    }
}

#[test]
fn our_attribute_wins_and_remote_is_honoured() {
    #[derive(Serialize, Deserialize, GraphJson)]
    #[graphjson(serde_attributes)]
    #[serde(remote = "std::time::Duration")]
    struct Seconds {
        #[serde(getter = "std::time::Duration::as_secs", rename = "theirs")]
        #[graphjson(rename = "ours")]
        seconds: u64,
    }
    impl From<Seconds> for std::time::Duration {
        fn from(form: Seconds) -> Self {
            Self::from_secs(form.seconds)
        }
    }
    #[derive(Serialize, Deserialize, GraphJson)]
    #[graphjson(serde_attributes)]
    struct Waits(
        #[serde(with = "Seconds")] std::time::Duration,
        #[serde(with = "Seconds")]
        #[graphjson(as = "Seconds")]
        std::time::Duration,
    );
    let text = r#"[{"theirs":1},{"ours":2}]"#;
    assert_eq!(dialect().to_string(&dialect().from_str::<Waits>(text).unwrap()).unwrap(), text);
}

#[test]
fn no_key_is_a_marker() {
    #[derive(Serialize, Deserialize, GraphJson)]
    #[graphjson(serde_attributes)]
    struct Thing {
        #[serde(rename = "@id")]
        id: String,
        #[serde(flatten)]
        rest: BTreeMap<String, serde_json::Value>,
    }
    let text = r##"{"@id":"urn:a","$ref":"#/a","@type":"Person","knows":[{"@id":"urn:a"},{"$date":1},{"@ref":1,"@value":2}]}"##;
    let thing = dialect().from_str::<Thing>(text).unwrap();
    assert_eq!(dialect().to_string(&thing).unwrap(), text);
    assert_eq!(dialect().canonical(true).to_string(&thing).unwrap(), text);
    assert_eq!(dialect().to_string(&dialect().from_str::<Document>(text).unwrap()).unwrap(), text);
    assert_eq!(graphjson::to_string(&thing).unwrap_err().kind(), ErrorKind::InvalidOptions);
}

#[test]
fn what_serde_json_would_lose_is_refused_unless_allowed() {
    let shared = Rc::new(1);
    let lossy = ([shared.clone(), shared], f64::NAN, Some(None::<u8>));
    for options in [dialect().allow_copies(true), dialect().allow_rounding(true)] {
        assert_eq!(options.to_string(&lossy).unwrap_err().kind(), ErrorKind::Inexpressible);
    }
    let text = dialect().allow_copies(true).allow_rounding(true).to_string(&lossy).unwrap();
    assert_eq!(text, serde_json::to_string(&lossy).unwrap());
}

#[test]
fn the_model_meets_its_schema() {
    for options in layouts().into_iter().chain([dialect()]) {
        let contract = Contract::of::<Project>(&options);
        for seed in 0..cases() / 4 {
            contract.assert_accepts(&options.to_string(&Maker(Random(seed)).project()).unwrap());
        }
        assert!(!contract.accepts(&json("{}")));
    }
}
