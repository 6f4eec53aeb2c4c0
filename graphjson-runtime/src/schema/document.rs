//! The whole document: its root, any table, and the definitions.

use serde_json::{Value, json};

use super::definitions::Definitions;
use super::keywords::{any_of, as_object, tuple_of, with_constraint};
use super::position::{SchemaPosition, TableRole};
use super::state::Generator;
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
    let mut generator = Generator {
        settings,
        has_view,
        docs,
        definitions,
        waiting: Vec::new(),
        flattening: Vec::new(),
        entries: Vec::new(),
    };
    (root.1)(&mut generator.docs);
    let mut schema = as_object(generator.root(root.0));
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
        let ((entry, number), alone) =
            (self.entry(), self.value(root, SchemaPosition { role: TableRole::Root, ..SchemaPosition::default() }));
        let first = self
            .value(root, SchemaPosition { has_identity: true, role: TableRole::Element, ..SchemaPosition::default() });
        self.define_all();
        let entries = any_of(std::mem::take(&mut self.entries));
        let has_entries = entries != Value::Bool(false);
        let entries =
            with_constraint(as_object(entries), json!({"type": "object", "required": [self.marker(Marker::Id)]}));
        number.inspect(|&number| self.definitions.set(number, entries, Some("An object that references lead to.")));
        if has_entries { any_of(vec![alone, tuple_of(vec![first], Some(entry))]) } else { alone }
    }

    fn define_all(&mut self) {
        while let Some((number, description, position)) = self.waiting.pop() {
            let schema = self.expanded(description, position);
            self.definitions.set(number, schema, self.docs.of(description.rust_name().unwrap_or_default(), "", ""));
        }
    }
}
