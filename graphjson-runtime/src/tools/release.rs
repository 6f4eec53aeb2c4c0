//! Frees graphs that dropping alone would leak or overflow the stack on.

use crate::Unmarshal;
use crate::describe::Registry;
use crate::trace::{Collector, Job};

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
