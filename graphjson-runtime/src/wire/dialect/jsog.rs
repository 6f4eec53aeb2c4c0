//! JSOG. It has no type key of its own; `@type` passes through it as data.

use super::native::NATIVE;
use super::rules::*;

pub(super) const JSOG: Rules = Rules {
    peer: "JSOG",
    markers: &[("@type", Marker::Type), ("@id", Marker::Id), ("@ref", Marker::Ref)],
    native: false,
    references: ReferenceRules {
        forward: false,
        first_id: 0,
        quoted_ids: true,
        id_before_type: true,
        unused_ids: true,
        ..NATIVE.references
    },
    // In Java, a class without the annotation refuses an id, and a map takes it for an entry.
    identity: IdPolicies { records: IdPolicy::BehindPointer, maps: IdPolicy::WhenShared, ..IdPolicies::NONE },
    types: NATIVE.types,
    values: JAVASCRIPT_VALUES,
    keys: KeyRules { reserved: |key| key == JAVASCRIPT_PROTOTYPE, javascript_order: true, ..PLAIN_KEYS },
    lenient: Leniency { byte_objects: true, base64_text: true, ..Leniency::NONE },
};
