//! Json.NET and System.Text.Json, which share their markers.

use super::native::NATIVE;
use super::rules::*;

pub(super) const JSON_NET: Rules = Rules {
    peer: "Json.NET",
    markers: &[
        ("$type", Marker::Type),
        ("$id", Marker::Id),
        ("$ref", Marker::Ref),
        ("$values", Marker::Items),
        ("$value", Marker::Value),
    ],
    native: false,
    references: ReferenceRules {
        forward: false,
        quoted_ids: true,
        id_before_type: true,
        unused_ids: true,
        ..NATIVE.references
    },
    // A list with an id cannot be read into a C# array, so only shared ones get one.
    identity: IdPolicies {
        records: IdPolicy::Always,
        maps: IdPolicy::Always,
        lists: IdPolicy::WhenShared,
        scalars: IdPolicy::Never,
    },
    types: TypeRules {
        by_default: TypeNames::WhenNeeded,
        style: TypeStyle::AssemblyQualified,
        builtin: Some(classify),
    },
    values: ValueRules {
        second_digits: 7,
        zone_names: false,
        clock_durations: true,
        enums: Enums::Ordinal,
        ..PLAIN_VALUES
    },
    keys: KeyRules { markers_lead: true, ..PLAIN_KEYS },
    lenient: Leniency {
        quoted_numbers: true,
        base64_text: true,
        enum_ordinals: true,
        foreign_time: true,
        typed_collections: true,
        ..Leniency::NONE
    },
};

pub(super) const SYSTEM_TEXT_JSON: Rules = Rules {
    peer: "System.Text.Json",
    // Positional records and immutable collections refuse an id.
    identity: IdPolicies { records: IdPolicy::WhenShared, maps: IdPolicy::WhenShared, ..JSON_NET.identity },
    types: TypeRules { by_default: TypeNames::WhenNeeded, style: TypeStyle::Discriminator, builtin: None },
    keys: KeyRules { reserved: |key| key.starts_with('$'), escape: KeyEscape::Spelling, ..JSON_NET.keys },
    ..JSON_NET
};

fn classify(name: &str) -> Option<Builtin> {
    if name == "System.Byte[]" {
        return Some(Builtin::Bytes);
    }
    let class = name.strip_prefix("System.Collections.")?.split('`').next()?;
    Some(match class {
        _ if class.ends_with("Dictionary") => Builtin::Map,
        _ if class.ends_with("Set") => Builtin::Set,
        _ if class.ends_with("List") => Builtin::List,
        _ => return None,
    })
}

/// Splits at the first comma outside brackets, since generic arguments have commas of their own.
pub(crate) fn split_assembly(name: &str) -> Option<(&str, &str)> {
    let mut depth = 0;
    let comma = name.bytes().position(|byte| {
        depth += i64::from(byte == b'[') - i64::from(byte == b']');
        byte == b',' && depth == 0
    })?;
    Some((name[..comma].trim_end(), name[comma + 1..].trim_start()))
}
