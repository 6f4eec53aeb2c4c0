//! The methods of `Options` that write. They erase the value's type, and leave the work to `route`.

use std::io;

use super::builder::Options;
use super::route::RootValue;
use crate::document::Document;
use crate::error::Result;
use crate::marshal::{self, Marshal};

impl Options {
    /// Like [`crate::to_string`], with these options.
    ///
    /// # Errors
    ///
    /// As there, and also if the dialect cannot express a value.
    pub fn to_string<T: Marshal + ?Sized>(&self, value: &T) -> Result<String> {
        self.write(value, self.pretty, None)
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

    /// Like [`crate::to_writer`], with these options. Falcor and some canonical orders hold the graph in memory
    /// as a [`Document`] meanwhile. A text with variants that could be mistaken is held until it has been checked.
    ///
    /// # Errors
    ///
    /// As for [`Self::to_string`], and if `output` fails.
    pub fn to_writer<W: io::Write, T: Marshal + ?Sized>(&self, mut output: W, value: &T) -> Result<()> {
        self.write(value, self.pretty, Some(&mut output)).map(drop)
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
        self.write_document(RootValue::of(value, &|writer| marshal::write_root(value, writer)))
    }

    #[inline]
    fn write<T: Marshal + ?Sized>(
        &self,
        value: &T,
        pretty: bool,
        output: Option<&mut dyn io::Write>,
    ) -> Result<String> {
        self.write_text(RootValue::of(value, &|writer| marshal::write_root(value, writer)), pretty, output)
    }
}

impl Options {
    /// A JSON Schema, of draft 2020-12, for the documents that these options write of a `T`. The
    /// [guide](crate::manual::guide#give-another-language-a-schema) says what it covers.
    ///
    /// ```
    /// /// Someone who writes.
    /// #[derive(graphjson::GraphJson)]
    /// struct Author { age: u8 }
    ///
    /// let schema = graphjson::Options::new().schema::<Vec<Author>>()?;
    /// assert_eq!(schema["$defs"]["Author"]["description"], "Someone who writes.");
    /// assert_eq!(schema["$defs"]["Author"]["properties"]["age"]["maximum"], 255);
    /// # Ok::<(), graphjson::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails for any dialect but [`Native`](crate::Dialect::Native) and [`SerdeJson`](crate::Dialect::SerdeJson).
    pub fn schema<T: Marshal + ?Sized>(&self) -> Result<serde_json::Value> {
        crate::schema::of_document((T::WRITTEN_AS, T::add_graph_docs), &self.settings, !self.view.shows_everything())
    }
}
