//! The `$defs` of a schema. A named type has one definition for each position that gives it a different form.

use serde_json::{Map, Value, json};

use super::keywords::{alternatives, any_of, as_object, described};

const PREFIX: &str = "#/$defs/";

pub(super) struct Definitions<K> {
    all: Vec<Definition<K>>,
}

struct Definition<K> {
    key: K,
    name: String,
    schema: Value,
    comment: Option<&'static str>,
}

/// Turns `shop::Page<core::option::Option<shop::Book>>` into `Page_Option_Book`, which needs no escapes in a URI.
fn short_name(rust_name: &str) -> String {
    let paths = rust_name.split(|c: char| !c.is_alphanumeric() && !"_:{}".contains(c));
    let words =
        paths.filter_map(|path| path.rsplit(':').next()).filter(|word| !["", "dyn", "Send", "Sync"].contains(word));
    Vec::from_iter(words).join("_").replace(|c: char| !c.is_ascii_alphanumeric(), "_")
}

impl<K: PartialEq> Definitions<K> {
    pub(super) fn new() -> Self {
        Self { all: Vec::new() }
    }

    /// Returns a `$ref` to the definition for `key`. If the definition is new, also returns its number, and the caller
    /// must [`Self::set`] its schema.
    pub(super) fn refer(&mut self, key: K, rust_name: &str) -> (Value, Option<usize>) {
        let reference = |name: &str| json!({"$ref": format!("{PREFIX}{name}")});
        if let Some(known) = self.all.iter().find(|definition| definition.key == key) {
            return (reference(&known.name), None);
        }
        let short = short_name(rust_name);
        let mut name = short.clone();
        let mut count = 1;
        while self.all.iter().any(|definition| definition.name == name) {
            count += 1;
            name = format!("{short}_{count}");
        }
        let new = (reference(&name), Some(self.all.len()));
        self.all.push(Definition { key, name, schema: Value::Null, comment: None });
        new
    }

    pub(super) fn set(&mut self, number: usize, schema: Value, comment: Option<&'static str>) {
        self.all[number].schema = schema;
        self.all[number].comment = comment;
    }

    pub(super) fn finish(self) -> Map<String, Value> {
        let finished = |(number, definition): (usize, &Definition<K>)| {
            let schema = self.without_loop(number).unwrap_or_else(|| definition.schema.clone());
            (definition.name.clone(), described(as_object(schema), definition.comment))
        };
        self.all.iter().enumerate().map(finished).collect()
    }

    /// If a definition is one of its own alternatives, returns its other alternatives. A validator would loop forever
    /// on `A = anyOf[A, null]`, so that becomes `A = null`.
    fn without_loop(&self, number: usize) -> Option<Value> {
        let mut waiting = vec![&self.all[number].schema];
        let mut seen = vec![number];
        let mut others = Vec::new();
        let mut loops = false;
        while let Some(schema) = waiting.pop() {
            let name = schema["$ref"].as_str().and_then(|target| target.strip_prefix(PREFIX));
            match name.and_then(|name| self.all.iter().position(|definition| definition.name == name)) {
                Some(next) if seen.contains(&next) => loops |= next == number,
                Some(next) => {
                    seen.push(next);
                    waiting.push(&self.all[next].schema);
                }
                None if let Value::Array(all) = &schema["anyOf"] => waiting.extend(all),
                None => others.extend_from_slice(alternatives(schema)),
            }
        }
        loops.then(|| any_of(others))
    }
}
