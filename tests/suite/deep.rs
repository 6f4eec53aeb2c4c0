//! Long chains and rings on a small stack.

use std::cell::RefCell;
use std::rc::{Rc, Weak};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use fixtures::mixed::{Link, Sample, describe};
use graphjson::{Document, ErrorKind, GraphJson, Marshal, Options, TypeNames, Unmarshal};

use crate::support::{layouts, on_small_stack, refusal};

const MILLION: usize = 1_000_000;
const LONG: usize = 50_000;

#[derive(GraphJson)]
struct Chain {
    next: Option<Rc<Chain>>,
}

fn chain(length: usize) -> Rc<Chain> {
    (1..length).fold(Rc::new(Chain { next: None }), |next, _| Rc::new(Chain { next: Some(next) }))
}

fn length(chain: &Chain) -> usize {
    std::iter::successors(Some(chain), |link| link.next.as_deref()).count()
}

/// Checks a copy from each layout, and releases it and the original.
fn check_copies<T: Marshal + Unmarshal>(original: T, check: impl Fn(&T)) {
    for options in layouts() {
        let copy =
            graphjson::from_str(&options.type_names(TypeNames::WhenNeeded).to_string(&original).unwrap()).unwrap();
        check(&copy);
        graphjson::release(copy);
    }
    graphjson::release(original);
}

#[test]
#[ignore = "takes long, so .ci/run runs it"]
fn a_chain_of_a_million() {
    on_small_stack(|| check_copies(chain(MILLION), |copy| assert_eq!(length(copy), MILLION)));
}

#[derive(GraphJson)]
struct Ring {
    next: Option<Arc<Mutex<Ring>>>,
}

#[test]
#[ignore = "takes long, so .ci/run runs it"]
fn a_ring_of_a_million() {
    on_small_stack(|| {
        let last = Arc::new(Mutex::new(Ring { next: None }));
        let first = (1..MILLION).fold(last.clone(), |next, _| Arc::new(Mutex::new(Ring { next: Some(next) })));
        last.lock().unwrap().next = Some(first);
        let watch = Arc::downgrade(&last);
        check_copies(last, |copy| {
            let walk = std::iter::successors(Some(copy.clone()), |link| link.lock().unwrap().next.clone());
            assert_eq!(walk.skip(1).position(|link| Arc::ptr_eq(&link, copy)), Some(MILLION - 1));
        });
        assert!(watch.upgrade().is_none());
    });
}

#[derive(GraphJson)]
struct CellRing {
    next: RefCell<Option<Rc<CellRing>>>,
}

#[test]
fn a_long_ring_of_immutable_nodes() {
    on_small_stack(|| {
        let last = Rc::new(CellRing { next: RefCell::default() });
        let first = (1..LONG).fold(last.clone(), |next, _| Rc::new(CellRing { next: RefCell::new(Some(next)) }));
        last.next.replace(Some(first));
        check_copies(last, |copy| {
            let walk = std::iter::successors(Some(copy.clone()), |link| link.next.borrow().clone());
            assert_eq!(walk.skip(1).position(|link| Rc::ptr_eq(&link, copy)), Some(LONG - 1));
        });
    });
}

#[derive(GraphJson)]
struct Lineage {
    child: Option<Rc<Lineage>>,
    parent: Weak<Lineage>,
}

