//! The names, keys and flags of a derived type. The derive builds all of this at compile time.

pub use crate::json::KeyLiteral;

const TAG_START: &str = "\"@type\":\"";
/// What a tag adds to its path.
pub const TAG_OVERHEAD: usize = TAG_START.len() + 1;

/// A type's path, kept as its whole member `"@type":"a.b.C"` so that one copy writes it.
#[derive(Clone, Copy, Debug)]
pub struct Tag(&'static str);

impl Tag {
    #[inline]
    pub(crate) fn member(self) -> &'static str {
        self.0
    }

    pub(crate) fn path(self) -> &'static str {
        &self.0[TAG_START.len()..self.0.len() - 1]
    }
}

/// Strips the arguments from the name of a generic .NET class: ``Page`1[[System.Int32]]`` becomes `Page`. Returns
/// `None` for any other name.
pub(crate) fn without_arguments(name: &str) -> Option<&str> {
    name.split_once('`').map(|(plain, _)| plain)
}

/// The storage behind a [`Tag`].
pub struct TagText<const N: usize> {
    bytes: [u8; N],
    length: usize,
}

#[doc(hidden)]
impl<const N: usize> TagText<N> {
    /// Spells `path` with dots for `::` and without the `r#` of raw identifiers.
    pub const fn new(path: &str) -> Self {
        let mut text = Self { bytes: [0; N], length: TAG_START.len() };
        text.bytes.split_at_mut(TAG_START.len()).0.copy_from_slice(TAG_START.as_bytes());
        let mut rest = path.as_bytes();
        loop {
            let (byte, after) = match rest {
                [b':', b':', b'r', b'#', after @ ..] | [b':', b':', after @ ..] => (b'.', after),
                [byte, after @ ..] => (*byte, after),
                [] => break,
            };
            text.bytes[text.length] = byte;
            rest = after;
            text.length += 1;
        }
        text.bytes[text.length] = b'"';
        text.length += 1;
        text
    }

    pub const fn tag(&'static self) -> Tag {
        match str::from_utf8(self.bytes.split_at(self.length).0) {
            Ok(member) => Tag(member),
            Err(_) => panic!("only ASCII was replaced"),
        }
    }
}

/// Makes a [`Tag`] of a path that is known at compile time.
#[doc(hidden)]
#[macro_export]
macro_rules! __tag {
    ($path:expr) => {
        const { &$crate::__private::TagText::<{ $path.len() + $crate::__private::TAG_OVERHEAD }>::new($path) }.tag()
    };
}

/// A struct, or one variant of an enum.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Shape {
    pub tag: Tag,
    pub aliases: &'static [Tag],
    /// The name without a package, and then any aliases.
    pub names: &'static [&'static str],
    pub style: Style,
    /// Empty for a tuple.
    pub fields: &'static [Field],
    /// The union of the [`key_bits`] of all fields: a Bloom filter that rules out most unknown keys at once.
    pub key_filter: u64,
    pub is_variant: bool,
    /// This is a tuple that was declared with one field.
    pub is_newtype: bool,
    pub tagging: Option<Tagging>,
    /// This is the `other` variant, and it has a field to hold the value of an unknown type.
    pub keeps_unknown: bool,
    pub denies_unknown_fields: bool,
    pub flattens: bool,
    pub has_parent: bool,
    /// The shape has a tagging, a flattened field, a `parent` field or a field that is named like a marker.
    pub skips_fast_path: bool,
    /// The position of the `id` field, which holds the object's natural key.
    pub id: Option<usize>,
    /// This is the variant that an object without a `@type` is read as.
    pub is_default: bool,
}

/// One of serde's ways to tell which variant or implementor a value is, in place of a `@type`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(hidden)]
pub enum Tagging {
    External,
    /// The key of the tag.
    Internal(&'static str),
    /// The keys of the tag and of the content.
    Adjacent(&'static str, &'static str),
    Untagged,
}

impl Shape {
    /// A struct with no attributes.
    pub const fn new(tag: Tag, names: &'static [&'static str], style: Style, fields: &'static [Field]) -> Self {
        Self {
            tag,
            aliases: &[],
            names,
            style,
            fields,
            key_filter: key_filter(fields),
            is_variant: false,
            is_newtype: false,
            tagging: None,
            keeps_unknown: false,
            denies_unknown_fields: false,
            flattens: false,
            has_parent: false,
            skips_fast_path: false,
            id: None,
            is_default: false,
        }
    }

