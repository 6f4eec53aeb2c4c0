//! How each dialect spells values, and what it refuses.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::{Duration, UNIX_EPOCH};

use graphjson::Dialect::{self, *};
use graphjson::ErrorKind::*;
use graphjson::{Document, GraphJson, Layout, Marshal, Options, Unmarshal};

use super::model::*;
use crate::support::assert_error;

const FOREIGN: [Dialect; 8] = [JsonIo, Jsog, Jackson, JsonNet, SystemTextJson, Ejson, Falcor, Flexjson];

fn options(dialect: Dialect) -> Options {
    Options::new().dialect(dialect)
}

#[track_caller]
fn spelled<T: Marshal + Unmarshal + PartialEq + std::fmt::Debug>(dialect: Dialect, value: T, text: &str) {
    assert_eq!(options(dialect).to_string(&value).unwrap(), text);
    assert_eq!(options(dialect).from_str::<T>(text).unwrap(), value);
}

#[track_caller]
fn refused(dialect: Dialect, value: &impl Marshal, path: &str, remedy: &str) {
    assert_error(options(dialect).to_string(value).unwrap_err(), Inexpressible, path, remedy);
}

fn entry<T>(key: &str, value: T) -> BTreeMap<String, T> {
    BTreeMap::from([(key.to_owned(), value)])
}

#[test]
fn every_dialect_reads_its_own_output() {
    #[derive(Debug, PartialEq, GraphJson)]
    #[graphjson(ejson = "demo.Money")]
    struct Money {
        cents: u8,
    }
    #[derive(Debug, PartialEq, GraphJson)]
    struct Id(u8);
    #[derive(Debug, PartialEq, GraphJson)]
    enum Event {
        Idle,
        Paid(Money),
        Moved(Id, i8),
        Waited { time: Duration },
    }
    let events = [
        Event::Idle,
        Event::Paid(Money { cents: 1 }),
        Event::Moved(Id(2), -3),
        Event::Waited { time: Duration::new(93_784, 500) },
    ];
    let value =
        (values(), events, entry("", Vec::<i8>::new()), BTreeMap::from([(true, 1)]), jiff::civil::date(2016, 4, 2));
    for dialect in FOREIGN {
        let text = options(dialect).to_string_pretty(&value).unwrap();
        assert_eq!(
            options(dialect).from_str(&text).as_ref().map_err(ToString::to_string),
            Ok(&value),
            "{dialect:?} {text}"
        );
    }
}

