//! Finds the node at a path such as `books[2].author`, and the path to a node.

use super::graph::Document;
use super::value::{NodeId, Value};
use crate::error::{Error, ErrorKind, Path, Result, Segment, nearest, quoted};
use crate::json::Cursor;

fn parse_path(text: &str) -> Result<Path> {
    let malformed = || {
        let message =
            format_args!("{} is not a path; write one like books[2].author or author[\"First Name\"]", quoted(text));
        Error::new(ErrorKind::InvalidOptions, message)
    };
    let mut cursor = Cursor::new(text);
    let mut segments = Vec::new();
    while !cursor.rest().is_empty() && text != "." {
        if cursor.eat_exactly("[") {
            if cursor.byte() == b'"' {
                let key = cursor.string().map_err(|_| malformed())?;
                segments.push(Segment::key(&key));
            } else {
                let index = cursor.plain_unsigned().and_then(|index| index.try_into().ok()).ok_or_else(malformed)?;
                segments.push(Segment::Index(index));
            }
            cursor.expect(b']', "").map_err(|_| malformed())?;
            continue;
        }
        let has_dot = cursor.eat_exactly(".");
        let key = text[cursor.at..].split(['.', '[']).next().unwrap_or_default();
        // Only the first key may come without a dot.
        if key.is_empty() || !(has_dot || segments.is_empty()) {
            return Err(malformed());
        }
        cursor.at += key.len();
        segments.push(Segment::key(key));
    }
    Ok(segments.into_iter().collect())
}

impl Document {
    /// The value at `path`, following references. The syntax is that of [`Path`]: `books[2].author`,
    /// or `author["First Name"]`. An empty path is the root.
    ///
    /// ```
    /// let document: graphjson::Document = graphjson::from_str(r#"{"books":[{"first name":"Ann"}]}"#)?;
    /// let name = document.find(r#"books[0]["first name"]"#)?;
    /// assert_eq!(document.value(name).as_str(), Some("Ann"));
    /// # Ok::<(), graphjson::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the path is malformed or leads nowhere. The error's own path is the part that exists.
    pub fn find(&self, path: &str) -> Result<NodeId> {
        let path = parse_path(path)?;
        let mut node = self.root;
        for (depth, segment) in path.segments().enumerate() {
            let Some(child) = self.step(node, segment) else {
                let existing_part = path.segments().take(depth).cloned().collect();
                return Err(self.missing_child_error(node, segment).with_path(existing_part));
            };
            node = child;
        }
        Ok(node)
    }

    /// The value inside any [`Value::Boxed`] wrappers around `node`. A wrapper has no segment in a path.
    pub(super) fn unboxed(&self, node: NodeId) -> NodeId {
        let contents = std::iter::successors(Some(node), |&node| match self.value(node) {
            Value::Boxed(content) => Some(*content),
            _ => None,
        });
        // The limit ends the loop if a wrapper contains itself.
        contents.take(256).last().unwrap_or(node)
    }

    /// The child of `node` that `segment` names.
    fn step(&self, node: NodeId, segment: &Segment) -> Option<NodeId> {
        let node = self.unboxed(node);
        match (self.value(node), segment) {
            (Value::List(items), Segment::Index(index)) => items.get(*index).copied(),
            (Value::List(items), Segment::Key(key)) => items.get(key.parse::<usize>().ok()?).copied(),
            (Value::Object(_), Segment::Key(key)) => self.get(node, key),
            (Value::Object(_), Segment::Index(index)) => self.get(node, &index.to_string()),
            (Value::Map(pairs), Segment::Index(index)) => pairs.get(*index).map(|pair| pair.1),
            (Value::Map(pairs), Segment::Key(key)) => {
                pairs.iter().find(|pair| self.value(pair.0).as_key() == Some(key)).map(|pair| pair.1)
            }
            _ => None,
        }
    }

    fn missing_child_error(&self, node: NodeId, segment: &Segment) -> Error {
        let message = match (self.value(self.unboxed(node)), segment) {
            (Value::Object(members), Segment::Key(key)) => {
                format!(
                    "there is no member {}; the nearest are {}",
                    quoted(key),
                    nearest(key, members.iter().map(|(name, _)| &**name))
                )
            }
            (Value::List(items), _) => format!("this list has {} items; give an index below that", items.len()),
            (value, _) if value.is_scalar() => "this value holds no others; end the path here".to_owned(),
            _ => "there is no such entry".to_owned(),
        };
        Error::new(ErrorKind::MissingField, message)
    }

    /// The offset in the text of the value at `path`. If only a prefix of `path` exists, that prefix is used.
    pub(crate) fn offset_of(&self, path: &Path) -> usize {
        let mut node = self.root;
        for segment in path.segments() {
            let Some(child) = self.step(node, segment) else { break };
            node = child;
        }
        self.arena[node].offset as usize
    }

    /// A shortest path from the root to `target`.
    pub(crate) fn path_to(&self, target: NodeId) -> Option<Path> {
        let mut parents = vec![None; self.arena.len()];
        for node in self.nodes() {
            for (position, child) in self.value(node).children().enumerate() {
                parents[child.index()].get_or_insert((node, position));
            }
        }
        let mut path = Path::default();
        let mut node = target;
        while node != self.root {
            let (parent, position) = parents[node.index()]?;
            match self.value(parent) {
                Value::Object(members) => path.prepend(Segment::key(&members[position].0)),
                Value::List(_) => path.prepend(Segment::Index(position)),
                // A map has two children for each entry: the key and the value.
                Value::Map(_) => path.prepend(Segment::Index(position / 2)),
                _ => {}
            }
            node = parent;
        }
        Some(path)
    }
}
