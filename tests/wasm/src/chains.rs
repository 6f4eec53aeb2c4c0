//! Graphs and texts that are far deeper than the stack.

use std::cell::RefCell;
use std::iter::successors;
use std::rc::Rc;

use graphjson::{Document, ErrorKind, GraphJson, Marshal, Unmarshal, from_str, release};

use crate::options;

#[derive(GraphJson)]
struct Fixed {
    number: usize,
    next: Option<Rc<Fixed>>,
}

#[derive(GraphJson)]
struct Mutable {
    number: usize,
    next: Option<Rc<RefCell<Mutable>>>,
}

/// The first node and the last.
type Ends<T> = [Rc<T>; 2];

fn fixed_list(nodes: usize) -> Ends<Fixed> {
    let last = Rc::new(Fixed { number: nodes - 1, next: None });
    [(0..nodes - 1).rfold(last.clone(), |next, number| Rc::new(Fixed { number, next: Some(next) })), last]
}

fn mutable_list(nodes: usize) -> Ends<RefCell<Mutable>> {
    let node = |number, next| Rc::new(RefCell::new(Mutable { number, next }));
    let last = node(nodes - 1, None);
    [(0..nodes - 1).rfold(last.clone(), |next, number| node(number, Some(next))), last]
}

fn mutable_ring(nodes: usize) -> Ends<RefCell<Mutable>> {
    let [first, last] = mutable_list(nodes);
    last.borrow_mut().next = Some(first.clone());
    [first, last]
}

fn copy<T: Marshal + Unmarshal>(original: T, breadth_first: bool) -> T {
    let text = options(breadth_first).to_string(&original).unwrap();
    release(original);
    from_str(&text).unwrap()
}

/// Asserts that the nodes are numbered in order and end at `last`.
fn assert_chain<T>([first, last]: &Ends<T>, nodes: usize, fields: impl Fn(&T) -> (usize, Option<Rc<T>>)) {
    let chain: Vec<_> = successors(Some(first.clone()), |node| fields(node).1).take(nodes).collect();
    assert!(chain.iter().map(|node| fields(node).0).eq(0..nodes));
    assert!(Rc::ptr_eq(&chain[nodes - 1], last));
}

fn assert_released<T>(ends: Ends<T>)
where
    Ends<T>: Unmarshal,
{
    let watched = ends.each_ref().map(Rc::downgrade);
    release(ends);
    assert!(watched.iter().all(|end| end.strong_count() == 0));
}

#[unsafe(no_mangle)]
extern "C" fn immutable_list(nodes: usize, breadth_first: bool) {
    let ends = copy(fixed_list(nodes), breadth_first);
    assert_chain(&ends, nodes, |node| (node.number, node.next.clone()));
    assert!(ends[1].next.is_none());
    assert_released(ends);
}

#[unsafe(no_mangle)]
extern "C" fn list_of_cells(nodes: usize, breadth_first: bool) {
    let ends = copy(mutable_list(nodes), breadth_first);
    assert_chain(&ends, nodes, |node| (node.borrow().number, node.borrow().next.clone()));
    assert!(ends[1].borrow().next.is_none());
    assert_released(ends);
}

#[unsafe(no_mangle)]
extern "C" fn ring(nodes: usize, breadth_first: bool) {
    let ends = copy(mutable_ring(nodes), breadth_first);
    assert_chain(&ends, nodes, |node| (node.borrow().number, node.borrow().next.clone()));
    assert!(Rc::ptr_eq(ends[1].borrow().next.as_ref().unwrap(), &ends[0]));
    assert_released(ends);
}

#[unsafe(no_mangle)]
extern "C" fn release_alone(nodes: usize) {
    assert_released(fixed_list(nodes));
    assert_released(mutable_list(nodes));
    assert_released(mutable_ring(nodes));
}

#[derive(GraphJson)]
struct Owned {
    next: Option<Box<Owned>>,
}

#[unsafe(no_mangle)]
extern "C" fn reading_owned_nesting(levels: usize) {
    let text = format!("{}null{}", r#"{"next":"#.repeat(levels), "}".repeat(levels));
    assert_eq!(from_str::<Owned>(&text).err().map(|error| error.kind()), Some(ErrorKind::Limit));
}

#[unsafe(no_mangle)]
extern "C" fn writing_owned_nesting(levels: usize) {
    let mut nest = (0..levels).fold(None, |next, _| Some(Box::new(Owned { next })));
    assert_eq!(graphjson::to_string(&nest).err().map(|error| error.kind()), Some(ErrorKind::Limit));
    // Rust would drop it by recursion.
    while let Some(outer) = nest {
        nest = outer.next;
    }
}

fn assert_unclosed_is_refused<T: Unmarshal>(opening: &str, levels: usize) {
    let kind = from_str::<T>(&opening.repeat(levels)).err().map(|error| error.kind());
    assert!(matches!(kind, Some(ErrorKind::Limit | ErrorKind::UnexpectedEnd)), "{kind:?}");
}

#[unsafe(no_mangle)]
extern "C" fn unclosed_owned_nesting(levels: usize) {
    assert_unclosed_is_refused::<Owned>(r#"{"next":"#, levels);
}

#[unsafe(no_mangle)]
extern "C" fn unclosed_pointers(levels: usize) {
    assert_unclosed_is_refused::<Rc<Fixed>>(r#"{"number":0,"next":"#, levels);
    assert_unclosed_is_refused::<Rc<RefCell<Mutable>>>(r#"{"number":0,"next":"#, levels);
}

#[unsafe(no_mangle)]
extern "C" fn unclosed_document(levels: usize) {
    assert_unclosed_is_refused::<Document>("[", levels);
    assert_unclosed_is_refused::<Document>(r#"{"next":"#, levels);
}
