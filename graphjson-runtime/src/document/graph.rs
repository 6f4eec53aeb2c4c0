//! The `Document` type, and its methods for looking at values and editing them.

use std::sync::Arc;

use super::arena::{Arena, Node};
use super::node_set::NodeSet;
use super::value::{NodeId, Value};
use crate::wire::Hints;

/// A graph of [`Value`]s that keeps sharing, cycles, type names, key order, exact numbers, dates
/// and bytes. Read and write it like any other value.
///
/// Values name each other by [`NodeId`], so a cycle leaks nothing and no depth overflows the stack.
///
/// ```
/// use graphjson::{Document, Value};
///
/// let mut document: Document = graphjson::from_str(r#"{"@id":1,"name":"Ann","self":{"@ref":1}}"#)?;
/// assert_eq!(document.find("self.self")?, document.root());
///
/// let name = document.add("Bea");
/// document.set(document.root(), "name", name);
/// assert_eq!(graphjson::to_string(&document)?, r#"{"@id":1,"name":"Bea","self":{"@ref":1}}"#);
/// # Ok::<(), graphjson::Error>(())
/// ```
///
/// # Panics
///
/// A method that is given the [`NodeId`] of another document may panic, as an index out of range does.
#[derive(Clone, Debug)]
pub struct Document {
    /// Shared with clones, and with the writer's handles to nodes.
    pub(super) arena: Arc<Arena>,
    pub(super) root: NodeId,
}

impl Default for Document {
    fn default() -> Self {
        Self::new(Value::Null)
    }
}

impl Document {
    /// A document of one value, its root.
    ///
    /// ```
    /// use graphjson::{Document, Value};
    ///
    /// let mut document = Document::new(Value::Object(Vec::new()));
    /// let tags = document.add(Value::List(Vec::new()));
    /// document.set(document.root(), "front", tags);
    /// document.set(document.root(), "back", tags);
    /// assert_eq!(graphjson::to_string(&document)?, r#"{"front":{"@id":1,"@items":[]},"back":{"@ref":1}}"#);
    /// # Ok::<(), graphjson::Error>(())
    /// ```
    pub fn new(root: impl Into<Value>) -> Self {
        let mut document = Self { arena: Arc::default(), root: NodeId(0) };
        document.add(root);
        document
    }

    /// The value that is written first, and from which all that is written is reached.
    pub fn root(&self) -> NodeId {
        self.root
    }

    /// Makes `node` the root.
    pub fn set_root(&mut self, node: NodeId) {
        self.root = node;
    }

    /// Adds a value. It is written only once the root reaches it.
    pub fn add(&mut self, value: impl Into<Value>) -> NodeId {
        let value = value.into();
        let hints = Hints::POINTER.when(matches!(value, Value::Object(_) | Value::Map(_)));
        self.arena_mut().push(Node { value, hints, ..Node::default() })
    }

    /// The value of `node`.
    pub fn value(&self, node: NodeId) -> &Value {
        &self.arena[node].value
    }

    /// The value of `node`, to change for every place that shares it.
    pub fn value_mut(&mut self, node: NodeId) -> &mut Value {
        let node = &mut self.arena_mut()[node];
        node.hints = node.hints.after_editing();
        node.had_id = false;
        &mut node.value
    }

    /// The `@type` of `node`.
    pub fn type_name(&self, node: NodeId) -> Option<&str> {
        self.arena[node].type_name.as_deref()
    }

    /// Sets or removes the `@type` of `node`. Scalars are written without theirs; put one in a
    /// [`Value::Boxed`] to name its type.
    pub fn set_type_name(&mut self, node: NodeId, name: Option<&str>) {
        self.arena_mut()[node].type_name = name.map(Arc::from);
    }

    /// The member `key` of the object `node`.
    pub fn get(&self, node: NodeId, key: &str) -> Option<NodeId> {
        let Value::Object(members) = self.value(node) else { return None };
        members.iter().rev().find(|(name, _)| **name == *key).map(|&(_, member)| member)
    }

    /// Makes `member` the member `key` of the object `node`, and returns the one it replaces.
    ///
    /// # Panics
    ///
    /// Panics if `node` is not a [`Value::Object`].
    pub fn set(&mut self, node: NodeId, key: &str, member: NodeId) -> Option<NodeId> {
        let Value::Object(members) = self.value_mut(node) else { panic!("only an object has members to set") };
        match members.iter_mut().rev().find(|(name, _)| **name == *key) {
            Some((_, old)) => Some(std::mem::replace(old, member)),
            None => {
                members.push((key.into(), member));
                None
            }
        }
    }

    /// Removes the member `key` of the object `node`, and returns it.
    pub fn remove(&mut self, node: NodeId, key: &str) -> Option<NodeId> {
        let removed = self.get(node, key)?;
        if let Value::Object(members) = self.value_mut(node) {
            members.retain(|(name, _)| **name != *key);
        }
        Some(removed)
    }

    /// Every value that the root reaches, once each, nearest first.
    ///
    /// ```
    /// let document: graphjson::Document = graphjson::from_str(r#"[{"@id":1,"a":true},{"@ref":1}]"#)?;
    /// assert_eq!(document.nodes().count(), 3);
    /// # Ok::<(), graphjson::Error>(())
    /// ```
    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + use<> {
        self.reachable_from(self.root).into_iter()
    }

    /// `start` and every node that it reaches, once each, in breadth-first order.
    pub(super) fn reachable_from(&self, start: NodeId) -> Vec<NodeId> {
        let mut found = vec![start];
        let mut seen = NodeSet::default();
        seen.insert(start);
        let mut next = 0;
        while let Some(&node) = found.get(next) {
            for child in self.value(node).children() {
                if seen.insert(child) {
                    found.push(child);
                }
            }
            next += 1;
        }
        found
    }

    pub(super) fn arena_mut(&mut self) -> &mut Arena {
        Arena::make_mut(&mut self.arena)
    }
}