    pub(crate) fn paths(&self) -> impl Iterator<Item = &'static str> {
        std::iter::once(&self.tag).chain(self.aliases).map(|tag| tag.path())
    }

    /// False means that no field has this key, in any letter case. True means that one may.
    #[inline]
    pub(crate) fn may_have_field(&self, key: &str) -> bool {
        self.key_filter & key_bits(key) != 0
    }

    pub(crate) fn has_field(&self, key: &str) -> bool {
        self.fields.iter().any(|field| field.names().any(|name| name == key))
    }
}

/// Hashes a key to one bit by its length and first byte, ignoring letter case. A key that is empty or does not start
/// with ASCII gets all the bits.
#[inline]
const fn key_bits(key: &str) -> u64 {
    match key.as_bytes() {
        [first @ ..0x80, ..] => 1 << ((key.len() * 11 + *first as usize % 32) % 64),
        _ => u64::MAX,
    }
}

const fn key_filter(mut fields: &[Field]) -> u64 {
    let mut filter = 0;
    while let [field, rest @ ..] = fields {
        filter |= if field.aliases.is_empty() { key_bits(field.name) } else { u64::MAX };
        fields = rest;
    }
    filter
}

#[derive(Debug)]
#[doc(hidden)]
pub struct Field {
    pub name: &'static str,
    pub key: KeyLiteral,
    pub aliases: &'static [&'static str],
    pub has_default: bool,
    pub has_skip_if: bool,
    pub flatten: bool,
    /// The field has serde's `with` or `deserialize_with`. This is reliable only for a flattened field.
    pub has_deserializer: bool,
    pub is_parent: bool,
}

impl Field {
    /// A field without attributes. `key` is the name as JSON spells it, with a colon.
    pub const fn new(name: &'static str, key: &'static str) -> Self {
        Self {
            name,
            key: KeyLiteral::new(key),
            aliases: &[],
            has_default: false,
            has_skip_if: false,
            flatten: false,
            has_deserializer: false,
            is_parent: false,
        }
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &'static str> {
        std::iter::once(self.name).chain(self.aliases.iter().copied())
    }

    /// Whether `key` is the field's name or an alias, ignoring letter case.
    pub(crate) fn is_in_any_case(&self, key: &str) -> bool {
        self.names().filter(|name| name.len() == key.len()).any(|name| {
            if key.is_ascii() { name.eq_ignore_ascii_case(key) } else { name.to_lowercase() == key.to_lowercase() }
        })
    }
}

#[derive(Debug)]
#[doc(hidden)]
pub struct Enumeration {
    pub tag: Tag,
    pub variants: &'static [Variant],
    /// The variant that takes every unknown name.
    pub other: Option<usize>,
    pub tagging: Option<Tagging>,
    /// Some variant has a tagging.
    pub has_tagged_variants: bool,
}

impl Enumeration {
    pub(crate) fn has(&self, style: Style) -> bool {
        self.variants.iter().any(|variant| variant.shape.style == style)
    }

    /// The unit variant called `name`, among those that have no tagging.
    pub(crate) fn constant(&self, name: &str) -> Option<usize> {
        let is_wanted =
            |shape: &Shape| shape.style == Style::Unit && shape.names.contains(&name) && shape.tagging.is_none();
        self.variants.iter().position(|variant| is_wanted(&variant.shape))
    }

    /// The index of the variant whose `@type` is `path`.
    pub(crate) fn at_path(&self, path: &str) -> Option<usize> {
        let at = |path| self.variants.iter().position(|variant| variant.paths().any(|known| known == path));
        at(path).or_else(|| at(without_arguments(path)?))
    }

    pub(crate) fn paths(&self) -> impl Iterator<Item = &'static str> {
        self.variants.iter().flat_map(Variant::paths)
    }
}

#[derive(Debug)]
#[doc(hidden)]
pub struct Variant {
    pub shape: Shape,
    pub discriminant: i128,
}

impl Variant {
    /// The `@type` paths that select this variant. A variant that is transparent or has a tagging has none.
    fn paths(&self) -> impl Iterator<Item = &'static str> {
        self.shape.paths().filter(|_| self.shape.style != Style::Transparent && self.shape.tagging.is_none())
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(hidden)]
pub enum Style {
    Unit,
    Record,
    Tuple,
    Transparent,
}
