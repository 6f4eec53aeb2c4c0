//! A document as a value like any other, at the root or in a field.

use std::any::Any;

use foldhash::HashMap;

use super::{Document, Export, Import, NodeId};
use crate::describe::{Description, Form, Structure};
use crate::error::{Error, Result};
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
}

impl Whole {
    fn read(text: &str, settings: &Settings) -> Result<Self> {
        let mut settings = Settings { layout: Some(Layout::DepthFirst), ..settings.clone() };
        settings.peer.reference_keys.get_or_insert_default();
        let document = Import::read(text, &settings, Form::Unknown)?.sound()?;
        let by_offset = document.arena.ids().map(|id| (document.arena[id].offset as usize, id)).collect();
        Ok(Self { by_offset, document })
    }
}

impl Unmarshal for Document {
    const READ_AS: &'static Description = DESCRIPTION;

    fn unmarshal(reader: &mut Reader<'_>) -> Result<Self> {
        let text = reader.source().whole_text()?;
        if reader.note::<Option<Whole>>().is_none() {
            *reader.note() = Some(Whole::read(text, reader.source().settings())?);
        }
        let at = reader.source().referent_offset()?;
        reader.skip()?;
        let whole = reader.note::<Option<Whole>>().as_ref();
        let found = whole.and_then(|whole| Some(Self { root: *whole.by_offset.get(&at)?, ..whole.document.clone() }));
        found.ok_or_else(|| {
            Error::custom("a Document cannot be read from this place; give it a field of its own").or_at(at)
        })
    }

    fn placeholder(_: &mut Placeholders<'_>) -> Option<Self> {
        Some(Self::default())
    }
}

impl Plain for Document {}
