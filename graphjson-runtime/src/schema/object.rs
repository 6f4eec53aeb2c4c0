//! The schema of one form of an object, built up member by member.

use serde_json::{Map, Value, json};

use super::keywords::{any_of, anything};
use super::position::Presence;

/// Flattened enums multiply the forms of an object. A field that would exceed this many is taken to add any members.
const MAX_FORMS: usize = 256;

#[derive(Clone, Default)]
pub(super) struct ObjectSchema {
    properties: Map<String, Value>,
    required: Vec<String>,
    /// The schemas that any other member may match. If there are none, no other member is allowed.
    others: Vec<Value>,
}

impl ObjectSchema {
    /// An object with one required member.
    pub(super) fn with_member(key: &str, schema: Value) -> Self {
        Self::default().with(key, schema, Presence::Always)
    }

    /// An object with any keys, whose values match `values`.
    pub(super) fn open(values: Value) -> Self {
        Self { others: vec![values], ..Self::default() }
    }

    pub(super) fn with(mut self, key: &str, schema: Value, presence: Presence) -> Self {
        // The first member with a key wins. So a field that is named like the type marker replaces the marker.
        if presence != Presence::Never && !self.properties.contains_key(key) {
            self.properties.insert(key.to_owned(), schema);
            if presence == Presence::Always {
                self.required.push(key.to_owned());
            }
        }
        self
    }

    /// Every combination of the members of one of `forms` with the members of one of `more`.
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

    /// Makes every member optional, except those whose key `is_kept`.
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
