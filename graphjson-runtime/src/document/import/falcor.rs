//! Resolves a JSON Graph, whose references are paths from the top of the document.

use std::collections::BTreeSet;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::parser::malformed;
use crate::document::arena::{Arena, Node, member};
use crate::document::falcor::list_items;
use crate::document::loss::Loss;
use crate::document::value::{NodeId, Value};
use crate::error::{Error, ErrorKind, Result, nearest, quoted};
use crate::wire::dialect::{Marker, Markers, falcor};
use crate::wire::{Hints, Settings};

/// Turns `@type` back into an ordinary member in each object that must be a map.
///
/// No struct has a field that is named like a native marker. So `{"@type":"a","@id":1}` is a map with two entries,
/// although the parser took the first entry for a type name.
pub(super) fn restore_type_entries(arena: &mut Arena, settings: &Settings) {
    let native_markers = Markers::standard();
    for node in arena.ids().rev() {
        let Node { value: Value::Object(members), type_name: Some(name), .. } = &arena[node] else { continue };
        if !members.iter().any(|(key, _)| native_markers.classify(key).is_some()) {
            continue;
        }
        let mut members = members.clone();
        let name = arena.push(Node { value: Value::String(name.to_string()), ..Node::default() });
        members.push((settings.markers.key(Marker::Type).into(), name));
        arena[node].value = Value::Object(members);
        arena[node].type_name = None;
    }
}

/// Rewrites all that the root reaches, and returns the root. Dangling references go to `faults`.
pub(super) fn resolve(
    arena: &mut Arena,
    top: NodeId,
    root_key: &str,
    faults: &mut Vec<Error>,
    losses: &mut BTreeSet<Loss>,
) -> Result<NodeId> {
    let graph =
        member(arena, top, falcor::ENVELOPE_GRAPH).filter(|_| member(arena, top, root_key).is_none()).unwrap_or(top);
    let start = if root_key.is_empty() {
        graph
    } else {
        member(arena, graph, root_key).ok_or_else(|| no_root(arena, graph, root_key))?
    };
    let absent = arena.push(Default::default());
    let mut resolver =
        Resolver { arena, graph, absent, branches: HashMap::default(), ends: HashMap::default(), faults, losses };
    let root = resolver.end_of(start)?;
    if matches!(root, End::Failure(_)) && resolver.sentinel(root.node()) == Some(falcor::REFERENCE) {
        let message = "the root refers to a value that is not loaded; fetch it, or choose another Options::root_key";
        resolver.faults.push(Error::at(ErrorKind::DanglingReference, resolver.arena[start].offset as usize, message));
    }
    let (mut waiting, mut seen, mut rewritten) = (vec![root], HashSet::default(), Vec::new());
    while let Some(end) = waiting.pop() {
        if let End::Branch(branch) = end
            && seen.insert(branch)
        {
            rewritten.push((branch, resolver.branch(branch, &mut waiting)?));
        }
    }
    let failures: Vec<_> = resolver
        .ends
        .into_values()
        .filter_map(|end| if let End::Failure(node) = end { Some(node) } else { None })
        .collect();
    for failure in failures {
        arena[failure].hints = Hints::FAILURE;
    }
    // Paths name the text as it was written, so nothing changes until all are followed.
    for (branch, value) in rewritten {
        arena[branch].value = value;
    }
    Ok(root.node())
}

#[cold]
fn no_root(arena: &Arena, graph: NodeId, root_key: &str) -> Error {
    let keys = if let Value::Object(members) = &arena[graph].value { &members[..] } else { &[] };
    let known = nearest(root_key, keys.iter().map(|(key, _)| &**key));
    let message = format_args!(
        "the graph has no key {}; name its root with Options::root_key. The nearest keys are {known}",
        quoted(root_key)
    );
    Error::at(ErrorKind::MissingField, arena[graph].offset as usize, message)
}

/// Where a value leads, past any references.
#[derive(Clone, Copy)]
enum End {
    Branch(NodeId),
    /// A scalar, or the content of an atom, in which references mean nothing.
    Leaf(NodeId),
    /// An error, or a reference to what is not loaded.
    Failure(NodeId),
}

impl End {
    fn node(self) -> NodeId {
        let (Self::Branch(node) | Self::Leaf(node) | Self::Failure(node)) = self;
        node
    }
}

