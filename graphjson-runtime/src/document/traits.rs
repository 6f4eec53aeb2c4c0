//! `Marshal` and `Unmarshal` for `Document`, so that a document can be a part of a typed value.
//!
//! A reference inside a `Document` field may lead anywhere in the text. So the first such field imports the entire
//! text, and each field then becomes a document with that shared arena and a root of its own.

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
        Export::for_field(self.clone(), writer.settings())?.write(writer)
    }

    fn as_document(&self) -> Option<&dyn Any> {
        Some(self)
    }
}

/// The entire text as one document. The reader keeps it for the length of a pass.
struct ImportedText {
    document: Document,
    /// The node that starts at each offset of the text.
    by_offset: HashMap<usize, NodeId>,
    /// The root of each `Document` that has been read from the text.
    roots: Vec<NodeId>,
}

impl ImportedText {
    fn read(text: &str, settings: &Settings) -> Result<Self> {
        let mut settings = Settings { layout: Some(Layout::DepthFirst), ..settings.clone() };
        // Unless the user has listed reference keys, take every scalar for data, even one that equals an id.
        settings.peer.reference_keys.get_or_insert_default();
        let document = Import::read(text, &settings, Form::Unknown)?.into_document()?;
        let by_offset = document.arena.ids().map(|id| (document.arena[id].offset as usize, id)).collect();
        Ok(Self { by_offset, document, roots: Vec::new() })
    }

    /// The offsets of the objects that have an id, and that some document reaches without having them as its root.
    fn inner_objects(&self) -> Vec<usize> {
        // For each node: the first root that reached it, and whether a second root has. Two visits are enough, because
        // at most one of the two roots can be the node itself.
        let mut visits = HashMap::<NodeId, (NodeId, bool)>::default();
        let children = |node, root| self.document.value(node).children().map(move |child| (child, root));
        let mut waiting: Vec<_> = self.roots.iter().flat_map(|&root| children(root, root)).collect();
        let mut offsets = Vec::new();
        while let Some((node, root)) = waiting.pop() {
            match visits.get_mut(&node) {
                None => {
                    visits.insert(node, (root, false));
                }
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

/// Fails if an object is both inside a `Document` and the target of a typed pointer, since the two could not share it.
fn check_nothing_is_copied(reader: &mut Reader<'_>) -> Result<()> {
    let offsets =
        reader.pass_state::<Option<ImportedText>>().as_ref().map(ImportedText::inner_objects).unwrap_or_default();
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
        if reader.pass_state::<Option<ImportedText>>().is_none() {
            *reader.pass_state() = Some(ImportedText::read(text, reader.source().settings())?);
            if !reader.source().settings().peer.allow_copies {
                reader.check_at_end(check_nothing_is_copied);
            }
        }
        let at = reader.source().referent_offset()?;
        reader.skip()?;
        let is_kept = !reader.is_probing();
        let imported = reader.pass_state::<Option<ImportedText>>().as_mut().expect("it has just been read");
        let Some(&root) = imported.by_offset.get(&at) else {
            return Err(
                Error::custom("a Document cannot be read from this place; give it a field of its own").or_at(at)
            );
        };
        if is_kept {
            imported.roots.push(root);
        }
        Ok(Self { root, ..imported.document.clone() })
    }

    fn placeholder(_: &mut Placeholders<'_>) -> Option<Self> {
        Some(Self::default())
    }
}

impl Plain for Document {}
