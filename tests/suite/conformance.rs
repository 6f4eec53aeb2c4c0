//! The JSONTestSuite cases, through each way that the reader has of passing over text.

use graphjson::{Document, GraphJson};
use serde_json::Value;

use crate::support::in_checkout;

#[derive(GraphJson)]
struct Nothing {}

fn cases(prefix: &str) -> Vec<(String, Vec<u8>)> {
    let folder = std::fs::read_dir(in_checkout("../shared/json-conformance")).expect("../shared is needed");
    let files =
        folder.map(|entry| entry.unwrap()).map(|entry| (entry.file_name().into_string().unwrap(), entry.path()));
    files
        .filter(|(name, _)| name.starts_with(prefix))
        .map(|(name, path)| (name, std::fs::read(path).unwrap()))
        .collect()
}

fn is_skipped(bytes: &[u8]) -> bool {
    graphjson::from_slice::<Nothing>(&[b"{\"unknown\":", bytes, b"}"].concat()).is_ok()
}

#[test]
#[ignore = "needs ../shared"]
fn every_valid_case_parses() {
    let cases = cases("y_");
    assert_eq!(cases.len(), 95);
    for (name, bytes) in cases {
        let value = graphjson::from_slice::<Value>(&bytes).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert_eq!(value, serde_json::from_slice::<Value>(&bytes).unwrap(), "{name}");
        assert!(graphjson::from_slice::<Document>(&bytes).is_ok() && is_skipped(&bytes), "{name}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn every_invalid_case_is_refused() {
    let cases = cases("n_");
    assert_eq!(cases.len(), 186);
    for (name, bytes) in cases {
        assert!(graphjson::from_slice::<Value>(&bytes).is_err(), "{name}");
        assert!(graphjson::from_slice::<Document>(&bytes).is_err() && !is_skipped(&bytes), "{name}");
    }
}
