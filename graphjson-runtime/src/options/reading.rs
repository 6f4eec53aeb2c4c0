//! The methods of `Options` that read, and the choice between the typed reader and an import into a `Document`.

use std::any::Any;
use std::fmt;
use std::io::{self, Read};
use std::ops::{Deref, DerefMut};

use super::builder::Options;
use super::locate::path_at;
use crate::describe::Form;
use crate::document::{Document, Export, Import, Loss};
use crate::error::{Error, ErrorKind, Result};
use crate::json::{self, Lines};
use crate::trace::Orphans;
use crate::unmarshal::{Root, Unmarshal, filled, read_document};
use crate::wire::dialect::{Markers, ReferenceStyle};
use crate::wire::{Layout, Settings};

/// A value, and the objects that only its `Weak` pointers reach. They live as long as this does.
///
/// ```
/// use std::rc::Weak;
///
/// let loaded = graphjson::load::<Weak<String>>(r#""kept""#)?;
/// assert_eq!(*loaded.upgrade().unwrap(), "kept");
/// assert!(loaded.into_inner().upgrade().is_none());
/// # Ok::<(), graphjson::Error>(())
/// ```
pub struct Loaded<T> {
    value: T,
    _orphans: Orphans,
}

impl<T> Loaded<T> {
    /// The value alone. The objects that still have no other owner are freed.
    pub fn into_inner(self) -> T {
        self.value
    }
}

impl<T> Deref for Loaded<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for Loaded<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

impl<T: fmt::Debug> fmt::Debug for Loaded<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value.fmt(f)
    }
}

/// All that is wrong with the references of a document. See [`Options::inspect`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Inspection {
    /// The graph, with `null` for each dangling reference.
    pub document: Document,
    /// Every dangling reference and repeated id, in the order of the text. They have no paths.
    pub errors: Vec<Error>,
    /// The line and column of each entry of a breadth-first table that nothing reaches.
    pub unreached: Vec<(usize, usize)>,
    /// What writing the document again may leave out.
    pub losses: Vec<Loss>,
    /// A peer's top-level array has been read as a list, but could as well be a root and its table.
    /// [`Options::layout`] settles that.
    pub may_have_table: bool,
}

impl Options {
    /// Like [`crate::from_str`], with these options.
    ///
    /// # Errors
    ///
    /// As there.
    pub fn from_str<T: Unmarshal>(&self, text: &str) -> Result<T> {
        let mut root = None;
        self.read(text, &[], &mut root)?;
        Ok(filled(root))
    }

    /// Like [`crate::from_slice`], with these options.
    ///
    /// # Errors
    ///
    /// As there.
    pub fn from_slice<T: Unmarshal>(&self, bytes: &[u8]) -> Result<T> {
        self.from_str(&json::decode(bytes)?)
    }

    /// Like [`crate::from_reader`], with these options.
    ///
    /// # Errors
    ///
    /// As there.
    pub fn from_reader<R: io::Read, T: Unmarshal>(&self, mut input: R) -> Result<T> {
        self.from_slice(&self.read_all(&mut input)?)
    }

    pub(super) fn read_all(&self, input: &mut dyn io::Read) -> Result<Vec<u8>> {
        let limit = self.settings.limits.input_bytes;
        let mut bytes = Vec::new();
        // Ask for one byte more than the limit, to find out whether there is more.
        let length = input.take(limit.saturating_add(1)).read_to_end(&mut bytes)?;
        if length as u64 > limit {
            let message = format_args!("the input is longer than {limit} bytes; raise Options::max_input_bytes");
            return Err(Error::new(ErrorKind::Limit, message));
        }
        Ok(bytes)
    }

    /// Like [`crate::load`], with these options.
    ///
    /// # Errors
    ///
    /// As for [`crate::from_str`].
    pub fn load<T: Unmarshal>(&self, text: &str) -> Result<Loaded<T>> {
        self.load_with(text, &[])
    }

    pub(super) fn load_with<T: Unmarshal>(&self, text: &str, externals: &[Box<dyn Any>]) -> Result<Loaded<T>> {
        let mut root = None;
        let orphans = self.read(text, externals, &mut root)?;
        Ok(Loaded { value: filled(root), _orphans: orphans })
    }

