//! Tells which variant of an enum is next, by its `@type`, its name or its JSON kind. `tagged.rs` has serde's forms.

use crate::describe::{Description, Enumeration, JsonKind, Style, Variant, Variants};
use crate::error::{Error, ErrorKind, Result, nearest, quoted, shortened};
use crate::json::number::Decimal;
use crate::unmarshal::reader::Reader;
use crate::wire::dialect::json_io;
use crate::wire::source::{Lookahead, LookaheadOptions, Source, Token, missing_type, unknown_type};

impl Reader<'_> {
    /// The index of the variant that is next. A unit variant is read; for any other, the cursor stays.
    #[doc(hidden)]
    pub fn variant(&mut self, description: &'static Description) -> Result<usize> {
        if description.variants().enumeration.has_tagged_variants || self.source().settings().serde_forms {
            return self.serde_variant(description);
        }
        self.named_variant(description)
    }

    /// Like [`Self::variant`], among those that have no tagging.
    pub(super) fn named_variant(&mut self, description: &'static Description) -> Result<usize> {
        let Variants { enumeration, .. } = description.variants();
        if self.source().is_flattening()
            && let Some(index) = self.flattened_variant(enumeration)?
        {
            return Ok(index);
        }
        let source = self.source();
        if let Some(index) = source.text_if(|name| enumeration.constant(name))? {
            return Ok(index);
        }
        let index = match source.leading_type_name().and_then(|name| enumeration.at_path(name)) {
            Some(index) => index,
            None => unusual_variant(source, description, false)?,
        };
        if enumeration.variants[index].shape.style == Style::Unit {
            source.skip()?;
        }
        Ok(index)
    }
}

/// The general path. With `unwraps`, it looks inside a wrapper that has a registered name.
#[inline(never)]
fn unusual_variant(source: &mut Source<'_>, description: &'static Description, unwraps: bool) -> Result<usize> {
    let variants = description.variants();
    let enumeration = variants.enumeration;
    let registry = source.settings().registry();
    let has = |style| enumeration.has(style);
    let (bare_numbers, bare_strings) = variants.bare_references();
    let past_given_names = unwraps || !has(Style::Transparent);
    let lookahead = source.look_ahead_for_type_name(LookaheadOptions {
        bare_numbers,
        bare_strings,
        past_given_names,
        wanted: Some(description),
    })?;
    if let Some(name) = constant_object(source, enumeration, &lookahead)? {
        return constant(enumeration, &name, lookahead.at);
    }
    let is_field = |name: &str| enumeration.variants.iter().any(|variant| variant.shape.has_field(name));
    let is_name = |name: &str| enumeration.at_path(name).is_some() && !is_field(name) && !has(Style::Transparent);
    if let Some(index) = source.wrapper_name(&lookahead, is_name)?.and_then(|name| enumeration.at_path(&name)) {
        return Ok(index);
    }
    let takes_any_member = has(Style::Transparent) || enumeration.variants.iter().any(|variant| variant.shape.flattens);
    if !takes_any_member && let Some(name) = source.unknown_wrapper(&lookahead, is_field)? {
        return enumeration.other.ok_or_else(|| unknown_type(&name, enumeration.paths(), lookahead.at));
    }
    let kind = source.json_kind(&lookahead)?;
    if let Some(index) = variants.choose(kind, registry) {
        return Ok(index);
    }
    match (kind, source.scalar_text(&lookahead)?) {
        (JsonKind::Named(name), _) if !past_given_names && source.settings().is_wrapper_name(name) => {
            unusual_variant(source, description, true)
        }
        (JsonKind::Named(name), _) => enumeration.other.ok_or_else(|| {
            let of_contents = variants.transparent().flat_map(|(_, content)| content.names(registry));
            unknown_type(name, enumeration.paths().chain(of_contents), lookahead.at)
        }),
        (JsonKind::Text, Some(name)) => constant(enumeration, &name, lookahead.at),
        (JsonKind::Object, _) => only_variant_with_data(source, enumeration, &lookahead),
        (_, Some(number)) if source.lenient().enum_ordinals => {
            let ordinal = Decimal::parse(&number).and_then(|number| number.to_i128(0).ok());
            let mut all = enumeration.variants.iter();
            let index =
                all.position(|variant| variant.shape.style == Style::Unit && ordinal == Some(variant.discriminant));
            index.map_or_else(|| unknown_constant(enumeration, &number, lookahead.at), Ok)
        }
        _ => Err(source.mismatch(&format!("a variant of {}", enumeration.tag.path()))),
    }
}

