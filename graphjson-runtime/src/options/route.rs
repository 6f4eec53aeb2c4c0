//! Decides which steps a write takes.
//!
//! # Problem
//!
//! The writer turns typed values into text as it meets them. Some results need the whole graph at once: Falcor's table
//! of paths, EJSON's canonical order, any canonical order that text or integer keys do not settle, and a canonical
//! breadth-first layout with a pointer to a pointer. A [`Document`] holds the whole graph, but sending every write
//! through one would be slow. It would also lose the Rust types, which some checks need. And whether an order is
//! settled is known only after the values have been seen.
//!
//! So a typed value takes as few of these steps as it can:
//!
//! 1. **Write** it in the user's dialect. Usually that text is the result.
//! 2. **Check** its ambiguities, if it has any: the reader confirms that each such value reads back as the same
//!    variant.
//! 3. **Capture** it, if the whole graph is needed: write it again as native text with hints, and import that.
//! 4. **Export** the document in the user's dialect, after sorting it if `canonical` is set.
//!
//! A root that is already a `Document` starts at step 4. For Falcor, its view is applied before that. With
//! `owned_only`, a pass that finds the owned objects comes before all of these.
//!
//! # Example
//!
//! With `canonical(true)`, a `HashMap<String, u8>` ends at step 1, because the writer can sort text keys itself. A
//! `HashMap<Point, u8>` has keys that the writer cannot sort, so the text of step 1 is dropped, and steps 3 and 4
//! follow.
//!
//! # Invariants
//!
//! - Step 1 is never skipped for a typed value, so its errors and the check of step 2 apply on every route.
//! - Text that still has to be checked, or that is going to be dropped, does not reach the output.
//! - A view is applied once: while the typed value is written, or else to the `Document` that is the root.

use std::any::Any;
use std::io;

use super::builder::Options;
use super::locate::path_at;
use crate::describe::{Description, Form};
use crate::document::{Document, Export, Import};
use crate::error::Result;
use crate::marshal::{self, KnownObjects, Marshal, Outcome, ReservedIds, ViewRequest, WriteRequest};
use crate::unmarshal::check_ambiguities;
use crate::wire::dialect::{Marker, Markers, NATIVE, ReferenceStyle, Rules, TypeNames, TypeStyle};
use crate::wire::{Purpose, Settings};

/// The marker under which captured text has its hints. A data key with this spelling is escaped, as for any marker.
const HINTS_KEY: &str = "\0hints";

/// The value to write, with its type erased so that this file is compiled only once.
#[derive(Clone, Copy)]
pub(super) struct RootValue<'r> {
    description: &'static Description,
    /// The value itself, if it is a `Document`.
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

/// The result of steps 1 and 2.
enum TypedOutcome {
    /// The text, or an empty string if it has gone to the output.
    Written(String),
    /// The write has to go through a `Document`. This holds the objects that were found, and the numbers that the final
    /// text must not use as ids.
    NeedsDocument(Box<KnownObjects>, ReservedIds),
}

impl Options {
    /// Writes `root` as text. If there is an `output`, the text goes there and an empty string is returned.
    pub(super) fn write_text(
        &self,
        root: RootValue<'_>,
        pretty: bool,
        mut output: Option<&mut dyn io::Write>,
    ) -> Result<String> {
        if self.owned_only {
            return self.with_owned_objects(root)?.write_text(root, pretty, output);
        }
        let rules = self.settings.rules;
        let refers_by_path = rules.references.style == ReferenceStyle::Path;
        let mut reserved_ids = None;
        let (document, view) = match root.as_document() {
            // Falcor's table is built before any text is written, so hidden members have to be removed first.
            Some(document) if refers_by_path => (self.apply_view(document)?, None),
            Some(document) => (document, self.view_request()),
            None => {
                let with_ids = refers_by_path.then(|| self.with_hidden_ids());
                let settings = with_ids.as_deref().unwrap_or(&self.settings);
                // EJSON's canonical order also sorts the fields of structs, which only a `Document` can do.
                let needs_document = refers_by_path || settings.canonical && rules.types.style == TypeStyle::Wrapper;
                let output = output.as_mut().map(|output| &mut **output as _);
                match self.write_typed(settings, root, pretty, output, needs_document)? {
                    TypedOutcome::Written(text) => return Ok(text),
                    TypedOutcome::NeedsDocument(objects, reserved) => {
                        reserved_ids = reserved;
                        (self.capture(root, *objects, rules)?, None)
                    }
                }
            }
        };
        let layout = if refers_by_path { None } else { self.settings.layout };
        let settings = &Settings { canonical: false, layout, ..self.settings.clone() };
        let export = Export::new(self.sort_if_canonical(document), settings)?;
        let output = output.map(|output| output as _);
        export.to_text(WriteRequest { pretty, output, view, reserved_ids, ..export.request(settings) })
    }

    pub(super) fn write_document(&self, root: RootValue<'_>) -> Result<Document> {
        if self.owned_only {
            return self.with_owned_objects(root)?.write_document(root);
        }
        let document = match root.as_document() {
            Some(document) => self.apply_view(document)?,
            None => self.capture_natively(root)?,
        };
        Ok(self.sort_if_canonical(document))
    }

    /// Captures `root` with the native dialect as the target, so that all sharing is kept whatever the user's dialect.
    fn capture_natively(&self, root: RootValue<'_>) -> Result<Document> {
        let settings = Settings { purpose: self.settings.purpose, ..self.capture_settings(&NATIVE) };
        match self.write_typed(&settings, root, false, None, true)? {
            TypedOutcome::NeedsDocument(objects, _) => self.capture(root, *objects, &NATIVE),
            TypedOutcome::Written(_) => unreachable!("a `Document` was asked for"),
        }
    }

    /// `document` without the members that the view hides.
    fn apply_view(&self, document: Document) -> Result<Document> {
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

    /// Steps 1 and 2. `needs_document` says that a `Document` is needed whatever the writer finds.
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

    /// The settings for step 1 in Falcor's dialect. The writer cannot write paths, so it gets markers for ids and
    /// references instead. That text is never shown.
    fn with_hidden_ids(&self) -> Box<Settings> {
        let markers = self.settings.markers.clone();
        let markers = markers.with(Marker::Id, "\0id").with(Marker::Ref, "\0ref").with(Marker::Items, "\0items");
        Box::new(Settings { markers, layout: Some(crate::Layout::DepthFirst), ..self.settings.clone() })
    }

    /// These options with `owned_only` replaced by the objects that `root` owns.
    #[cold]
    fn with_owned_objects(&self, root: RootValue<'_>) -> Result<Box<Self>> {
        let owned = marshal::owned_by(&self.settings, root.write)?;
        let settings = Settings { owned: Some(owned.into()), ..self.settings.clone() };
        Ok(Box::new(Self { settings, owned_only: false, ..self.clone() }))
    }

    fn sort_if_canonical(&self, mut document: Document) -> Document {
        if self.settings.canonical {
            document.canonicalize(self.settings.rules.types.style == TypeStyle::Wrapper);
        }
        document
    }

    /// Step 3. The document keeps the sharing that the `target` dialect can express.
    fn capture(&self, root: RootValue<'_>, objects: KnownObjects, target: &'static Rules) -> Result<Document> {
        let settings = self.capture_settings(target);
        Import::read(&marshal::capture(&settings, objects, root.write)?, &settings, Form::Unknown)?.into_document()
    }

    fn capture_settings(&self, target: &'static Rules) -> Settings {
        // With serde's forms a field may be named `@id` or the like, so use markers that no field can clash with.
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