    /// Reads `text` into `root`, which is an `Option<T>`. Returns the objects that only `Weak` pointers reach.
    fn read(&self, text: &str, externals: &[Box<dyn Any>], root: &mut dyn Root) -> Result<Orphans> {
        let text = json::without_byte_order_mark(text);
        let form = root.form();
        if let Some(document) = (root as &mut dyn Any).downcast_mut::<Option<Document>>() {
            *document = Some(self.import(text, Form::Unknown)?);
            return Ok(Orphans::default());
        }
        if self.settings.rules.references.style != ReferenceStyle::Path {
            return read_document(text, &self.settings, externals, root)
                .map_err(|error| self.locate_by_offset(error, text, form));
        }
        // The typed reader cannot follow Falcor's paths, so that dialect goes through a `Document`.
        let document = self.import(text, form)?;
        self.read_from_document(&document, externals, root).map_err(|error| self.locate_by_path(error, &document, text))
    }

    fn import(&self, text: &str, root: Form) -> Result<Document> {
        // Without an explicit layout, that the text has a table is only a guess. If the root does not reach some entry,
        // that guess would drop data, so the text is read again as a plain list.
        let is_doubtful = |import: &Import| self.settings.layout.is_none() && import.unreached().next().is_some();
        let as_list =
            || Import::read(text, &Settings { layout: Some(Layout::DepthFirst), ..self.settings.clone() }, root);
        Import::read(text, &self.settings, root)
            .and_then(|import| if is_doubtful(&import) { as_list() } else { Ok(import) })
            .and_then(Import::into_document)
            .map_err(|error| self.locate_by_offset(error, text, root))
    }

    /// The Rust value that `document` describes. Values may be spelled as this dialect spells them.
    ///
    /// ```
    /// let document: graphjson::Document = graphjson::from_str("[1, 2]")?;
    /// assert_eq!(graphjson::Options::new().from_document::<(u8, f32)>(&document)?, (1, 2.0));
    /// # Ok::<(), graphjson::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the document does not fit the type. The error has a path, but no line.
    pub fn from_document<T: Unmarshal>(&self, document: &Document) -> Result<T> {
        self.document_with(document, &[])
    }

    pub(super) fn document_with<T: Unmarshal>(&self, document: &Document, externals: &[Box<dyn Any>]) -> Result<T> {
        let mut root = None;
        self.read_from_document(document, externals, &mut root)?;
        Ok(filled(root))
    }

    fn read_from_document(
        &self,
        document: &Document,
        externals: &[Box<dyn Any>],
        root: &mut dyn Root,
    ) -> Result<Orphans> {
        let (text, settings) = self.as_native_text(document)?;
        read_document(&text, &settings, externals, root).map_err(|error| {
            let path = path_at(&text, error.offset().unwrap_or(0), &settings, root.form());
            error.with_path(path)
        })
    }

    /// Writes `document` as native text. Returns the text, and settings that read it with this dialect's leniency.
    fn as_native_text(&self, document: &Document) -> Result<(String, Settings)> {
        document.check_no_failures()?;
        let write = |settings: Settings| {
            let export = Export::new(document.clone(), &settings)?;
            let text = export.to_text(export.request(&settings))?;
            Ok((text, Settings { lenient: self.settings.lenient, ..settings }))
        };
        match write(self.settings.intermediate()) {
            // With serde's forms a field may be named `@id` or the like, so try markers that no field can clash with.
            Err(_) if self.settings.serde_forms => {
                write(Settings { markers: Markers::affixed("\0", ""), ..self.settings.intermediate() })
            }
            outcome => outcome,
        }
    }

    /// Reads `text` as a [`Document`], going on past faulty references so as to list them all.
    ///
    /// ```
    /// let inspection = graphjson::Options::new().inspect(r#"[{"@ref":1},{"@ref":2}]"#)?;
    /// assert_eq!(inspection.errors.len(), 2);
    /// # Ok::<(), graphjson::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails on any other fault, such as one of syntax.
    pub fn inspect(&self, text: &str) -> Result<Inspection> {
        let text = json::without_byte_order_mark(text);
        let mut import = Import::read(text, &self.settings, Form::Unknown)
            .map_err(|error| self.locate_by_offset(error, text, Form::Unknown))?;
        let mut lines = Lines::new(text);
        let unreached = import.unreached().map(|offset| lines.position(offset)).collect();
        let mut lines = Lines::new(text);
        import.faults.sort_by_key(Error::offset);
        let errors = import.faults.into_iter().map(|error| {
            let position = lines.position(error.offset().unwrap_or(0));
            error.with_position(position)
        });
        Ok(Inspection {
            errors: errors.collect(),
            unreached,
            document: import.document,
            losses: import.losses.into_iter().collect(),
            may_have_table: import.may_have_table,
        })
    }
}
