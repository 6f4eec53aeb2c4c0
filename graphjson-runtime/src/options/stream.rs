//! Reads a series of documents from one input, such as JSON Lines.

use std::any::Any;
use std::marker::PhantomData;
use std::{fmt, io};

use super::builder::Options;
use super::externals::WithExternals;
use super::reading::Loaded;
use crate::Unmarshal;
use crate::error::Result;
use crate::json::Documents;

/// The values of the documents in one input. See [`Options::stream`].
#[must_use]
pub struct Stream<'a, T> {
    options: Options,
    externals: &'a [Box<dyn Any>],
    documents: Documents<'a>,
    item: PhantomData<fn() -> T>,
}

impl Options {
    /// Reads JSON Lines, or any documents one after another, holding one at a time. Each has its own ids, the limits
    /// apply to each, and an error has its line in the whole input.
    ///
    /// The stream goes on after a faulty document, unless the input has failed, or an open bracket or quote leaves
    /// it unknown where the next begins.
    ///
    /// ```
    /// let lines = "[1, 2]\n[3, true]\n[4]\n";
    /// let mut lists = graphjson::Options::new().stream::<Vec<i32>>(lines.as_bytes());
    /// assert_eq!(lists.next().unwrap()?, [1, 2]);
    /// assert_eq!(lists.next().unwrap().unwrap_err().line(), 2);
    /// assert_eq!(lists.count(), 1);
    /// # Ok::<(), graphjson::Error>(())
    /// ```
    pub fn stream<'a, T: Unmarshal>(&self, input: impl io::Read + 'a) -> Stream<'a, T> {
        Stream { options: self.clone(), externals: &[], documents: Documents::new(Box::new(input)), item: PhantomData }
    }
}

impl<'a> WithExternals<'a> {
    /// Like [`Options::stream`].
    pub fn stream<T: Unmarshal>(&self, input: impl io::Read + 'a) -> Stream<'a, T> {
        Stream { externals: self.pointers, ..self.options.stream(input) }
    }
}

impl<T: Unmarshal> Iterator for Stream<'_, T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        let read = |text: &str| self.options.load_with(text, self.externals).map(Loaded::into_inner);
        self.documents.next(self.options.settings.limits.input_bytes, read)
    }
}

impl<T: Unmarshal> std::iter::FusedIterator for Stream<'_, T> {}

impl<T> fmt::Debug for Stream<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream").field("options", &self.options).finish_non_exhaustive()
    }
}