#[test]
fn values_are_spelled_as_each_peer_reads_them() {
    let value = || (Color::Green, vec![1u8, 255], date(), f64::INFINITY);
    spelled(JsonIo, value(), r#"[{"@type":"demo.Color","name":"GREEN"},[1,-1],1459600496789,"Infinity"]"#);
    spelled(Jackson, value(), r#"["GREEN","Af8=","2016-04-02T12:34:56.789Z","Infinity"]"#);
    spelled(JsonNet, value(), r#"[1,"Af8=","2016-04-02T12:34:56.789Z","Infinity"]"#);
    spelled(Ejson, value(), r#"["GREEN",{"$binary":"Af8="},{"$date":1459600496789},{"$InfNaN":1}]"#);
    spelled(Flexjson, value(), r#"["GREEN",[1,-1],1459600496789,"Infinity"]"#);
    spelled(JsonIo, (i64::MIN, u64::MAX), r#"[-9223372036854775808,"18446744073709551615"]"#);
    spelled(JsonIo, BTreeMap::from([(1, 2)]), r#"{"@keys":[{"@type":"int","value":1}],"@items":[2]}"#);
    spelled(SystemTextJson, Duration::from_millis(93_784_500), r#""1.02:03:04.5000000""#);
    spelled(Falcor, (vec![1u8],), r#"{"root":{"0":{"$type":"atom","value":[1]},"length":1}}"#);
}

#[test]
fn a_key_like_a_marker_is_escaped_or_refused() {
    spelled(JsonIo, entry("$r", 1), r#"{"@keys":["$r"],"@items":[1]}"#);
    spelled(SystemTextJson, entry("$ref", 1), r#"{"\u0024ref":1}"#);
    spelled(Ejson, entry("$date", 1), r#"{"$escape":{"$date":1}}"#);
    spelled(Ejson, entry("@ref", 1), r#"{"@ref":1}"#);
    spelled(Jsog, entry("@type", "data".to_owned()), r#"{"@type":"data"}"#);
    for (dialect, key) in [
        (Jsog, "@ref"),
        (Jsog, "__proto__"),
        (Jackson, "@id"),
        (JsonNet, "$ref"),
        (Ejson, "callee"),
        (Falcor, "$x"),
        (Flexjson, "class"),
    ] {
        refused(dialect, &[entry(key, 1)], "[0]", key);
    }
    refused(Falcor, &entry("length", 0), "", "takes for a list");
    refused(Jackson, &BTreeMap::from([((1, 2), 3)]), "", "list of pairs");
}

#[test]
fn sharing_that_a_peer_would_lose() {
    for dialect in [Ejson, Flexjson] {
        refused(dialect, &library(), "[0].author", "allow_copies");
        refused(dialect, &[couple()], "[0]", "cycle");
        assert_error(
            options(dialect).allow_copies(true).to_string(&couple()).unwrap_err(),
            Inexpressible,
            "spouse.spouse",
            "Options::exclude",
        );
    }
    for dialect in [Jsog, Jackson] {
        refused(dialect, &shelf(true), "front", "this list is shared");
        assert_eq!(
            options(dialect).allow_copies(true).to_string(&shelf(true)).unwrap(),
            options(dialect).to_string(&shelf(false)).unwrap()
        );
    }
    let text = Rc::<str>::from("a");
    for dialect in FOREIGN {
        refused(dialect, &[text.clone(), text.clone()], "[0]", "this value is shared");
    }
    for dialect in [Jsog, JsonNet, SystemTextJson, Ejson, Flexjson] {
        assert_error(
            options(dialect).layout(Layout::BreadthFirst).to_string(&1).unwrap_err(),
            Inexpressible,
            "",
            "Layout::DepthFirst",
        );
    }
}

#[test]
fn copies_cannot_multiply_without_bound() {
    #[derive(GraphJson)]
    struct Doubling(Vec<Rc<Doubling>>);
    let bomb = (0..60).fold(Rc::new(Doubling(Vec::new())), |inner, _| Rc::new(Doubling(vec![inner.clone(), inner])));
    assert_eq!(options(Ejson).allow_copies(true).max_copied_bytes(1 << 16).to_string(&bomb).unwrap_err().kind(), Limit);
}

#[test]
fn values_that_a_peer_would_round() {
    for dialect in [Jsog, Ejson, Falcor] {
        refused(dialect, &[Rc::new(entry("n", [1i64 << 53]))], "[0].n[0]", "allow_rounding");
    }
    let fine = UNIX_EPOCH + Duration::from_nanos(1_000_001);
    for dialect in [Ejson, Flexjson, JsonNet] {
        refused(dialect, &[fine], "[0]", "digits of a second");
    }
    refused(JsonNet, &jiff::civil::time(0, 0, 0, 1), "", "7 digits");
    refused(Jsog, &f64::NAN, "", "NaN");
    refused(Jackson, &Some(None::<u8>), "", "Some");
    let lossy = (1i64 << 53, fine, Some(None::<u8>));
    assert_eq!(
        options(Ejson).allow_rounding(true).to_string(&lossy).unwrap(),
        r#"[9007199254740992,{"$date":1},null]"#
    );
}

#[test]
fn an_error_is_placed_in_the_text_that_the_peer_wrote() {
    let text = "{\"root\":{\"$type\":\"ref\",\"value\":[\"people\",1]},\n\"people\":{\"1\":{\"name\":\n  5}}}";
    let error = options(Falcor).from_str::<Person>(text).err().unwrap();
    assert_eq!((error.line(), error.column()), (3, 3));
    assert_error(error, TypeMismatch, "name", "expected a string");
    let looped = r#"{"root":{"$type":"ref","value":["a"]},"a":{"$type":"ref","value":["root"]}}"#;
    assert_error(options(Falcor).from_str::<u8>(looped).unwrap_err(), ImpossibleCycle, "root", "only to one another");
}

#[test]
fn a_document_asks_which_of_jackson_s_scalars_are_references() {
    let text = r#"{"@id":1,"age":1,"friends":[1]}"#;
    assert_error(options(Jackson).from_str::<Document>(text).unwrap_err(), WrongDialect, "age", "reference_keys");
    let document: Document = options(Jackson).reference_keys(["friends"]).from_str(text).unwrap();
    assert_eq!(graphjson::to_string(&document).unwrap(), r#"{"@id":1,"age":1,"friends":[{"@ref":1}]}"#);
}

#[test]
fn a_falcor_error_stays_in_a_document() {
    let text = r#"{"root":{"a":{"$type":"error","value":"gone"}}}"#;
    assert_eq!(options(Falcor).to_string(&options(Falcor).from_str::<Document>(text).unwrap()).unwrap(), text);
    assert_error(options(Falcor).from_str::<BTreeMap<String, u8>>(text).unwrap_err(), InvalidValue, "a", "gone");
}

#[test]
fn a_cycle_of_copies_behind_locks_is_refused_unless_a_view_cuts_it() {
    use std::sync::{Arc, Mutex};

    #[derive(GraphJson, Default)]
    struct Node {
        next: Mutex<Vec<Arc<Node>>>,
    }

    let options = Options::new().dialect(Dialect::SerdeJson).allow_copies(true);
    for cycle_length in [1, 3, 700] {
        // The root leads into the cycle, and is no part of it.
        let nodes: Vec<Arc<Node>> = (0..=cycle_length).map(|_| Arc::default()).collect();
        for (position, node) in nodes.iter().enumerate() {
            node.next.lock().unwrap().push(nodes[position % cycle_length + 1].clone());
        }

        let error = options.to_string(&nodes[0]).unwrap_err();
        assert_eq!(error.kind(), Inexpressible);
        assert!(error.message().contains("a cycle through this object"), "{error}");
        let cut = options.clone().exclude("next.next.next").to_string(&nodes[0]).unwrap();
        assert_eq!(cut, r#"{"next":[{"next":[{}]}]}"#);
        graphjson::release(nodes);
    }
}
