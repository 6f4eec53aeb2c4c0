//! With `SCHEMA=1`, checks that a text meets the schema that the library gives for its type.

use std::collections::HashMap;

use graphjson::Dialect;
use serde_json::Value;

use super::round_trip::RoundTrip;
use super::{Root, Run};
use crate::model::FEATURES;
use crate::options::Naming;
use crate::settings::SETTINGS;

/// The validator is too slow for longer texts.
const MAX_TEXT_LENGTH: usize = 1500;

/// The compiled schemas, by root type, dialect, naming, and whether the layout is breadth-first.
pub type Schemas = HashMap<(&'static str, Dialect, Naming, bool), Validator>;

pub struct Validator {
    schemas: boon::Schemas,
    index: boon::SchemaIndex,
}

impl Validator {
    fn compile(schema: Value) -> Self {
        let mut compiler = boon::Compiler::new();
        compiler.add_resource("urn:schema", schema).unwrap();
        let mut schemas = boon::Schemas::new();
        let index = compiler.compile("urn:schema", &mut schemas).unwrap();
        Self { schemas, index }
    }

    fn accepts(&self, json: &Value) -> bool {
        self.schemas.validate(json, self.index).is_ok()
    }
}

pub(super) fn check<T: Root>(trip: &RoundTrip<'_, T>, json: &Value, run: &mut Run) {
    if !SETTINGS.check_schemas || !is_worth_validating(trip) {
        return;
    }
    let choices = trip.choices;
    let key = (trip.case.root_name, choices.dialect, choices.naming, choices.breadth_first);
    let compile = || Validator::compile(choices.options_without_view().schema::<T>().unwrap());
    let validator = run.schemas.entry(key).or_insert_with(compile);

    run.report.checks += 1;
    if !validator.accepts(json) {
        trip.fault(&mut run.report, format!("SCHEMA refuses {}", feature_to_blame(&trip.text)), "");
    }
}

/// Each further setting would need one more schema, and a schema of this model is slow to compile.
fn is_worth_validating<T>(trip: &RoundTrip<'_, T>) -> bool {
    let choices = trip.choices;
    matches!(choices.dialect, Dialect::Native | Dialect::SerdeJson)
        && choices.naming != Naming::Always
        && !choices.respell
        && !choices.hide_secrets
        && trip.case.objects.is_empty()
        && trip.text.len() < MAX_TEXT_LENGTH
}

fn feature_to_blame(text: &str) -> &'static str {
    let present: Vec<_> = FEATURES.iter().filter(|feature| text.contains(&format!("\"{feature}\":"))).collect();
    match present[..] {
        [only] => only,
        _ => "several",
    }
}
