//! json-io. No collection is given a class, since the peer empties a field whose own class differs.

use super::native::NATIVE;
use super::rules::*;

/// The member in which an enum object holds its constant.
pub(crate) const ENUM_NAME: &str = "name";
/// The member in which a boxed value stands.
pub(crate) const BOXED_VALUE: &str = "value";

pub(super) const JSON_IO: Rules = Rules {
    peer: "json-io",
    markers: &[
        ("@type", Marker::Type),
        ("@id", Marker::Id),
        ("@ref", Marker::Ref),
        ("@items", Marker::Items),
        ("@keys", Marker::Keys),
        ("@enum", Marker::Type),
        ("@t", Marker::Type),
        ("@i", Marker::Id),
        ("@r", Marker::Ref),
        ("@e", Marker::Items),
        ("@k", Marker::Keys),
        ("$type", Marker::Type),
        ("$id", Marker::Id),
        ("$ref", Marker::Ref),
        ("$items", Marker::Items),
        ("$keys", Marker::Keys),
        ("$t", Marker::Type),
        ("$i", Marker::Id),
        ("$r", Marker::Ref),
        ("$e", Marker::Items),
        ("$k", Marker::Keys),
    ],
    native: false,
    references: ReferenceRules { id_before_type: true, ..NATIVE.references },
    identity: IdPolicies {
        maps: IdPolicy::WhenShared,
        lists: IdPolicy::WhenShared,
        scalars: IdPolicy::Never,
        ..NATIVE.identity
    },
    types: TypeRules { builtin: Some(classify), ..NATIVE.types },
    values: ValueRules {
        numbers: Numbers::QuotedWhenLong,
        bytes: Bytes::Signed,
        instants: Instants::Milliseconds,
        enums: Enums::Object,
        ..PLAIN_VALUES
    },
    keys: KeyRules { escape: KeyEscape::Arrays, typed_in_arrays: true, ..PLAIN_KEYS },
    lenient: Leniency {
        quoted_numbers: true,
        signed_bytes: true,
        enum_ordinals: true,
        enum_objects: true,
        optional_objects: true,
        foreign_time: true,
        typed_collections: true,
        ..Leniency::NONE
    },
};

/// Version 4.102 shortens most of the JDK's names, and 4.4 has its own for primitives.
pub(super) fn classify(name: &str) -> Option<Builtin> {
    if matches!(name, "byte[]" | "[B") {
        return Some(Builtin::Bytes);
    }
    if name.ends_with("[]") || name.starts_with('[') {
        return Some(Builtin::List);
    }
    let class = if name.starts_with("java.") { name.rsplit(['.', '$']).next()? } else { name };
    Some(match class {
        "ArrayList" | "LinkedList" | "ArrayDeque" | "Vector" | "CopyOnWriteArrayList" | "EmptyList" => Builtin::List,
        "ConcurrentSkipListSet"
        | "HashSet"
        | "LinkedHashSet"
        | "TreeSet"
        | "RegularEnumSet"
        | "JumboEnumSet"
        | "EmptySet" => Builtin::Set,
        "ConcurrentSkipListMap"
        | "HashMap"
        | "LinkedHashMap"
        | "TreeMap"
        | "EnumMap"
        | "ConcurrentHashMap"
        | "EmptyMap" => Builtin::Map,
        "byte" | "short" | "int" | "long" | "float" | "double" => Builtin::Number,
        "Byte" | "Short" | "Integer" | "Long" | "Float" | "Double" => Builtin::Number,
        "date" | "Date" | "Instant" | "Timestamp" => Builtin::Instant,
        "Optional" | "OptionalInt" | "OptionalLong" | "OptionalDouble" => Builtin::Optional,
        "char" | "Character" | "boolean" | "Boolean" | "string" | "String" => Builtin::Scalar,
        "BigDecimal" | "BigInteger" | "UUID" | "Duration" | "Period" | "ZoneId" | "ZoneRegion" | "Calendar"
        | "GregorianCalendar" => Builtin::Scalar,
        "LocalDate" | "LocalTime" | "LocalDateTime" | "ZonedDateTime" | "OffsetDateTime" => Builtin::Scalar,
        _ => return None,
    })
}
