//! The exact form of each supported type.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell, RefCell};
use std::collections::*;
use std::marker::PhantomData;
use std::net::{IpAddr, SocketAddr};
use std::num::{NonZero, Saturating, Wrapping};
use std::ops::Bound;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering};

use graphjson::ErrorKind::*;
use graphjson::GraphJson;
use serde_json::Value;

use crate::support::{assert_error, each_copy, read, refusal, written_as};

#[test]
fn integers_are_exact_at_both_ends() {
    macro_rules! check {
        ($($type:ty)*) => {$(
            written_as([<$type>::MIN, <$type>::MAX], &format!("[{},{}]", <$type>::MIN, <$type>::MAX));
            written_as(NonZero::<$type>::MAX, &<$type>::MAX.to_string());
            written_as(BTreeMap::from([(<$type>::MAX, 0)]), &format!(r#"{{"{}":0}}"#, <$type>::MAX));
            assert_error(refusal::<$type>(&format!("{}0", <$type>::MAX)), InvalidValue, "", "out of range");
            assert_error(refusal::<NonZero<$type>>("0"), InvalidValue, "", "other than 0");
        )*};
    }
    check!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
    assert_eq!(
        read::<[u64; 5]>("[1e19, 12.50e1, -0, 0e999999999999999999999, 1844674407370955161.5e1]"),
        [10u64.pow(19), 125, 0, 0, u64::MAX]
    );
    for text in ["-1", "1e-1", "1e999999999999999999999"] {
        assert_eq!(refusal::<u64>(text).kind(), InvalidValue);
    }
}

#[test]
fn floats() {
    written_as(
        [0.1, -0.0, 1e300, 5e-324, f64::INFINITY, f64::NEG_INFINITY],
        r#"[0.1,-0.0,1e+300,5e-324,{"$InfNaN":1},{"$InfNaN":-1}]"#,
    );
    written_as([0.1f32, f32::MAX], "[0.1,3.4028235e+38]");
    each_copy(&(f32::NAN, -0.0f64), |(nan, zero)| assert!(nan.is_nan() && zero.is_sign_negative()));
    assert!(read::<f64>(r#"{"$numberDouble":"NaN"}"#).is_nan());
    assert_error(refusal::<f32>("1e39"), InvalidValue, "", "out of range for f32");
}

#[test]
fn an_exponent_makes_up_for_any_number_of_digits() {
    let zeros = "0".repeat(1_000_000);
    for (text, value) in [
        (format!("0.{zeros}1e1000001"), 1.0),
        (format!("-25{zeros}E-1000001"), -2.5),
        (format!("-0.{zeros}e99999999999999999999"), -0.0),
        (format!("1{zeros}e-99999999999999999999"), 0.0f64),
    ] {
        assert_eq!(read::<f64>(&text).to_bits(), value.to_bits());
        assert_eq!(read::<f32>(&text), value as f32);
        assert_eq!(text.parse::<graphjson::Number>().unwrap().to_f64(), value);
        assert_eq!(read::<Value>(&text).as_f64(), Some(value));
    }
    // Its last digit decides a tie.
    assert_eq!(read::<f64>(&format!("9007199254740993{zeros}1e-1000001")), 9_007_199_254_740_994.0);
    assert_eq!(refusal::<f64>(&format!("0.{zeros}1e2000000")).kind(), InvalidValue);
}

#[test]
fn text() {
    written_as(("a\"\\\n\u{1}é😀/".to_owned(), '😀'), r#"["a\"\\\n\u0001é😀/","😀"]"#);
    written_as(
        (Box::<str>::from("a"), Cow::<str>::Borrowed("b"), PathBuf::from("c/d"), Box::<Path>::from(Path::new("e"))),
        r#"["a","b","c/d","e"]"#,
    );
    written_as(
        ("::1".parse::<IpAddr>().unwrap(), "10.0.0.1:80".parse::<SocketAddr>().unwrap()),
        r#"["::1","10.0.0.1:80"]"#,
    );
    written_as(uuid::Uuid::from_u128(1), r#""00000000-0000-0000-0000-000000000001""#);
    assert_eq!(graphjson::to_string(&("a", &[1, 2][..], &&3)).unwrap(), r#"["a",[1,2],3]"#);
    assert_error(refusal::<char>(r#""ab""#), InvalidValue, "", "exactly one character");
    assert_error(refusal::<IpAddr>(r#""1.2.3""#), InvalidValue, "", "an IP address");
}

#[test]
#[cfg(unix)]
fn a_path_that_is_not_unicode_is_binary() {
    use std::os::unix::ffi::OsStringExt;
    written_as(PathBuf::from(std::ffi::OsString::from_vec(vec![0xff])), r#"{"$binary":"/w=="}"#);
}

#[test]
fn binary() {
    const TEXT: &str = r#"{"$binary":"AAF/gP8="}"#;
    let data = [0, 1, 127, 128, 255];
    written_as(data.to_vec(), TEXT);
    written_as(Box::<[u8]>::from(data), TEXT);
    written_as(bytes::Bytes::copy_from_slice(&data), TEXT);
    written_as(bytes::BytesMut::from(&data[..]), TEXT);
    written_as(c"hi".to_owned(), r#"{"$binary":"aGk="}"#);
    written_as(data, "[0,1,127,128,255]");
    let spellings = [
        "[0,1,127,128,255]",
        r#"{ "$binary" : "AAF\/gP8" }"#,
        r#"{"$binary":{"subType":"00","base64":"AAF/gP8="}}"#,
        r#"{"$binary":"AAF/gP8=","$type":"00"}"#,
        r#"{"$type":"00","$binary":"AAF/gP8="}"#,
    ];
    for text in spellings {
        assert_eq!(read::<Vec<u8>>(text), data);
    }
    let shared: Rc<[u8]> = data.into();
    each_copy(&[shared.clone(), shared], |[first, second]| assert!(Rc::ptr_eq(first, second) && **first == data));
    assert_error(refusal::<(Vec<u8>,)>(r#"[{"$binary":"AA_F"}]"#), InvalidValue, "[0]", "invalid base64");
    assert_eq!(refusal::<Vec<u8>>(r#"{"$binary":"AA==","more":1}"#).kind(), TypeMismatch);
    assert_eq!(refusal::<Vec<u8>>("[-1]").kind(), InvalidValue);
}

#[test]
fn sequences() {
    written_as(
        (VecDeque::from([1u8]), LinkedList::from([2]), BTreeSet::from([3]), HashSet::from([4]), [[5; 1]; 2]),
        "[[1],[2],[3],[4],[[5],[5]]]",
    );
    written_as(indexmap::IndexSet::from([2, 1]), "[2,1]");
    written_as(rustc_hash::FxHashSet::from_iter([1]), "[1]");
    each_copy(&BinaryHeap::from([1, 3, 1]), |heap| assert_eq!(heap.clone().into_sorted_vec(), [1, 1, 3]));
    each_copy(&(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15), |tuple| assert_eq!(tuple.15, 15));
    assert_error(refusal::<(u8, u8)>("[1,2,3]"), InvalidValue, "", "2 values, found 3");
    assert_error(refusal::<[u8; 2]>("[1]"), InvalidValue, "", "2 values, found 1");
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, GraphJson)]
enum Side {
    Left,
}

#[test]
fn maps() {
    written_as(HashMap::from([("a".to_owned(), 1)]), r#"{"a":1}"#);
    written_as((BTreeMap::from([('c', 1)]), BTreeMap::from([(Side::Left, 2)])), r#"[{"c":1},{"Left":2}]"#);
    written_as(BTreeMap::from([((1, 2), true)]), r#"{"@keys":[[1,2]],"@items":[true]}"#);
    written_as(BTreeMap::from([(true, ())]), r#"{"@keys":[true],"@items":[null]}"#);
    for key in ["@ref", "@type", "$date"] {
        written_as(BTreeMap::from([(key.to_owned(), 1)]), &format!(r#"{{"@keys":["{key}"],"@items":[1]}}"#));
    }
    each_copy(&indexmap::IndexMap::from([(2, 0), (1, 0)]), |map| assert!(map.keys().eq(&[2, 1])));
    let shared = Rc::new(BTreeMap::from([(1, 2)]));
    assert_eq!(graphjson::to_string(&[&shared, &shared]).unwrap(), r#"[{"@id":1,"1":2},{"@ref":1}]"#);
}

#[test]
fn options_nest() {
    written_as(
        [None, Some(None), Some(Some(None)), Some(Some(Some(1)))],
        r#"[null,{"@value":null},{"@value":{"@value":null}},1]"#,
    );
    written_as([Some(()), None], r#"[{"@value":null},null]"#);
    written_as(Some(Rc::new(None::<u8>)), r#"{"@value":null}"#);
    let shared = Rc::new(Some(None::<u8>));
    written_as([Some(shared.clone()), Some(shared)], r#"[{"@id":1,"@value":{"@value":null}},{"@ref":1}]"#);
}

#[test]
fn enums_and_structs_of_the_standard_library() {
    written_as(
        [Ok(1), Err("no".to_owned())],
        r#"[{"@type":"std.result.Result.Ok","@value":1},{"@type":"std.result.Result.Err","@value":"no"}]"#,
    );
    written_as(
        [Bound::Included(1), Bound::Unbounded],
        r#"[{"@type":"std.ops.Bound.Included","@value":1},"Unbounded"]"#,
    );
    written_as(
        (1..2, 1..=2, 1.., ..2, ..=2),
        r#"[{"start":1,"end":2},{"start":1,"end":2},{"start":1},{"end":2},{"end":2}]"#,
    );
    written_as((Wrapping(1), Saturating(2), std::cmp::Reverse(3), PhantomData::<str>), "[1,2,3,null]");
}

#[test]
fn cells_are_invisible() {
    written_as(
        (Cell::new(1), RefCell::new(2), OnceCell::from(3), OnceCell::<u8>::new(), Box::new(RefCell::new(4))),
        "[1,2,3,null,4]",
    );
    each_copy(&(AtomicBool::new(true), AtomicI64::new(-1), parking_lot::RwLock::new(2)), |(flag, count, lock)| {
        assert_eq!((flag.load(Ordering::Relaxed), count.load(Ordering::Relaxed), *lock.read()), (true, -1, 2));
    });
}

#[test]
fn an_id_that_is_a_name_and_that_nothing_refers_to_is_data() {
    let linked_data = r#"[{"@id":"urn:1","knows":{"@id":"urn:2"}},{"name":"n","@id":"urn:2"}]"#;
    assert_eq!(read::<serde_json::Value>(linked_data), crate::support::json(linked_data));
    assert_eq!(read::<BTreeMap<String, String>>(r#"{"@id":"urn:1"}"#)["@id"], "urn:1");
    assert_eq!(read::<BTreeMap<String, u8>>(r#"{"@id":"urn:1","a":1}"#).len(), 1);
    assert_eq!(
        read::<serde_json::Value>(r#"[{"@id":"a","n":1},[{"@ref":"a"}]]"#).to_string(),
        r#"[{"n":1},[{"n":1}]]"#
    );
    let twice = r#"[{"@id":"a"},{"@id":"a"},{"@ref":"a"}]"#;
    assert_eq!(refusal::<serde_json::Value>(twice).kind(), graphjson::ErrorKind::DuplicateId);
}
