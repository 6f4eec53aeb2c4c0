//! `release`, `deep_clone`, `same_graph` and canonical output.

use std::cell::{Cell, RefCell};
use std::collections::{HashMap, HashSet};
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use fixtures::mixed::{Sample, describe};
use graphjson::{ErrorKind, GraphJson, Layout, Options, deep_clone, release, same_graph};

use crate::support::{assert_error, assert_frees_everything};

thread_local!(static DROPPED: RefCell<Vec<(u8, usize)>> = const { RefCell::new(Vec::new()) });

#[derive(GraphJson)]
struct Node {
    name: u8,
    to: RefCell<Vec<Rc<Node>>>,
    #[graphjson(skip)]
    cache: Cell<Option<Rc<Node>>>,
}

impl Drop for Node {
    fn drop(&mut self) {
        DROPPED.with_borrow_mut(|dropped| dropped.push((self.name, self.to.borrow().len())));
    }
}

fn graph<const N: usize>(edges: &[(usize, usize)]) -> [Rc<Node>; N] {
    let nodes =
        std::array::from_fn(|name| Rc::new(Node { name: name as u8, to: RefCell::default(), cache: Cell::default() }));
    for &(from, to) in edges {
        nodes[from].to.borrow_mut().push(nodes[to].clone());
    }
    nodes
}

fn dropped() -> Vec<(u8, usize)> {
    let mut dropped = DROPPED.take();
    dropped.sort_unstable();
    dropped
}

#[test]
fn release_leaves_untouched_what_an_outside_pointer_reaches() {
    let [a, b, c, d] = graph(&[(0, 1), (1, 0), (1, 2), (2, 3), (3, 2)]);
    drop((b, c));
    release(a);
    assert_eq!(dropped(), [(0, 0), (1, 0)]);
    assert!(Rc::ptr_eq(&d.to.borrow()[0].to.borrow()[0], &d));
    release(d.clone());
    assert_eq!(dropped(), []);
    release(d);
    assert_eq!(dropped(), [(2, 0), (3, 0)]);
}

#[test]
fn release_drops_what_is_on_no_cycle_whole() {
    let [a, b, c] = graph(&[(0, 1), (0, 2), (1, 2)]);
    drop((b, c));
    release(a);
    assert_eq!(dropped(), [(0, 2), (1, 1), (2, 0)]);
}

#[test]
fn release_drops_whole_what_hangs_from_a_cycle() {
    let [a, b, c] = graph(&[(0, 0), (0, 1), (1, 2)]);
    drop((b, c));
    release(a);
    assert_eq!(dropped(), [(0, 0), (1, 1), (2, 0)]);
}

#[test]
fn release_sees_skipped_fields() {
    let [only] = graph(&[]);
    only.cache.set(Some(only.clone()));
    release(only);
    assert_eq!(dropped(), [(0, 0)]);
}

#[test]
fn release_and_deep_clone_handle_every_shape() {
    for seed in 0..100 {
        assert_frees_everything(|| {
            let sample = Sample::new(seed);
            let (before, copy) = (describe(&sample.root), deep_clone(&sample.root).unwrap());
            release(copy);
            assert_eq!(describe(&sample.root), before);
        });
    }
}

#[test]
fn a_deep_clone_shares_nothing_with_the_original() {
    let [a, _b] = graph(&[(0, 1), (1, 0)]);
    let copy = deep_clone(&a).unwrap();
    assert!(same_graph(&a, &copy).unwrap() && Rc::ptr_eq(&copy.to.borrow()[0].to.borrow()[0], &copy));
    copy.to.borrow()[0].to.borrow_mut().clear();
    assert!(!same_graph(&a, &copy).unwrap() && a.to.borrow()[0].to.borrow().len() == 1);
}

#[derive(GraphJson)]
#[graphjson(transparent)]
struct ByAddress(Rc<Twin>);

/// All of these are equal in value, so only their links can order them.
#[derive(Default, GraphJson)]
struct Twin {
    next: RefCell<Option<Rc<Twin>>>,
}

impl Hash for ByAddress {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        Rc::as_ptr(&self.0).hash(hasher);
    }
}

