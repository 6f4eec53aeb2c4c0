//! The route of one write.
//!
//! Typed values are always written in the user's dialect first. That text is usually the document, once the reader
//! has checked any values that it could mistake. Falcor's paths and some canonical orders need the whole graph at once.
//! For those, the values are written once more into a [`Document`], which is then sorted and written.

use std::any::Any;
use std::io;

use super::builder::Options;
use super::locate::path_at;
use crate::describe::{Description, Form};
use crate::document::{Document, Export, Import};
use crate::error::Result;
use crate::marshal::ReservedIds;
use crate::marshal::{self, KnownObjects, Marshal, Outcome, ViewRequest, WriteRequest};
use crate::unmarshal::check_ambiguities;
use crate::wire::dialect::{Marker, Markers, NATIVE, ReferenceStyle, Rules, TypeNames, TypeStyle};
use crate::wire::{Purpose, Settings};

/// No field or key is spelled so by accident; one that is gets escaped like any marker.
const HINTS_KEY: &str = "\0hints";

/// The value to write, without its type.
#[derive(Clone, Copy)]
pub(super) struct RootValue<'r> {
    description: &'static Description,
    document: Option<&'r dyn Any>,
    write: marshal::Root<'r>,
}

impl<'r> RootValue<'r> {
    #[inline]
    pub(super) fn of<T: Marshal + ?Sized>(value: &'r T, write: marshal::Root<'r>) -> Self {
        Self { description: T::WRITTEN_AS, document: value.as_document(), write }
    }

    fn as_document(self) -> Option<Document> {
        self.document?.downcast_ref().cloned()
    }
}

/// What comes of writing typed values in the user's dialect.
enum TypedOutcome {
    /// The text, or an empty string if it has gone to the output.
    Written(String),
    /// With the numbers that its text must not use as ids.
    NeedsDocument(Box<KnownObjects>, ReservedIds),
}

impl Options {
    pub(super) fn text_of(
        &self,
        root: RootValue<'_>,
        pretty: bool,
        mut output: Option<&mut dyn io::Write>,
    ) -> Result<String> {
        if self.owned_only {
            return self.knowing_what_is_owned(root)?.text_of(root, pretty, output);
        }
        let rules = self.settings.rules;
        let has_paths = rules.references.style == ReferenceStyle::Path;
        let mut reserved_ids = None;
        let (document, view) = match root.as_document() {
            // The table of paths is made before any text, so the view cannot wait until then.
            Some(document) if has_paths => (self.restricted(document)?, None),
            Some(document) => (document, self.view_request()),
            None => {
                let with_ids = has_paths.then(|| self.with_hidden_ids());
                let settings = with_ids.as_deref().unwrap_or(&self.settings);
                // EJSON's canonical text has even the fields of structs in order.
                let needs_document = has_paths || settings.canonical && rules.types.style == TypeStyle::Wrapper;
                let output = output.as_mut().map(|output| &mut **output as _);
                match self.write_typed(settings, root, pretty, output, needs_document)? {
                    TypedOutcome::Written(text) => return Ok(text),
                    TypedOutcome::NeedsDocument(objects, reserved) => {
                        reserved_ids = reserved;
                        (self.captured(root, *objects, rules)?, None)
                    }
                }
            }
        };
        let layout = if has_paths { None } else { self.settings.layout };
        let settings = &Settings { canonical: false, layout, ..self.settings.clone() };
        let export = Export::new(self.sorted(document), settings)?;
        let output = output.map(|output| output as _);
        export.to_text(WriteRequest { pretty, output, view, reserved_ids, ..export.request(settings) })
    }

    pub(super) fn document_of(&self, root: RootValue<'_>) -> Result<Document> {
        if self.owned_only {
            return self.knowing_what_is_owned(root)?.document_of(root);
        }
        let document = match root.as_document() {
            Some(document) => self.restricted(document)?,
            None => self.whole_document(root)?,
        };
        Ok(self.sorted(document))
    }

    /// A `Document` with all the sharing of `root`, whatever the dialect.
    fn whole_document(&self, root: RootValue<'_>) -> Result<Document> {
        let settings = Settings { purpose: self.settings.purpose, ..self.capture_settings(&NATIVE) };
        match self.write_typed(&settings, root, false, None, true)? {
            TypedOutcome::NeedsDocument(objects, _) => self.captured(root, *objects, &NATIVE),
            TypedOutcome::Written(_) => unreachable!("a `Document` was asked for"),
        }
    }

