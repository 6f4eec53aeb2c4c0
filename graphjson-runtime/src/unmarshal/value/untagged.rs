//! Picks the first variant or implementor that a text fits.

use std::any::TypeId;

use crate::describe::{Description, Implementor, Style, Variants};
use crate::error::{Error, ErrorKind, Result, short_type_name};
use crate::hash::HashMap;
use crate::unmarshal::reader::{Probing, Read, Reader};
use crate::wire::source::LookaheadOptions;

/// The earlier picks, by the position in the text, the candidates, and the number of pointers looked through. Without
/// this cache, nested untagged enums would take exponential time.
#[derive(Default)]
struct Picks(HashMap<(TextPosition, CandidateSet, u8), Option<usize>>);

/// An offset with its copy number, and whether a pointer has taken the markers there.
type TextPosition = ((usize, u32), bool);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum CandidateSet {
    /// The variants of an enum, by the address of its description.
    Variants(usize),
    /// The one type behind a pointer, by the address of its description.
    Target(usize),
    Implementors(TypeId),
}

impl<'a> Reader<'a> {
    /// The untagged variant that is next, or `None` if a tagged one is. The cursor stays.
    pub(super) fn untagged_variant(&mut self, description: &'static Description) -> Result<Option<usize>> {
        let variants = description.variants();
        let serde_forms = self.source().settings().serde_forms;
        let is_untagged = |index: usize| variants.enumeration.variants[index].shape.is_untagged(serde_forms);
        let count = variants.fields.len();
        if !(0..count).any(is_untagged) {
            return Ok(None);
        }
        // The tagged variants are tried first, as one candidate with the index `count`.
        let tagged = (0..count).any(|index| !is_untagged(index)).then_some(count);
        let candidates = &mut tagged.into_iter().chain((0..count).filter(|&index| is_untagged(index)));
        let set = CandidateSet::Variants(std::ptr::from_ref(description).addr());
        let picked =
            self.first_match(set, variants.enumeration.tag.path(), candidates, &mut |reader, index| match variants
                .enumeration
                .variants
                .get(index)
            {
                Some(variant) if variant.shape.style == Style::Unit => reader.probe_unit(variants, index),
                Some(variant) => reader.probe_shape(&variant.shape, variants.fields[index]),
                None => reader.tagged_variant(description).and_then(|index| reader.probe_variant(variants, index)),
            })?;
        Ok(Some(picked).filter(|&index| index < count))
    }

    /// A flattened unit variant has no members, so it would fit anything. It gives way to a variant that has some.
    fn probe_unit(&mut self, variants: Variants, index: usize) -> Result<()> {
        let source = self.source();
        let serde_forms = source.settings().serde_forms;
        if source.is_flattening() && variants.has_later_match(index, &|key| source.leftover_text(key), serde_forms) {
            return Err(Error::at(ErrorKind::TypeMismatch, source.offset(), "a unit variant has no members"));
        }
        self.unit()
    }

    /// The implementors are tried in the order of their names.
    pub(super) fn untagged_implementor(&mut self, trait_object: TypeId, trait_name: &str) -> Result<&'a Implementor> {
        let source = self.source();
        source.refuse_flattening()?;
        let implementors = source.settings().registry().implementors(trait_object);
        let mut all = Vec::from_iter(implementors.into_iter().flat_map(|all| all.all()));
        // json-io names a unit variant by the path of its enum, which is no implementor's name.
        let is_enum = |name: &str| {
            all.iter().any(|implementor| {
                !implementor.description.is_struct() && implementor.description.core_path() == Some(name)
            })
        };
        if source
            .look_ahead_for_type_name(LookaheadOptions::default())?
            .type_name
            .is_some_and(|name| !is_enum(&name) || implementors.is_some_and(|all| all.named(&name).is_some()))
        {
            return source.implementor(trait_object, trait_name);
        }
        all.sort_by_key(|implementor| (implementor.tags[0], implementor.rust_name));
        let probe = &mut |reader: &mut Self, index: usize| reader.probe(all[index].description);
        let found =
            all[self.first_match(CandidateSet::Implementors(trait_object), trait_name, &mut (0..all.len()), probe)?];
        self.source().note_trait(found)?;
        Ok(found)
    }

    /// The first of the `candidates` for which `probe` succeeds. The cursor stays. `name` is for the error.
    pub(super) fn first_match(
        &mut self,
        set: CandidateSet,
        name: &str,
        candidates: &mut dyn Iterator<Item = usize>,
        probe: &mut dyn FnMut(&mut Self, usize) -> Result<()>,
    ) -> Result<usize> {
        self.source().validate_whole_text()?;
        let at = self.source().offset();
        let start = self.source().bookmark();
        // Leftover members have no offset of their own to be cached by.
        let is_cached = !self.source().is_flattening();
        let key = ((start.identity(), start.is_claimed()), set, self.probing().pointers);
        let cached = if is_cached { self.pass_state::<Picks>().0.get(&key).copied() } else { None };
        match cached {
            Some(Some(picked)) => return Ok(picked),
            Some(None) if self.probing().is_active => return Err(no_match(name, None, at)),
            _ => {}
        }
        let mut picked = None;
        let mut furthest = None::<Error>;
        for index in candidates {
            match self.try_probe(&mut |reader| probe(reader, index))? {
                Some(error) if furthest.as_ref().is_some_and(|other| other.offset() >= error.offset()) => {}
                Some(error) => furthest = Some(error),
                None => {
                    picked = Some(index);
                    break;
                }
            }
        }
        if is_cached {
            self.pass_state::<Picks>().0.insert(key, picked);
        }
        picked.ok_or_else(|| no_match(name, furthest, at))
    }

    /// Runs `probe`, and goes back to where it began. Returns the reason if the text does not fit. A limit or a restart
    /// is a real error.
    pub(in crate::unmarshal) fn try_probe(&mut self, probe: Read<'_, 'a>) -> Result<Option<Error>> {
        let start = self.source().bookmark();
        let outer = *self.probing();
        *self.probing() = Probing { is_active: true, ..outer };
        let outcome = self.level(probe).map_err(|error| error.or_at(self.source().offset()));
        *self.probing() = outer;
        self.source().go_back(start);
        match outcome {
            Err(error) if error.kind() == ErrorKind::Limit || self.source().needs_restart() => Err(error),
            outcome => Ok(outcome.err()),
        }
    }
}

/// The candidate that got furthest is probably the one that the user meant, so its error is reported.
#[cold]
fn no_match(name: &str, furthest: Option<Error>, at: usize) -> Error {
    let fault = format!("this fits no kind of {}", short_type_name(name));
    match furthest {
        Some(error) if error.message().starts_with("this fits no") || name.is_empty() => error,
        Some(error) => Error::at(
            ErrorKind::TypeMismatch,
            error.offset().unwrap_or(at),
            format_args!("{fault}; for the nearest: {}", error.message()),
        ),
        None => Error::at(ErrorKind::TypeMismatch, at, fault),
    }
}
