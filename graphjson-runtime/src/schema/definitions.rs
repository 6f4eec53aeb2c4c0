//! The `$defs`: one for each named type, and one more for each other form that some place gives it.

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

/// `Page_Option_Book` for `shop::Page<core::option::Option<shop::Book>>`. It needs no escape in a URI.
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

    /// A reference to the definition for `key`. If that is new, also its number, for [`Self::set`].
    pub(super) fn refer(&mut self, key: K, rust_name: &str) -> (Value, Option<usize>) {
        let known = self.all.iter().position(|definition| definition.key == key);
        if known.is_none() {
            let (short, mut count) = (short_name(rust_name), 1);
            let mut name = short.clone();
            while self.all.iter().any(|definition| definition.name == name) {
                count += 1;
                name = format!("{short}_{count}");
            }
            self.all.push(Definition { key, name, schema: Value::Null, comment: None });
        }
        let number = known.unwrap_or(self.all.len() - 1);
        (json!({"$ref": format!("{PREFIX}{}", self.all[number].name)}), known.is_none().then_some(number))
    }

    pub(super) fn set(&mut self, number: usize, schema: Value, comment: Option<&'static str>) {
        (self.all[number].schema, self.all[number].comment) = (schema, comment);
    }

    pub(super) fn finish(self) -> Map<String, Value> {
        let finished = |(number, definition): (usize, &Definition<K>)| {
            let schema = self.without_loop(number).unwrap_or_else(|| definition.schema.clone());
            (definition.name.clone(), described(as_object(schema), definition.comment))
        };
        self.all.iter().enumerate().map(finished).collect()
    }

    /// A type that can be its own content would send a validator round in circles. This gives what else it can be.
    fn without_loop(&self, number: usize) -> Option<Value> {
        let (mut waiting, mut seen, mut ends, mut loops) =
            (vec![&self.all[number].schema], vec![number], Vec::new(), false);
        while let Some(schema) = waiting.pop() {
            let name = schema["$ref"].as_str().and_then(|target| target.strip_prefix(PREFIX));
            match name.and_then(|name| self.all.iter().position(|definition| definition.name == name)) {
                Some(next) if seen.contains(&next) => loops |= next == number,
                Some(next) => {
                    seen.push(next);
                    waiting.push(&self.all[next].schema);
                }
                None if let Value::Array(all) = &schema["anyOf"] => waiting.extend(all),
                None => ends.extend_from_slice(alternatives(schema)),
            }
        }
        loops.then(|| any_of(ends))
    }
}
