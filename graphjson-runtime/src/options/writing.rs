//! The ways to write.

use std::io;

use super::Options;
use crate::describe::Form;
use crate::document::{Document, Export, Import};
use crate::error::Result;
use crate::marshal::{self, Marshal, Root};
use crate::wire::dialect::{Marker, Markers, ReferenceStyle, TypeNames, TypeStyle};
use crate::wire::{Capture, Settings};

/// No field or key is spelled so by accident; one that is gets escaped like any marker.
const HINTS_KEY: &str = "\0hints";

impl Options {
    /// Like [`crate::to_string`], with these options.
    ///
    /// # Errors
    ///
    /// As there, and also if the dialect cannot express a value.
    pub fn to_string<T: Marshal + ?Sized>(&self, value: &T) -> Result<String> {
        self.write(value, |root| marshal::to_text(&self.settings, self.settings.pretty, root))
    }

    /// Like [`crate::to_string_pretty`], with these options.
    ///
    /// # Errors
    ///
    /// As for [`Self::to_string`].
    pub fn to_string_pretty<T: Marshal + ?Sized>(&self, value: &T) -> Result<String> {
        self.write(value, |root| marshal::to_text(&self.settings, true, root))
    }

    /// Like [`crate::to_vec`], with these options.
    ///
    /// # Errors
    ///
    /// As for [`Self::to_string`].
    pub fn to_vec<T: Marshal + ?Sized>(&self, value: &T) -> Result<Vec<u8>> {
        self.to_string(value).map(String::into_bytes)
    }

    /// Like [`crate::to_writer`], with these options. Falcor, a view or canonical order
    /// holds the graph in memory as a [`Document`] meanwhile.
    ///
    /// # Errors
    ///
    /// As for [`Self::to_string`], and if `output` fails.
    pub fn to_writer<W: io::Write, T: Marshal + ?Sized>(&self, mut output: W, value: &T) -> Result<()> {
        self.write(value, |root| marshal::to_output(&self.settings, &mut output, root))
    }

    /// The graph of `value`, without its Rust types.
    ///
    /// ```
    /// let document = graphjson::Options::new().to_document(&vec![("a", 1)])?;
    /// assert_eq!(document.value(document.find("[0][0]")?).as_str(), Some("a"));
    /// # Ok::<(), graphjson::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Self::to_string`].
    pub fn to_document<T: Marshal + ?Sized>(&self, value: &T) -> Result<Document> {
        self.staged(value.as_document(), &|writer| marshal::write(value, writer))
    }

    #[inline]
    fn write<T: Marshal + ?Sized, R>(&self, value: &T, emit: impl FnOnce(Root<'_>) -> Result<R>) -> Result<R> {
        let document = value.as_document();
        if self.settings.rules.references.style != ReferenceStyle::Path
            && !self.canonical
            && self.view.shows_everything()
            && document.is_none()
        {
            return emit(&|writer| marshal::write(value, writer));
        }
        if !self.settings.rules.native && document.is_none() && self.view.shows_everything() {
            // Only the types can tell what a peer's spelling would make ambiguous.
            marshal::to_output(&self.settings, &mut io::sink(), &|writer| marshal::write(value, writer))?;
        }
        let export = Export::new(self.staged(document, &|writer| marshal::write(value, writer))?, &self.settings)?;
        emit(&|writer| export.write(writer))
    }

    /// The document that is to be written, after any view and sorting.
    fn staged(&self, document: Option<&dyn std::any::Any>, root: Root<'_>) -> Result<Document> {
        let types = &self.settings.rules.types;
        let mut document =
            document.and_then(|document| document.downcast_ref().cloned()).map_or_else(|| self.captured(root), Ok)?;
        if !self.view.shows_everything() {
            let type_key = (types.style == TypeStyle::Property).then(|| self.settings.markers.key(Marker::Type));
            document.restrict_to(&self.view, type_key)?;
        }
        if self.canonical {
            document.canonicalize(types.style == TypeStyle::Wrapper);
        }
        Ok(document)
    }

    fn captured(&self, root: Root<'_>) -> Result<Document> {
        let rules = self.settings.rules;
        let settings = Settings {
            markers: Markers::standard().with(Marker::Hints, HINTS_KEY),
            type_names: self.settings.type_names,
            capture: Some(Capture { typed_tuples: rules.native && self.settings.type_names == TypeNames::Always }),
            ..self.settings.intermediate()
        };
        Import::read(&marshal::to_text(&settings, false, root)?, &settings, Form::Unknown)?.sound()
    }
}
