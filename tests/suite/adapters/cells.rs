//! A cell of another crate's type, made with the public traits alone.

use std::ops::Deref;
use std::sync::Arc;

use arc_swap::ArcSwapOption;
use graphjson::GraphJson;
use graphjson::adapt::{CellAccess, InCell};

use crate::support::*;

struct Swap;

impl<T> CellAccess<ArcSwapOption<T>> for Swap {
    type Content = Option<Arc<T>>;

    fn wrap(content: Self::Content) -> ArcSwapOption<T> {
        ArcSwapOption::new(content)
    }

    fn try_read(cell: &ArcSwapOption<T>) -> Option<impl Deref<Target = Self::Content>> {
        Some(cell.load())
    }

    fn try_change(cell: &ArcSwapOption<T>, change: impl FnOnce(&mut Self::Content)) -> bool {
        let mut content = cell.swap(None);
        change(&mut content);
        cell.store(content);
        true
    }
}

#[derive(GraphJson)]
struct Station {
    number: u32,
    #[graphjson(as = "InCell<Swap, _>")]
    next: ArcSwapOption<Station>,
}

fn ring(count: u32) -> Arc<Station> {
    let last = Arc::new(Station { number: 0, next: ArcSwapOption::empty() });
    let first = (1..count).fold(last.clone(), |next, number| Arc::new(Station { number, next: Some(next).into() }));
    last.next.store(Some(first));
    last
}

#[test]
fn a_cycle_closes_and_is_released_through_arc_swap() {
    let original = ring(1000);
    for options in layouts() {
        let copy: Arc<Station> = options.from_str(&options.to_string(&original).unwrap()).unwrap();
        let round: Vec<_> =
            std::iter::successors(copy.next.load_full(), |station| station.next.load_full()).take(1000).collect();
        assert!(round.iter().map(|station| station.number).eq((0..1000).rev()) && Arc::ptr_eq(&round[999], &copy));

        let (watch, kept) = (Arc::downgrade(&copy), round[500].clone());
        graphjson::release((copy, round));
        assert!(watch.upgrade().is_some_and(|station| station.next.load().is_some()));
        graphjson::release(kept);
        assert!(watch.upgrade().is_none());
    }
    graphjson::release(original);
}
