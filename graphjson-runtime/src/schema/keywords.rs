//! Builds and combines JSON Schema keywords. The schema `false` matches nothing, and `{}` matches anything.

use serde_json::{Map, Value, json};

pub(super) fn anything() -> Value {
    Value::Object(Map::new())
}

pub(super) fn of_type(name: &str) -> Value {
    json!({"type": name})
}

pub(super) fn text(constant: &str) -> Value {
    json!({"type": "string", "const": constant})
}

/// The alternatives of a bare `anyOf`. `false` has none, and any other schema is its own only alternative.
pub(super) fn alternatives(schema: &Value) -> &[Value] {
    match &schema["anyOf"] {
        Value::Array(all) if schema.as_object().is_some_and(|keywords| keywords.len() == 1) => all,
        _ if *schema == Value::Bool(false) => &[],
        _ => std::slice::from_ref(schema),
    }
}

/// The union of `schemas`, without nested `anyOf`s or duplicates.
pub(super) fn any_of(schemas: Vec<Value>) -> Value {
    let mut all = Vec::new();
    for schema in schemas.iter().flat_map(alternatives) {
        if *schema == anything() {
            return anything();
        }
        if !all.contains(&schema) {
            all.push(schema);
        }
    }
    match all[..] {
        [] => Value::Bool(false),
        [only] => only.clone(),
        _ => json!({"anyOf": all}),
    }
}

pub(super) fn array_of(item: Value) -> Value {
    json!({"type": "array", "items": item})
}

/// An array that begins with `parts`, and goes on with any number of `rest`.
pub(super) fn tuple_of(parts: Vec<Value>, rest: Option<Value>) -> Value {
    let length = parts.len();
    // A code generator that does not know `prefixItems` applies `items` to every element, so `items` allows them all.
    let mut schema = array_of(any_of(parts.iter().cloned().chain(rest.clone()).collect()));
    if length > 0 {
        schema["minItems"] = length.into();
        schema["prefixItems"] = parts.into();
    }
    match rest {
        Some(rest) if length > 0 => {
            schema = with_constraint(schema, json!({"prefixItems": vec![true; length], "items": rest}))
        }
        Some(_) => {}
        None => schema["maxItems"] = length.into(),
    }
    schema
}

/// Adds `constraint` as `"if": true, "then": …`, which validators apply and code generators ignore.
pub(super) fn with_constraint(mut schema: Value, constraint: Value) -> Value {
    schema["if"] = true.into();
    schema["then"] = constraint;
    schema
}

/// Turns `false` into the equivalent `{"not":{}}`, which can take more keywords and which tools accept as a definition.
pub(super) fn as_object(schema: Value) -> Value {
    if schema == Value::Bool(false) { json!({"not": {}}) } else { schema }
}

pub(super) fn described(mut schema: Value, comment: Option<&str>) -> Value {
    if let (Some(keywords), Some(comment)) = (schema.as_object_mut(), comment) {
        keywords.insert("description".into(), comment.into());
    }
    schema
}
