//! Lists, objects, maps and boxes, as each dialect spells them.

use std::rc::Rc;

use super::Export;
use crate::document::{Node, NodeId, Value};
use crate::error::{Result, quoted};
use crate::marshal::{Elements, Writer};
use crate::wire::Hints;
use crate::wire::dialect::ejson::{self, Special};
use crate::wire::dialect::{CollectionNames, KeyEscape, Marker, ReferenceStyle, TypeStyle, array_index, json_io};

type Members<'m> = Vec<(&'m str, NodeId)>;

impl Export {
    pub(super) fn container(
        self: &Rc<Self>,
        id: NodeId,
        type_name: Option<&str>,
        writer: &mut Writer<'_>,
    ) -> Result<()> {
        match &self.node(id).value {
            Value::List(items) if self.rules.references.style == ReferenceStyle::Path => {
                self.indexed_list(items, writer)
            }
            Value::List(items) => self.list(id, items, type_name, writer),
            Value::Object(members) => {
                self.object(id, members.iter().map(|(key, member)| (&**key, *member)).collect(), type_name, writer)
            }
            Value::Map(pairs) => self.map(id, pairs, type_name, writer),
            Value::Boxed(content) => self.boxed(id, *content, type_name, writer),
            _ => self.scalar(self.node(id), writer),
        }
    }

    /// Writes `{"$type":…,"$value":…}`.
    pub(super) fn custom(self: &Rc<Self>, id: NodeId, name: &str, writer: &mut Writer<'_>) -> Result<()> {
        writer.custom_as(name, &mut |writer| match self.node(id) {
            // A struct that is a custom type needs no second name.
            Node { value: Value::Boxed(content), hints, .. }
                if hints.has(Hints::CUSTOM) && self.is_owned_struct(*content) =>
            {
                self.body_named(*content, None, writer)
            }
            Node { value: Value::Boxed(content), .. } => self.value(*content, writer),
            _ => self.container(id, None, writer),
        })
    }

    fn is_owned_struct(&self, id: NodeId) -> bool {
        let hints = self.node(id).hints;
        hints.has(Hints::RECORD) && !hints.has(Hints::VARIANT | Hints::POINTER) && !self.is_shared(id)
    }

    fn collection_names(&self) -> Option<CollectionNames> {
        self.rules.types.builtin?.names
    }

    /// The hints to pass on, should the text be going to another `Document`.
    fn hints(&self, id: NodeId) -> Hints {
        self.node(id).hints
    }

