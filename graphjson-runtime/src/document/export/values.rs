//! Values.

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

#[derive(Clone)]
struct NodeHandle(Rc<Export>, NodeId);

impl NodeHandle {
    /// Without its id, a pointer to `None` reads as `None` wherever a `Some` or a `Weak` holds it,
    /// and only the Rust type knows whether one does.
    fn needs_id(&self) -> bool {
        let (export, node) = (&self.0, self.0.node(self.1));
        let inside = |node: &&Node| match node.value {
            Value::Boxed(content) if node.type_name.is_none() && !export.is_pointer(content) => {
                Some(export.node(content))
            }
            _ => None,
        };
        export.rules.native
            && node.had_id
            && std::iter::successors(Some(node), inside).any(|node| node.value == Value::Null)
    }
}

impl Handle for NodeHandle {
    fn address(&self) -> usize {
        Arena::address(&self.0.document.arena, self.1)
    }

    fn extent(&self) -> Range<usize> {
        let start = self.address();
        start..start + self.0.document.arena.spacing()
    }

    fn sharing(&self) -> Sharing {
        match self {
            _ if self.needs_id() => Sharing::NeedsId,
            Self(export, node) if export.is_shared(*node) => Sharing::LikelyShared,
            _ => Sharing::LikelyUnique,
        }
    }

    fn write_target(&self, writer: &mut Writer<'_>) -> Result<()> {
        self.0.body(self.1, writer)
    }

    fn form(&self) -> Form {
        if self.0.hides_references || self.0.node(self.1).hints.contains(Hints::NO_ID) {
            Form::Unknown
        } else {
            Export::form(&self.0, self.1)
        }
    }

    /// Text does not show what stood behind a pointer, so it keeps the ids that it had.
    fn wants_id(&self, rules: &Rules) -> bool {
        let (arena, identity) = (&self.0.document.arena, rules.identity.of(self.form()));
        let is_usual = rules.references.unused_ids && identity != IdPolicy::WhenShared;
        if arena.is_typed {
            is_usual
        } else {
            arena[self.1].had_id && (is_usual || arena.peer == rules.peer && rules.references.unused_ids)
        }
    }
}

impl Export {
    pub(crate) fn write(self: &Rc<Self>, writer: &mut Writer<'_>) -> Result<()> {
        if self.rules.references.style == ReferenceStyle::Path {
            return self.graph(writer);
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

    pub(super) fn value(self: &Rc<Self>, node: NodeId, writer: &mut Writer<'_>) -> Result<()> {
        match self.place(node) {
            _ if let Node { value: Value::String(name), hints: Hints::EXTERNAL, .. } = self.node(node) => {
                writer.named_reference(name)
            }
            _ if let Some(path) = self.document.unloaded_path(node)
                && !writer.settings().purpose.is_capture() =>
            {
                self.unloaded(path, writer)
            }
            Some(place) => falcor::reference(place, writer),
            None if self.places.get().is_none() && self.is_pointer(node) => {
                writer.pointer::<Own, _>(&NodeHandle(self.clone(), node))
            }
            _ => self.body(node, writer),
        }
    }

    pub(super) fn body(self: &Rc<Self>, id: NodeId, writer: &mut Writer<'_>) -> Result<()> {
        let (outer, id) = (self.node(id), self.without_custom_type(id));
        let node = self.node(id);
        // A custom type that came from text may have no other name.
        let inherited = outer
            .type_name
            .as_deref()
            .filter(|_| matches!(node.value, Value::Object(_)) && !node.hints.contains(Hints::RECORD));
        self.body_named(id, node.type_name.as_deref().or(inherited), writer)
    }

    pub(super) fn body_named(
        self: &Rc<Self>,
        id: NodeId,
        type_name: Option<&str>,
        writer: &mut Writer<'_>,
    ) -> Result<()> {
        let (node, settings) = (self.node(id), writer.settings());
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
