//! Documents of format version 1. They must open, whole, in every later release, so these files are
//! never edited; a new form gets a new file.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::{Rc, Weak};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use graphjson::{GraphJson, Layout, Options};

use crate::support::{file, read};

#[graphjson::polymorphic]
trait Part {}

#[derive(Debug, PartialEq, GraphJson)]
#[graphjson(package = "golden")]
enum Kind {
    Unit,
    One(u8),
    Two(u8, u8),
    Named { size: u8 },
}

#[graphjson::polymorphic]
impl Part for Kind {}

#[derive(Debug, PartialEq, GraphJson)]
#[graphjson(package = "golden")]
struct Newtype(char);

#[derive(Debug, PartialEq, GraphJson)]
#[graphjson(ejson = "golden.Money")]
struct Money {
    cents: u8,
}

#[derive(Debug, PartialEq, GraphJson)]
#[graphjson(package = "golden")]
struct Values {
    kinds: [Kind; 4],
    #[graphjson(flatten)]
    flat: Kind,
    wrapped: (Newtype, Money, Result<u8, u8>, std::ops::Range<u8>),
    integers: (i128, u128),
    floats: [f64; 3],
    bytes: Vec<u8>,
    instants: [SystemTime; 2],
    times: (Duration, jiff::civil::DateTime, uuid::Uuid),
    options: [Option<Option<u8>>; 3],
    by_number: BTreeMap<i8, ()>,
    by_pair: BTreeMap<(u8, u8), String>,
    by_marker: BTreeMap<String, BTreeSet<bool>>,
}

#[derive(GraphJson)]
#[graphjson(package = "golden")]
struct Root {
    values: Values,
    me: Weak<Root>,
    dead: Option<Weak<Root>>,
    parts: (Rc<dyn Part>, Rc<Kind>),
    texts: [Rc<str>; 3],
    lists: [Rc<RefCell<Vec<u16>>>; 2],
    maps: [Rc<BTreeMap<String, u8>>; 2],
    #[expect(clippy::redundant_allocation, reason = "its form is pinned too")]
    nested: [Rc<Rc<Kind>>; 2],
}

fn root() -> Rc<Root> {
    let values = Values {
        kinds: [Kind::Unit, Kind::One(1), Kind::Two(1, 2), Kind::Named { size: 3 }],
        flat: Kind::Named { size: 4 },
        wrapped: (Newtype('é'), Money { cents: 5 }, Err(6), 7..8),
        integers: (i128::MIN, u128::MAX),
        floats: [0.1, -1e300, f64::NEG_INFINITY],
        bytes: vec![0, 255],
        instants: [UNIX_EPOCH - Duration::from_millis(1), UNIX_EPOCH + Duration::from_micros(1)],
        times: (Duration::from_millis(90_500), jiff::civil::date(2024, 2, 29).at(1, 2, 3, 4), uuid::Uuid::from_u128(9)),
        options: [None, Some(None), Some(Some(1))],
        by_number: BTreeMap::from([(-1, ())]),
        by_pair: BTreeMap::from([((1, 2), "\"\n\u{1}".into())]),
        by_marker: BTreeMap::from([("@ref".into(), BTreeSet::from([true]))]),
    };
    let (kind, text, list, map) = (
        Rc::new(Kind::Unit),
        Rc::<str>::from("shared"),
        Rc::new(RefCell::new(vec![1])),
        Rc::new(BTreeMap::from([("a".into(), 1)])),
    );
    Rc::new_cyclic(|me| Root {
        values,
        me: me.clone(),
        dead: Some(Weak::new()),
        parts: (kind.clone(), kind.clone()),
        texts: [text.clone(), text, "alone".into()],
        lists: [list.clone(), list],
        maps: [map.clone(), map],
        nested: [Rc::new(kind.clone()), Rc::new(kind)],
    })
}

const FILES: [(&str, Layout); 2] = [("depth-first", Layout::DepthFirst), ("breadth-first", Layout::BreadthFirst)];

#[test]
fn stored_documents_open_whole() {
    for (name, _) in FILES {
        let read: Rc<Root> = read(&file(&format!("tests/golden/native-1/{name}.json")));
        assert_eq!(read.values, root().values);
        assert!(Rc::ptr_eq(&read.me.upgrade().unwrap(), &read) && read.dead.as_ref().unwrap().upgrade().is_none());
        assert!(std::ptr::addr_eq(Rc::as_ptr(&read.parts.0), Rc::as_ptr(&read.parts.1)));
        assert!(Rc::ptr_eq(&read.texts[0], &read.texts[1]) && Rc::ptr_eq(&read.maps[0], &read.maps[1]));
        assert!(!Rc::ptr_eq(&read.nested[0], &read.nested[1]) && Rc::ptr_eq(&*read.nested[1], &read.parts.1));
        read.lists[0].borrow_mut().push(2);
        assert_eq!((&*read.lists[1].borrow(), &*read.texts[2]), (&vec![1, 2], "alone"));
    }
}

#[test]
fn the_format_is_written_as_it_was() {
    for (name, layout) in FILES {
        let text = Options::new().layout(layout).to_string_pretty(&root()).unwrap() + "\n";
        assert_eq!(text, file(&format!("tests/golden/native-1/{name}.json")));
    }
}
