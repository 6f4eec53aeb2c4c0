//! Graphs, against what a serde user would write by hand: a table of rows that name each other by
//! index. The conversion to and from that table is part of the peer's time.

use std::borrow::Cow;
use std::cell::RefCell;
use std::rc::{Rc, Weak};

use fixtures::large::{self, Graph, Node, Tree};
use graphjson::{Layout, Marshal, Options, Unmarshal};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::contest::{Ratios, giving, ratio, timed};
use crate::records::untyped;

fn laid_out(is_flat: bool) -> Options {
    untyped().layout(if is_flat { Layout::BreadthFirst } else { Layout::DepthFirst })
}

pub fn compare<T: Marshal + Unmarshal>(
    count: usize,
    options: &Options,
    value: T,
    to_table: fn(&T) -> String,
    from_table: fn(&str) -> T,
) -> Ratios {
    let (text, table) = (options.to_string(&value).unwrap(), to_table(&value));
    let check = |copy: T| {
        assert!(to_table(&copy) == table);
        graphjson::release(copy);
    };
    let writing =
        ratio(count, [giving(&text, || options.to_string(&value).unwrap()), giving(&table, || to_table(&value))]);
    let reading =
        ratio(count, [timed(|| graphjson::from_str(&text).unwrap(), check), timed(|| from_table(&table), check)]);
    graphjson::release(value);
    [writing, reading]
}

#[derive(Serialize, Deserialize)]
struct NodeRow<'a> {
    name: Cow<'a, str>,
    weight: u32,
    edges: Vec<u32>,
}

fn nodes_to_table(nodes: &[Rc<RefCell<Node>>]) -> String {
    let numbers: FxHashMap<_, _> = nodes.iter().map(Rc::as_ptr).zip(0..).collect();
    let nodes: Vec<_> = nodes.iter().map(|node| node.borrow()).collect();
    let rows = nodes.iter().map(|node| NodeRow {
        name: Cow::Borrowed(&node.name),
        weight: node.weight,
        edges: node.edges.iter().map(|edge| numbers[&Rc::as_ptr(edge)]).collect(),
    });
    serde_json::to_string(&rows.collect::<Vec<_>>()).unwrap()
}

fn graph_from_table(text: &str) -> Graph {
    let rows: Vec<NodeRow<'_>> = serde_json::from_str(text).unwrap();
    let unlinked = |row: NodeRow<'_>| {
        (Rc::new(RefCell::new(Node { name: row.name.into_owned(), weight: row.weight, edges: Vec::new() })), row.edges)
    };
    let (nodes, edges): (Vec<_>, Vec<_>) = rows.into_iter().map(unlinked).unzip();
    for (node, edges) in nodes.iter().zip(edges) {
        node.borrow_mut().edges = edges.into_iter().map(|edge| nodes[edge as usize].clone()).collect();
    }
    Graph { nodes }
}

pub fn random(count: usize, options: &Options) -> Ratios {
    compare(count, options, large::random_graph(count), |graph| nodes_to_table(&graph.nodes), graph_from_table)
}

/// The elements that nothing refers to stay in place, and the others go to the table.
pub fn listed(count: usize) -> Ratios {
    compare(
        count,
        &laid_out(true),
        large::random_graph(count).nodes,
        |nodes| nodes_to_table(nodes),
        |text| graph_from_table(text).nodes,
    )
}

#[derive(Serialize, Deserialize)]
struct TreeRow<'a> {
    name: Cow<'a, str>,
    parent: Option<u32>,
    children: Vec<u32>,
}

fn tree_to_table(root: &Rc<Tree>) -> String {
    let mut nodes = vec![root];
    let mut next = 0;
    while let Some(&node) = nodes.get(next) {
        nodes.extend(&node.children);
        next += 1;
    }
    let numbers: FxHashMap<_, _> = nodes.iter().copied().map(Rc::as_ptr).zip(0..).collect();
    let rows = nodes.iter().map(|node| TreeRow {
        name: Cow::Borrowed(&node.name),
        parent: numbers.get(&node.parent.as_ptr()).copied(),
        children: node.children.iter().map(|child| numbers[&Rc::as_ptr(child)]).collect(),
    });
    serde_json::to_string(&rows.collect::<Vec<_>>()).unwrap()
}

fn tree_from_table(text: &str) -> Rc<Tree> {
    fn build(rows: &mut [TreeRow<'_>], number: usize, parent: &Weak<Tree>) -> Rc<Tree> {
        let (name, children) =
            (std::mem::take(&mut rows[number].name).into_owned(), std::mem::take(&mut rows[number].children));
        Rc::new_cyclic(|me| Tree {
            name,
            parent: parent.clone(),
            children: children.into_iter().map(|child| build(rows, child as usize, me)).collect(),
        })
    }
    build(&mut serde_json::from_str::<Vec<_>>(text).unwrap(), 0, &Weak::new())
}

pub fn tree(count: usize, is_flat: bool) -> Ratios {
    compare(count, &laid_out(is_flat), large::tree(count), tree_to_table, tree_from_table)
}
