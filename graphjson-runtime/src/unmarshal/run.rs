//! Drives the passes of one read.

use std::any::Any;

use super::reader::Reader;
use super::resolver::Resolver;
use super::value::{Unmarshal, read};
use crate::describe::{Form, Own};
use crate::error::{Error, ErrorKind, Result};
use crate::graph::Key;
use crate::trace::{Orphans, Tracer};
use crate::wire::Settings;
use crate::wire::source::Site;

/// How many objects of a loop an error lists.
const SHOWN_OF_A_LOOP: usize = 8;

/// The root's type, erased so that the passes are compiled once.
pub(crate) trait Root: Any {
    fn form(&self) -> Form;

    fn read(&mut self, reader: &mut Reader<'_>) -> Result<()>;
    fn trace(&self, tracer: &mut Tracer<'_>);
    fn discard(&mut self);
}

impl<T: Unmarshal> Root for Option<T> {
    fn form(&self) -> Form {
        T::READ_AS.form
    }

    fn read(&mut self, reader: &mut Reader<'_>) -> Result<()> {
        *self = Some(read::<Own, T>(reader)?);
        Ok(())
    }

    fn trace(&self, tracer: &mut Tracer<'_>) {
        if let Some(root) = self {
            root.trace(tracer);
        }
    }

    fn discard(&mut self) {
        *self = None;
    }
}

/// Reads a whole document. An error has an offset, but no line or path yet.
pub(crate) fn read_document(
    text: &str,
    settings: &Settings,
    externals: &[Box<dyn Any>],
    root: &mut dyn Root,
) -> Result<Orphans> {
    let reader = &mut Reader::new(text, settings, root.form());
    *reader.placeholders().externals() = externals;
    // Each turn ends the source's bets or advances the resolver, so there are at most six.
    loop {
        let outcome = pass(reader, root).map_err(|error| error.or_at(reader.source().offset()));
        let (source, resolver, objects) = reader.parts();
        // User code may have swallowed the error that asked for another pass.
        let (is_misled, is_makeshift) = (source.is_misled(), resolver.needs_another_pass());
        if outcome.is_ok() && !is_misled && !is_makeshift {
            return Ok(Orphans::among(objects.hand_over(resolver.weakly_met())));
        }
        root.discard();
        match outcome {
            _ if is_misled => *resolver = Resolver::new(),
            Err(error) if !resolver.is_hasty() || error.kind() == ErrorKind::Limit => return Err(error),
            _ => resolver.advance(objects).map_err(|objects| impossible_loop(reader, &objects))?,
        }
        reader.clear();
        let is_paid = reader.resolver().is_rehearsed();
        reader.source().rewind(is_paid)?;
    }
}

fn pass(reader: &mut Reader<'_>, root: &mut dyn Root) -> Result<()> {
    reader.source().open_root()?;
    let start = reader.source().offset();
    reader.build_assigned()?;
    reader.source().resume_at(start);
    root.read(reader)?;
    if reader.is_broken() {
        return Err(Error::custom("an Unmarshal impl went on after an error of the reader; pass such errors on"));
    }
    reader.source().close_root();
    reader.build_assigned()?;
    reader.source().finish()?;
    if reader.resolver().needs_another_pass() {
        return Ok(());
    }
    reader.objects().check_stand_ins_are_gone()?;
    reader.run_late_checks(start, &|tracer| root.trace(tracer))
}

#[cold]
fn impossible_loop(reader: &mut Reader<'_>, objects: &[(Key, Option<Site>)]) -> Error {
    let mut ids = objects.iter().filter_map(|&(key, _)| reader.source().id_text(key));
    let mut shown: Vec<_> = ids.by_ref().take(SHOWN_OF_A_LOOP).collect();
    shown.extend(ids.next().map(|_| "…".to_owned()));
    shown.extend(shown.first().cloned());
    let message = format!(
        "the objects {} own one another with no cell between, which Rust cannot build; make one link Weak, or put it in a RefCell or Mutex",
        shown.join(" → ")
    );
    Error::at(ErrorKind::ImpossibleCycle, objects[0].1.map_or(0, Site::offset), message)
}
