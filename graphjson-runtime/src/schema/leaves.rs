//! The schemas of values that hold no other values: numbers, strings, bytes, dates and `null`.

use serde_json::{Value, json};

use super::keywords::{any_of, anything, array_of, of_type};
use super::object::ObjectSchema;
use super::position::{MAX_SOMES, SchemaPosition};
use super::state::Generator;
use crate::describe::{Description, Detail, Form, Structure};
use crate::wire::dialect::{Marker, ejson};

impl Generator<'_> {
    pub(super) fn leaf(&self, description: &Description, position: SchemaPosition) -> Value {
        let is_scalar = matches!(description.structure, Structure::Scalar);
        let schema = match (description.form, description.detail) {
            (Form::Null, _) => return self.null(position),
            (Form::Boolean, _) => of_type("boolean"),
            (Form::Integer, Detail::Integer { bits, is_signed, has_zero }) => integer(bits, is_signed, has_zero),
            (Form::Integer, _) => of_type("integer"),
            (Form::Float, _) => self.float(),
            (Form::Text, Detail::Character) => json!({"type": "string", "minLength": 1, "maxLength": 1}),
            // A file path need not be Unicode, and is then written as bytes.
            (Form::Text, _) if !is_scalar && self.settings.rules.native => {
                any_of(vec![of_type("string"), self.bytes()])
            }
            (Form::Text, _) => of_type("string"),
            (Form::Bytes, _) => self.bytes(),
            (Form::Instant, _) => {
                self.special(ejson::DATE, any_of(vec![of_type("integer"), of_type("string")]), of_type("string"))
            }
            (Form::Map, _) => return of_type("object"),
            _ => return anything(),
        };
        self.or_wrapped(schema, Marker::Value, position)
    }

    /// `null`, alone or inside a wrapper for each `Some` around it: `Some(None)` is written as `{"@value":null}`.
    pub(super) fn null(&self, position: SchemaPosition) -> Value {
        let mut forms = vec![of_type("null")];
        let wrappers = if self.settings.rules.native { position.somes } else { 0 };
        for level in 1..=wrappers {
            let inner = if level == MAX_SOMES { anything() } else { forms[forms.len() - 1].clone() };
            forms.push(ObjectSchema::with_member(self.marker(Marker::Value), inner).into_schema());
        }
        self.or_wrapped(any_of(forms), Marker::Value, position)
    }

    /// An object with `content` under `key`, as in `{"$date":0}`, if the dialect has such objects. Otherwise `plain`.
    fn special(&self, key: &str, content: Value, plain: Value) -> Value {
        if self.settings.rules.values.special_objects {
            ObjectSchema::with_member(key, content).into_schema()
        } else {
            plain
        }
    }

    fn float(&self) -> Value {
        let rounded = if self.settings.peer.allow_rounding { of_type("null") } else { Value::Bool(false) };
        any_of(vec![of_type("number"), self.special(ejson::NON_FINITE, json!({"enum": [-1, 0, 1]}), rounded)])
    }

    fn bytes(&self) -> Value {
        let base64 = json!({"type": "string", "contentEncoding": "base64"});
        self.special(ejson::BINARY, base64, array_of(integer(8, false, true)))
    }
}

fn integer(bits: u8, is_signed: bool, has_zero: bool) -> Value {
    let mut schema = of_type("integer");
    if !is_signed {
        schema["minimum"] = u8::from(!has_zero).into();
    } else if !has_zero {
        schema["not"] = json!({"const": 0});
    }
    // A `serde_json::Value` cannot hold the bounds of an integer of more than 64 bits.
    if let Some(spare) = 64u8.checked_sub(bits) {
        if is_signed {
            schema["minimum"] = (i64::MIN >> spare).into();
        }
        schema["maximum"] = (u64::MAX >> spare >> u8::from(is_signed)).into();
    }
    schema
}
