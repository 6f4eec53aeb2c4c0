//! Writes one node: as a pointer or in place, and with or without its type name.

use std::ops::Range;
use std::rc::Rc;

use super::falcor;
use super::state::Export;
use crate::describe::{Description, Form, Own, Structure};
use crate::document::arena::{Arena, Node};
use crate::document::value::{NodeId, Value};
use crate::error::Result;
use crate::marshal::{self, Handle, Sharing, WriteRequest, Writer};
use crate::wire::dialect::{IdPolicy, ReferenceStyle, Rules, TypeNames};
use crate::wire::{Hints, Settings};

/// Presents a node to the writer as if it were an `Rc`.
#[derive(Clone)]
struct NodeHandle {
    export: Rc<Export>,
    id: NodeId,
}

impl NodeHandle {
    /// Whether the node is a pointer to `null` that has to keep the id that it had in the text.
    ///
    /// Without the id, an `Option` or a `Weak` around the pointer would read the `null` as its own empty value. Only
    /// the Rust type could tell whether there is one.
    fn needs_id(&self) -> bool {
        let export = &self.export;
        let mut node = export.node(self.id);
        if !export.rules.native || !node.had_id {
            return false;
        }
        while let Value::Boxed(content) = node.value
            && node.type_name.is_none()
            && !export.is_pointer(content)
        {
            node = export.node(content);
        }
        node.value == Value::Null
    }
}

impl Handle for NodeHandle {
    fn address(&self) -> usize {
        Arena::address(&self.export.document.arena, self.id)
    }

    fn extent(&self) -> Range<usize> {
        let start = self.address();
        start..start + self.export.document.arena.spacing()
    }

    fn sharing(&self) -> Sharing {
        if self.needs_id() {
            Sharing::NeedsId
        } else if self.export.is_shared(self.id) {
            Sharing::LikelyShared
        } else {
            Sharing::LikelyUnique
        }
    }

    fn write_target(&self, writer: &mut Writer<'_>) -> Result<()> {
        self.export.body(self.id, writer)
    }

    fn form(&self) -> Form {
        if self.export.bare_ids_look_like_data || self.export.node(self.id).hints.contains(Hints::NO_ID) {
            Form::Unknown
        } else {
            Export::form(&self.export, self.id)
        }
    }

    /// A text does not show which objects were behind pointers. So a node that was read from a text gets an unused id
    /// only if it had an id there.
    fn wants_id(&self, rules: &Rules) -> bool {
        let arena = &self.export.document.arena;
        let policy = rules.identity.of(self.form());
        let is_usual = rules.references.unused_ids && policy != IdPolicy::WhenShared;
        if arena.is_typed {
            return is_usual;
        }
        let is_same_dialect = arena.peer == rules.peer;
        arena[self.id].had_id && (is_usual || is_same_dialect && rules.references.unused_ids)
    }
}

impl Export {
    pub(crate) fn write(self: &Rc<Self>, writer: &mut Writer<'_>) -> Result<()> {
        if self.rules.references.style == ReferenceStyle::Path {
            return self.falcor_graph(writer);
        }
        self.value(self.document.root, writer)
    }

    /// A request to write this document as the whole of a compact text.
    pub(crate) fn request<'a>(&self, settings: &'a Settings) -> WriteRequest<'a> {
        WriteRequest::new(settings, self.description())
    }

    /// Carries out a [`Self::request`]. If the request has an output, the text goes there and none is returned.
    pub(crate) fn to_text(self: &Rc<Self>, request: WriteRequest<'_>) -> Result<String> {
        marshal::plain_document(request, &|writer| self.write(writer))
    }

    /// Tells the writer whether the root is an array.
    pub(super) fn description(&self) -> &'static Description {
        const LIST: &Description = &Description::new(Form::Sequence, Structure::Data);
        const OTHER: &Description = &Description::new(Form::Unknown, Structure::Data);
        if self.form(self.document.root) == Form::Sequence { LIST } else { OTHER }
    }

    /// Writes one occurrence of `node`, which may turn out as a definition or as a reference.
    pub(super) fn value(self: &Rc<Self>, node: NodeId, writer: &mut Writer<'_>) -> Result<()> {
        if let Node { value: Value::String(name), hints: Hints::EXTERNAL, .. } = self.node(node) {
            return writer.named_reference(name);
        }
        if let Some(path) = self.document.unloaded_path(node)
            && !writer.settings().purpose.is_capture()
        {
            return self.unloaded(path, writer);
        }
        if let Some(key) = self.table_key(node) {
            return falcor::reference(key, writer);
        }
        if self.table_keys.get().is_none() && self.is_pointer(node) {
            return writer.pointer::<Own, _>(&NodeHandle { export: self.clone(), id: node });
        }
        self.body(node, writer)
    }

    /// Writes the node's own value, never a reference to it.
    pub(super) fn body(self: &Rc<Self>, id: NodeId, writer: &mut Writer<'_>) -> Result<()> {
        let outer = self.node(id);
        let id = self.without_custom_type(id);
        let node = self.node(id);
        // If a custom type's wrapper was dropped, a plain object inside it takes over the wrapper's type name.
        let inherited = outer
            .type_name
            .as_deref()
            .filter(|_| matches!(node.value, Value::Object(_)) && !node.hints.contains(Hints::RECORD));
        self.body_named(id, node.type_name.as_deref().or(inherited), writer)
    }

    /// Like [`Self::body`], with `type_name` in place of the node's own.
    pub(super) fn body_named(
        self: &Rc<Self>,
        id: NodeId,
        type_name: Option<&str>,
        writer: &mut Writer<'_>,
    ) -> Result<()> {
        let node = self.node(id);
        let settings = writer.settings();
        if node.value.is_scalar() {
            return self.scalar(node, writer);
        }
        let is_named = settings.type_names != TypeNames::Never || node.hints.contains(Hints::CUSTOM);
        let Some(own) = type_name.filter(|_| is_named) else { return self.container(id, None, writer) };
        let name = settings.outgoing(own, self.document.arena.assemblies.of(own, node.offset));
        if self.rules.values.special_objects && node.hints.contains(Hints::CUSTOM) {
            self.custom(id, &name, writer)
        } else {
            self.container(id, Some(&name), writer)
        }
    }

    pub(super) fn scalar(&self, node: &Node, writer: &mut Writer<'_>) -> Result<()> {
        // Falcor would take `{"$date":…}` for a branch, so there such a value is wrapped in an atom.
        let atom = |writer: &mut Writer<'_>, write: &dyn Fn(&mut Writer<'_>) -> Result<()>| {
            if self.rules.references.style == ReferenceStyle::Path {
                falcor::atom(writer, write)
            } else {
                write(writer)
            }
        };
        match &node.value {
            Value::Boolean(value) => writer.literal(if *value { "true" } else { "false" }),
            Value::Number(number) if number.decimal().is_some() => writer.sink().number(number.as_str()),
            Value::Number(number) => writer.float(number.to_f64()),
            Value::String(text) if node.hints.intersects(Hints::CONSTANT | Hints::DURATION | Hints::CLOCK) => {
                writer.hinted_text(text, node.type_name.as_deref(), node.hints, node.discriminant.into())
            }
            Value::String(text) => writer.text(text),
            Value::Date(nanoseconds) => atom(writer, &|writer| writer.instant(*nanoseconds)),
            Value::Bytes(bytes) => atom(writer, &|writer| writer.binary(bytes)),
            _ => writer.null(),
        }
    }
}
