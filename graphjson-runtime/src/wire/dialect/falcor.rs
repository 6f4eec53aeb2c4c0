//! Falcor's JSON Graph, in which an object's identity is its place.

use super::native::NATIVE;
use super::rules::*;

/// The key that makes an object a sentinel, and the kinds of sentinel.
pub(crate) const SENTINEL: &str = "$type";
pub(crate) const REFERENCE: &str = "ref";
pub(crate) const ATOM: &str = "atom";
pub(crate) const ERROR: &str = "error";
pub(crate) const VALUE: &str = "value";
pub(crate) const LENGTH: &str = "length";
pub(crate) const ENVELOPE_GRAPH: &str = "jsonGraph";
pub(crate) const ENVELOPE_PATHS: &str = "paths";
pub(crate) const DEFAULT_ROOT: &str = "root";
/// Where written objects live. The name is ours; the format has none.
pub(crate) const TABLE: &str = "objectsById";

pub(super) const FALCOR: Rules = Rules {
    peer: "Falcor",
    markers: &[("@type", Marker::Type)],
    native: false,
    references: ReferenceRules { style: ReferenceStyle::Path, ..NATIVE.references },
    // The peer does not follow a reference that ends on a leaf.
    identity: IdPolicies { scalars: IdPolicy::Never, ..NATIVE.identity },
    types: NATIVE.types,
    values: JAVASCRIPT_VALUES,
    keys: KeyRules { reserved: |key| key.starts_with('$') || key == JAVASCRIPT_PROTOTYPE, ..PLAIN_KEYS },
    lenient: Leniency::NONE,
};
