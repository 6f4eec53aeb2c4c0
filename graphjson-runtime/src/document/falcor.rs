//! Falcor.

use std::sync::Arc;

use super::arena::Arena;
use super::graph::Document;
use super::value::NodeId;
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::wire::Hints;
use crate::wire::dialect::falcor;

impl Document {
    /// The keys of a Falcor reference to what is not loaded, if `node` is one.
    pub(super) fn unloaded_path(&self, node: NodeId) -> Option<NodeId> {
        let kind = self.arena[node].hints.contains(Hints::FAILURE).then(|| self.get(node, falcor::SENTINEL))??;
        self.get(node, falcor::VALUE).filter(|_| self.value(kind).as_str() == Some(falcor::REFERENCE))
    }

    /// Refuses a document that holds one of Falcor's errors, for which no Rust type has a place.
    pub(crate) fn check_no_failures(&self) -> Result<()> {
        let Some(failure) = self
            .nodes()
            .find(|&node| self.arena[node].hints.contains(Hints::FAILURE) && self.unloaded_path(node).is_none())
        else {
            return Ok(());
        };
        let texts = self.reachable_from(failure).into_iter().skip(2).filter_map(|node| self.value(node).as_key());
        let message = format!(
            "the document has an error in place of this value ({}); fetch it again, or read a graphjson::Document",
            quoted(&texts.take(8).collect::<Vec<_>>().join(", "))
        );
        let error = Error::at(ErrorKind::InvalidValue, self.arena[failure].offset as usize, message);
        Err(error.with_path(self.path_to(failure).unwrap_or_default()))
    }
}

/// The items in order, if `members` are a `length` and a key for each index below it.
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
