//! Chooses the boxes and arrows of a picture.

use std::collections::{HashMap, HashSet};

use graphjson::{Document, NodeId, Value};

use crate::report::printable;
use crate::summary::{counted, shared_nodes};

const MOST_LINES: usize = 12;
const LONGEST_TEXT: usize = 40;

/// All its text is printable, and none is escaped for any language.
#[derive(Default)]
pub struct Diagram {
    pub boxes: Vec<Frame>,
    pub arrows: Vec<Arrow>,
    /// Objects were left out for want of room.
    pub is_full: bool,
}

pub struct Frame {
    pub title: String,
    pub lines: Vec<String>,
    pub is_shared: bool,
}

pub struct Arrow {
    pub from: usize,
    pub to: usize,
    pub label: String,
}

impl Diagram {
    pub fn new(document: &Document, start: NodeId, depth: usize, most_boxes: usize) -> Self {
        let shared = shared_nodes(document);
        let (mut diagram, mut queue, mut numbers) = (Self::default(), vec![(start, 0)], HashMap::from([(start, 0)]));
        while let Some(&(node, distance)) = queue.get(diagram.boxes.len()) {
            let (from, mut lines, mut hidden) = (diagram.boxes.len(), Vec::from_iter(scalar(document.value(node))), 0);
            for (label, part) in parts(document, node, &shared) {
                if let Some(text) = scalar(document.value(part)).filter(|_| !shared.contains(&part)) {
                    if lines.len() < MOST_LINES {
                        lines.push(format!("{label}: {text}"))
                    } else {
                        hidden += 1
                    }
                    continue;
                }
                if distance < depth && !numbers.contains_key(&part) {
                    diagram.is_full |= queue.len() == most_boxes;
                    if !diagram.is_full {
                        numbers.insert(part, queue.len());
                        queue.push((part, distance + 1));
                    }
                }
                match numbers.get(&part) {
                    Some(&to) => diagram.arrows.push(Arrow { from, to, label }),
                    None => hidden += 1,
                }
            }
            lines.extend((hidden > 0).then(|| format!("… {hidden} more")));
            diagram.boxes.push(Frame { title: title(document, node), lines, is_shared: shared.contains(&node) });
        }
        diagram
    }
}

fn title(document: &Document, node: NodeId) -> String {
    let kind = match document.value(node) {
        Value::List(_) => "list",
        Value::Map(_) => "map",
        Value::Object(_) => "object",
        _ => "value",
    };
    printable(document.type_name(node).unwrap_or(kind))
}

/// What `node` holds, with labels. A list or box that nothing else holds is opened in place.
fn parts(document: &Document, node: NodeId, shared: &HashSet<NodeId>) -> Vec<(String, NodeId)> {
    let (mut parts, mut waiting) = (Vec::new(), vec![(String::new(), node)]);
    let mut is_top = true;
    while let Some((label, part)) = waiting.pop() {
        let value = document.value(part);
        let is_plain = matches!(value, Value::List(_) | Value::Boxed(_))
            && document.type_name(part).is_none()
            && !shared.contains(&part);
        if !std::mem::take(&mut is_top) && (!is_plain || value.children().next().is_none()) {
            parts.push((label, part));
            continue;
        }
        let step = |position: usize| match value {
            Value::Object(members) => shortened(&members[position].0),
            Value::Map(_) => format!("{} {}", if position.is_multiple_of(2) { "key" } else { "value" }, position / 2),
            Value::List(_) => format!("{label}[{position}]"),
            _ if label.is_empty() => "value".to_owned(),
            _ => label.clone(),
        };
        let inner: Vec<_> = value.children().enumerate().map(|(position, child)| (step(position), child)).collect();
        waiting.extend(inner.into_iter().rev());
    }
    parts
}

/// The value in a few words, if it needs no box.
fn scalar(value: &Value) -> Option<String> {
    Some(match value {
        Value::Null => "null".to_owned(),
        Value::Boolean(value) => value.to_string(),
        Value::Number(number) => shortened(number.as_str()),
        Value::String(text) => format!("\"{}\"", shortened(text)),
        Value::Date(_) => {
            let as_text = graphjson::Options::new().dialect(graphjson::Dialect::Jackson);
            as_text
                .to_string(&Document::new(value.clone()))
                .map_or_else(|_| "a far date".to_owned(), |text| text.replace('"', ""))
        }
        Value::Bytes(bytes) => counted(bytes.len(), "byte"),
        Value::List(items) if items.is_empty() => "[]".to_owned(),
        _ => return None,
    })
}

fn shortened(text: &str) -> String {
    match text.char_indices().nth(LONGEST_TEXT) {
        Some((end, _)) => printable(&text[..end]) + "…",
        None => printable(text),
    }
}
