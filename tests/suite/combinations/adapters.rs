//! Adapters and hand-written impls on shared objects and cycles.

use std::cell::{OnceCell, RefCell};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use graphjson::adapt::{Map, Seq};
use graphjson::{ErrorKind, GraphJson, Marshal, Unmarshal};

use super::{flat, plain};

#[test]
fn two_adapters_after_sorting_keys() {
    struct Millis;
    impl graphjson::adapt::MarshalAs<u32> for Millis {
        fn marshal(seconds: &u32, writer: &mut graphjson::Writer<'_>) -> graphjson::Result<()> {
            (seconds * 1000).marshal(writer)
        }
    }
    impl graphjson::adapt::UnmarshalAs<u32> for Millis {
        fn unmarshal(reader: &mut graphjson::Reader<'_>) -> graphjson::Result<u32> {
            Ok(u32::unmarshal(reader)? / 1000)
        }
    }
    #[derive(GraphJson)]
    struct Two {
        #[graphjson(as = "Rc<Millis>")]
        timeout: Rc<u32>,
        delay: Rc<u32>,
    }
    let shared = Rc::new(7);
    let text = plain().to_string(&Two { timeout: shared.clone(), delay: shared }).unwrap();
    let sorted = serde_json::from_str::<serde_json::Value>(&text).unwrap().to_string();
    assert_eq!(*plain().from_str::<Two>(&sorted).unwrap().timeout, 7, "{sorted}");
}

#[test]
fn hand_written_strong_once_cell_without_relink() {
    struct Late(OnceCell<Rc<Node>>);
    impl Marshal for Late {
        fn marshal(&self, writer: &mut graphjson::Writer<'_>) -> graphjson::Result<()> {
            self.0.marshal(writer)
        }
    }
    impl Unmarshal for Late {
        fn unmarshal(reader: &mut graphjson::Reader<'_>) -> graphjson::Result<Self> {
            OnceCell::unmarshal(reader).map(Late)
        }
        fn placeholder(_: &mut graphjson::Placeholders<'_>) -> Option<Self> {
            Some(Late(OnceCell::new()))
        }
    }
    impl graphjson::Plain for Late {}
    #[derive(GraphJson)]
    struct Node {
        peer: Late,
    }
    let error = plain().from_str::<Rc<Node>>(r#"{"@id":1,"peer":{"@ref":1}}"#).err().unwrap();
    assert!(error.kind() == ErrorKind::ImpossibleCycle && error.message().contains("relink"), "{error}");
}

#[test]
fn seq_and_map_over_hashed_collections_with_cells() {
    #[derive(GraphJson)]
    struct Port {
        n: usize,
        to: RefCell<Option<Rc<Node>>>,
    }
    impl PartialEq for Port {
        fn eq(&self, other: &Self) -> bool {
            self.n == other.n
        }
    }
    impl Eq for Port {}
    impl std::hash::Hash for Port {
        fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
            self.n.hash(state)
        }
    }
    #[derive(GraphJson)]
    struct Node {
        n: usize,
        #[graphjson(as = "Seq<_>")]
        set: HashSet<Port>,
        #[graphjson(as = "Map<_, _>")]
        map: HashMap<usize, RefCell<Option<Rc<Node>>>>,
    }
    let nodes: Vec<_> = (0..8)
        .map(|n| {
            Rc::new(Node {
                n,
                set: (0..8).map(|n| Port { n, to: None.into() }).collect(),
                map: (0..8).map(|n| (n, None.into())).collect(),
            })
        })
        .collect();
    for node in &nodes {
        node.set.iter().for_each(|port| *port.to.borrow_mut() = Some(nodes[port.n].clone()));
        node.map.iter().for_each(|(n, to)| *to.borrow_mut() = Some(nodes[*n].clone()));
    }
    for options in [plain(), flat(), plain().canonical(true)] {
        let copy: Vec<Rc<Node>> = options.from_str(&options.to_string(&nodes).unwrap()).unwrap();
        for node in &copy {
            assert!(node.set.iter().all(|port| Rc::ptr_eq(port.to.borrow().as_ref().unwrap(), &copy[port.n])));
            assert!(node.map.iter().all(|(n, to)| Rc::ptr_eq(to.borrow().as_ref().unwrap(), &copy[*n])));
        }
    }
}
