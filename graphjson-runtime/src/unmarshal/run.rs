//! Drives the passes of one read.
//!
//! A pass that cannot go on unwinds with [`Error::abandoned`], since user code stands between it and this driver.
//! Nothing looks at that value, and user code may swallow it. Only [`reason_to_restart`] decides what happens next.

use std::any::Any;

use super::reader::Reader;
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
        T::READ_AS.form_as_root()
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

/// Why the objects of a pass are not the graph. `IndexNeeded` can come up twice in one read, and each of the others
/// once.
#[derive(Clone, Copy)]
enum Restart {
    /// The source has misread the text: a marker was late, the root was guessed wrongly, or a `parent` field was left
    /// out. The next pass has the full index.
    IndexNeeded,
    /// The direct pass gave up, or failed with any error but a limit. The order of building may have caused that error.
    Discover,
    /// A reference led to an object that needs its parent, before the reader had come to the object's position. All
    /// positions are known now.
    PositionsKnown,
    /// A reference led to an object before its definition, which has another adapter. All adapters are known now.
    AdaptersKnown,
    /// The discovery pass had to use placeholders, and has recorded what the planner needs.
    Plan,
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
    loop {
        let outcome = pass(reader, root).map_err(|error| error.or_at(reader.source().offset()));
        let Some(reason) = reason_to_restart(reader, &outcome) else {
            if let Err(error) = outcome {
                root.discard();
                return Err(error);
            }
            let (_, resolver, objects) = reader.parts();
            return Ok(Orphans::among(objects.hand_over(resolver.weakly_met())));
        };
        root.discard();
        restart(reader, reason)?;
    }
}

#[inline]
fn reason_to_restart(reader: &mut Reader<'_>, outcome: &Result<()>) -> Option<Restart> {
    let has_wrong_adapter = reader.adapters().found_mismatch();
    let (source, resolver, _) = reader.parts();
    let is_provisional = resolver.needs_another_pass();
    match outcome {
        _ if source.needs_restart() => Some(Restart::IndexNeeded),
        Err(error) if error.kind() == ErrorKind::Limit => None,
        _ if resolver.is_direct() && (is_provisional || outcome.is_err()) => Some(Restart::Discover),
        _ if source.parents().has_missed_parent() => Some(Restart::PositionsKnown),
        _ if has_wrong_adapter => Some(Restart::AdaptersKnown),
        Ok(()) if is_provisional => Some(Restart::Plan),
        _ => None,
    }
}

#[cold]
fn restart(reader: &mut Reader<'_>, reason: Restart) -> Result<()> {
    let (source, resolver, objects) = reader.parts();
    match reason {
        Restart::IndexNeeded => resolver.repeat(),
        Restart::Discover | Restart::Plan => {
            resolver.advance(objects).map_err(|objects| impossible_loop(reader, &objects))?;
        }
        Restart::PositionsKnown => {
            source.parents().settle();
            resolver.repeat();
        }
        Restart::AdaptersKnown => {
            resolver.repeat();
            reader.adapters().settle();
        }
    }
    reader.clear();
    let are_copies_counted = reader.resolver().is_planned();
    reader.source().rewind(are_copies_counted)
}

fn pass(reader: &mut Reader<'_>, root: &mut dyn Root) -> Result<()> {
    reader.source().open_root()?;
    let start = reader.source().offset();
    // Only a planned pass has work here. It builds all the objects first, and the root then just finds them.
    reader.build_pending()?;
    reader.source().resume_at(start);
    root.read(reader)?;
    if reader.is_broken() {
        return Err(Error::custom("an Unmarshal impl went on after an error of the reader; pass such errors on"));
    }
    reader.source().close_root();
    reader.build_pending()?;
    reader.source().finish()?;
    if reason_to_restart(reader, &Ok(())).is_some() {
        return Ok(());
    }
    reader.objects().check_placeholders_are_gone()?;
    reader.run_late_checks(start, &|tracer| root.trace(tracer))
}

#[cold]
fn impossible_loop(reader: &mut Reader<'_>, objects: &[(Key, Option<Site>)]) -> Error {
    let mut ids = objects.iter().filter_map(|&(key, _)| reader.source().id_text(key));
    let mut shown: Vec<_> = ids.by_ref().take(SHOWN_OF_A_LOOP).collect();
    if ids.next().is_some() {
        shown.push("…".to_owned());
    }
    if let Some(first) = shown.first() {
        shown.push(first.clone());
    }
    let message = format!(
        "the objects {} own one another with no cell between, which Rust cannot build; make one link Weak, or put it in a RefCell or Mutex",
        shown.join(" → ")
    );
    Error::at(ErrorKind::ImpossibleCycle, objects[0].1.map_or(0, Site::offset), message)
}
