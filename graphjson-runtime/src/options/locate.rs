//! Gives the errors of a read their line, column and path, and any advice about the dialect.

use super::builder::Options;
use crate::describe::Form;
use crate::document::{Document, Import};
use crate::error::{Error, ErrorKind, Path, Segment};
use crate::json::{Cursor, Lines, segments_to};
use crate::wire::Settings;
use crate::wire::dialect::{Dialect, Marker, ejson};

impl Options {
    /// Adds the line, column, path and dialect advice to an error that has an offset into `text`.
    #[cold]
    pub(super) fn locate_by_offset(&self, error: Error, text: &str, root: Form) -> Error {
        let offset = error.offset().unwrap_or(0);
        let path = path_at(text, offset, &self.settings, root);
        self.with_dialect_advice(error.with_position(Lines::new(text).position(offset)).with_path(path), text)
    }

    /// Adds the line, column and dialect advice to an error that has a path into `document`, which was read from
    /// `text`.
    #[cold]
    pub(super) fn locate_by_path(&self, error: Error, document: &Document, text: &str) -> Error {
        let position = Lines::new(text).position(document.offset_of(error.path()));
        self.with_dialect_advice(error.with_position(position), text)
    }

    /// Suggests another dialect, if the text looks like one and the wrong dialect could have caused the error.
    fn with_dialect_advice(&self, error: Error, text: &str) -> Error {
        use ErrorKind::*;
        if !matches!(
            error.kind(),
            TypeMismatch
                | MissingField
                | UnknownField
                | MissingType
                | UnknownType
                | MalformedMarker
                | WrongDialect
                | DanglingReference
        ) {
            return error;
        }
        let candidates = Dialect::detect(text);
        // Native text with unused ids also looks like Jackson's. So suggest Jackson only if the error may come from a
        // bare id standing where an object was expected.
        let is_weak = self.dialect == Dialect::Native
            && candidates.contains(&Dialect::Jackson)
            && error.kind() != TypeMismatch
            && error.kind() != MissingType;
        if candidates.is_empty() || candidates.contains(&self.dialect) || is_weak {
            return error;
        }
        let names: Vec<_> = candidates.iter().map(|dialect| format!("Dialect::{dialect:?}")).collect();
        error.with_advice(format_args!("the document looks like {}, so try that", names.join(" or ")))
    }
}

/// The path from the root to `offset`, as the Rust types see it, so without markers. If `offset` is in the table of a
/// breadth-first text, the path follows references from the root to that entry.
pub(super) fn path_at(text: &str, offset: usize, settings: &Settings, root: Form) -> Path {
    let is_structure = |key: &str| match settings.markers.classify(key) {
        Some(marker) => marker != Marker::Keys,
        None => matches!(key, ejson::DATE | ejson::BINARY | ejson::VALUE),
    };
    let mut segments = segments_to(Cursor::new(text), offset);
    segments.retain(|segment| !matches!(segment, Segment::Key(key) if is_structure(key)));
    if let Some(&Segment::Index(position)) = segments.first()
        && let Some(to_entry) = path_to_entry(text, position, settings, root)
    {
        segments.splice(..1, to_entry.segments().cloned());
    }
    segments.into_iter().collect()
}

/// The path from the root to the top-level entry at `position`, if `text` is breadth-first and the root reaches the
/// entry.
fn path_to_entry(text: &str, position: usize, settings: &Settings, root: Form) -> Option<Path> {
    let id_key = settings.markers.key(Marker::Id);
    if id_key.is_empty() || settings.layout == Some(crate::Layout::DepthFirst) || !text.contains(id_key) {
        return None;
    }
    let import = Import::read(text, settings, root).ok()?;
    import.document.path_to(import.table_entry(position)?)
}
