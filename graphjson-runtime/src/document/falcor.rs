//! What a document needs to know about Falcor, apart from importing and exporting it.
//!
//! Falcor has two values that no other dialect has: an error, and a reference to something that is not loaded. The
//! import keeps each as the object that it was in the text, with [`Hints::FAILURE`].

use std::sync::Arc;

use super::arena::Arena;
use super::graph::Document;
use super::value::NodeId;
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::wire::Hints;
use crate::wire::dialect::falcor;

impl Document {
    /// If `node` is a reference to something that is not loaded, returns the list of keys that it refers to.
    pub(super) fn unloaded_path(&self, node: NodeId) -> Option<NodeId> {
        if !self.arena[node].hints.contains(Hints::FAILURE) {
            return None;
        }
        let kind = self.get(node, falcor::SENTINEL)?;
        if self.value(kind).as_str() != Some(falcor::REFERENCE) {
            return None;
        }
        self.get(node, falcor::VALUE)
    }

    /// Fails if the document holds one of Falcor's errors, because no Rust type can represent one.
    pub(crate) fn check_no_failures(&self) -> Result<()> {
        let is_error =
            |node: NodeId| self.arena[node].hints.contains(Hints::FAILURE) && self.unloaded_path(node).is_none();
        let Some(failure) = self.nodes().find(|&node| is_error(node)) else { return Ok(()) };
        // Skip the error object itself and its first member, which is normally `"$type":"error"`.
        let texts = self.reachable_from(failure).into_iter().skip(2).filter_map(|node| self.value(node).as_key());
        let message = format!(
            "the document has an error in place of this value ({}); fetch it again, or read a graphjson::Document",
            quoted(&texts.take(8).collect::<Vec<_>>().join(", "))
        );
        let error = Error::at(ErrorKind::InvalidValue, self.arena[failure].offset as usize, message);
        Err(error.with_path(self.path_to(failure).unwrap_or_default()))
    }
}

/// Falcor writes a list as `{"0":a,"1":b,"length":2}`. If `members` have exactly that form, in any order, returns the
/// items by index.
pub(super) fn list_items(arena: &Arena, members: &[(Arc<str>, NodeId)]) -> Option<Vec<NodeId>> {
    let (_, length) = members.iter().find(|(key, _)| **key == *falcor::LENGTH)?;
    if arena[*length].value.as_number()?.as_u128()? != members.len() as u128 - 1 {
        return None;
    }
    let mut items = vec![None; members.len() - 1];
    for (key, item) in members.iter().filter(|(key, _)| **key != *falcor::LENGTH) {
        *items.get_mut(crate::wire::dialect::array_index(key)? as usize)? = Some(*item);
    }
    items.into_iter().collect()
}
