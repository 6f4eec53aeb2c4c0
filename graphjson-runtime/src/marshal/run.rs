//! Drives the passes of one write.
//!
//! A pass always runs to its end, and learns all that it can. Only then does [`reason_to_restart`] say whether its text
//! is the document. An error is always a real one.

use std::io;
use std::sync::Arc;

use super::context::{Context, PassResult, RootShape};
use super::position::{Flags, Position};
use super::view::{View, Viewer};
use super::writer::{KnownObjects, ListedPointer, Writer};
use crate::describe::{Ambiguity, Description, Form};
use crate::error::{Error, ErrorKind, Result};
use crate::hash::HashSet;
use crate::wire::dialect::TypeNames;
use crate::wire::{Layout, Purpose, Settings};

/// How often a graph that changes under the writer is tried again.
const RETRIES: usize = 3;

pub(crate) type Root<'r> = &'r dyn Fn(&mut Writer<'_>) -> Result<()>;

/// The numbers that must not be used as ids, because `id` fields have them as their values.
pub(crate) type ReservedIds = Option<Arc<HashSet<u32>>>;

/// What to write, and where to.
pub(crate) struct WriteRequest<'a> {
    pub(crate) settings: &'a Settings,
    /// The type of the root.
    pub(crate) description: &'static Description,
    pub(crate) pretty: bool,
    /// With none, the text is returned.
    pub(crate) output: Option<&'a mut dyn io::Write>,
    pub(crate) view: Option<ViewRequest<'a>>,
    /// The document is going to be made by way of a `Document`, whatever the passes find.
    pub(crate) needs_document: bool,
    pub(crate) reserved_ids: ReservedIds,
}

#[derive(Clone, Copy)]
pub(crate) struct ViewRequest<'a> {
    pub(crate) view: &'a View,
    /// The key under which the rules see a type name, in a dialect where they do.
    pub(crate) type_key: Option<&'a str>,
}

pub(crate) enum Outcome {
    /// The text has gone to the output. If there is no output, this is the text.
    Finished(String),
    /// Nothing has gone to the output.
    Held(Box<HeldText>),
}

/// A text that still has to be checked, or made again by way of a `Document`.
pub(crate) struct HeldText {
    pub(crate) text: String,
    /// The values to ask the reader about, each with its offset in `text`.
    pub(crate) ambiguities: Vec<(usize, Ambiguity)>,
    /// If the document has to be made by way of a `Document`, what [`capture`] needs.
    pub(crate) objects: Option<KnownObjects>,
    /// The numbers that the text of that `Document` must not use as ids.
    pub(crate) reserved_ids: ReservedIds,
}

/// Why the text of a pass is not the document.
#[derive(Clone, Copy, PartialEq)]
enum Restart {
    /// The first pass guessed an id or the table wrongly, gave out an id that is also the value of an `id` field,
    /// or dropped its text as too long to hold back.
    /// A final pass writes the document with what the first has learned.
    FinalPass,
    /// A later path to some object shows more of it than the first did. A survey works out what each object shows,
    /// and the first pass is repeated.
    Survey,
    /// A parent was left out of a shared object, which may be moved. The first pass is repeated, since writing that
    /// parent changes what is shared.
    MovableChild,
    /// The final pass found another graph than the first did. The next pass gives every object an id.
    GraphChanged,
}

impl<'a> WriteRequest<'a> {
    /// For compact text, which is returned.
    pub(crate) fn new(settings: &'a Settings, description: &'static Description) -> Self {
        Self {
            settings,
            description,
            pretty: false,
            output: None,
            view: None,
            needs_document: false,
            reserved_ids: None,
        }
    }
}

pub(crate) fn document(request: WriteRequest<'_>, root: Root<'_>) -> Result<Outcome> {
    let WriteRequest { settings, description, pretty, output, view, needs_document, reserved_ids } = request;
    settings.check_layout()?;
    let mut context = Context::new(likely_root_shape(settings, description), false);
    if let Some(ids) = reserved_ids {
        context.reserve_ids(ids);
    }
    let writer = &mut Writer::new(settings, pretty, output, context);
    if let Some(ViewRequest { view, type_key }) = view {
        *writer.viewer() = Some(Box::new(Viewer::new(view, type_key)));
        // `shallow` has to know which objects are collections. After the pass for `owned_only`, a first pass that is
        // thrown away would be one too many.
        if view.shallow || settings.owned.is_some() {
            survey(writer, root)?;
        }
    }
    if needs_document {
        writer.leave_to_document();
    } else if !settings.canonical {
        // A `Document` may move objects, and canonical text must not depend on whether it went through one.
        writer.parents().allow_leaving_out(description);
    }
    run_passes(writer, root)?;
    if !writer.needs_document() && writer.ambiguities().is_empty() {
        return writer.sink().finish().map(Outcome::Finished);
    }
    let mut text = writer.sink().take_from(0);
    let ambiguities =
        if writer.ambiguities().is_empty() { Vec::new() } else { writer.ambiguities().take_from(&mut text) };
    let reserved_ids = ids_to_reserve(writer);
    let objects = writer.needs_document().then(|| writer.take_objects());
    Ok(Outcome::Held(Box::new(HeldText { text, ambiguities, objects, reserved_ids })))
}