struct Resolver<'r> {
    arena: &'r Arena,
    graph: NodeId,
    /// What an atom without a value leads to.
    absent: NodeId,
    branches: HashMap<NodeId, HashMap<Arc<str>, NodeId>>,
    /// The ends of the sentinels followed so far.
    ends: HashMap<NodeId, End>,
    faults: &'r mut Vec<Error>,
    losses: &'r mut BTreeSet<Loss>,
}

impl<'r> Resolver<'r> {
    fn sentinel(&self, node: NodeId) -> Option<&'r str> {
        let arena = self.arena;
        arena[member(arena, node, falcor::SENTINEL)?].value.as_str()
    }

    fn end_of(&mut self, start: NodeId) -> Result<End> {
        let (mut node, mut chain) = (start, HashSet::default());
        let end = loop {
            if let Some(&end) = self.ends.get(&node) {
                break end;
            }
            if !chain.insert(node) {
                let message =
                    "these references lead only to one another, never to a value; point one of them at a value";
                return Err(Error::at(ErrorKind::ImpossibleCycle, self.arena[start].offset as usize, message));
            }
            let is_metadata = |(key, _): &(Arc<str>, _)| key.starts_with('$') && **key != *falcor::SENTINEL;
            if matches!(&self.arena[node].value, Value::Object(members) if self.sentinel(node).is_some() && members.iter().any(is_metadata))
            {
                self.losses.insert(Loss::Metadata);
            }
            match self.sentinel(node) {
                None if self.arena[node].value.is_scalar() => break End::Leaf(node),
                None => break End::Branch(node),
                Some(falcor::REFERENCE) if let Some(referent) = self.referent(node)? => node = referent,
                Some(falcor::REFERENCE) => {
                    self.losses.insert(Loss::Unloaded);
                    break End::Failure(node);
                }
                Some(falcor::ERROR) => break End::Failure(node),
                Some(_) => break End::Leaf(member(self.arena, node, falcor::VALUE).unwrap_or(self.absent)),
            }
        };
        self.ends.extend(chain.into_iter().map(|link| (link, end)));
        Ok(end)
    }

    /// Gives `None` if the path ends in a branch that lacks the next key.
    fn referent(&mut self, reference: NodeId) -> Result<Option<NodeId>> {
        let (arena, at) = (self.arena, self.arena[reference].offset);
        let keys = match member(arena, reference, falcor::VALUE).map(|path| &arena[path].value) {
            Some(Value::List(keys)) => keys.iter().map(|&key| arena[key].value.as_key()).collect::<Option<Vec<_>>>(),
            _ => None,
        };
        let keys = keys
            .filter(|keys| !keys.is_empty())
            .ok_or_else(|| malformed(at, "a reference takes a path: an array of keys", None))?;
        let last = match keys.iter().try_fold(self.graph, |branch, key| self.child(branch, key).ok_or(branch)) {
            Ok(referent) => return Ok(Some(referent)),
            Err(last) => last,
        };
        if self.sentinel(last).is_none() && !arena[last].value.is_scalar() {
            return Ok(None);
        }
        let message = format!(
            "no value is at the path {}; a path cannot pass through a leaf or another reference",
            quoted(&keys.join("."))
        );
        self.faults.push(Error::at(ErrorKind::DanglingReference, at as usize, message));
        Ok(Some(self.absent))
    }

    fn child(&mut self, branch: NodeId, key: &str) -> Option<NodeId> {
        match &self.arena[branch].value {
            Value::List(items) => items.get(key.parse::<usize>().ok()?).copied(),
            Value::Object(members) => {
                let branch = self.branches.entry(branch).or_insert_with(|| members.iter().cloned().collect());
                branch.get(key).copied().filter(|_| !branch.contains_key(falcor::SENTINEL))
            }
            _ => None,
        }
    }

    /// The value of a branch with its members resolved.
    fn branch(&mut self, branch: NodeId, waiting: &mut Vec<End>) -> Result<Value> {
        let arena = self.arena;
        let mut resolve = |child| {
            let end = self.end_of(child)?;
            waiting.push(end);
            Ok(end.node())
        };
        let Value::Object(members) = &arena[branch].value else {
            return arena[branch].value.children().map(resolve).collect::<Result<_>>().map(Value::List);
        };
        let mut members =
            members.iter().map(|(key, child)| Ok((key.clone(), resolve(*child)?))).collect::<Result<Vec<_>>>()?;
        if let Some(items) = list_items(arena, &members).filter(|_| arena[branch].type_name.is_none()) {
            return Ok(Value::List(items));
        }
        members.retain(|&(_, member)| member != self.absent);
        Ok(Value::Object(members))
    }
}
