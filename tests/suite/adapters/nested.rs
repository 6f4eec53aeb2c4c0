//! Adapters inside containers, cells and pointers.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::ops::Range;
use std::rc::{Rc, Weak};
use std::sync::{Arc, Mutex};

use graphjson::adapt::{Bytes, Hashed, List, Map, Seq, Serde, Text};
use graphjson::{ErrorKind, GraphJson, Options};

use super::other::{Bag, Grade, Name, Style, Table};
use crate::support::*;

fn name(text: &str) -> Name {
    Name(text.into())
}

#[derive(Debug, PartialEq, GraphJson)]
#[graphjson(package = "")]
struct Containers {
    #[graphjson(as = "Option<Box<Serde>>")]
    boxed: Option<Box<Name>>,
    #[graphjson(as = "(Text, _, [Serde; 1], Box<[Text]>)")]
    mixed: (Grade, u8, [Name; 1], Box<[Grade]>),
    #[graphjson(as = "HashMap<Serde, VecDeque<Text>>")]
    map: HashMap<Name, VecDeque<Grade>>,
    #[graphjson(as = "BTreeMap<String, BTreeSet<Text>>")]
    spelled_out: BTreeMap<String, BTreeSet<Grade>>,
    #[graphjson(as = "Result<Range<Text>, Serde>")]
    outcome: Result<Range<Grade>, Name>,
    #[graphjson(as = "(Cell<Text>, OnceCell<Serde>, Vec<Bytes>)")]
    cells: (Cell<Grade>, OnceCell<Name>, Vec<[u8; 1]>),
}

#[test]
fn an_adapter_stands_inside_any_container() {
    written_as(
        Containers {
            boxed: Some(Box::new(name("a"))),
            mixed: (Grade(1), 2, [name("b")], [Grade(3)].into()),
            map: [(name("c"), [Grade(4)].into())].into(),
            spelled_out: [("d".into(), [Grade(5)].into())].into(),
            outcome: Ok(Grade(6)..Grade(7)),
            cells: (Cell::new(Grade(8)), name("e").into(), vec![[255]]),
        },
        concat!(
            r#"{"@type":"Containers","boxed":"a","mixed":["1",2,["b"],["3"]],"map":{"c":["4"]},"spelled_out":{"d":["5"]},"#,
            r#""outcome":{"@type":"std.result.Result.Ok","@value":{"start":"6","end":"7"}},"#,
            r#""cells":["8","e",[{"$binary":"/w=="}]]}"#
        ),
    );
}

#[derive(GraphJson)]
struct Shared {
    #[graphjson(as = "Vec<Arc<Mutex<Serde>>>")]
    locks: Vec<Arc<Mutex<Name>>>,
    #[graphjson(as = "[Rc<[Text]>; 2]")]
    slices: [Rc<[Grade]>; 2],
    #[graphjson(as = "(Weak<Serde>, Rc<Serde>)")]
    both: (Weak<Name>, Rc<Name>),
}

#[test]
fn a_pointer_around_an_adapter_keeps_its_identity() {
    let (lock, slice, one) = (Arc::new(Mutex::new(name("a"))), Rc::<[_]>::from([Grade(1)]), Rc::new(name("b")));
    let shared = Shared { locks: vec![lock; 2], slices: [slice.clone(), slice], both: (Rc::downgrade(&one), one) };
    each_copy(&shared, |copy| {
        *copy.locks[0].lock().unwrap() = name("changed");
        assert_eq!(*copy.locks[1].lock().unwrap(), name("changed"));
        assert!(Rc::ptr_eq(&copy.slices[0], &copy.slices[1]));
        assert!(Rc::ptr_eq(&copy.both.0.upgrade().unwrap(), &copy.both.1));
    });
}

#[derive(GraphJson)]
#[graphjson(package = "", validate = "has_few_links")]
struct Sheet {
    #[graphjson(as = "Serde")]
    style: Style,
    #[graphjson(as = "RefCell<BTreeMap<Serde, _>>")]
    links: RefCell<BTreeMap<Name, Rc<Sheet>>>,
    #[graphjson(as = "Map<Serde, _>")]
    table: Table<Name, RefCell<Weak<Sheet>>>,
    #[graphjson(as = "Seq<_>")]
    bag: Bag<RefCell<Option<Rc<Sheet>>>>,
    #[graphjson(as = "Seq<_, List>")]
    parents: Bag<Weak<Sheet>>,
}

fn has_few_links(sheet: &Sheet) -> Result<(), &'static str> {
    if sheet.links.borrow().values().all(|other| other.links.borrow().len() < 2) { Ok(()) } else { Err("too many") }
}

