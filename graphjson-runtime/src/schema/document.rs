//! The whole document: its root, any table, and the definitions.

use serde_json::{Value, json};

use super::definitions::Definitions;
use super::place::{Place, Rank};
use super::state::Schemas;
use super::words::{also, any_of, as_object, tuple_of};
use crate::describe::{AddDocs, Description, Docs};
use crate::error::{Error, ErrorKind, Result};
use crate::wire::Settings;
use crate::wire::dialect::Marker;

/// With `has_view`, any member may be left out.
pub(crate) fn of_document(root: (&'static Description, AddDocs), settings: &Settings, has_view: bool) -> Result<Value> {
    if !settings.rules.native && !settings.serde_forms {
        let message = format_args!(
            "there is no schema for the dialect of {}; use Dialect::Native or SerdeJson",
            settings.rules.peer
        );
        return Err(Error::new(ErrorKind::InvalidOptions, message));
    }
    settings.check_layout()?;
    let (docs, definitions) = (Docs::default(), Definitions::new());
    let mut schemas = Schemas {
        settings,
        has_view,
        docs,
        definitions,
        waiting: Vec::new(),
        flattening: Vec::new(),
        entries: Vec::new(),
    };
    (root.1)(&mut schemas.docs);
    let mut schema = as_object(schemas.root(root.0));
    schema["$schema"] = "https://json-schema.org/draft/2020-12/schema".into();
    let definitions = schemas.definitions.finish();
    if !definitions.is_empty() {
        schema["$defs"] = definitions.into();
    }
    Ok(schema)
}

impl Schemas<'_> {
    fn root(&mut self, root: &'static Description) -> Value {
        if !self.has_table() {
            let schema = self.value(root, Place::default());
            self.define_all();
            return schema;
        }
        let ((entry, number), alone) = (self.entry(), self.value(root, Place { rank: Rank::Root, ..Place::default() }));
        let first = self.value(root, Place { has_identity: true, rank: Rank::Element, ..Place::default() });
        self.define_all();
        let entries = any_of(std::mem::take(&mut self.entries));
        let has_entries = entries != Value::Bool(false);
        let entries = also(as_object(entries), json!({"type": "object", "required": [self.marker(Marker::Id)]}));
        number.inspect(|&number| self.definitions.set(number, entries, Some("An object that references lead to.")));
        if has_entries { any_of(vec![alone, tuple_of(vec![first], Some(entry))]) } else { alone }
    }

    fn define_all(&mut self) {
        while let Some((number, description, place)) = self.waiting.pop() {
            let schema = self.unnamed(description, place);
            self.definitions.set(number, schema, self.docs.of(description.rust_name().unwrap_or_default(), "", ""));
        }
    }
}
