//! The special objects of EJSON, such as `{"$date":0}`, which the native dialect has too.

pub(crate) const DATE: &str = "$date";
pub(crate) const BINARY: &str = "$binary";
pub(crate) const NON_FINITE: &str = "$InfNaN";
pub(crate) const TYPE: &str = "$type";
pub(crate) const VALUE: &str = "$value";
pub(crate) const ESCAPE: &str = "$escape";
pub(crate) const REGEXP: &str = "$regexp";
pub(crate) const FLAGS: &str = "$flags";
/// MongoDB's spellings of numbers, which are read but not written.
pub(crate) const NUMBERS: [&str; 3] = ["$numberLong", "$numberInt", "$numberDouble"];

pub(super) fn is_special_key(key: &str) -> bool {
    key.starts_with('$')
        && (matches!(key, DATE | BINARY | NON_FINITE | TYPE | VALUE | ESCAPE | REGEXP | FLAGS)
            || NUMBERS.contains(&key))
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Special {
    Date,
    Binary,
    NonFinite,
    Custom,
    Escape,
    Pattern,
}

/// An object is special exactly when its keys are one of six sets.
pub(crate) fn special<'a>(mut keys: impl Iterator<Item = &'a str>) -> Option<Special> {
    Some(match (keys.next()?, keys.next(), keys.next()) {
        (DATE, None, _) => Special::Date,
        (BINARY, None, _) => Special::Binary,
        (NON_FINITE, None, _) => Special::NonFinite,
        (ESCAPE, None, _) => Special::Escape,
        (TYPE, Some(VALUE), None) | (VALUE, Some(TYPE), None) => Special::Custom,
        (REGEXP, Some(FLAGS), None) | (FLAGS, Some(REGEXP), None) => Special::Pattern,
        _ => return None,
    })
}