/// Writes a `Document`, which has nothing left to sort and no ambiguities to check.
pub(crate) fn plain_document(request: WriteRequest<'_>, root: Root<'_>) -> Result<String> {
    match document(request, root)? {
        Outcome::Finished(text) => Ok(text),
        Outcome::Held(_) => unreachable!("only typed values hold a text back"),
    }
}

/// Writes the graph once more, as native text with hints, which a `Document` is then read from.
pub(crate) fn capture(settings: &Settings, objects: KnownObjects, root: Root<'_>) -> Result<String> {
    // `adopt_objects` replaces this empty context.
    let writer = &mut Writer::new(settings, false, None, Context::new(RootShape::DepthFirst, false));
    writer.adopt_objects(objects);
    run_passes(writer, root)?;
    writer.sink().finish()
}

fn likely_root_shape(settings: &Settings, root: &'static Description) -> RootShape {
    if settings.layout != Some(Layout::BreadthFirst) {
        return RootShape::DepthFirst;
    }
    // A tuple struct is an array only where it has no type name.
    let form =
        if settings.type_names == TypeNames::Always && settings.rules.native { root.form } else { root.unnamed_form() };
    match form {
        _ if !settings.registry().reach_of(root).may_have_pointers => RootShape::RootAlone,
        Form::Sequence | Form::PointerToSequence => RootShape::ElementsAndTable,
        _ => RootShape::RootAndTable,
    }
}

fn run_passes(writer: &mut Writer<'_>, root: Root<'_>) -> Result<()> {
    let mut retries = 0;
    loop {
        pass(writer, root).map_err(|error| diagnose(writer, root, error))?;
        match reason_to_restart(writer) {
            None => return Ok(()),
            Some(Restart::FinalPass) => {
                let reserved_ids = ids_to_reserve(writer);
                writer.context().make_final();
                if let Some(ids) = reserved_ids {
                    writer.context().reserve_ids(ids);
                }
                writer.restart(true);
            }
            Some(Restart::Survey) => {
                survey(writer, root)?;
                writer.context().guess_again();
                writer.restart(false);
            }
            Some(Restart::MovableChild) => {
                writer.context().guess_again();
                writer.restart(false);
            }
            Some(Restart::GraphChanged) if retries == RETRIES || writer.sink().has_sent() => return Err(changed()),
            Some(Restart::GraphChanged) => {
                retries += 1;
                writer.context().guess_with_all_ids();
                writer.restart(false);
            }
        }
    }
}

fn reason_to_restart(writer: &mut Writer<'_>) -> Option<Restart> {
    let has_ambiguities = !writer.ambiguities().is_empty();
    let needs_survey = writer.viewer().as_ref().is_some_and(|viewer| viewer.needs_survey());
    let has_clash = has_id_clash(writer);
    match writer.context().result() {
        PassResult::Changed => Some(Restart::GraphChanged),
        // The first pass found nothing to check, survey or sort, or else no text would have been sent.
        _ if writer.sink().has_sent() && (has_ambiguities || needs_survey || writer.needs_document()) => {
            Some(Restart::GraphChanged)
        }
        _ if needs_survey => Some(Restart::Survey),
        _ if !writer.sink().has_sent() && writer.has_movable_children() => Some(Restart::MovableChild),
        // Nothing is going to look at this text.
        _ if writer.needs_document() && !has_ambiguities => None,
        PassResult::Wrong => Some(Restart::FinalPass),
        PassResult::Right if has_clash || writer.sink().is_discarding() => Some(Restart::FinalPass),
        PassResult::Right => None,
    }
}

