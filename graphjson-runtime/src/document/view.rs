//! Leaves out of a document what a view hides.
//!
//! A member stays if any path to its object keeps it. So a view does not depend on the layout, or
//! on where an object happens to be met first.

use std::collections::BinaryHeap;

use foldhash::{HashMap, HashSet};

use super::{Document, NodeId, Value};
use crate::error::{Error, ErrorKind, Result};
use crate::wire::Hints;
use crate::wire::view::{Matcher, State, Verdict, View};

/// A visit is compared with at most this many earlier ones, so that its cost is bounded.
const COMPARED: usize = 32;
/// The steps allowed for each member, beyond one for each segment of the rules.
const WORK_PER_MEMBER: usize = 64;
/// Lets a small graph have its exact answer even if that takes more.
const FREE_WORK: usize = 1 << 21;

/// What the paths so far keep of one value.
struct Kept {
    entries: Vec<bool>,
    type_name: bool,
    /// Some of the states in which it was visited.
    states: Vec<State>,
}

impl Document {
    /// `type_key` is the name under which rules see the type, in a dialect where they do.
    pub(crate) fn restrict_to(&mut self, view: &View, type_key: Option<&str>) -> Result<()> {
        for (id, kept) in kept(self, view, type_key)? {
            if kept.type_name && !kept.entries.contains(&false) {
                continue;
            }
            let (node, mut is_kept) = (&mut self.arena_mut()[id], kept.entries.into_iter());
            match &mut node.value {
                Value::Object(members) => members.retain(|_| is_kept.next() == Some(true)),
                Value::Map(pairs) => pairs.retain(|_| is_kept.next() == Some(true)),
                _ => {}
            }
            node.type_name.take_if(|_| !kept.type_name);
        }
        Ok(())
    }
}

/// Follows the most generous paths first, which makes most others needless. Where too many remain
/// it fails: a partial answer could show more with one more exclude.
fn kept(document: &Document, view: &View, type_key: Option<&str>) -> Result<HashMap<NodeId, Kept>> {
    let mut matcher = Matcher::new(view);
    let size: usize = document.nodes().map(|node| 1 + document.value(node).children().count()).sum();
    let (mut work, budget) = (0, size.saturating_mul(WORK_PER_MEMBER + matcher.size()).saturating_add(FREE_WORK));
    let (mut waiting, mut seen) = (BinaryHeap::from([(0, document.root, Matcher::START)]), HashSet::default());
    let mut all = HashMap::<NodeId, Kept>::default();
    while let Some((_, node, state)) = waiting.pop() {
        let is_covered = |kept: &Kept| kept.states.iter().any(|&earlier| matcher.covers(earlier, state));
        if document.value(node).is_scalar() || all.get(&node).is_some_and(is_covered) {
            continue;
        }
        let entries = entries(document, node);
        work += 1 + entries.len();
        if work + matcher.footprint() > budget {
            return Err(too_many_paths());
        }
        let kept = all.entry(node).or_insert_with(|| Kept {
            entries: vec![false; entries.len()],
            type_name: false,
            states: Vec::new(),
        });
        kept.states.retain(|&earlier| !matcher.covers(state, earlier));
        if kept.states.len() < COMPARED {
            kept.states.push(state);
        }
        kept.type_name |= type_key.is_none_or(|key| matcher.step(state, key).1 != Verdict::Hidden);
        for ((key, children), is_kept) in entries.into_iter().zip(&mut kept.entries) {
            let children = children.into_iter().flatten();
            let (below, verdict) = key.map_or((state, Verdict::Shown), |key| matcher.step(state, key));
            let is_collection_field =
                || !is_collection(document, node) && children.clone().any(|child| is_collection(document, child));
            if verdict == Verdict::Hidden || verdict == Verdict::HiddenIfCollection && is_collection_field() {
                continue;
            }
            *is_kept = true;
            let unseen = children.filter(|&child| !document.value(child).is_scalar() && seen.insert((child, below)));
            waiting.extend(unseen.map(|child| (matcher.generosity(below), child, below)));
        }
    }
    Ok(all)
}

#[cold]
fn too_many_paths() -> Error {
    let message = "the path rules tell apart too many ways to the same objects; \
        give Options::include and Options::exclude fewer rules with a `*` between two keys";
    Error::new(ErrorKind::Limit, message)
}

/// The parts of a value, each with its path segment. Positions in a list are none.
fn entries(document: &Document, node: NodeId) -> Vec<(Option<&str>, [Option<NodeId>; 2])> {
    match document.value(node) {
        Value::Object(members) => members.iter().map(|(key, member)| (Some(&**key), [Some(*member), None])).collect(),
        Value::Map(pairs) => {
            pairs.iter().map(|&(key, value)| (document.value(key).as_key(), [Some(key), Some(value)])).collect()
        }
        other => other.children().map(|child| (None, [Some(child), None])).collect(),
    }
}

fn is_collection(document: &Document, node: NodeId) -> bool {
    let node = &document.arena[node];
    node.hints.has(Hints::MAP) || matches!(node.value, Value::List(_) | Value::Map(_) | Value::Bytes(_))
}
