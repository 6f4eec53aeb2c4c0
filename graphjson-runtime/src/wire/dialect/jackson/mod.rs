//! Jackson, with `@JsonIdentityInfo` and `@JsonTypeInfo`.

mod ids;
mod wrappers;

pub(crate) use ids::{IdScope, ScopedIds, ambiguous, id_field_names};
pub(crate) use wrappers::{TypeWrapper, WrapperNames};

use super::native::NATIVE;
use super::rules::*;

pub(super) const JACKSON: Rules = Rules {
    peer: "Jackson",
    // `@ref` is only read: some id generators write it.
    markers: &[("@type", Marker::Type), ("@id", Marker::Id), ("@ref", Marker::Ref)],
    native: false,
    references: ReferenceRules { style: ReferenceStyle::BareId, unused_ids: true, ..NATIVE.references },
    // A class without the annotation refuses an `@id`, so owned values get none.
    identity: IdPolicies { records: IdPolicy::BehindPointer, ..IdPolicies::NONE },
    types: NATIVE.types,
    // Instants are text because Jackson reads a number as milliseconds for a `Date` but as seconds
    // for an `Instant`.
    values: PLAIN_VALUES,
    keys: PLAIN_KEYS,
    lenient: Leniency { quoted_numbers: true, base64_text: true, foreign_time: true, ..Leniency::NONE },
};
