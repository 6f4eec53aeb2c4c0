//! Meteor's EJSON. It has no references, and shares its special objects with the native dialect.

use super::native::NATIVE;
use super::rules::*;
use crate::hash::HashSet;

pub(crate) use super::special::*;

pub(super) const EJSON: Rules = Rules {
    peer: "EJSON",
    markers: &[],
    native: false,
    references: ReferenceRules { forward: false, ..NATIVE.references },
    identity: IdPolicies::NONE,
    // The peer refuses a type that was not registered with it.
    types: TypeRules { by_default: TypeNames::WhenNeeded, style: TypeStyle::Wrapper, builtin: None },
    values: ValueRules { numbers: Numbers::Doubles, second_digits: 3, ..NATIVE.values },
    keys: KeyRules {
        // The peer takes an object with a `callee` for an `arguments` list, and empties it.
        reserved: |key| matches!(key, "callee" | JAVASCRIPT_PROTOTYPE),
        escape: KeyEscape::Wrapper,
        ..PLAIN_KEYS
    },
    lenient: Leniency::NONE,
};

/// The offsets of the objects that stand inside `{"$escape":…}`. Their keys are data, even `$date`.
#[derive(Default)]
pub(crate) struct Escaped(HashSet<usize>);

impl Escaped {
    pub(crate) fn insert(&mut self, start: usize) {
        self.0.insert(start);
    }

    pub(crate) fn contains(&self, start: usize) -> bool {
        self.0.contains(&start)
    }
}