/// The name in `{"@type":"Color","name":"RED"}`.
fn constant_object<'a>(
    source: &mut Source<'a>,
    enumeration: &Enumeration,
    lookahead: &Lookahead<'a>,
) -> Result<Option<String>> {
    let is_own = match lookahead.type_name.as_deref() {
        // In Java, a constant with a body has a class of its own: `Op$1`.
        Some(name) => {
            enumeration.at_path(name).is_none()
                && name.strip_prefix(enumeration.tag.path()).is_some_and(|rest| {
                    rest.is_empty() || rest.strip_prefix('$').is_some_and(|number| number.parse::<u32>().is_ok())
                })
        }
        None => source.lenient().enum_objects && !enumeration.has(Style::Transparent),
    };
    let mut name = None;
    if is_own && enumeration.has(Style::Unit) && lookahead.token == Token::Object {
        source.each_member(lookahead, |key, text| {
            if name.is_none() && key == json_io::ENUM_NAME {
                name = text.map(str::to_owned);
            }
        })?;
    }
    Ok(name)
}

/// An object without a type name is read as the enum's only variant with data. It is refused if one of its unknown
/// members looks like a serde tag.
fn only_variant_with_data<'a>(
    source: &mut Source<'a>,
    enumeration: &Enumeration,
    lookahead: &Lookahead<'a>,
) -> Result<usize> {
    let mut with_data = enumeration
        .variants
        .iter()
        .enumerate()
        .filter(|(_, variant)| variant.shape.style != Style::Unit && variant.shape.tagging.is_none());
    let (Some((index, only)), None) = (with_data.next(), with_data.next()) else {
        return Err(missing_type(enumeration.tag.path(), lookahead.at));
    };
    let mut naming_key = None;
    let mut names_another = false;
    let mut has_content = false;
    source.each_member(lookahead, |key, text| {
        if only.shape.style != Style::Record
            || only.shape.flattens
            || only.shape.fields.iter().any(|field| field.names().any(|name| name == key))
        {
            return;
        }
        let named = |word| enumeration.variants.iter().position(|variant| is_called(variant, word));
        let by_key = named(key);
        let by_value = text.and_then(named);
        if naming_key.is_none() && by_key.or(by_value).is_some() {
            naming_key = Some(key.to_owned());
        }
        names_another |= by_key.is_some() || by_value.is_some_and(|named| named != index);
        has_content |= text.is_none();
    })?;
    match naming_key {
        Some(key) if names_another || has_content => Err(missing_type(enumeration.tag.path(), lookahead.at)
            .with_advice(format_args!("its member {} names a variant in another library's way", quoted(&key)))),
        _ => Ok(index),
    }
}

/// Whether `word` is one of the variant's names or paths, in any letter case and with any separators.
fn is_called(variant: &Variant, word: &str) -> bool {
    let letters =
        |text: &str| text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect::<String>();
    let word = letters(shortened(word));
    variant.shape.names.iter().copied().chain(variant.shape.paths()).any(|name| letters(name) == word)
}

fn constant(enumeration: &Enumeration, name: &str, at: usize) -> Result<usize> {
    enumeration.constant(name).map_or_else(|| unknown_constant(enumeration, name, at), Ok)
}

#[cold]
fn unknown_constant(enumeration: &Enumeration, name: &str, at: usize) -> Result<usize> {
    enumeration.other.ok_or_else(|| {
        let constants = enumeration.variants.iter().filter(|variant| variant.shape.style == Style::Unit);
        let message = format!(
            "unknown variant {} of {}; the nearest known are {}",
            quoted(name),
            enumeration.tag.path(),
            nearest(name, constants.map(|variant| variant.shape.names[0]))
        );
        Error::at(ErrorKind::UnknownType, at, message)
    })
}
