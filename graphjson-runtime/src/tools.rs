//! What can be done with a whole graph besides writing and reading it: copying, comparing and freeing.

use crate::describe::Registry;
use crate::error::{Error, ErrorKind, Result};
use crate::impls::serde_field::HIDDEN_POINTERS;
use crate::trace::{Collector, Job};
use crate::{Document, Layout, Marshal, Options, Unmarshal};

/// A copy of the whole graph, with the same sharing inside it and none with the original.
///
/// It is made by writing and reading, so skipped fields get their defaults, and a `Weak` to an
/// object that the graph does not own comes out dead.
///
/// ```
/// use std::rc::Rc;
///
/// let shared = Rc::new(7);
/// let original = (shared.clone(), shared);
/// let copy = graphjson::deep_clone(&original)?;
/// assert!(Rc::ptr_eq(&copy.0, &copy.1) && !Rc::ptr_eq(&copy.0, &original.0));
/// # Ok::<(), graphjson::Error>(())
/// ```
///
/// # Errors
///
/// As for [`to_string`](crate::to_string) and [`from_str`](crate::from_str).
pub fn deep_clone<T: Marshal + Unmarshal>(root: &T) -> Result<T> {
    let options = Options::new().layout(Layout::BreadthFirst);
    options.from_str(&options.to_string(root)?)
}

/// Whether two graphs have the same values and the same sharing, with `Weak` pointers in the same
/// places. Skipped fields do not count, nor does what a conversion or a hand-written impl leaves out.
///
/// `false` can be wrong only where a set holds objects that are equal in value and linked so regularly
/// that nothing near them tells them apart.
///
/// ```
/// use std::rc::Rc;
///
/// let shared = Rc::new(7);
/// assert!(!graphjson::same_graph(&(shared.clone(), shared), &(Rc::new(7), Rc::new(7)))?);
/// # Ok::<(), graphjson::Error>(())
/// ```
///
/// # Errors
///
/// As for [`to_string`](crate::to_string), and if the values are the same but a `serde` field holds
/// pointers, whose sharing cannot be seen.
pub fn same_graph<T: Marshal + ?Sized>(a: &T, b: &T) -> Result<bool> {
    let options = Options::for_comparing();
    let text = options.to_string(a)?;
    let is_same = text == options.to_string(b)?;
    if is_same && text.contains(HIDDEN_POINTERS) {
        check_nothing_hidden(&options.to_document(a)?)?;
    }
    Ok(is_same)
}

/// Fails if `a` has a serde value with pointers inside it. The name that marks such a value could also be in the text
/// as ordinary data, which is why the caller's search of the text is not enough.
fn check_nothing_hidden(a: &Document) -> Result<()> {
    let Some(hidden) = a.nodes().find(|&node| a.type_name(node) == Some(HIDDEN_POINTERS)) else { return Ok(()) };
    let message = "the values are the same, but this `serde` field hides how its pointers are shared; \
                   derive GraphJson for its type";
    Err(Error::new(ErrorKind::Inexpressible, message).with_path(a.path_to(hidden).unwrap_or_default()))
}

/// Drops `root`, and frees the cycles and long chains that only it reaches.
///
/// Whatever a pointer outside the graph still reaches is left untouched, on this thread or another,
/// and so is whatever lies behind a cell that is borrowed or locked. Safe Rust cannot free a cycle
/// whose only cells are `OnceCell`s or `OnceLock`s.
///
/// ```
/// use graphjson::GraphJson;
/// use std::{cell::RefCell, rc::Rc};
///
/// #[derive(GraphJson)]
/// struct Node { next: Option<Rc<RefCell<Node>>> }
///
/// let node: Rc<RefCell<Node>> = graphjson::from_str(r#"{"@id":1,"next":{"@ref":1}}"#)?;
/// let watch = Rc::downgrade(&node);
/// graphjson::release(node);
/// assert!(watch.upgrade().is_none());
/// # Ok::<(), graphjson::Error>(())
/// ```
pub fn release<T: Unmarshal>(root: T) {
    let mut collector = Collector::new(Registry::linked(), Job::Cut);
    collector.drop_value(root, T::trace, T::sever);
    collector.free();
}
