//! Frees graphs that dropping alone would leak or overflow the stack on.

use crate::Unmarshal;
use crate::trace::{Graph, Job, Tracer};
use crate::wire::Settings;

/// Drops `root`, and frees the cycles and long chains that only it reaches.
///
/// Whatever a pointer outside the graph still reaches is left untouched, and so is whatever lies
/// behind a cell that is borrowed or locked. Safe Rust cannot free a cycle whose only cells are
/// `OnceCell`s or `OnceLock`s.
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
pub fn release<T: Unmarshal>(mut root: T) {
    let settings = &Settings::new();
    let mut counter = Tracer::new(Job::Count, settings);
    root.trace(&mut counter);
    let graph = Graph::explore(counter);
    if graph.has_deep_values {
        root.sever(&mut graph.cutter(settings));
    }
    drop(root);
    graph.free(settings);
}
