//! Values as the peers' ordinary classes have them.

use std::collections::BTreeMap;
use std::rc::Rc;

use graphjson::Dialect::{self, *};
use graphjson::{Document, ErrorKind, GraphJson, Marshal, Options, Unmarshal};
use jiff::{SignedDuration, Span, Timestamp, ZonedDateTime};

use super::model::Color;

fn written(dialect: Dialect, value: &impl Marshal) -> String {
    Options::new().dialect(dialect).type_names(graphjson::TypeNames::WhenNeeded).to_string(value).unwrap()
}

#[track_caller]
fn read<T: Unmarshal>(dialect: Dialect, text: &str) -> T {
    Options::new().dialect(dialect).from_str(text).unwrap()
}

#[derive(Debug, PartialEq, GraphJson)]
#[graphjson(package = "m")]
struct Page<T> {
    g: T,
}

#[test]
fn nothing_gets_a_class_or_an_id_that_the_peer_would_choke_on() {
    let list = Rc::new(["a"]);
    assert_eq!(written(JsonIo, &[&list, &list]), r#"[{"@id":1,"@items":["a"]},{"@ref":1}]"#);
    assert_eq!(
        written(JsonIo, &BTreeMap::from([(1i16, 2)])),
        r#"{"@keys":[{"@type":"short","value":1}],"@items":[2]}"#
    );
    let page = Rc::new(Page { g: (Page { g: 1 }, Rc::new(BTreeMap::from([("k", 2)]))) });
    assert_eq!(written(Jsog, &page), r#"{"@id":"0","g":[{"g":1},{"k":2}]}"#);
    assert_eq!(written(SystemTextJson, &page), r#"{"g":[{"g":1},{"k":2}]}"#);
}

#[test]
fn times_are_in_the_peer_s_own_form() {
    let offset = r#""2024-02-29T01:02:03+02:00""#;
    for dialect in [JsonIo, Jackson, JsonNet, SystemTextJson] {
        assert_eq!(written(dialect, &read::<ZonedDateTime>(dialect, offset)), offset);
    }
    assert_eq!(written(JsonNet, &Span::new().days(1).hours(2).minutes(3)), r#""1.02:03:00""#);
    let dotnet = Options::new().dialect(JsonNet);
    let named: ZonedDateTime = "2024-02-29T01:02:03+01:00[Europe/Paris]".parse().unwrap();
    for refusal in [dotnet.to_string(&Span::new().months(1)), dotnet.to_string(&named)] {
        assert_eq!(refusal.unwrap_err().kind(), ErrorKind::Inexpressible);
    }
    assert_eq!(read::<SignedDuration>(JsonIo, r#""PT-1M-30.5S""#).as_millis(), -90_500);
    let timestamp: Timestamp = read(JsonIo, r#"{"@type":"Timestamp","timestamp":"1970-01-01T00:00:00.123Z"}"#);
    assert_eq!(timestamp.as_millisecond(), 123);
}

#[test]
fn the_peers_own_classes_are_read() {
    let optionals = r#"[{"@type":"Optional","present":true,"value":"a"},{"@type":"Optional","present":false}]"#;
    assert_eq!(read::<Vec<Option<String>>>(JsonIo, optionals), [Some("a".into()), None]);
    assert_eq!(graphjson::to_string(&read::<Document>(JsonIo, optionals)).unwrap(), r#"["a",null]"#);
    assert_eq!(read::<Color>(JsonIo, r#"{"@type":"demo.Color$1","name":"RED"}"#), Color::Red);
    assert_eq!(read::<Color>(Native, r#"{"@type":"demo.Color","name":"RED"}"#), Color::Red);
    assert_eq!(read::<Vec<u8>>(Jsog, r#""Af8=""#), [1, 255]);
    assert_eq!(read::<BTreeMap<bool, u8>>(JsonNet, r#"{"True":1}"#)[&true], 1);
    assert_eq!(
        read::<Page<u8>>(JsonNet, r#"{"$type":"m.Page`1[[System.Int32, mscorlib]], App","g":1}"#),
        Page { g: 1 }
    );
}

#[test]
fn dotnet_s_types_and_ids_survive() {
    #[derive(Debug, PartialEq, GraphJson)]
    enum Shape {
        #[graphjson(path = "1")]
        Circle { r: u8 },
        #[graphjson(path = "2")]
        Square { r: u8 },
    }
    assert_eq!(written(SystemTextJson, &Shape::Square { r: 1 }), r#"{"$type":2,"r":1}"#);
    assert_eq!(read::<Shape>(SystemTextJson, r#"{"$type":1,"r":1}"#), Shape::Circle { r: 1 });
    for (dialect, text) in [
        (SystemTextJson, r#"{"$id":"1","$type":1,"r":1}"#),
        (JsonNet, r#"[{"$id":"1","$type":"A.X, One"},{"$id":"2","$type":"A.X, Two"}]"#),
    ] {
        assert_eq!(written(dialect, &read::<Document>(dialect, text)), text);
    }
    let late = r#"[{"g":1,"$id":"1"},{"$ref":"1"}]"#;
    let [first, second]: [Rc<Page<u8>>; 2] = read(JsonNet, late);
    assert!(Rc::ptr_eq(&first, &second));
    assert_eq!(written(JsonNet, &read::<Document>(JsonNet, late)), r#"[{"$id":"1","g":1},{"$ref":"1"}]"#);
    assert_eq!(read::<BTreeMap<String, String>>(JsonNet, r#"{"a":"b","$id":"c"}"#).len(), 2);
}

#[test]
fn a_unit_variant_is_not_taken_for_a_number() {
    #[derive(Debug, PartialEq, GraphJson)]
    enum Limit {
        None,
        #[graphjson(transparent)]
        At(u32),
    }
    let limits = [Limit::None, Limit::At(0)];
    assert_eq!(read::<[Limit; 2]>(JsonNet, &written(JsonNet, &limits)), limits);
}

#[test]
fn a_serde_field_keeps_every_digit_or_is_refused() {
    #[derive(Debug, GraphJson)]
    struct Bill<T: serde::Serialize + serde::de::DeserializeOwned> {
        #[graphjson(serde)]
        sum: T,
    }
    let (jackson, text) = (Options::new().dialect(Jackson), r#"{"sum":12345678901234567.891}"#);
    assert_eq!(jackson.from_str::<Bill<serde_json::Value>>(text).unwrap_err().kind(), ErrorKind::InvalidValue);
    assert_eq!(jackson.from_str::<Bill<f64>>(text).unwrap().sum, 1.2345678901234568e16);
    assert_eq!(
        Options::new().dialect(Jsog).to_string(&Bill { sum: u64::MAX }).unwrap_err().kind(),
        ErrorKind::Inexpressible
    );
}

#[test]
fn falcor_may_refer_to_what_is_not_loaded() {
    let text = r#"{"root":{"g":{"$type":"ref","value":["videos",5]}}}"#;
    assert_eq!(written(Falcor, &read::<Document>(Falcor, text)), text);
    assert_eq!(read::<Page<Option<Rc<u8>>>>(Falcor, text), Page { g: None });
}

#[test]
fn a_list_whose_entries_all_have_ids_stays_a_list() {
    let text = r#"[{"@id":1,"boss":{"@ref":2}},{"@id":2},{"@id":3,"n":3}]"#;
    for dialect in [Native, JsonIo] {
        let list = graphjson::to_string(&read::<Document>(dialect, text)).unwrap();
        assert_eq!(list, r#"[{"boss":{"@id":1}},{"@ref":1},{"n":3}]"#);
    }
}

#[test]
fn other_vocabularies_are_no_dialect() {
    for text in [
        r#"{"@context":"urn:c","@id":"urn:a","age":{"@value":"1"}}"#,
        r#"[{"@id":"urn:a","knows":{"@id":"urn:b"}}]"#,
        r##"{"$id":"urn:schema","items":{"$ref":"#/$defs/a"}}"##,
    ] {
        assert_eq!(Dialect::detect(text), [], "{text}");
    }
}
