//! The types of chrono, rust_decimal, smallvec, hashbrown and tokio.

use std::cell::RefCell;
use std::rc::{Rc, Weak};
use std::sync::Arc;
use std::time::Duration;

use chrono::{DateTime, NaiveDate, TimeDelta};
use graphjson::adapt::Text;
use graphjson::{Dialect, ErrorKind, GraphJson, Options};
use rust_decimal::Decimal;
use smallvec::{SmallVec, smallvec};
use tokio::sync::{Mutex, RwLock};

use crate::support::*;

#[test]
fn chrono_has_the_forms_of_jiff_and_in_serdes_dialect_its_own() {
    let time = DateTime::parse_from_rfc3339("1969-07-20T16:17:40.5-04:00").unwrap();
    let local = time.naive_local();
    let all = (
        time,
        time.to_utc(),
        local,
        local.time(),
        TimeDelta::milliseconds(-1500),
        std::collections::BTreeMap::from([(local.date(), 1)]),
    );
    let serdes = Options::new().dialect(Dialect::SerdeJson);
    assert_eq!(serdes.to_string(&all).unwrap(), serde_json::to_string(&all).unwrap());
    assert_eq!(serdes.from_str(&serdes.to_string(&all).unwrap()).ok(), Some(all.clone()));
    written_as(
        all,
        r#"["1969-07-20T16:17:40.5-04:00",{"$date":-14182939500},"1969-07-20T16:17:40.5","16:17:40.5","-PT1.5S",{"1969-07-20":1}]"#,
    );
    written_as(NaiveDate::MAX, r#""+262142-12-31""#);

    let leap = NaiveDate::default().and_hms_milli_opt(23, 59, 59, 1500).unwrap();
    assert!(graphjson::to_string(&leap).is_err() && graphjson::to_string(&leap.and_utc()).is_err());
}

#[test]
fn a_decimal_keeps_every_digit_or_is_refused() {
    for text in ["1.50", "-79228162514264337593543950335", "0.0000000000000000000000000001"] {
        assert_eq!(graphjson::to_string(&read::<Decimal>(text)).unwrap(), text);
    }
    let shown = |text: &str| read::<Decimal>(text).to_string();
    assert_eq!([shown("15e-1"), shown("1.5E3"), shown(r#""2.50""#), shown("-0e-2")], ["1.5", "1500", "2.50", "0.00"]);
    assert_eq!(read::<Decimal>(&format!("1.{}", "0".repeat(200))), Decimal::ONE);
    for text in ["0.12345678901234567890123456789", "1e29", "1e-29", r#"{"$InfNaN":0}"#, "1e99999999999999999999"] {
        assert!(refusal::<Decimal>(text).message().contains("exactly"), "{text}");
    }
    let price = Decimal::new(150, 2);
    assert_eq!(
        Options::new().dialect(Dialect::SerdeJson).to_string(&price).unwrap(),
        serde_json::to_string(&price).unwrap()
    );
}

#[derive(GraphJson)]
struct Block {
    next: SmallVec<[RefCell<Option<Rc<Block>>>; 2]>,
    by_name: hashbrown::HashMap<u8, RefCell<Weak<Block>>>,
    #[graphjson(as = "(hashbrown::HashSet<Text>, SmallVec<[Text; 1]>)")]
    tags: (hashbrown::HashSet<u8>, SmallVec<[u8; 1]>),
}

#[test]
fn cycles_close_through_smallvec_and_hashbrown() {
    assert_frees_everything(|| {
        let by_name = || (0..20).map(|key| (key, RefCell::default())).collect();
        let [first, second] = [(); 2].map(|()| {
            Rc::new(Block {
                next: smallvec![RefCell::default()],
                by_name: by_name(),
                tags: ((0..9).collect(), smallvec![1]),
            })
        });
        for (block, other) in [(&first, &second), (&second, &first)] {
            block.next[0].replace(Some(other.clone()));
            block.by_name[&7].replace(Rc::downgrade(other));
        }
        each_copy(&first, |copy| {
            let other = copy.next[0].borrow().clone().unwrap();
            assert!(Rc::ptr_eq(&other.by_name[&7].borrow().upgrade().unwrap(), copy));
            assert!(
                Rc::ptr_eq(&copy.by_name[&7].borrow().upgrade().unwrap(), &other)
                    && graphjson::same_graph(copy, &first).unwrap()
            );
        });
        graphjson::release((first, second));
    });
}

#[derive(GraphJson)]
struct Actor {
    peers: Vec<Arc<Mutex<Actor>>>,
    board: Arc<RwLock<Vec<Arc<Mutex<Actor>>>>>,
}

#[test]
fn tokios_locks_are_cells() {
    assert_frees_everything(|| {
        let actor = Arc::new(Mutex::new(Actor { peers: vec![], board: Arc::default() }));
        let mut guard = actor.blocking_lock();
        guard.peers.push(actor.clone());
        guard.board.blocking_write().push(actor.clone());
        assert_eq!(
            Options::new().lock_timeout(Duration::ZERO).to_string(&actor).unwrap_err().kind(),
            ErrorKind::Borrowed
        );
        drop(guard);
        each_copy(&actor, |copy| {
            let inside = copy.blocking_lock();
            assert!(Arc::ptr_eq(&inside.peers[0], copy) && Arc::ptr_eq(&inside.board.blocking_read()[0], copy));
        });
        graphjson::release(actor);
    });
}
