//! Checks that a view hides the same secrets with and without `canonical`.
//!
//! Canonical text meets the objects in another order and writes every parent, and neither may change what is shown.

use std::collections::BTreeSet;

use serde_json::Value;

use super::Root;
use super::round_trip::RoundTrip;
use crate::generator::Generator;
use crate::model::SECRET_MARK;
use crate::report::Report;

pub(super) fn check<T: Root>(trip: &RoundTrip<'_, T>, json: &Value, generator: &mut Generator, report: &mut Report) {
    // The rule is made from the keys of the text, so the text has to be in the plain native form.
    let choices = trip.choices;
    if !choices.is_native() || choices.breadth_first || choices.hide_secrets || choices.canonical || choices.respell {
        return;
    }
    let mut paths = Vec::new();
    collect_secret_paths(json, "", &mut paths);
    if paths.is_empty() {
        return;
    }
    let rule = generator.pick(&paths);

    report.checks += 1;
    let write = |canonical| {
        let options = choices.options_without_view().canonical(canonical).exclude(&rule);
        options.with_externals(&trip.case.objects.externals).to_string(&trip.case.root)
    };
    let (Ok(streamed), Ok(canonical)) = (write(false), write(true)) else { return };
    let streamed_secrets = secrets_in(&streamed);
    let canonical_secrets = secrets_in(&canonical);
    if streamed_secrets != canonical_secrets {
        let kind = format!(
            "VIEW differs with canonical, which shows {} (@content: {}, @keys: {})",
            if canonical_secrets.len() > streamed_secrets.len() { "more" } else { "less" },
            trip.text.contains("@content"),
            trip.text.contains("@keys"),
        );
        report.fault(kind, choices.dialect, format!("{} {rule}\n  {streamed}\n  {canonical}", trip.heading()));
    }
}

/// Finds the dotted path of each `secret` key. Markers and array positions are not part of a path.
fn collect_secret_paths(json: &Value, prefix: &str, paths: &mut Vec<String>) {
    match json {
        Value::Object(members) => {
            for (key, member) in members {
                if key == "secret" {
                    paths.push(format!("{prefix}secret"));
                } else if key.starts_with('@') {
                    collect_secret_paths(member, prefix, paths);
                } else {
                    collect_secret_paths(member, &format!("{prefix}{key}."), paths);
                }
            }
        }
        Value::Array(items) => {
            for item in items {
                collect_secret_paths(item, prefix, paths);
            }
        }
        _ => {}
    }
}

/// The numbers of the secrets that `text` shows.
fn secrets_in(text: &str) -> BTreeSet<String> {
    text.split(SECRET_MARK).skip(1).map(|rest| rest.chars().take_while(char::is_ascii_digit).collect()).collect()
}