/// Whether this pass gave out an id that is also the value of an `id` field.
fn has_id_clash(writer: &mut Writer<'_>) -> bool {
    let last_id = writer.context().last_id();
    writer.context().reserved_ids().is_none()
        && writer.confusable_id_fields().is_some_and(|fields| fields.clashes_with_ids(last_id))
}

fn ids_to_reserve(writer: &mut Writer<'_>) -> ReservedIds {
    match writer.confusable_id_fields() {
        Some(fields) => Some(Arc::new(fields.numbers().clone())),
        None => writer.context().reserved_ids().cloned(),
    }
}

fn pass(writer: &mut Writer<'_>, root: Root<'_>) -> Result<()> {
    if writer.settings().layout == Some(Layout::BreadthFirst) {
        let id = writer.context().begin_root();
        if id.is_some() {
            writer.sink().open_array();
            writer.sink().element();
        }
        *writer.next() = Position::new(id.unwrap_or(0), Flags::ROOT | Flags::ROOT_POINTER);
    }
    root(writer)?;
    while let Some((object, id)) = writer.context().next_entry() {
        writer.flush_if_full()?;
        writer.sink().element();
        writer.table_entry(object, id)?;
    }
    if writer.context().has_table() {
        writer.sink().close_array();
    }
    writer.check_pointers_beside_tags()
}

/// Goes over the whole graph, hidden members too, so that the viewer can follow every path.
#[cold]
fn survey(writer: &mut Writer<'_>, root: Root<'_>) -> Result<()> {
    let settings = writer.settings().for_survey();
    let mut viewer = writer.viewer().take().expect("only a view needs a survey");
    viewer.begin_survey();
    let surveyor = &mut survey_writer(&settings);
    *surveyor.viewer() = Some(viewer);
    let outcome = root(surveyor);
    let mut viewer = surveyor.viewer().take().expect("it has just been put there");
    outcome.map_err(|error| diagnose(surveyor, root, error))?;
    viewer.end_survey()?;
    *writer.viewer() = Some(viewer);
    // The viewer knows objects by address, so no temporary's address may be used again.
    writer.retain_surveyed(surveyor.take_objects());
    Ok(())
}

fn survey_writer(settings: &Settings) -> Writer<'_> {
    let mut writer = Writer::new(settings, false, None, Context::new(RootShape::DepthFirst, true));
    writer.sink().discard_text();
    writer
}

/// Gives `error` its whole path. An object that was deferred or in the table does not know how it was reached, so this
/// goes over the graph by recursion until it meets the same error.
#[cold]
fn diagnose(writer: &mut Writer<'_>, root: Root<'_>, error: Error) -> Error {
    if error.kind() == ErrorKind::Io || !writer.context().has_objects() {
        return error;
    }
    *writer.context() = Context::for_diagnosis();
    writer.restart(false);
    writer.sink().discard_text();
    root(writer).err().filter(|again| again.message() == error.message()).unwrap_or(error)
}

#[cold]
fn changed() -> Error {
    let message = "the graph changed while it was being written; keep other threads from changing it meanwhile";
    Error::new(ErrorKind::Changed, message)
}

/// The pointers that `root` writes, as far as it can be written without waiting for a lock.
pub(crate) fn pointers_in(root: Root<'_>) -> Vec<ListedPointer> {
    listing(root, false).1
}

/// What tells the value of `root` from other values: its own text, and the addresses that it points to.
pub(crate) fn fingerprint(root: Root<'_>) -> (String, Vec<usize>) {
    let (text, pointers) = listing(root, true);
    (text, pointers.iter().map(|pointer| pointer.object.address()).collect())
}

fn listing(root: Root<'_>, wants_text: bool) -> (String, Vec<ListedPointer>) {
    let settings = Settings { purpose: Purpose::ListPointers, ..Settings::new() };
    let mut writer = Writer::new(&settings, false, None, Context::for_diagnosis());
    if !wants_text {
        writer.sink().discard_text();
    }
    // After an error, the pointers up to there are still of use.
    drop(root(&mut writer));
    let text = writer.sink().take_from(0);
    (text, writer.into_gathered().pointers)
}

/// The addresses of the objects that `root` reaches without passing a `Weak`.
pub(crate) fn owned_by(settings: &Settings, root: Root<'_>) -> Result<HashSet<usize>> {
    let settings = Settings { owned: Some(Arc::default()), serde_forms: false, ..settings.for_survey() };
    let mut writer = survey_writer(&settings);
    root(&mut writer).map_err(|error| diagnose(&mut writer, root, error))?;
    Ok(HashSet::from_iter(writer.into_gathered().addresses))
}
