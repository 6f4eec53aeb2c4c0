//! Path rules that leave members out.
//!
//! A member stays if any path to its object keeps it. So a view does not depend on the layout, or
//! on where an object happens to be met first.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::{Document, NodeId, Value};
use crate::wire::Hints;

const WILDCARD: &str = "*";

#[derive(Clone, Debug)]
pub(crate) struct View {
    rules: Vec<Rule>,
    pub(crate) shallow: bool,
}

#[derive(Clone, Debug)]
struct Rule {
    includes: bool,
    segments: Vec<String>,
}

/// How far a path has come in each rule that it can still match: pairs of rule and segment.
type Progress = Rc<[(usize, usize)]>;

impl View {
    pub(crate) const fn new() -> Self {
        Self { rules: Vec::new(), shallow: false }
    }

    pub(crate) fn shows_everything(&self) -> bool {
        self.rules.is_empty() && !self.shallow
    }

    pub(crate) fn add(&mut self, includes: bool, pattern: &str) {
        let segments: Vec<_> = pattern.split('.').map(str::to_owned).collect();
        // To leave out part of something is to ask for the rest of it.
        if let [parent @ .., _] = &segments[..]
            && !includes
            && !parent.is_empty()
            && !parent.iter().any(|segment| segment == WILDCARD)
        {
            self.rules.push(Rule { includes: true, segments: parent.to_vec() });
        }
        self.rules.push(Rule { includes, segments });
    }

    fn advance(&self, progress: &Progress, key: &str) -> Progress {
        let mut next = Vec::new();
        for &(rule, start) in progress.iter() {
            for (position, segment) in self.rules[rule].segments.iter().enumerate().skip(start) {
                if segment != WILDCARD {
                    next.extend((segment == key).then_some((rule, position + 1)));
                    break;
                }
                // A wildcard takes this key, and then more or not; or it takes none, and the loop goes on.
                next.extend([(rule, position), (rule, position + 1)]);
            }
        }
        next.sort_unstable();
        next.dedup();
        next.into()
    }

    /// What the first matching rule says. An include also matches on its way to a named member.
    fn verdict(&self, progress: &Progress) -> Option<bool> {
        progress.iter().find_map(|&(rule, matched)| {
            let Rule { includes, segments } = &self.rules[rule];
            let is_on_the_way =
                *includes && matched > 0 && !segments[..matched].iter().any(|segment| segment == WILDCARD);
            (matched == segments.len() || is_on_the_way).then_some(*includes)
        })
    }

    /// `type_key` is the name under which rules see the type, in a dialect where they do.
    pub(crate) fn apply(&self, document: &mut Document, type_key: Option<&str>) {
        let start: Progress = (0..self.rules.len()).map(|rule| (rule, 0)).collect();
        let (mut waiting, mut seen) = (vec![(document.root, start)], HashSet::default());
        let (mut kept, mut typed) = (HashMap::<NodeId, Vec<bool>>::default(), HashSet::default());
        while let Some((node, progress)) = waiting.pop() {
            if document.value(node).is_scalar() || !seen.insert((node, progress.clone())) {
                continue;
            }
            if type_key.is_none_or(|key| self.verdict(&self.advance(&progress, key)) != Some(false)) {
                typed.insert(node);
            }
            let entries = entries(document, node);
            let is_kept = kept.entry(node).or_insert_with(|| vec![false; entries.len()]);
            for ((key, children), is_kept) in entries.into_iter().zip(is_kept) {
                let below = key.map_or_else(|| progress.clone(), |key| self.advance(&progress, key));
                let is_collection_field = || {
                    !is_collection(document, node)
                        && children.iter().flatten().any(|&child| is_collection(document, child))
                };
                if key.is_none() || self.verdict(&below).unwrap_or_else(|| !self.shallow || !is_collection_field()) {
                    *is_kept = true;
                    waiting.extend(children.into_iter().flatten().map(|child| (child, below.clone())));
                }
            }
        }
        for (id, is_kept) in kept {
            let (node, mut is_kept) = (&mut document.arena_mut()[id], is_kept.into_iter());
            match &mut node.value {
                Value::Object(members) => members.retain(|_| is_kept.next() == Some(true)),
                Value::Map(pairs) => pairs.retain(|_| is_kept.next() == Some(true)),
                _ => {}
            }
            node.type_name.take_if(|_| !typed.contains(&id));
        }
    }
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
