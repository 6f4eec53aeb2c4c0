//! The keywords of JSON Schema.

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

/// The alternatives of `schema`, which may be just itself.
pub(super) fn alternatives(schema: &Value) -> &[Value] {
    match &schema["anyOf"] {
        Value::Array(all) if schema.as_object().is_some_and(|keywords| keywords.len() == 1) => all,
        _ if *schema == Value::Bool(false) => &[],
        _ => std::slice::from_ref(schema),
    }
}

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
    let mut schema = json!({"type": "array", "minItems": parts.len()});
    match rest {
        Some(rest) => schema["items"] = rest,
        None => schema["maxItems"] = parts.len().into(),
    }
    if !parts.is_empty() {
        schema["prefixItems"] = parts.into();
    }
    schema
}

pub(super) fn described(mut schema: Value, comment: Option<&str>) -> Value {
    if let (Some(keywords), Some(comment)) = (schema.as_object_mut(), comment) {
        keywords.insert("description".into(), comment.into());
    }
    schema
}
