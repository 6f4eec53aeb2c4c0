//! Tells which variant of an enum is next.

use super::head::{Sample, Sampling, Token};
use super::reader::Reader;
use crate::describe::{Enumeration, Form, Registry, Shape, Style};
use crate::error::{Error, ErrorKind, Result, nearest, quoted};
use crate::wire::dialect::{Enums, json_io};

/// A type that is transparent to itself would list its names for ever.
const DEEPEST_NAMES: usize = 8;

/// Receives the `@type`s that a type answers to.
pub struct Names<'a> {
    visit: &'a mut dyn FnMut(&'static str),
    /// `None` while the registry is being made.
    pub(crate) registry: Option<&'a Registry>,
    depth: usize,
}

#[doc(hidden)]
impl<'a> Names<'a> {
    pub(crate) fn new(registry: Option<&'a Registry>, visit: &'a mut dyn FnMut(&'static str)) -> Self {
        Self { visit, registry, depth: 0 }
    }

    pub fn name(&mut self, name: &'static str) {
        (self.visit)(name);
    }

    pub fn shape(&mut self, shape: &Shape) {
        shape.paths().for_each(&mut *self.visit);
    }

    pub fn enumeration(&mut self, enumeration: &Enumeration, contents: &[Content]) {
        for variant in enumeration.variants.iter().filter(|variant| variant.style != Style::Transparent) {
            self.shape(&variant.shape);
        }
        for content in contents {
            self.of(content.names);
        }
    }

    pub fn of(&mut self, names: fn(&mut Names<'_>)) {
        if self.depth < DEEPEST_NAMES {
            self.depth += 1;
            names(self);
            self.depth -= 1;
        }
    }
}

/// The content of a transparent variant.
#[doc(hidden)]
pub struct Content {
    pub variant: usize,
    pub form: Form,
    pub names: fn(&mut Names<'_>),
}

impl<'a> Reader<'a> {
    /// The index of the variant that is next. A unit variant is read; for any other, the cursor stays.
    #[doc(hidden)]
    pub fn variant(&mut self, enumeration: &Enumeration, contents: &[Content]) -> Result<usize> {
        if self.leftovers.active
            && let Some(index) = self.flattened_variant(enumeration)?
        {
            return Ok(index);
        }
        let mut ahead = self.cursor;
        if ahead.peek() == b'"'
            && let Some(index) = constant_named(enumeration, &ahead.string()?)
        {
            self.cursor = ahead;
            return Ok(index);
        }
        let index = match self.leading_type_name().and_then(|name| typed_variant(enumeration, name)) {
            Some(index) => index,
            None => self.unusual_variant(enumeration, contents)?,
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
    fn unusual_variant(&mut self, enumeration: &Enumeration, contents: &[Content]) -> Result<usize> {
        let has = |style| enumeration.variants.iter().any(|variant| variant.style == style);
        let takes = |form| contents.iter().any(|content| content.form == form);
        let bare_numbers = (has(Style::Record) || has(Style::Tuple) || takes(Form::Record)) && !takes(Form::Integer);
        let bare_strings = bare_numbers && !has(Style::Unit) && !takes(Form::Text);
        let sample = self.sample(Sampling { bare_numbers, bare_strings, past_given_names: contents.is_empty() })?;
        if let Some(name) = self.constant_object(enumeration, &sample)? {
            return constant_named(enumeration, &name)
                .map_or_else(|| unknown_constant(enumeration, &name, sample.at), Ok);
        }
        match &sample.type_name {
            Some(name) => self.variant_by_type(enumeration, contents, name, sample.at),
            None => self.variant_by_form(enumeration, contents, &sample),
        }
    }

    /// The name in `{"name":"RED"}`, in a dialect that writes constants so.
    fn constant_object(&mut self, enumeration: &Enumeration, sample: &Sample<'a>) -> Result<Option<String>> {
        let is_own = sample.type_name.as_deref().is_none_or(|name| name == enumeration.tag.path());
        let has_constants = enumeration.variants.iter().any(|variant| variant.style == Style::Unit);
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

    fn variant_by_type(
        &mut self,
        enumeration: &Enumeration,
        contents: &[Content],
        name: &str,
        at: usize,
    ) -> Result<usize> {
        let registry = Some(self.settings.registry());
        let answers = |content: &&Content| {
            let mut found = false;
            Names::new(registry, &mut |known| found |= known == name).of(content.names);
            found
        };
        let found = typed_variant(enumeration, name).or_else(|| Some(contents.iter().find(answers)?.variant));
        if found.is_none() && self.is_wrapper_name(name) {
            let (start, mut index) = (self.cursor, 0);
            self.unwrap_named(&mut |reader| {
                index = reader.unusual_variant(enumeration, contents)?;
                reader.skip()
            })?;
            self.cursor = start;
            return Ok(index);
        }
        found.or(enumeration.other).ok_or_else(|| {
            let mut known = Vec::new();
            Names::new(registry, &mut |name| known.push(name)).enumeration(enumeration, contents);
            unknown_type(name, known, at)
        })
    }

    fn variant_by_form(
        &mut self,
        enumeration: &Enumeration,
        contents: &[Content],
        sample: &Sample<'a>,
    ) -> Result<usize> {
        let mut value = self.cursor.moved_to(sample.at);
        let forms: &[Form] = match sample.token {
            Token::Null => &[Form::Null],
            Token::Boolean => &[Form::Boolean],
            Token::Number if value.at_number() && value.moved_to(sample.at).number()?.is_written_whole() => {
                &[Form::Integer, Form::Float]
            }
            Token::Number => &[Form::Float, Form::Integer],
            Token::String => &[Form::Text, Form::Choice],
            Token::Array => &[Form::Sequence, Form::PointerToSequence, Form::Bytes],
            Token::Object => &[Form::Map],
            Token::Date => &[Form::Instant],
            Token::Binary => &[Form::Bytes],
        };
        let content =
            |form: &Form| contents.iter().find(|content| content.form == *form).map(|content| content.variant);
        if let Some(index) = forms.iter().chain(&[Form::Unknown]).find_map(content) {
            return Ok(index);
        }
        let path = enumeration.tag.path();
        match sample.token {
            Token::String => {
                let name = value.string()?;
                constant_named(enumeration, &name).map_or_else(|| unknown_constant(enumeration, &name, sample.at), Ok)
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

fn constant_named(enumeration: &Enumeration, name: &str) -> Option<usize> {
    enumeration.variants.iter().position(|variant| variant.style == Style::Unit && variant.names.contains(&name))
}

fn typed_variant(enumeration: &Enumeration, name: &str) -> Option<usize> {
    let mut variants = enumeration.variants.iter();
    variants.position(|variant| variant.style != Style::Transparent && variant.shape.paths().any(|path| path == name))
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