impl PartialEq for ByAddress {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for ByAddress {}

#[expect(clippy::mutable_key_type, reason = "the hash is of the address, which does not change")]
fn rings(lengths: &[usize]) -> HashSet<ByAddress> {
    let ring = |&length: &usize| {
        let nodes: Vec<Rc<Twin>> = (0..length).map(|_| Rc::default()).collect();
        nodes
            .iter()
            .zip(nodes.iter().cycle().skip(1))
            .for_each(|(node, next)| drop(node.next.replace(Some(next.clone()))));
        nodes.into_iter().map(ByAddress)
    };
    lengths.iter().flat_map(ring).collect()
}

#[test]
fn canonical_order_tells_equal_values_apart_by_their_links() {
    for _ in 0..20 {
        assert!(same_graph(&rings(&[3, 3, 6, 1]), &rings(&[6, 1, 3, 3])).unwrap());
        assert!(!same_graph(&rings(&[3, 3, 6]), &rings(&[6, 6])).unwrap());
    }
    let keyed = || rings(&[2, 4]).into_iter().map(|key| (key, 0)).collect::<HashMap<_, u8>>();
    assert!(same_graph(&keyed(), &keyed()).unwrap());
    assert!(same_graph(&rings(&[20_000]), &rings(&[20_000])).unwrap());
}

#[test]
fn canonical_output_sorts_keys_and_numbers_ids_accordingly() {
    let shared = Rc::new(vec![true]);
    let value = (HashMap::from([(10, shared.clone()), (-2, shared.clone()), (9, shared)]), HashSet::from(["b", "a"]));
    let text = r#"[{"-2":{"@id":1,"@items":[true]},"9":{"@ref":1},"10":{"@ref":1}},["a","b"]]"#;
    assert_eq!(Options::new().canonical(true).to_string(&value).unwrap(), text);
}

#[test]
fn same_graph_says_when_serde_hides_the_sharing() {
    struct Names(Vec<Rc<str>>);
    impl serde::Serialize for Names {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_seq(self.0.iter().map(Name))
        }
    }
    struct Name<P>(P);
    impl serde::Serialize for Name<&Rc<str>> {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.serialize_str(self.0)
        }
    }
    #[derive(graphjson::Marshal)]
    struct Team {
        #[graphjson(serde)]
        names: Names,
    }
    let team = |names: &[&str]| Team { names: Names(names.iter().map(|&name| name.into()).collect()) };
    assert_error(same_graph(&team(&["a"]), &team(&["a"])).unwrap_err(), ErrorKind::Inexpressible, "names", "hides");
    assert!(same_graph(&team(&[]), &team(&[])).unwrap() && !same_graph(&team(&["a"]), &team(&["b"])).unwrap());
}

#[test]
fn canonical_text_is_the_same_directly_and_through_a_document() {
    #[derive(GraphJson)]
    struct Mixed {
        numbers: HashMap<i64, Rc<u8>>,
        words: HashSet<String>,
        reserved: HashMap<String, char>,
        tangled: HashSet<(u8, u8)>,
        #[graphjson(flatten)]
        rest: HashMap<String, bool>,
    }
    let shared = [1, 2, 3].map(Rc::new);
    let words = || ["b", "é", "a", "10", "9"].map(String::from).into_iter();
    let mixed = |tangled: u8| Mixed {
        numbers: (-20..20i64).map(|key| (key * 7, shared[key.rem_euclid(3) as usize].clone())).collect(),
        words: words().collect(),
        reserved: words().chain(["@id".into()]).map(|key| (key, 'x')).collect(),
        tangled: (0..tangled).map(|number| (number, number)).collect(),
        rest: words().map(|key| (key, true)).collect(),
    };
    for (layout, tangled) in [Layout::DepthFirst, Layout::BreadthFirst].into_iter().flat_map(|it| [(it, 1), (it, 5)]) {
        let options = Options::new().canonical(true).layout(layout);
        let text = options.to_string(&mixed(tangled)).unwrap();
        assert_eq!(text, options.to_string(&options.to_document(&mixed(tangled)).unwrap()).unwrap());
        assert!(text.contains(r#""10":true,"9":true,"a":true,"b":true,"é":true"#), "{text}");
    }
}
