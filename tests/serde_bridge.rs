//! All that passes through serde. It is a program of its own so that it is quick to build again with
//! the features of serde_json that any other dependency may switch on.

#[expect(dead_code, reason = "the suite uses the rest")]
#[path = "suite/support.rs"]
mod support;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use graphjson::ErrorKind::InvalidValue;
use graphjson::{Document, Embedded, GraphJson, Marshal, Options, Unmarshal};
use serde_json::value::Number;
use serde_json::{Value, json};
use support::{assert_error, each_copy, read, refusal, written_as};

#[test]
fn a_json_value_keeps_its_own_markers_as_data() {
    written_as(json!({"a": {"@ref": 1}}), r#"{"a":{"@keys":["@ref"],"@items":[1]}}"#);
    let shared = Rc::new(json!({"$date": 5, "@id": [u64::MAX, -1.5, null]}));
    each_copy(&[shared.clone(), shared.clone()], |[first, second]| {
        assert!(Rc::ptr_eq(first, second) && *first == shared)
    });
    assert_eq!(read::<Value>(r#"{"$date":5,"@type":"x"}"#), json!({"$date": 5, "@type": "x"}));
}

#[derive(GraphJson)]
struct Link {
    wide: u128,
    next: Option<Rc<RefCell<Link>>>,
}

#[test]
fn a_graph_sits_in_a_serde_type_at_any_length() {
    #[derive(serde::Serialize, serde::Deserialize)]
    struct Message {
        #[serde(with = "graphjson::embedded")]
        ring: Rc<RefCell<Link>>,
        plain: Embedded<Vec<f32>>,
    }
    for length in [2, 500] {
        let last = Rc::new(RefCell::new(Link { wide: u128::MAX, next: None }));
        let first = (1..length).fold(last.clone(), |next, _| Rc::new(RefCell::new(Link { wide: 1, next: Some(next) })));
        last.borrow_mut().next = Some(first);
        let message = Message { ring: last, plain: Embedded(vec![0.1, f32::INFINITY]) };
        let through_text: Message = serde_json::from_str(&serde_json::to_string(&message).unwrap()).unwrap();
        let through_value: Message = serde_json::from_value(serde_json::to_value(&message).unwrap()).unwrap();
        for copy in [through_text, through_value] {
            let end = (0..length).fold(copy.ring.clone(), |link, _| link.borrow().next.clone().unwrap());
            assert!(Rc::ptr_eq(&end, &copy.ring) && end.borrow().wide == u128::MAX && copy.plain == message.plain);
        }
    }
}

/// Copies by way of serde_json's text, and of its `Value`.
fn embedded_copies<T: Marshal + Unmarshal>(value: T) -> [T; 2] {
    let value = Embedded(value);
    let through_text: Embedded<T> = serde_json::from_str(&serde_json::to_string(&value).unwrap()).unwrap();
    let through_value: Embedded<T> = serde_json::from_value(serde_json::to_value(&value).unwrap()).unwrap();
    [through_text.0, through_value.0]
}

#[test]
fn an_embedded_graph_has_every_kind_of_number() {
    assert_eq!(serde_json::from_str::<Embedded<f64>>("1.5").unwrap().0, 1.5);
    assert_eq!(serde_json::from_str::<Embedded<(u8, f32)>>("[1e2,0.10]").unwrap().0, (100, 0.1));
    let numbers = (0.1 + 0.2, 5e-324, f64::MAX, f32::MAX, 1e-45f32, i64::MIN, u64::MAX, i128::MIN);
    assert_eq!(embedded_copies(numbers), [numbers; 2]);
    assert!(embedded_copies(-0.0f64).iter().all(|zero| zero.is_sign_negative()));
    assert_eq!(serde_json::to_string(&Embedded((0.1f32, 0.1 + 0.2, 0.0))).unwrap(), "[0.1,0.30000000000000004,0.0]");
}

#[test]
fn an_embedded_number_keeps_the_digits_that_a_float_would_lose() {
    const TEXT: &str = "[1e+400,1e-400,0.100000000000000000001,18446744073709551616]";
    for copy in embedded_copies(read::<Document>(TEXT)) {
        assert_eq!(graphjson::to_string(&copy).unwrap(), TEXT);
    }
    let value: Value = serde_json::from_str("[0.100000000000000000001,18446744073709551616]").unwrap();
    assert_eq!(embedded_copies(value.clone()), [value.clone(), value]);
}

#[test]
fn an_embedded_map_may_have_the_key_that_serde_json_gives_numbers() {
    let text = r#"[{"$serde_json::private::Number":"one"},{"$serde_json::private::Number":"1","b":"2"}]"#;
    let Embedded(maps): Embedded<Vec<BTreeMap<String, String>>> = serde_json::from_str(text).unwrap();
    assert_eq!(serde_json::to_string(&maps).unwrap(), text);
}

#[test]
fn a_json_value_holds_a_wide_integer_exactly_or_not_at_all() {
    const WIDE: &str = "18446744073709551616";
    match Number::from_u128(1 << 64) {
        Some(number) => written_as(Value::Number(number), WIDE),
        None => assert_error(refusal::<Value>(&format!("[{WIDE}]")), InvalidValue, "[0]", "cannot hold"),
    }
}

#[test]
fn a_json_value_is_read_and_written_as_serde_json_does() {
    let text = r#"{"b":[1.50,-0,1E2,-7],"a":{"z":null,"y":1,"z":2}}"#;
    let (ours, theirs) = (read::<Value>(text), support::json(text));
    assert_eq!(graphjson::to_string(&ours).unwrap(), theirs.to_string());
    let canonical = Options::new().canonical(true).to_string(&json!({"b": 1, "a": 2})).unwrap();
    assert_eq!(canonical, r#"{"a":2,"b":1}"#);
}

#[test]
fn a_serde_field_keeps_its_numbers_and_its_order() {
    #[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
    struct Foreign {
        wide: u128,
        float: f64,
        any: Value,
    }
    #[derive(Debug, PartialEq, GraphJson)]
    #[graphjson(transparent)]
    struct Holder(#[graphjson(serde)] Foreign);
    written_as(
        Holder(Foreign { wide: 1 << 64, float: 0.1, any: json!([1.5, -1]) }),
        r#"{"wide":18446744073709551616,"float":0.1,"any":[1.5,-1]}"#,
    );
}
