//! A schema, in the hands of a validator that is not ours.

use graphjson::{Marshal, Options};
use serde_json::{Value, json};

pub struct Contract(boon::Schemas, boon::SchemaIndex);

impl Contract {
    pub fn of<T: Marshal + ?Sized>(options: &Options) -> Self {
        Self::new(options.schema::<T>().unwrap())
    }

    pub fn new(schema: Value) -> Self {
        let (mut schemas, mut compiler) = (boon::Schemas::new(), boon::Compiler::new());
        compiler.add_resource("urn:contract", schema).unwrap();
        // Under a `not`, boon stops at the first fault instead of listing those of every alternative.
        compiler.add_resource("urn:verdict", json!({"not": {"not": {"$ref": "urn:contract"}}})).unwrap();
        let index = compiler.compile("urn:verdict", &mut schemas).unwrap();
        Self(schemas, index)
    }

    pub fn accepts(&self, document: &Value) -> bool {
        self.0.validate(document, self.1).is_ok()
    }

    #[track_caller]
    pub fn assert_accepts(&self, text: &str) {
        assert!(self.accepts(&crate::support::json(text)), "{text}");
    }
}
