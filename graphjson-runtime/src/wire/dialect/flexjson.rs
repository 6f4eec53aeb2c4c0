//! Flexjson, which names classes but has no identity.

use super::native::NATIVE;
use super::rules::*;

pub(super) const FLEXJSON: Rules = Rules {
    peer: "Flexjson",
    markers: &[("class", Marker::Type)],
    native: false,
    references: ReferenceRules { forward: false, ..NATIVE.references },
    identity: IdPolicies::NONE,
    types: TypeRules { style: TypeStyle::Property, ..NATIVE.types },
    values: ValueRules { bytes: Bytes::Signed, instants: Instants::Milliseconds, second_digits: 3, ..PLAIN_VALUES },
    keys: PLAIN_KEYS,
    lenient: Leniency { quoted_numbers: true, signed_bytes: true, foreign_time: true, ..Leniency::NONE },
};