#[test]
#[ignore = "takes long, so .ci/run runs it"]
fn a_long_immutable_lineage_entered_from_its_leaf() {
    on_small_stack(|| {
        let link = |id: usize, to: usize| {
            if (1..=LONG).contains(&to) && id != to { format!(r#"{{"@ref":{to}}}"#) } else { "null".into() }
        };
        let entries = (1..=LONG)
            .map(|id| format!(r#"{{"@id":{id},"child":{},"parent":{}}}"#, link(id, id - 1), link(id, id + 1)));
        let text = format!(r#"[{{"@ref":1}},{{"@ref":{LONG}}},{}]"#, entries.collect::<Vec<_>>().join(","));
        check_copies(graphjson::from_str::<[Rc<Lineage>; 2]>(&text).unwrap(), |[leaf, root]| {
            let upwards = std::iter::successors(Some(leaf.clone()), |node| node.parent.upgrade());
            assert_eq!(upwards.enumerate().find(|(_, node)| Rc::ptr_eq(node, root)).unwrap().0, LONG - 1);
        });
        // Without the root, all the ancestors are orphans, and have to be freed without recursion.
        let leaf_only = text.replacen(&format!(r#"{{"@ref":{LONG}}},"#), "", 1);
        assert!(graphjson::from_str::<[Rc<Lineage>; 1]>(&leaf_only).unwrap()[0].parent.upgrade().is_none());
    });
}

#[test]
fn pretty_output_and_error_paths_stay_linear() {
    on_small_stack(|| {
        let original = chain(LONG);
        let (compact, pretty) =
            (graphjson::to_string(&original).unwrap(), graphjson::to_string_pretty(&original).unwrap());
        assert!(pretty.len() < compact.len() + 20_000);
        let error = refusal::<Rc<Chain>>(&pretty.replace("null", "7"));
        assert_eq!(error.path().to_string().len(), "next.".len() * LONG - 1);
        assert!(error.to_string().len() < 400);
        assert_eq!(refusal::<Rc<Chain>>(&format!("{compact}!")).kind(), ErrorKind::Syntax);
        graphjson::release(original);
    });
}

#[test]
fn a_long_chain_passes_through_a_document() {
    on_small_stack(|| {
        let original = chain(LONG);
        let document: Document = graphjson::from_str(&graphjson::to_string(&original).unwrap()).unwrap();
        for options in layouts() {
            assert_eq!(options.to_string(&document).unwrap(), options.canonical(true).to_string(&original).unwrap());
        }
        graphjson::release(original);
    });
}

#[derive(GraphJson)]
struct Owned {
    inner: Option<Box<Owned>>,
}

fn owned(depth: usize) -> Owned {
    (1..depth).fold(Owned { inner: None }, |inner, _| Owned { inner: Some(Box::new(inner)) })
}

#[test]
fn the_writer_and_the_reader_draw_the_nesting_limit_at_one_place() {
    on_small_stack(|| {
        assert!(graphjson::from_str::<Owned>(&graphjson::to_string(&owned(4096)).unwrap()).is_ok());
        let too_deep = Options::new().max_nesting(5000).to_string(&owned(4097)).unwrap();
        for error in [graphjson::to_string(&owned(4097)).unwrap_err(), refusal::<Owned>(&too_deep)] {
            assert!(error.kind() == ErrorKind::Limit && error.message().contains("max_nesting"));
        }
        assert!(graphjson::from_str::<Rc<Owned>>(&graphjson::to_string(&Rc::new(owned(4096))).unwrap()).is_ok());
    });
}

#[test]
fn the_writer_and_the_reader_draw_the_pointer_limit_at_one_place() {
    let options = Options::new().max_pointer_depth(100);
    assert!(options.from_str::<Rc<Chain>>(&options.to_string(&chain(100)).unwrap()).is_ok());
    let too_deep = graphjson::to_string(&chain(101)).unwrap();
    for error in [options.to_string(&chain(101)).unwrap_err(), options.from_str::<Rc<Chain>>(&too_deep).err().unwrap()]
    {
        assert!(error.kind() == ErrorKind::Limit && error.message().contains("max_pointer_depth"));
    }
    let flat = options.layout(graphjson::Layout::BreadthFirst);
    assert_eq!(length(&flat.from_str::<Rc<Chain>>(&flat.to_string(&chain(101)).unwrap()).unwrap()), 101);
}

#[test]
fn release_frees_a_long_chain_of_boxes() {
    on_small_stack(|| {
        crate::support::assert_frees_everything(|| {
            graphjson::release((owned(LONG), Rc::new(RefCell::new(owned(LONG)))))
        })
    });
}

#[test]
fn a_conversion_sees_all_of_a_long_chain() {
    #[derive(GraphJson)]
    #[graphjson(from = "Rc<Chain>")]
    struct Length(usize);
    impl From<Rc<Chain>> for Length {
        fn from(chain: Rc<Chain>) -> Self {
            Self(length(&chain))
        }
    }
    let original = chain(LONG);
    let flat = Options::new().layout(graphjson::Layout::BreadthFirst).to_string(&original).unwrap();
    assert_eq!(graphjson::from_str::<Length>(&flat).unwrap().0, LONG);
    graphjson::release(original);
}

#[test]
fn immutable_leaves_deep_among_cells_take_no_second_pass() {
    static READINGS: AtomicUsize = AtomicUsize::new(0);
    #[derive(GraphJson)]
    #[graphjson(validate = "count")]
    struct Leaf(usize);
    fn count(_: &Leaf) -> Result<(), String> {
        READINGS.fetch_add(1, Ordering::Relaxed);
        Ok(())
    }
    #[derive(GraphJson)]
    struct Stem {
        leaf: Option<Rc<Leaf>>,
        next: Option<Rc<RefCell<Stem>>>,
    }
    let grow = |next, number| Some(Rc::new(RefCell::new(Stem { leaf: Some(Rc::new(Leaf(number))), next })));
    let original = (0..LONG / 5).fold(None, grow);
    let copy: Option<Rc<RefCell<Stem>>> = graphjson::from_str(&graphjson::to_string(&original).unwrap()).unwrap();
    let stems = std::iter::successors(copy.clone(), |stem| stem.borrow().next.clone());
    assert!(stems.map(|stem| stem.borrow().leaf.as_ref().unwrap().0).eq((0..LONG / 5).rev()));
    assert_eq!(READINGS.load(Ordering::Relaxed), LONG / 5);
    graphjson::release((original, copy));
}

#[test]
fn every_shape_survives_at_the_depth_where_objects_are_put_off() {
    #[derive(GraphJson)]
    struct Tunnel {
        inner: Option<Rc<RefCell<Tunnel>>>,
        end: Vec<Link>,
    }
    for seed in 0..40 {
        let sample = Sample::new(seed);
        let wrap = |inner, _| Tunnel { inner: Some(Rc::new(RefCell::new(inner))), end: Vec::new() };
        let original = (0..4094 + seed % 3).fold(Tunnel { inner: None, end: sample.root.clone() }, wrap);
        // An id that no pointer takes makes the reader use its index from the start.
        let text = graphjson::to_string(&original).unwrap().replacen('{', r#"{"@id":"root","#, 1);
        let mut copy = graphjson::load::<Tunnel>(&text).unwrap();
        let end = std::iter::successors(copy.inner.clone(), |tunnel| tunnel.borrow().inner.clone()).last().unwrap();
        assert_eq!(describe(&end.borrow().end), describe(&sample.root));
        graphjson::release((original, copy.inner.take(), end));
    }
}

#[test]
#[ignore = "takes long, so .ci/run runs it"]
fn nesting_that_never_closes_meets_a_limit_of_a_million_levels() {
    assert_eq!(refusal::<Rc<Chain>>(&r#"{"next":"#.repeat(4_500_000)).kind(), ErrorKind::Limit);
}
