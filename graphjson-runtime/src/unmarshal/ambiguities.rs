//! Tells the writer whether its values are going to be read as the variants and types that they are.
//!
//! This is the one check for untagged variants, transparent variants and trait objects without a sure name. It runs the
//! reader's own code for choosing on the finished text, and builds nothing.

use super::reader::Reader;
use crate::describe::{Ambiguity, Description, Form, Intended, Location, Style, Tagging, nameless};
use crate::error::{Error, ErrorKind, Result, quoted, short_type_name};
use crate::json::EnclosingObjects;
use crate::wire::Settings;
use crate::wire::dialect::TypeNames;
use crate::wire::source::{Occurrence, Source};

/// Checks each of the `ambiguities`, which come with their offsets in `text`. An error has such an offset too. With
/// `is_reordered`, the objects are going to be put in another order afterwards.
pub(crate) fn check_ambiguities(
    text: &str,
    settings: &Settings,
    ambiguities: Vec<(usize, Ambiguity)>,
    is_reordered: bool,
) -> Result<()> {
    let reader = &mut Reader::new(text, settings, Form::Unknown);
    reader.probing().may_be_renumbered = is_reordered && reader.source().has_bare_references();
    let mut objects = EnclosingObjects::new(text);
    for (offset, Ambiguity { intended, location }) in ambiguities {
        let at = match location {
            Location::Value { .. } | Location::Key => offset,
            Location::Flattened { .. } | Location::BesideTag { .. } | Location::Under(_) => objects.around(offset)?,
        };
        reader.source().rewind(false)?;
        reader.source().resume_at(at);
        reader.check_at(&location, intended).map_err(|error| Error::at(error.kind(), at, error.message()))?;
    }
    Ok(())
}

impl Reader<'_> {
    fn check_at(&mut self, location: &Location, intended: Intended) -> Result<()> {
        let source = self.source();
        let start = source.offset();
        match location {
            &Location::Value { pointers, somes, target } => self.move_inside(pointers, somes, target)?,
            Location::Key => source.treat_as_key(),
            Location::Under(key) => source.move_to_member(key)?,
            Location::BesideTag { keys } => source.hide_members_but(keys)?,
            Location::Flattened { field, keys } => {
                let leftovers = &mut source.members_among(keys)?;
                return Source::with_leftovers(self, Self::source, (start, leftovers), |reader| {
                    reader.source().begin_flattened(field);
                    reader.check(intended)
                });
            }
        }
        self.check(intended)
    }

    /// Moves to a value as the pointers and options around it would.
    fn move_inside(&mut self, pointers: u32, somes: u32, target: &'static Description) -> Result<()> {
        let source = self.source();
        for _ in 0..somes {
            source.enter_some_null()?;
        }
        for inner_pointers in (0..pointers).rev() {
            match source.occurrence(if inner_pointers == 0 { target } else { Description::OPAQUE }) {
                Ok(Occurrence::Definition(_, site)) => {
                    source.enter_site(site, || None)?;
                }
                _ => {
                    let what = "this value, which would be read as a reference";
                    return Err(source.settings().rules.cannot(what, "remove `transparent` from its variant"));
                }
            }
        }
        Ok(())
    }

    fn check(&mut self, intended: Intended) -> Result<()> {
        match intended {
            Intended::Untagged { written, read, index } => self.check_untagged(written, read, index),
            Intended::Transparent { written, index } => self.check_transparent(written, index),
            Intended::Implementor { trait_object, trait_name, concrete } => {
                let settings = self.source().settings();
                let all = settings.registry().implementors(trait_object).expect("the writer has found the type");
                let implementor = all.of_type(concrete).expect("the writer has found the type");
                let start = self.source().bookmark();
                match self.implementor(trait_object, trait_name) {
                    Ok(found) if found.type_id == concrete => Ok(()),
                    Err(error) if error.kind() == ErrorKind::Limit => Err(error),
                    _ if all.tagging_with(settings.serde_forms) != Some(Tagging::Untagged) => {
                        Err(nameless(implementor.rust_name, trait_name))
                    }
                    Ok(found) => Err(mistaken_without_tag(&short_type_name(found.rust_name))),
                    Err(error) => {
                        self.source().go_back(start);
                        self.check_fits_as_written(&error, &mut |reader| reader.probe(implementor.written.0))
                    }
                }
            }
        }
    }

    fn check_untagged(
        &mut self,
        written: &'static Description,
        read: &'static Description,
        index: usize,
    ) -> Result<()> {
        let intended = &written.variants().enumeration.variants[index];
        let start = self.source().bookmark();
        match self.variant(read).map(|found| &read.variants().enumeration.variants[found]) {
            Ok(found) if found.discriminant == intended.discriminant => Ok(()),
            Ok(found) => Err(mistaken_without_tag(found.shape.names[0])),
            Err(error) if error.kind() == ErrorKind::Limit => Err(error),
            Err(error) => {
                self.source().go_back(start);
                self.check_fits_as_written(&error, &mut |reader| reader.probe_variant(written.variants(), index))
            }
        }
    }

    /// A type may write what it does not read by design, as with `skip_serializing`. Its text then fits its description
    /// for writing. A text that fits neither description cannot be read back.
    fn check_fits_as_written(
        &mut self,
        read_error: &Error,
        probe: &mut dyn FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        if self.try_probe(probe)?.is_none() {
            return Ok(());
        }
        let message = format_args!(
            "this value has no tag, and could not be read back ({}); use a tag, or accept that with Options::allow_rounding",
            read_error.message()
        );
        Err(Error::new(ErrorKind::Inexpressible, message))
    }

    fn check_transparent(&mut self, written: &'static Description, index: usize) -> Result<()> {
        let variants = written.variants().enumeration.variants;
        let fate = match self.variant(written) {
            Ok(found) if found == index => return Ok(()),
            Err(error) if error.kind() == ErrorKind::Limit => return Err(error),
            Ok(found)
                if variants[found].shape.style == Style::Unit
                    && written.variants().enumeration.other != Some(found) =>
            {
                format!(
                    "the text {} would read back as the unit variant of that name",
                    quoted(variants[found].shape.names[0])
                )
            }
            // Without type names the user has given up reading variants back.
            _ if self.source().settings().type_names == TypeNames::Never => return Ok(()),
            Ok(found) => format!("this value would read back as the variant `{}`", variants[found].shape.names[0]),
            Err(_) => "this value would not be recognised when read back".to_owned(),
        };
        let message =
            format_args!("{fate}; remove `transparent` from the variant `{}`", variants[index].shape.names[0]);
        Err(Error::new(ErrorKind::Inexpressible, message))
    }
}

#[cold]
fn mistaken_without_tag(name: &str) -> Error {
    let message = format_args!(
        "this value has no tag, and would read back as `{name}`; use a tag, or accept that with Options::allow_rounding"
    );
    Error::new(ErrorKind::Inexpressible, message)
}
