//! Tells the writer whether its untagged values are going to be read as what they are.

use super::reader::Reader;
use crate::describe::{Choice, Form};
use crate::error::{Error, ErrorKind, Result, short_type_name};
use crate::wire::Settings;

/// Each choice comes with the offset of its value in `text`, which an error has too.
pub(crate) fn check_choices(
    text: &str,
    settings: &Settings,
    choices: impl Iterator<Item = (usize, Choice)>,
) -> Result<()> {
    let reader = &mut Reader::new(text, settings, Form::Unknown);
    reader.source().rewind(false)?;
    for (at, choice) in choices {
        reader.source().resume_at(at);
        let mistaken = match choice {
            Choice::Variant(description, discriminant) => reader.variant(description).map(|index| {
                let variant = &description.variants().enumeration.variants[index];
                (variant.discriminant != discriminant).then(|| variant.shape.names[0].to_owned())
            }),
            Choice::Implementor(trait_object, concrete) => (reader.implementor(trait_object, ""))
                .map(|found| (found.type_id != concrete).then(|| short_type_name(found.rust_name))),
        };
        match mistaken {
            Ok(Some(name)) => {
                let message = format_args!(
                    "this value has no tag, and would read back as `{name}`; use a tag, or accept that with Options::allow_rounding"
                );
                return Err(Error::at(ErrorKind::Inexpressible, at, message));
            }
            Err(error) if error.kind() == ErrorKind::Limit => return Err(error),
            // A type may write what it does not read, and reading then says so.
            Err(_) => reader.source().rewind(false)?,
            Ok(None) => {}
        }
    }
    Ok(())
}
