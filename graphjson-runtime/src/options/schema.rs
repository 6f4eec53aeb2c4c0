//! The contract for what the options write.

use super::Options;
use crate::error::Result;
use crate::marshal::Marshal;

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
