//! `--type-names when-needed`. Without Rust types, a place needs names if it holds several types.

use std::collections::{HashMap, HashSet};

use graphjson::{Document, NodeId, Value};

pub fn drop_needless(document: &mut Document) {
    // Places that share a key count as one, which can only keep a name too many.
    let mut places = HashMap::<Option<&str>, (HashSet<Option<&str>>, Vec<NodeId>)>::new();
    let (mut waiting, mut seen) = (vec![(None, document.root())], HashSet::new());
    while let Some((key, node)) = waiting.pop() {
        if !seen.insert((key, node)) {
            continue;
        }
        match document.value(node) {
            Value::Object(members) => {
                let (names, nodes) = places.entry(key).or_default();
                names.insert(document.type_name(node));
                nodes.push(node);
                // The keys of an object without a type may be a map's, whose values share a place.
                let is_map = document.type_name(node).is_none();
                waiting.extend(members.iter().map(|(own, member)| (if is_map { key } else { Some(&**own) }, *member)));
            }
            other => waiting.extend(other.children().map(|child| (key, child))),
        }
    }
    let (mut needless, mut needed) = (Vec::new(), HashSet::new());
    for (names, nodes) in places.into_values() {
        if names.iter().flatten().count() > 1 { needed.extend(nodes) } else { needless.extend(nodes) }
    }
    for node in needless.into_iter().filter(|node| !needed.contains(node)) {
        document.set_type_name(node, None);
    }
}
