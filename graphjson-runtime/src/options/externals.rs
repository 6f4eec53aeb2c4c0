//! Objects that a document refers to by name, and does not hold.

use std::any::{Any, TypeId, type_name};
use std::sync::Arc;
use std::{fmt, io};

use super::builder::Options;
use super::reading::Loaded;
use crate::adapt::external::address_of;
use crate::error::Result;
use crate::wire::externals::{External, ExternalNames};
use crate::{Document, Marshal, Unmarshal, json};

/// Live objects that stay outside a document: fonts, handles, native functions, shared assets.
///
/// A pointer to one is written as `{"@ref":"its name"}`, and read as the object that has that name then. A field
/// whose target has no traits says [`as = "External"`](crate::adapt::External).
///
/// ```
/// use graphjson::{Externals, Options};
/// use std::rc::Rc;
///
/// let palette = Rc::new(vec![0xff0000, 0x00ff00]);
/// let mut externals = Externals::new();
/// externals.insert("palettes/main", palette.clone());
///
/// let options = Options::new().with_externals(&externals);
/// assert_eq!(options.to_string(&palette)?, r#"{"@ref":"palettes/main"}"#);
/// assert!(Rc::ptr_eq(&options.from_str(r#"{"@ref":"palettes/main"}"#)?, &palette));
/// # Ok::<(), graphjson::Error>(())
/// ```
#[derive(Default)]
pub struct Externals {
    names: Arc<ExternalNames>,
    /// The pointer of each entry of `names`, at the same index.
    pointers: Vec<Box<dyn Any>>,
}

impl Externals {
    /// None yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives an `Rc`, an `Arc` or a function pointer a name, in place of whatever had it.
    ///
    /// The name must not be a number, which would be taken for an id. An object with several names is written by the
    /// first. A function has to be cast to its pointer type, and the fields have to hold copies of that pointer: Rust
    /// may give two casts of one function different addresses.
    pub fn insert<P: fmt::Pointer + Clone + 'static>(&mut self, name: impl Into<String>, pointer: P) {
        let entry = External {
            name: name.into(),
            address: address_of(&pointer),
            pointer_type: TypeId::of::<P>(),
            type_name: type_name::<P>(),
        };
        match self.pointers.get_mut(Arc::make_mut(&mut self.names).insert(entry)) {
            Some(earlier) => *earlier = Box::new(pointer),
            None => self.pointers.push(Box::new(pointer)),
        }
    }
}

impl fmt::Debug for Externals {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.names.entries().iter().map(|entry| (&entry.name, entry.type_name))).finish()
    }
}

/// [`Options`] together with [`Externals`], which has an example.
#[derive(Clone, Debug)]
#[must_use]
pub struct WithExternals<'a> {
    pub(super) options: Options,
    pub(super) pointers: &'a [Box<dyn Any>],
}

impl Options {
    /// These options, for documents that refer to [`Externals`].
    pub fn with_externals<'a>(&self, externals: &'a Externals) -> WithExternals<'a> {
        let mut options = self.clone();
        options.settings.externals = Some(externals.names.clone());
        WithExternals { options, pointers: &externals.pointers }
    }
}

impl WithExternals<'_> {
    /// Like [`Options::to_string`].
    ///
    /// # Errors
    ///
    /// As there.
    pub fn to_string<T: Marshal + ?Sized>(&self, value: &T) -> Result<String> {
        self.options.to_string(value)
    }

    /// Like [`Options::to_string_pretty`].
    ///
    /// # Errors
    ///
    /// As there.
    pub fn to_string_pretty<T: Marshal + ?Sized>(&self, value: &T) -> Result<String> {
        self.options.to_string_pretty(value)
    }

    /// Like [`Options::to_vec`].
    ///
    /// # Errors
    ///
    /// As there.
    pub fn to_vec<T: Marshal + ?Sized>(&self, value: &T) -> Result<Vec<u8>> {
        self.options.to_vec(value)
    }

    /// Like [`Options::to_writer`].
    ///
    /// # Errors
    ///
    /// As there.
    pub fn to_writer<W: io::Write, T: Marshal + ?Sized>(&self, output: W, value: &T) -> Result<()> {
        self.options.to_writer(output, value)
    }

    /// Like [`Options::to_document`].
    ///
    /// # Errors
    ///
    /// As there.
    pub fn to_document<T: Marshal + ?Sized>(&self, value: &T) -> Result<Document> {
        self.options.to_document(value)
    }

    /// Like [`Options::schema`], where any pointer may be the name of an external.
    ///
    /// # Errors
    ///
    /// As there.
    pub fn schema<T: Marshal + ?Sized>(&self) -> Result<serde_json::Value> {
        self.options.schema::<T>()
    }

    /// Like [`Options::from_str`].
    ///
    /// # Errors
    ///
    /// As there.
    pub fn from_str<T: Unmarshal>(&self, text: &str) -> Result<T> {
        self.load(text).map(Loaded::into_inner)
    }

    /// Like [`Options::from_slice`].
    ///
    /// # Errors
    ///
    /// As there.
    pub fn from_slice<T: Unmarshal>(&self, bytes: &[u8]) -> Result<T> {
        self.from_str(&json::decode(bytes)?)
    }

    /// Like [`Options::from_reader`].
    ///
    /// # Errors
    ///
    /// As there.
    pub fn from_reader<R: io::Read, T: Unmarshal>(&self, mut input: R) -> Result<T> {
        self.from_slice(&self.options.read_all(&mut input)?)
    }

    /// Like [`Options::from_document`].
    ///
    /// # Errors
    ///
    /// As there.
    pub fn from_document<T: Unmarshal>(&self, document: &Document) -> Result<T> {
        self.options.document_with(document, self.pointers)
    }

    /// Like [`Options::load`].
    ///
    /// # Errors
    ///
    /// As there.
    pub fn load<T: Unmarshal>(&self, text: &str) -> Result<Loaded<T>> {
        self.options.load_with(text, self.pointers)
    }
}
