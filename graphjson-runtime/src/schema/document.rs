//! The schema of a whole document: its root, its table if it has one, and the definitions.

use serde_json::{Value, json};

use super::definitions::Definitions;
use super::keywords::{any_of, as_object, tuple_of, with_constraint};
use super::position::{SchemaPosition, TableRole};
use super::state::Generator;
use crate::describe::{AddDocs, Description, Docs};
use crate::error::{Error, ErrorKind, Result};
use crate::wire::Settings;
use crate::wire::dialect::Marker;

/// `root` is the root's description and the source of its doc comments. `has_view` says that the options may leave out
/// any field, so that no field is required.
pub(crate) fn of_document(root: (&'static Description, AddDocs), settings: &Settings, has_view: bool) -> Result<Value> {
    if !settings.rules.native && !settings.serde_forms {
        let message = format_args!(
            "there is no schema for the dialect of {}; use Dialect::Native or SerdeJson",
            settings.rules.peer
        );
        return Err(Error::new(ErrorKind::InvalidOptions, message));
    }
    settings.check_layout()?;
    let (description, add_docs) = root;
    let mut generator = Generator {
        settings,
        has_view,
        docs: Docs::default(),
        definitions: Definitions::new(),
        waiting: Vec::new(),
        flattening: Vec::new(),
        entries: Vec::new(),
    };
    add_docs(&mut generator.docs);
    let mut schema = as_object(generator.root(description));
    schema["$schema"] = "https://json-schema.org/draft/2020-12/schema".into();
    let definitions = generator.definitions.finish();
    if !definitions.is_empty() {
        schema["$defs"] = definitions.into();
    }
    Ok(schema)
}

impl Generator<'_> {
    fn root(&mut self, root: &'static Description) -> Value {
        if !self.has_table() {
            let schema = self.value(root, SchemaPosition::default());
            self.define_all();
            return schema;
        }
        // A breadth-first document is either the root alone, or an array of the root and then the table's entries.
        let (entry, number) = self.entry();
        let top = SchemaPosition::default();
        let alone = self.value(root, SchemaPosition { role: TableRole::Root, ..top });
        let first = self.value(root, SchemaPosition { has_identity: true, role: TableRole::Element, ..top });
        self.define_all();
        let entries = any_of(std::mem::take(&mut self.entries));
        let has_entries = entries != Value::Bool(false);
        let entries =
            with_constraint(as_object(entries), json!({"type": "object", "required": [self.marker(Marker::Id)]}));
        if let Some(number) = number {
            self.definitions.set(number, entries, Some("An object that references lead to."));
        }
        if has_entries { any_of(vec![alone, tuple_of(vec![first], Some(entry))]) } else { alone }
    }

    /// Generates every definition that has been referred to, including those that this refers to in turn.
    fn define_all(&mut self) {
        while let Some((number, description, position)) = self.waiting.pop() {
            let schema = self.expanded(description, position);
            self.definitions.set(number, schema, self.docs.of(description.rust_name().unwrap_or_default(), "", ""));
        }
    }
}
