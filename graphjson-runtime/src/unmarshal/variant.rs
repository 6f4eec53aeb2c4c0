//! Tells which variant of an enum is next.

use super::head::{Sample, Sampling, Token};
use super::reader::Reader;
use crate::describe::{Description, Enumeration, Form, Sight, Style, Variants};
use crate::error::{Error, ErrorKind, Result, nearest, quoted};
use crate::wire::dialect::{Enums, json_io};

impl<'a> Reader<'a> {
    /// The index of the variant that is next. A unit variant is read; for any other, the cursor stays.
    #[doc(hidden)]
    pub fn variant(&mut self, description: &'static Description) -> Result<usize> {
        let variants @ Variants { enumeration, .. } = description.variants();
        if self.leftovers.active
            && let Some(index) = self.flattened_variant(enumeration)?
        {
            return Ok(index);
        }
        let mut ahead = self.cursor;
        if ahead.peek() == b'"'
            && let Some(index) = enumeration.constant(&ahead.string()?)
        {
            self.cursor = ahead;
            return Ok(index);
        }
        let index = match self.leading_type_name().and_then(|name| enumeration.at_path(name)) {
            Some(index) => index,
            None => self.unusual_variant(variants)?,
        };
        if enumeration.variants[index].style == Style::Unit {
            self.skip()?;
        }
        Ok(index)
    }

    /// The type name of the next value, if it comes first and is spelled as we write it.
    #[inline]
    pub(super) fn leading_type_name(&mut self) -> Option<&'a str> {
        let mut ahead = self.cursor.moved_to(self.offset());
        if self.standard && ahead.eat_exactly("{\"@type\":") && ahead.byte() == b'"' {
            ahead.plain_string()
        } else {
            None
        }
    }

    #[inline(never)]
    fn unusual_variant(&mut self, variants: Variants) -> Result<usize> {
        let enumeration = variants.enumeration;
        let (has, takes) =
            (|style| enumeration.has(style), |form| variants.transparent().any(|(_, content)| content.form == form));
        let bare_numbers = (has(Style::Record) || has(Style::Tuple) || takes(Form::Record)) && !takes(Form::Integer);
        let bare_strings = bare_numbers && !has(Style::Unit) && !takes(Form::Text);
        let sample =
            self.sample(Sampling { bare_numbers, bare_strings, past_given_names: !has(Style::Transparent) })?;
        if let Some(name) = self.constant_object(enumeration, &sample)? {
            return enumeration.constant(&name).map_or_else(|| unknown_constant(enumeration, &name, sample.at), Ok);
        }
        match &sample.type_name {
            Some(name) => self.variant_by_type(variants, name, sample.at),
            None => self.variant_by_form(variants, &sample),
        }
    }

    /// The name in `{"name":"RED"}`, in a dialect that writes constants so.
    fn constant_object(&mut self, enumeration: &Enumeration, sample: &Sample<'a>) -> Result<Option<String>> {
        let is_own = sample.type_name.as_deref().is_none_or(|name| name == enumeration.tag.path());
        let has_constants = enumeration.has(Style::Unit);
        if self.settings.rules.values.enums != Enums::Object
            || sample.token != Token::Object
            || !is_own
            || !has_constants
        {
            return Ok(None);
        }
        let (start, mut name) = (self.cursor, None);
        self.object(|reader, key| match key {
            json_io::ENUM_NAME => reader.text().map(|text| name = Some(text.into_owned())),
            _ => reader.skip(),
        })?;
        self.cursor = start;
        Ok(name)
    }

    fn variant_by_type(&mut self, variants: Variants, name: &str, at: usize) -> Result<usize> {
        let registry = self.settings.registry();
        let found = variants.choose(Sight::Named(name), registry);
        if found.is_none() && self.is_wrapper_name(name) {
            let (start, mut index) = (self.cursor, 0);
            self.unwrap_named(&mut |reader| {
                index = reader.unusual_variant(variants)?;
                reader.skip()
            })?;
            self.cursor = start;
            return Ok(index);
        }
        found.or(variants.enumeration.other).ok_or_else(|| {
            let of_contents = variants.transparent().flat_map(|(_, content)| content.names(registry));
            unknown_type(name, variants.enumeration.paths().chain(of_contents), at)
        })
    }

    fn variant_by_form(&mut self, variants: Variants, sample: &Sample<'a>) -> Result<usize> {
        let (enumeration, mut value) = (variants.enumeration, self.cursor.moved_to(sample.at));
        let sight = match sample.token {
            Token::Null => Sight::Null,
            Token::Boolean => Sight::Boolean,
            Token::Number if value.at_number() && value.moved_to(sample.at).number()?.is_written_whole() => {
                Sight::WholeNumber
            }
            Token::Number => Sight::OtherNumber,
            Token::String => Sight::Text,
            Token::Array => Sight::Array,
            Token::Object => Sight::Object,
            Token::Date => Sight::Date,
            Token::Binary => Sight::Binary,
        };
        if let Some(index) = variants.choose(sight, self.settings.registry()) {
            return Ok(index);
        }
        let path = enumeration.tag.path();
        match sample.token {
            Token::String => {
                let name = value.string()?;
                enumeration.constant(&name).map_or_else(|| unknown_constant(enumeration, &name, sample.at), Ok)
            }
            Token::Number if self.lenient().enum_ordinals && value.at_number() => {
                let number = value.number()?;
                let mut variants = enumeration.variants.iter();
                let index = variants
                    .position(|variant| variant.style == Style::Unit && number.to_i128(0) == Ok(variant.discriminant));
                index.map_or_else(|| unknown_constant(enumeration, number.text, sample.at), Ok)
            }
            Token::Object => {
                // The type may be late, which only the index can tell.
                self.index()?;
                let mut with_data =
                    enumeration.variants.iter().enumerate().filter(|(_, variant)| variant.style != Style::Unit);
                match (with_data.next(), with_data.next()) {
                    (Some((only, _)), None) => Ok(only),
                    _ => Err(missing_type(path, sample.at)),
                }
            }
            _ => Err(self.mismatch(&format!("a variant of {path}"))),
        }
    }
}

#[cold]
fn unknown_constant(enumeration: &Enumeration, name: &str, at: usize) -> Result<usize> {
    enumeration.other.ok_or_else(|| {
        let constants = enumeration.variants.iter().filter(|variant| variant.style == Style::Unit);
        let message = format!(
            "unknown variant {} of {}; the nearest known are {}",
            quoted(name),
            enumeration.tag.path(),
            nearest(name, constants.map(|variant| variant.names[0]))
        );
        Error::at(ErrorKind::UnknownType, at, message)
    })
}

#[cold]
pub(super) fn unknown_type(name: &str, known: impl IntoIterator<Item = &'static str>, at: usize) -> Error {
    let message = format!(
        "unknown type {}; the nearest known are {}. If a type was renamed or moved, add its old path as an `alias`",
        quoted(name),
        nearest(name, known)
    );
    Error::at(ErrorKind::UnknownType, at, message)
}

#[cold]
pub(super) fn missing_type(what: &str, at: usize) -> Error {
    let message = format_args!("this object does not say which kind of {what} it is; give it a \"@type\"");
    Error::at(ErrorKind::MissingType, at, message)
}
