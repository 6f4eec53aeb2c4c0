//! Files as people and their tools save them read like clean ones.

use std::rc::Rc;

use graphjson::{ErrorKind, GraphJson};

#[derive(Debug, PartialEq, GraphJson)]
#[graphjson(package = "farm")]
struct Field {
    name: String,
    area: u32,
}

const CLEAN: &str = "[\n{\"@type\":\"farm.Field\",\"@id\":1,\"name\":\"Prés 🌾\",\"area\":1000},\n{\"@ref\":1}\n]\n";

#[track_caller]
fn assert_reads(bytes: &[u8]) {
    let fields: Vec<Rc<Field>> = graphjson::from_reader(bytes).unwrap();
    assert!(Rc::ptr_eq(&fields[0], &fields[1]));
    assert_eq!(*fields[0], Field { name: "Prés 🌾".into(), area: 1000 });
}

#[test]
fn every_unicode_encoding_with_a_mark_or_without() {
    for text in [CLEAN.to_owned(), format!("\u{feff}{CLEAN}")] {
        assert_reads(text.as_bytes());
        assert_reads(&text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
        assert_reads(&text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
        assert_reads(&text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect::<Vec<_>>());
        assert_reads(&text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect::<Vec<_>>());
    }
}

#[test]
fn other_spellings_of_the_same_json() {
    let changes = [
        ("\n", "\r\n"),
        (":", " \t:\r "),
        ("1000", "1e3"),
        ("1000", "1000.0"),
        (":1", ":1.0"),
        ("\"@", "\"\\u0040"),
        ("area", "\\u0061rea"),
        ("🌾", "\\ud83c\\udf3e"),
        ("farm.Field", "farm\\u002eField"),
        (
            "\"@type\":\"farm.Field\",\"@id\":1,\"name\":\"Prés 🌾\",\"area\":1000",
            "\"area\":1000,\"name\":\"Prés 🌾\",\"@id\":1,\"@type\":\"farm.Field\"",
        ),
    ];
    for (from, to) in changes {
        assert_reads(CLEAN.replace(from, to).replace("1.0000", "1000").as_bytes());
    }
}

#[test]
fn a_legacy_code_page_is_named_and_placed() {
    let error = graphjson::from_slice::<Vec<String>>(b"[\n\"Pr\xe9s\"]").unwrap_err();
    assert_eq!((error.kind(), error.line(), error.column()), (ErrorKind::Encoding, 2, 4));
    assert!(error.message().contains("invalid UTF-8") && error.message().contains("code page"));
    assert!(
        graphjson::from_slice::<String>(b"\xff\xfe\"\0\0\xd8\"\0").unwrap_err().message().contains("invalid UTF-16")
    );
}
