//! Ordinary JSON, as serde_json writes it. No key is a marker.

use super::native::NATIVE;
use super::rules::*;

pub(super) const SERDE_JSON: Rules = Rules {
    peer: "serde_json",
    markers: &[],
    native: false,
    references: ReferenceRules { forward: false, ..NATIVE.references },
    identity: IdPolicies::NONE,
    types: TypeRules { by_default: TypeNames::WhenNeeded, style: TypeStyle::Serde, builtin: None },
    values: ValueRules { non_finite: NonFinite::Unsupported, bytes: Bytes::Unsigned, ..PLAIN_VALUES },
    keys: PLAIN_KEYS,
    lenient: Leniency::NONE,
};
