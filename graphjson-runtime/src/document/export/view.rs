//! Removes the members that a view hides from a document.
//!
//! The rules of a view are applied only by the writer. So the document is written once, the export notes which members
//! were written, and the others are removed. The nodes that remain keep their `NodeId`s.

use std::cell::RefCell;
use std::rc::Rc;

use super::state::Export;
use crate::document::graph::Document;
use crate::document::value::{NodeId, Value};
use crate::error::Result;
use crate::marshal::{self, ViewRequest, WriteRequest, Writer};
use crate::wire::{Purpose, Settings};

impl Export {
    /// Writes `document` through `view` without keeping the text, and removes whatever was not written.
    pub(crate) fn restrict(mut document: Document, settings: &Settings, view: ViewRequest<'_>) -> Result<Document> {
        let settings = &Settings { purpose: Purpose::Output, ..settings.intermediate().for_survey() };
        let export =
            Rc::new(Self { shown: Some(RefCell::default()), ..Self::by_walking(document.clone(), settings, false)? });
        let request = WriteRequest { view: Some(view), needs_document: true, ..export.request(settings) };
        marshal::document(request, &|writer| export.write(writer))?;

        let shown = export.shown.as_ref().map(RefCell::take).unwrap_or_default();
        for (id, shows_type_name) in shown.containers {
            let mut is_shown = (0..).map(|position| shown.members.contains(&(id, position)));
            let node = &mut document.arena_mut()[id];
            match &mut node.value {
                Value::Object(members) => members.retain(|_| is_shown.next() == Some(true)),
                Value::Map(pairs) => pairs.retain(|_| is_shown.next() == Some(true)),
                _ => {}
            }
            if !shows_type_name {
                node.type_name = None;
            }
        }
        Ok(document)
    }

    /// During [`Self::restrict`], notes that the container `id` was reached, and whether its type name is shown.
    #[inline]
    pub(super) fn note_container(&self, id: NodeId, writer: &mut Writer<'_>) {
        if let Some(shown) = &self.shown {
            *shown.borrow_mut().containers.entry(id).or_default() |= writer.keeps_member() && writer.shows_type_name();
        }
    }

    /// Writes `value`, the member at `position` of the container `id`. During [`Self::restrict`], also notes whether
    /// the member is shown.
    #[inline]
    pub(super) fn member(
        self: &Rc<Self>,
        (id, position): (NodeId, usize),
        value: NodeId,
        writer: &mut Writer<'_>,
    ) -> Result<()> {
        self.value(value, writer)?;
        if let Some(shown) = &self.shown
            && writer.keeps_member()
        {
            shown.borrow_mut().members.insert((id, position));
        }
        Ok(())
    }
}
