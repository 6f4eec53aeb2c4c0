//! A struct's members are found wherever they stand, and those that it does not have are still checked.

use graphjson::{ErrorKind, GraphJson, Options, TypeNames};

use crate::support::{assert_error, read, refusal};

#[test]
fn a_struct_with_more_fields_than_are_unrolled() {
    macro_rules! wide {
        ($($field:ident)*) => {
            #[derive(Debug, PartialEq, GraphJson, serde::Serialize, serde::Deserialize)]
            struct Wide { $($field: usize),* }
        };
    }
    wide!(a b c d e f g h i j k l m n o p q r s t u v w x y z);
    let members = Vec::from_iter(('a'..='z').zip(0..).map(|(name, value)| format!("\"{name}\":{value}")));
    let object = |members: &[String]| format!("{{{}}}", members.join(","));
    let expected: Wide = serde_json::from_str(&object(&members)).unwrap();
    assert_eq!(Options::new().type_names(TypeNames::Never).to_string(&expected).unwrap(), object(&members));
    for position in 0..members.len() {
        let mut changed = members.clone();
        changed.rotate_left(position);
        assert_eq!(read::<Wide>(&object(&changed)), expected);
        changed.push(members[position].clone());
        assert_eq!(refusal::<Wide>(&object(&changed)).kind(), ErrorKind::DuplicateField);
        assert_eq!(refusal::<Wide>(&object(&changed[1..members.len()])).kind(), ErrorKind::MissingField);
    }
}

#[derive(Debug, PartialEq, GraphJson)]
struct Sparse {
    size: Option<u8>,
    #[graphjson(rename = "étage")]
    floor: Option<u8>,
}

#[test]
fn unknown_members_are_passed_in_any_spacing() {
    for (colon, comma) in [(":", ","), (": ", ",\n  "), (" : ", ", "), ("\n:\t", " ,")] {
        let text = r#"{"a":[{"b":1,"size":9}],"site":"\"","étage":2,"\u0061":null,"size":1,"":{}}"#;
        let text = text.replace(':', colon).replace(',', comma);
        assert_eq!(read::<Sparse>(&text), Sparse { size: Some(1), floor: Some(2) });
        for (sound, broken) in [("null", "nul"), ("{}", "{},"), ("}]", "]}"), ("9", "09")] {
            assert_eq!(refusal::<Sparse>(&text.replace(sound, broken)).kind(), ErrorKind::Syntax, "{broken}");
        }
    }
}

#[test]
fn a_field_in_another_letter_case_is_not_passed_over() {
    for key in ["Size", "SIZE", "Étage"] {
        let error = refusal::<Sparse>(&format!(r#"{{"a":1,"{key}":2,"b":3}}"#));
        assert_error(error, ErrorKind::UnknownField, key, "letter case");
    }
}
