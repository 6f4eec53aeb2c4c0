//! The vocabulary in which a dialect is described.

use std::fmt::Display;

use crate::describe::Form;
use crate::error::{Error, ErrorKind};

/// Which objects are written with a `@type`.
///
/// ```
/// use graphjson::{GraphJson, Options, TypeNames};
///
/// #[derive(GraphJson)]
/// struct Point { x: i32 }
///
/// let options = Options::new().type_names(TypeNames::WhenNeeded);
/// assert_eq!(options.to_string(&Point { x: 1 })?, r#"{"x":1}"#);
/// # Ok::<(), graphjson::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TypeNames {
    /// Every struct and every variant that holds data.
    #[default]
    Always,
    /// Only where the Rust type does not decide: variants and trait objects.
    WhenNeeded,
    /// None. Variants that hold data and trait objects then cannot be read back.
    Never,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Marker {
    Type,
    Id,
    Ref,
    Items,
    Keys,
    Value,
    /// Only in the text that passes between a typed value and a `Document`; users never see it.
    Hints,
}

/// Everything that sets one dialect apart.
#[derive(Debug)]
pub(crate) struct Rules {
    /// For messages.
    pub(crate) peer: &'static str,
    /// The first spelling of each marker is written, and all are read.
    pub(crate) markers: &'static [(&'static str, Marker)],
    /// This is our own dialect. It can put any value in a wrapper, so it can express every graph.
    pub(crate) native: bool,
    pub(crate) references: ReferenceRules,
    pub(crate) identity: IdPolicies,
    pub(crate) types: TypeRules,
    pub(crate) values: ValueRules,
    pub(crate) keys: KeyRules,
    pub(crate) lenient: Leniency,
}

impl Rules {
    /// Whether a bare id could not be told from the data of a value of this form. Such a value gets no id.
    pub(crate) fn hides_id_of(&self, form: Form) -> bool {
        form == Form::Unknown && self.references.style == ReferenceStyle::BareId
    }

    /// The error for something that this dialect cannot express.
    #[cold]
    pub(crate) fn cannot(&self, what: impl Display, remedy: &str) -> Error {
        Error::new(ErrorKind::Inexpressible, format_args!("{} cannot express {what}; {remedy}", self.peer))
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ReferenceRules {
    pub(crate) style: ReferenceStyle,
    /// The peer resolves a reference that comes before its object, as breadth-first needs.
    pub(crate) forward: bool,
    /// The number that ids count from.
    pub(crate) first_id: u32,
    /// An id is a string, as in `"$id":"1"`.
    pub(crate) quoted_ids: bool,
    /// The id is an object's first member, and the type follows it.
    pub(crate) id_before_type: bool,
    /// An object behind a pointer has an id even if nothing refers to it.
    pub(crate) unused_ids: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ReferenceStyle {
    /// `{"@ref":1}`.
    Object,
    /// The id alone, which only the Rust type tells from data.
    BareId,
    /// A path from the top of the document.
    Path,
}

/// When a value of one kind has an id.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum IdPolicy {
    /// The peer cannot refer to such a value, so a shared one is copied or refused.
    Never,
    /// Only a shared value has an id, and it stays out of the table.
    WhenShared,
    /// A pointer's target can have an id. `unused_ids` says whether it has one even if it is not shared.
    BehindPointer,
    /// Every such value has an id, even one that no pointer leads to.
    Always,
}

/// The policy for each kind of value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct IdPolicies {
    pub(crate) records: IdPolicy,
    pub(crate) maps: IdPolicy,
    pub(crate) lists: IdPolicy,
    pub(crate) scalars: IdPolicy,
}

impl IdPolicies {
    pub(super) const NONE: Self =
        Self { records: IdPolicy::Never, maps: IdPolicy::Never, lists: IdPolicy::Never, scalars: IdPolicy::Never };

