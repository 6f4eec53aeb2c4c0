//! From paths to values, and back.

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
    let (mut cursor, mut segments) = (Cursor::new(text), Vec::new());
    while !cursor.rest().is_empty() && text != "." {
        if cursor.eat_exactly("[") {
            segments.push(match cursor.byte() {
                b'"' => Segment::key(&cursor.string().map_err(|_| malformed())?),
                _ => Segment::Index(
                    cursor.plain_unsigned().and_then(|index| index.try_into().ok()).ok_or_else(malformed)?,
                ),
            });
            cursor.expect(b']', "").map_err(|_| malformed())?;
            continue;
        }
        let has_dot = cursor.eat_exactly(".");
        let key = text[cursor.at..]
            .split(['.', '['])
            .next()
            .filter(|key| !key.is_empty() && (has_dot || segments.is_empty()));
        let key = key.ok_or_else(malformed)?;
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
        path.segments().enumerate().try_fold(self.root, |node, (depth, segment)| {
            self.step(node, segment)
                .ok_or_else(|| self.dead_end(node, segment).with_path(path.segments().take(depth).cloned().collect()))
        })
    }

    /// Past any boxes, which have no segment of their own.
    pub(super) fn unboxed(&self, node: NodeId) -> NodeId {
        let contents = std::iter::successors(Some(node), |&node| match self.value(node) {
            Value::Boxed(content) => Some(*content),
            _ => None,
        });
        // A box may hold itself.
        contents.take(256).last().unwrap_or(node)
    }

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

    fn dead_end(&self, node: NodeId, segment: &Segment) -> Error {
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

    /// Where in the text the value at `path` stood, or the last one on the way to it.
    pub(crate) fn offset_of(&self, path: &Path) -> usize {
        let mut node = self.root;
        let _ = path.segments().try_for_each(|segment| self.step(node, segment).map(|next| node = next));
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
        let (mut path, mut node) = (Path::default(), target);
        while node != self.root {
            let (parent, position) = parents[node.index()]?;
            match self.value(parent) {
                Value::Object(members) => path.prepend(Segment::key(&members[position].0)),
                Value::List(_) => path.prepend(Segment::Index(position)),
                Value::Map(_) => path.prepend(Segment::Index(position / 2)),
                _ => {}
            }
            node = parent;
        }
        Some(path)
    }
}