    fn all<'a>(
        self: &Rc<Self>,
        items: impl IntoIterator<Item = NodeId>,
        elements: &mut Elements<'_, 'a>,
    ) -> Result<()> {
        items.into_iter().try_for_each(|item| elements.push(|writer| self.value(item, writer)))
    }

    fn list(
        self: &Rc<Self>,
        id: NodeId,
        items: &[NodeId],
        type_name: Option<&str>,
        writer: &mut Writer<'_>,
    ) -> Result<()> {
        let names = self.collection_names();
        let class = names
            .filter(|_| self.has_identity(id))
            .map(|names| if self.hints(id).has(Hints::SET) { names.set } else { names.list });
        let type_name = type_name.filter(|_| self.rules.native || names.is_some()).or(class);
        writer.array(type_name, self.hints(id), &mut |elements| self.all(items.iter().copied(), elements))
    }

    fn map(
        self: &Rc<Self>,
        id: NodeId,
        pairs: &[(NodeId, NodeId)],
        type_name: Option<&str>,
        writer: &mut Writer<'_>,
    ) -> Result<()> {
        if self.rules.keys.escape == KeyEscape::Arrays {
            let keys = &mut |elements: &mut Elements<'_, '_>| self.all(pairs.iter().map(|pair| pair.0), elements);
            return self.pairs(id, type_name, keys, pairs.iter().map(|pair| pair.1), writer);
        }
        let may_copy = writer.settings().peer.allow_copies;
        let as_text = |&(key, value): &(NodeId, NodeId)| match self.node(key).value.as_key() {
            Some(_) if self.is_shared(key) && !may_copy => {
                Err(self.cannot("that a map's key is shared", "accept copies with Options::allow_copies"))
            }
            Some(text) => Ok((text, value)),
            None => Err(self
                .cannot("a map whose keys are not text or numbers", "make it a list of pairs, or use Dialect::JsonIo")),
        };
        self.object(id, pairs.iter().map(as_text).collect::<Result<_>>()?, type_name, writer)
    }

    fn pairs<'a>(
        self: &Rc<Self>,
        id: NodeId,
        type_name: Option<&str>,
        keys: &mut dyn FnMut(&mut Elements<'_, 'a>) -> Result<()>,
        values: impl Iterator<Item = NodeId> + Clone,
        writer: &mut Writer<'a>,
    ) -> Result<()> {
        let type_name = type_name.or(self.collection_names().map(|names| names.map));
        writer.pairs(type_name, self.hints(id), keys, &mut |elements| self.all(values.clone(), elements))
    }

    /// Whether the reader on the other side would take `key` for something else.
    fn is_mistakable(&self, key: &str, node: &Node, is_typed: bool, writer: &Writer<'_>) -> bool {
        match writer.settings().markers.classify(key) {
            // To these peers the type is only data, and our own reader hands it back to a map.
            Some(Marker::Type) if !is_typed && !self.rules.native && !self.rules.lenient.typed_collections => {
                self.rules.types.style != TypeStyle::Marker || (self.rules.keys.reserved)(key)
            }
            Some(_) => true,
            None if self.rules.native && node.hints.has(Hints::RECORD | Hints::PATTERN) => false,
            None if self.rules.references.style == ReferenceStyle::Path && node.hints.has(Hints::FAILURE) => false,
            None => (self.rules.keys.reserved)(key),
        }
    }

    fn object<'a>(
        self: &Rc<Self>,
        id: NodeId,
        mut members: Members<'_>,
        type_name: Option<&str>,
        writer: &mut Writer<'a>,
    ) -> Result<()> {
        let (node, keys) = (self.node(id), &self.rules.keys);
        let mistakable = members
            .iter()
            .map(|member| member.0)
            .find(|key| self.is_mistakable(key, node, type_name.is_some(), writer));
        let has_integer_keys = keys.integers_in_arrays && node.hints.has(Hints::INTEGER_KEYS);
        if keys.escape == KeyEscape::Arrays
            && !node.hints.has(Hints::RECORD)
            && (mistakable.is_some() || has_integer_keys)
        {
            let keys = &mut |elements: &mut Elements<'_, 'a>| {
                members.iter().try_for_each(|(key, _)| elements.push(|writer| self.key(key, node.hints, writer)))
            };
            return self.pairs(id, type_name, keys, members.iter().map(|member| member.1), writer);
        }
        if let Some(key) = mistakable.filter(|_| keys.escape != KeyEscape::Spelling) {
            return Err(self.cannot(
                format_args!("the key {}, which it reserves", quoted(key)),
                "rename it, or leave it out with Options::exclude",
            ));
        }
        self.check_not_list_like(node, type_name)?;
        if keys.javascript_order {
            members.sort_by_key(|(key, _)| array_index(key).unwrap_or(u32::MAX));
        }
        let class = self
            .collection_names()
            .filter(|_| node.hints.has(Hints::MAP) && self.has_identity(id))
            .map(|names| names.map);
        let write = |writer: &mut Writer<'a>| {
            writer.members(type_name.or(class), node.hints, &mut |out| {
                members.iter().try_for_each(|&(key, member)| match mistakable {
                    Some(_) if (keys.reserved)(key) => out.push_disguised(key, |writer| self.value(member, writer)),
                    _ => out.push(key, |writer| self.value(member, writer)),
                })
            })
        };
        match ejson::special(members.iter().map(|member| member.0)) {
            Some(Special::Pattern) if node.hints.has(Hints::PATTERN | Hints::RECORD) => write(writer),
            Some(_) if keys.escape == KeyEscape::Wrapper => {
                writer.members(None, Hints::NONE, &mut |out| out.push(ejson::ESCAPE, write))
            }
            _ => write(writer),
        }
    }

    /// Writes an object's key as an element of `@keys`.
    fn key(&self, key: &str, hints: Hints, writer: &mut Writer<'_>) -> Result<()> {
        match self.collection_names() {
            Some(names) if hints.has(Hints::NARROW_KEYS) => {
                writer.members(Some(names.narrow_integer), Hints::NONE, &mut |out| {
                    out.push(json_io::BOXED_VALUE, |writer| writer.literal(key))
                })
            }
            _ if hints.has(Hints::INTEGER_KEYS) => self.number(&key.parse()?, writer),
            _ => writer.text(key),
        }
    }

    fn boxed(
        self: &Rc<Self>,
        id: NodeId,
        content: NodeId,
        type_name: Option<&str>,
        writer: &mut Writer<'_>,
    ) -> Result<()> {
        let (node, write) = (self.node(id), &mut |writer: &mut Writer<'_>| self.value(content, writer));
        let is_some = node.type_name.is_none() && !node.hints.has(Hints::POINTER);
        match type_name {
            Some(_) if self.rules.native => writer.nested(|writer| writer.boxed(type_name, node.hints, write)),
            None if is_some && self.rules.native => {
                writer.nested(|writer| writer.optional(Some(()), |(), writer| write(writer)))
            }
            None if is_some
                && self.node(self.document.unboxed(content)).value == Value::Null
                && !writer.settings().peer.allow_rounding =>
            {
                Err(self.cannot(
                    "a Some that holds None, or a dead Weak",
                    "accept null for it with Options::allow_rounding",
                ))
            }
            None if self.rules.native || !self.has_identity(id) => writer.nested(write),
            _ => writer.members(type_name, Hints::NONE, &mut |out| out.push(json_io::BOXED_VALUE, *write)),
        }
    }
}
