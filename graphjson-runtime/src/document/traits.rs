//! A document as a value like any other, at the root or in a field.

use std::any::Any;

use foldhash::HashMap;

use super::export::Export;
use super::graph::Document;
use super::import::Import;
use super::value::NodeId;
use crate::describe::{Description, Form, Structure};
use crate::error::{Error, ErrorKind, Result};
use crate::wire::{Layout, Settings};
use crate::{Marshal, Placeholders, Plain, Reader, Unmarshal, Writer};

const DESCRIPTION: &Description = &Description::new(Form::Unknown, Structure::Data);

impl Marshal for Document {
    const WRITTEN_AS: &'static Description = DESCRIPTION;

    fn marshal(&self, writer: &mut Writer<'_>) -> Result<()> {
        Export::part(self.clone(), writer.settings())?.write(writer)
    }

    fn as_document(&self) -> Option<&dyn Any> {
        Some(self)
    }
}

/// The whole text as a document, since a field's references may lead anywhere in it.
struct Whole {
    document: Document,
    by_offset: HashMap<usize, NodeId>,
    /// The root of each `Document` that has been read from the text.
    roots: Vec<NodeId>,
}

impl Whole {
    fn read(text: &str, settings: &Settings) -> Result<Self> {
        let mut settings = Settings { layout: Some(Layout::DepthFirst), ..settings.clone() };
        settings.peer.reference_keys.get_or_insert_default();
        let document = Import::read(text, &settings, Form::Unknown)?.into_document()?;
        let by_offset = document.arena.ids().map(|id| (document.arena[id].offset as usize, id)).collect();
        Ok(Self { by_offset, document, roots: Vec::new() })
    }

    /// The offsets of the objects with an id that some document holds below its root, and that are not that root.
    fn inner_objects(&self) -> Vec<usize> {
        // A node is visited for two roots at most, since one of those is not the node itself.
        let mut visits = HashMap::<NodeId, (NodeId, bool)>::default();
        let children = |node, root| self.document.value(node).children().map(move |child| (child, root));
        let mut waiting: Vec<_> = self.roots.iter().flat_map(|&root| children(root, root)).collect();
        let mut offsets = Vec::new();
        while let Some((node, root)) = waiting.pop() {
            match visits.get_mut(&node) {
                None => _ = visits.insert(node, (root, false)),
                Some((first, has_second)) if *first != root && !*has_second => *has_second = true,
                Some(_) => continue,
            }
            if node != root && self.document.arena[node].had_id {
                offsets.push(self.document.arena[node].offset as usize);
            }
            waiting.extend(children(node, root));
        }
        offsets.sort_unstable();
        offsets
    }
}

/// One object cannot be both a node of a `Document` and the target of a typed pointer.
fn check_nothing_is_copied(reader: &mut Reader<'_>) -> Result<()> {
    let offsets = reader.pass_state::<Option<Whole>>().as_ref().map(Whole::inner_objects).unwrap_or_default();
    for offset in offsets {
        if reader.is_pointer_target(offset)? {
            let message = "both a typed pointer and a Document reach this object, so each would get its own copy; \
                           add the missing type or variant, or accept that with Options::allow_copies";
            return Err(Error::at(ErrorKind::WrongReferenceType, offset, message));
        }
    }
    Ok(())
}

impl Unmarshal for Document {
    const READ_AS: &'static Description = DESCRIPTION;

    fn unmarshal(reader: &mut Reader<'_>) -> Result<Self> {
        let text = reader.source().whole_text()?;
        if reader.pass_state::<Option<Whole>>().is_none() {
            *reader.pass_state() = Some(Whole::read(text, reader.source().settings())?);
            if !reader.source().settings().peer.allow_copies {
                reader.check_at_end(check_nothing_is_copied);
            }
        }
        let at = reader.source().referent_offset()?;
        reader.skip()?;
        let is_kept = !reader.is_probing();
        let whole = reader.pass_state::<Option<Whole>>().as_mut().expect("it has just been read");
        let Some(&root) = whole.by_offset.get(&at) else {
            return Err(
                Error::custom("a Document cannot be read from this place; give it a field of its own").or_at(at)
            );
        };
        if is_kept {
            whole.roots.push(root);
        }
        Ok(Self { root, ..whole.document.clone() })
    }

    fn placeholder(_: &mut Placeholders<'_>) -> Option<Self> {
        Some(Self::default())
    }
}

impl Plain for Document {}