/// Each sheet points to the next through every field.
fn ring(count: usize) -> Rc<Sheet> {
    let keys = || (0..count).map(|key| name(&key.to_string()));
    let sheet = |key| {
        Rc::new_cyclic(|own| Sheet {
            style: Style::Font { size: 9.try_into().unwrap(), family: key },
            links: RefCell::default(),
            table: keys().map(|key| (key, RefCell::default())).collect(),
            bag: Bag(vec![RefCell::default(), RefCell::default()]),
            parents: Bag(vec![own.clone()]),
        })
    };
    let all: Vec<_> = keys().map(sheet).collect();
    for (position, sheet) in all.iter().enumerate() {
        let next = &all[(position + 1) % count];
        sheet.links.borrow_mut().insert(name("next"), next.clone());
        sheet.bag.0[1].replace(Some(next.clone()));
        keys().zip(&all).for_each(|(key, other)| *sheet.table.0[&key].borrow_mut() = Rc::downgrade(other));
    }
    all[0].clone()
}

#[test]
fn cycles_close_and_are_released_through_adapters() {
    assert_frees_everything(|| {
        let original = ring(5);
        each_copy(&original, |first| {
            let mut sheet = first.clone();
            for position in 0..5 {
                let next = sheet.links.borrow()[&name("next")].clone();
                assert!(
                    Rc::ptr_eq(sheet.bag.0[1].borrow().as_ref().unwrap(), &next) && sheet.bag.0[0].borrow().is_none()
                );
                assert!(Rc::ptr_eq(&sheet.parents.0[0].upgrade().unwrap(), &sheet));
                assert!(Rc::ptr_eq(&next.table.0[&name(&position.to_string())].borrow().upgrade().unwrap(), &sheet));
                sheet = next;
            }
            assert!(Rc::ptr_eq(&sheet, first));
        });
        graphjson::release(original);
    });
}

#[test]
fn validate_runs_behind_adapters() {
    let sheet = ring(1);
    let text = graphjson::to_string(&sheet).unwrap().replace(r#""next":"#, r#""also":{"@ref":1},"next":"#);
    assert_frees_everything(|| assert_eq!(refusal::<Rc<Sheet>>(&text).kind(), ErrorKind::Validation));
    graphjson::release(sheet);
}

#[test]
fn faults_inside_an_adapter_have_their_place() {
    #[derive(GraphJson)]
    struct Marks {
        #[graphjson(default, as = "Vec<Text>")]
        grades: Vec<Grade>,
        #[graphjson(default, as = "Seq<_>")]
        set: BTreeSet<u8>,
    }
    assert_error(
        refusal::<Marks>(r#"{"grades":["1","x"]}"#),
        ErrorKind::InvalidValue,
        "grades[1]",
        r#""x" is no Grade"#,
    );
    assert_error(refusal::<Marks>(r#"{"set":[1,1]}"#), ErrorKind::DuplicateKey, "set", "only 1 of these 2");
}

#[test]
fn only_a_hashed_collection_is_sorted() {
    #[derive(GraphJson)]
    #[graphjson(package = "")]
    struct Both(#[graphjson(as = "Seq<_>")] Bag<u8>, #[graphjson(as = "Seq<_, Hashed>")] HashSet<u8>);
    let text = Options::new().canonical(true).to_string(&Both(Bag(vec![2, 1]), (0..6).collect())).unwrap();
    assert_eq!(text, r#"{"@type":"Both","@value":[[2,1],[0,1,2,3,4,5]]}"#);
}

#[test]
fn a_whole_type_can_go_through_an_adapter() {
    #[derive(Debug, PartialEq, Eq, PartialOrd, Ord, GraphJson, serde::Serialize, serde::Deserialize)]
    #[graphjson(serde)]
    enum Legacy<T> {
        Off,
        Retry(T),
    }
    written_as(vec![Legacy::Off, Legacy::Retry(name("a"))], r#"["Off",{"Retry":"a"}]"#);
    written_as(BTreeMap::from([(Legacy::<u8>::Off, 1)]), r#"{"Off":1}"#);
}

#[test]
fn a_key_is_read_as_serde_json_reads_it() {
    #[derive(GraphJson)]
    #[graphjson(transparent)]
    struct Counts<K: Ord>(#[graphjson(as = "BTreeMap<Serde, _>")] BTreeMap<K, u8>);
    assert_eq!(read::<Counts<i8>>(r#"{"-1":2}"#).0, [(-1, 2)].into());
}
