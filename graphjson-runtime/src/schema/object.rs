//! One form of an object, while its members are gathered.

use serde_json::{Map, Value, json};

use super::keywords::{any_of, anything};
use super::position::Presence;

/// Flattened enums multiply the forms of an object. Beyond this many, the later ones accept anything.
const MAX_FORMS: usize = 256;

#[derive(Clone, Default)]
pub(super) struct ObjectSchema {
    properties: Map<String, Value>,
    required: Vec<String>,
    /// What any other member may be.
    others: Vec<Value>,
}

impl ObjectSchema {
    pub(super) fn with_member(key: &str, schema: Value) -> Self {
        Self::default().with(key, schema, Presence::Always)
    }

    pub(super) fn open(to: Value) -> Self {
        Self { others: vec![to], ..Self::default() }
    }

    pub(super) fn with(mut self, key: &str, schema: Value, presence: Presence) -> Self {
        // A field that is named like the key of a type takes its place.
        if presence != Presence::Never && !self.properties.contains_key(key) {
            self.properties.insert(key.to_owned(), schema);
            self.required.extend((presence == Presence::Always).then(|| key.to_owned()));
        }
        self
    }

    /// Each of `forms` together with each of `more`.
    pub(super) fn product(forms: Vec<Self>, mut more: Vec<Self>) -> Vec<Self> {
        if forms.len() > 1 && forms.len() * more.len() > MAX_FORMS {
            more = vec![Self::open(anything())];
        }
        let mut product = Vec::new();
        for form in &forms {
            for other in &more {
                let mut both = form.clone();
                both.properties.extend(other.properties.clone());
                both.required.extend(other.required.iter().filter(|key| !form.required.contains(key)).cloned());
                both.others.extend_from_slice(&other.others);
                product.push(both);
            }
        }
        product
    }

    pub(super) fn keep_required(&mut self, is_kept: &dyn Fn(&str) -> bool) {
        self.required.retain(|key| is_kept(key));
    }

    pub(super) fn into_schema(self) -> Value {
        let mut schema = json!({"type": "object", "additionalProperties": any_of(self.others)});
        if !self.properties.is_empty() {
            schema["properties"] = self.properties.into();
        }
        if !self.required.is_empty() {
            schema["required"] = self.required.into();
        }
        schema
    }
}
