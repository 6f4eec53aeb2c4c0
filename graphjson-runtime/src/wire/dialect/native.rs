//! GraphJson's own format.

use super::rules::*;
use super::special::is_special_key;

pub(crate) const NATIVE: Rules = Rules {
    peer: "GraphJson",
    markers: &[
        ("@type", Marker::Type),
        ("@id", Marker::Id),
        ("@ref", Marker::Ref),
        ("@items", Marker::Items),
        ("@keys", Marker::Keys),
        ("@value", Marker::Value),
    ],
    native: true,
    references: ReferenceRules {
        style: ReferenceStyle::Object,
        forward: true,
        first_id: 1,
        quoted_ids: false,
        id_before_type: false,
        unused_ids: false,
    },
    identity: IdPolicies {
        records: IdPolicy::BehindPointer,
        maps: IdPolicy::BehindPointer,
        lists: IdPolicy::BehindPointer,
        scalars: IdPolicy::BehindPointer,
    },
    types: TypeRules { by_default: TypeNames::Always, style: TypeStyle::Marker, builtin: None },
    values: ValueRules {
        non_finite: NonFinite::Special,
        bytes: Bytes::Special,
        instants: Instants::Special,
        special_objects: true,
        ..PLAIN_VALUES
    },
    keys: KeyRules { reserved: is_special_key, escape: KeyEscape::Arrays, ..PLAIN_KEYS },
    lenient: Leniency::NONE,
};