    pub(crate) fn of(&self, form: Form) -> IdPolicy {
        match form {
            Form::Record | Form::Choice | Form::Unknown => self.records,
            Form::Map => self.maps,
            Form::Sequence | Form::PointerToSequence => self.lists,
            _ => self.scalars,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct TypeRules {
    /// Which objects get a type name, unless the user chooses.
    pub(crate) by_default: TypeNames,
    pub(crate) style: TypeStyle,
    /// Recognises the classes that the peer names on its own collections and boxed values.
    pub(crate) builtin: Option<fn(&str) -> Option<Builtin>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TypeStyle {
    /// A marker with the type's path.
    Marker,
    /// A marker whose value may end in an assembly: `Shop.Order, Shop`.
    AssemblyQualified,
    /// A marker whose value may be an integer.
    Discriminator,
    /// A member like any other, which path rules can leave out.
    Property,
    /// serde's tags, and no type marker. A `Document` has no variants to tag, so its type names become ordinary
    /// members.
    Serde,
    /// `{"$type":…,"$value":…}` around the object.
    Wrapper,
}

/// What one of the peer's own classes holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Builtin {
    List,
    Set,
    Map,
    Bytes,
    Number,
    Instant,
    /// A `java.util.Optional`, with a value or without.
    Optional,
    /// Any other boxed value.
    Scalar,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ValueRules {
    pub(crate) numbers: Numbers,
    pub(crate) non_finite: NonFinite,
    pub(crate) bytes: Bytes,
    pub(crate) instants: Instants,
    /// How many digits of a second the peer keeps.
    pub(crate) second_digits: u32,
    /// A zoned time may name its zone.
    pub(crate) zone_names: bool,
    /// Durations are `1.02:03:04.5` instead of ISO 8601.
    pub(crate) clock_durations: bool,
    pub(crate) enums: Enums,
    /// Objects such as `{"$date":0}` are scalars, not maps.
    pub(crate) special_objects: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Numbers {
    /// The peer keeps every digit.
    Exact,
    /// Every number becomes an `f64`.
    Doubles,
    /// Exact only as text, beyond an `i64` or an `f64`.
    QuotedWhenLong,
}

/// How NaN and the infinities are written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum NonFinite {
    /// `{"$InfNaN":0}`.
    Special,
    /// `"NaN"`.
    Text,
    /// They are refused, or with `allow_rounding` written as `null`.
    Unsupported,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Bytes {
    /// `{"$binary":"AQI="}`.
    Special,
    /// `"AQI="`.
    Base64,
    /// An array of numbers from -128 to 127.
    Signed,
    /// An array of numbers from 0 to 255.
    Unsigned,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Instants {
    /// `{"$date":…}` around what `Milliseconds` writes.
    Special,
    /// Milliseconds where they are exact, otherwise text.
    Milliseconds,
    /// RFC 3339 text.
    Text,
}

/// How a unit variant is written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Enums {
    Name,
    /// Its discriminant.
    Ordinal,
    /// `{"@type":…,"name":…}`.
    Object,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct KeyRules {
    /// Whether the peer would mistake or drop a key that is not a marker.
    pub(crate) reserved: fn(&str) -> bool,
    pub(crate) escape: KeyEscape,
    /// Integers and constants are written in `@keys` instead of as text.
    pub(crate) typed_in_arrays: bool,
    /// Members are visited in JavaScript's order: array indices first, ascending.
    pub(crate) javascript_order: bool,
    /// A marker after the first data key is data, unless it is the object's only id or type.
    pub(crate) markers_lead: bool,
}

/// How a key that looks like a marker stays data.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum KeyEscape {
    /// Such a key is refused.
    Impossible,
    /// `@keys` and `@items`, which also hold keys that are not text.
    Arrays,
    /// `{"$escape":…}`.
    Wrapper,
    /// The first character as a `\u` escape.
    Spelling,
}

/// What the typed reader takes besides the native forms.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Leniency {
    /// `"12"` and `"NaN"`.
    pub(crate) quoted_numbers: bool,
    /// -128 to -1 for 128 to 255.
    pub(crate) signed_bytes: bool,
    /// Bytes as a bare base64 string.
    pub(crate) base64_text: bool,
    /// The objects that JavaScript makes of a `Buffer` or a `Uint8Array`.
    pub(crate) byte_objects: bool,
    /// A unit variant as its discriminant.
    pub(crate) enum_ordinals: bool,
    /// `{"name":"RED"}`, without a type.
    pub(crate) enum_objects: bool,
    /// A `java.util.Optional` that holds nothing.
    pub(crate) optional_objects: bool,
    /// Dates and durations as their parts, or in the peer's own notation.
    pub(crate) foreign_time: bool,
    /// A collection may name a class, and an empty one may be nothing but that name.
    pub(crate) typed_collections: bool,
}

impl Leniency {
    pub(super) const NONE: Self = Self {
        quoted_numbers: false,
        signed_bytes: false,
        base64_text: false,
        byte_objects: false,
        enum_ordinals: false,
        enum_objects: false,
        optional_objects: false,
        foreign_time: false,
        typed_collections: false,
    };
}

/// The defaults that each foreign dialect departs from: ordinary JSON.
pub(super) const PLAIN_VALUES: ValueRules = ValueRules {
    numbers: Numbers::Exact,
    non_finite: NonFinite::Text,
    bytes: Bytes::Base64,
    instants: Instants::Text,
    second_digits: 9,
    zone_names: true,
    clock_durations: false,
    enums: Enums::Name,
    special_objects: false,
};

pub(super) const PLAIN_KEYS: KeyRules = KeyRules {
    reserved: |_| false,
    escape: KeyEscape::Impossible,
    typed_in_arrays: false,
    javascript_order: false,
    markers_lead: false,
};

pub(super) const JAVASCRIPT_VALUES: ValueRules = ValueRules {
    numbers: Numbers::Doubles,
    non_finite: NonFinite::Unsupported,
    bytes: Bytes::Unsigned,
    ..PLAIN_VALUES
};

/// Assigning this key in JavaScript sets the object's prototype instead of a member.
pub(super) const JAVASCRIPT_PROTOTYPE: &str = "__proto__";

/// The index that JavaScript takes `key` for, if it takes it for one.
pub(crate) fn array_index(key: &str) -> Option<u32> {
    let is_canonical = key == "0" || key.starts_with(|first| matches!(first, '1'..='9'));
    key.parse().ok().filter(|&index| is_canonical && index != u32::MAX)
}
