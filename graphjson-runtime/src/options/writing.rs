//! The ways to write.

use std::any::Any;
use std::io;

use super::Options;
use crate::describe::{Form, Own};
use crate::document::{Document, Export, Import};
use crate::error::Result;
use crate::marshal::{self, Marshal, Order, Root};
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
        self.write(value, self.settings.pretty, None)
    }

    /// Like [`crate::to_string_pretty`], with these options.
    ///
    /// # Errors
    ///
    /// As for [`Self::to_string`].
    pub fn to_string_pretty<T: Marshal + ?Sized>(&self, value: &T) -> Result<String> {
        self.write(value, true, None)
    }

    /// Like [`crate::to_vec`], with these options.
    ///
    /// # Errors
    ///
    /// As for [`Self::to_string`].
    pub fn to_vec<T: Marshal + ?Sized>(&self, value: &T) -> Result<Vec<u8>> {
        self.to_string(value).map(String::into_bytes)
    }

    /// Like [`crate::to_writer`], with these options. Falcor, some views and some canonical orders
    /// hold the graph in memory as a [`Document`] meanwhile.
    ///
    /// # Errors
    ///
    /// As for [`Self::to_string`], and if `output` fails.
    pub fn to_writer<W: io::Write, T: Marshal + ?Sized>(&self, mut output: W, value: &T) -> Result<()> {
        self.write(value, self.settings.pretty, Some(&mut output)).map(drop)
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
        let root: Root<'_> = &|writer| marshal::write::<Own, T>(value, writer);
        self.surveyed(root)?.as_deref().unwrap_or(self).staged(value.as_document(), root, false)
    }

    #[inline]
    fn write<T: Marshal + ?Sized>(
        &self,
        value: &T,
        pretty: bool,
        output: Option<&mut dyn io::Write>,
    ) -> Result<String> {
        self.write_root(value.as_document(), &|writer| marshal::write::<Own, T>(value, writer), pretty, output)
    }

    fn write_root(
        &self,
        document: Option<&dyn Any>,
        root: Root<'_>,
        pretty: bool,
        mut output: Option<&mut dyn io::Write>,
    ) -> Result<String> {
        if let Some(surveyed) = self.surveyed(root)? {
            return surveyed.write_root(document, root, pretty, output);
        }
        let (settings, view) = (&self.settings, Some(&self.view).filter(|view| !view.shows_everything()));
        let mut emit = |settings, view, root: Root<'_>| {
            marshal::document(
                Order { settings, pretty, output: output.as_mut().map(|output| &mut **output as _), view },
                root,
            )
        };
        let needs_whole_graph = settings.canonical && (view.is_some() || !settings.rules.native)
            || self.view.shallow
            || settings.rules.references.style == ReferenceStyle::Path;
        if document.is_none()
            && !needs_whole_graph
            && let Some(text) = emit(settings, view, root)?
        {
            return Ok(text);
        }
        // The document is going to be in order.
        let settings = &Settings { canonical: false, ..settings.clone() };
        if document.is_none() && view.is_none() && !settings.rules.native {
            // Only the types can tell what a peer's spelling would make ambiguous.
            marshal::check(settings, root)?;
        }
        let export = Export::new(self.staged(document, root, true)?, settings)?;
        emit(settings, None, &|writer| export.write(writer)).map(Option::unwrap_or_default)
    }

    /// The options that know what `root` owns, if that matters.
    #[inline]
    fn surveyed(&self, root: Root<'_>) -> Result<Option<Box<Self>>> {
        if !self.owned_only {
            return Ok(None);
        }
        let settings =
            Settings { owned: Some(marshal::owned_by(&self.settings, root)?.into()), ..self.settings.clone() };
        Ok(Some(Box::new(Self { settings, owned_only: false, ..self.clone() })))
    }

    /// The document that is to be written, after any view and sorting.
    fn staged(&self, document: Option<&dyn Any>, root: Root<'_>, is_for_text: bool) -> Result<Document> {
        let types = &self.settings.rules.types;
        let mut document = document.and_then(|document| document.downcast_ref().cloned()).map_or_else(
            || self.captured(root, is_for_text && self.settings.rules.references.style == ReferenceStyle::BareId),
            Ok,
        )?;
        if !self.view.shows_everything() {
            let type_key = (types.style == TypeStyle::Property).then(|| self.settings.markers.key(Marker::Type));
            document.restrict_to(&self.view, type_key)?;
        }
        if self.settings.canonical {
            document.canonicalize(types.style == TypeStyle::Wrapper);
        }
        Ok(document)
    }

    fn captured(&self, root: Root<'_>, has_natural_keys: bool) -> Result<Document> {
        let rules = self.settings.rules;
        let settings = Settings {
            // With serde's forms, a field may be named like a standard marker.
            markers: Markers::affixed(if self.settings.serde_forms { "\0" } else { "@" }, "")
                .with(Marker::Hints, HINTS_KEY),
            type_names: self.settings.type_names,
            canonical: self.settings.canonical,
            capture: Some(Capture {
                typed_tuples: rules.native && self.settings.type_names == TypeNames::Always,
                has_natural_keys,
            }),
            ..self.settings.intermediate()
        };
        Import::read(&marshal::to_text(&settings, root)?, &settings, Form::Unknown)?.sound()
    }
}