    /// `document` without the members that the view hides.
    fn restricted(&self, document: Document) -> Result<Document> {
        match self.view_request() {
            Some(view) => Export::restrict(document, &self.settings, view),
            None => Ok(document),
        }
    }

    #[inline]
    fn view_request(&self) -> Option<ViewRequest<'_>> {
        if self.view.shows_everything() {
            return None;
        }
        let is_member = self.settings.rules.types.style == TypeStyle::Property;
        Some(ViewRequest { view: &self.view, type_key: is_member.then(|| self.settings.markers.key(Marker::Type)) })
    }

    #[inline]
    fn write_typed(
        &self,
        settings: &Settings,
        root: RootValue<'_>,
        pretty: bool,
        mut output: Option<&mut dyn io::Write>,
        needs_document: bool,
    ) -> Result<TypedOutcome> {
        let request = WriteRequest {
            settings,
            description: root.description,
            pretty,
            output: output.as_mut().map(|output| &mut **output as _),
            view: self.view_request(),
            needs_document,
            reserved_ids: None,
        };
        let held = match marshal::document(request, root.write)? {
            Outcome::Finished(text) => return Ok(TypedOutcome::Written(text)),
            Outcome::Held(held) => *held,
        };
        if !held.ambiguities.is_empty() {
            check_ambiguities(&held.text, settings, held.ambiguities, held.objects.is_some()).map_err(|error| {
                let path = path_at(&held.text, error.offset().unwrap_or(0), settings, root.description.form);
                error.with_path(path)
            })?;
        }
        match (held.objects, output) {
            (Some(objects), _) => Ok(TypedOutcome::NeedsDocument(Box::new(objects), held.reserved_ids)),
            (None, None) => Ok(TypedOutcome::Written(held.text)),
            (None, Some(output)) => {
                output.write_all(held.text.as_bytes())?;
                output.flush()?;
                Ok(TypedOutcome::Written(String::new()))
            }
        }
    }

    /// The settings of a dialect that refers by path, with ids and references in place of the paths.
    fn with_hidden_ids(&self) -> Box<Settings> {
        let markers = self.settings.markers.clone();
        let markers = markers.with(Marker::Id, "\0id").with(Marker::Ref, "\0ref").with(Marker::Items, "\0items");
        Box::new(Settings { markers, layout: Some(crate::Layout::DepthFirst), ..self.settings.clone() })
    }

    /// These options with `owned_only` replaced by the objects that `root` owns.
    #[cold]
    fn knowing_what_is_owned(&self, root: RootValue<'_>) -> Result<Box<Self>> {
        let owned = marshal::owned_by(&self.settings, root.write)?;
        let settings = Settings { owned: Some(owned.into()), ..self.settings.clone() };
        Ok(Box::new(Self { settings, owned_only: false, ..self.clone() }))
    }

    fn sorted(&self, mut document: Document) -> Document {
        if self.settings.canonical {
            document.canonicalize(self.settings.rules.types.style == TypeStyle::Wrapper);
        }
        document
    }

    /// The graph as a `Document`, with the sharing that the `target` dialect can keep.
    fn captured(&self, root: RootValue<'_>, objects: KnownObjects, target: &'static Rules) -> Result<Document> {
        let settings = self.capture_settings(target);
        Import::read(&marshal::capture(&settings, objects, root.write)?, &settings, Form::Unknown)?.into_document()
    }

    fn capture_settings(&self, target: &'static Rules) -> Settings {
        // With serde's forms, a field may be named like a standard marker.
        let prefix = if self.settings.serde_forms { "\0" } else { "@" };
        let names_tuples = self.settings.rules.native && self.settings.type_names == TypeNames::Always;
        Settings {
            target,
            markers: Markers::affixed(prefix, "").with(Marker::Hints, HINTS_KEY),
            type_names: self.settings.type_names,
            canonical: self.settings.canonical,
            purpose: Purpose::Capture { names_tuples, is_for_comparison: self.settings.purpose.is_comparison() },
            ..self.settings.intermediate()
        }
    }
}
