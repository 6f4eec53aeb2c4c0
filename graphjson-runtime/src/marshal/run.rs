//! Drives the passes of one write.

use std::io;
use std::sync::Arc;

use super::choices::{Choices, marks};
use super::context::{Context, Halt, Verdict};
use super::position::Position;
use super::writer::{Listed, Purpose, Writer, changed};
use crate::error::{Error, ErrorKind, Result, Segment};
use crate::hash::HashSet;
use crate::json::{Cursor, segments_to};
use crate::unmarshal::check_choices;
use crate::wire::dialect::{Markers, ReferenceStyle, falcor};
use crate::wire::view::View;
use crate::wire::{Layout, Settings};

/// How often a graph that changes under the writer is tried again.
const RETRIES: usize = 3;

pub(crate) type Root<'r> = &'r dyn Fn(&mut Writer<'_>) -> Result<()>;

/// What to make of a document.
pub(crate) struct Order<'a> {
    pub(crate) settings: &'a Settings,
    pub(crate) pretty: bool,
    /// With none, the text is returned.
    pub(crate) output: Option<&'a mut dyn io::Write>,
    pub(crate) view: Option<&'a View>,
}

pub(crate) fn to_text(settings: &Settings, root: Root<'_>) -> Result<String> {
    document(Order { settings, pretty: false, output: None, view: None }, root).map(Option::unwrap_or_default)
}

/// Fails as writing would.
pub(crate) fn check(settings: &Settings, root: Root<'_>) -> Result<()> {
    document(Order { settings, pretty: false, output: Some(&mut io::sink()), view: None }, root).map(drop)
}

/// The pointers that `root` writes, as far as it can be written without waiting for a lock.
pub(crate) fn pointers_in(root: Root<'_>) -> Vec<Listed> {
    listing(root, false).1
}

/// What tells the value of `root` from others: its own text, and the addresses that it points to.
pub(crate) fn outline(root: Root<'_>) -> (String, Vec<usize>) {
    let (text, pointers) = listing(root, true);
    (text, pointers.iter().map(|pointer| pointer.object.address()).collect())
}

fn listing(root: Root<'_>, wants_text: bool) -> (String, Vec<Listed>) {
    let settings = Settings::new();
    let mut writer = Writer::new(&settings, false, None, Context::for_diagnosis(), Purpose::Listing(Vec::new()));
    if !wants_text {
        writer.sink().void();
    }
    drop(root(&mut writer));
    let text = writer.sink().take_from(0);
    (text, if let Purpose::Listing(pointers) = writer.into_purpose() { pointers } else { Vec::new() })
}

/// The addresses of the objects that `root` reaches without passing a `Weak`.
pub(crate) fn owned_by(settings: &Settings, root: Root<'_>) -> Result<HashSet<usize>> {
    // No text is kept, so no key is to be refused for looking like a marker.
    let settings = Settings {
        owned: Some(Arc::default()),
        markers: Markers::affixed("\0", ""),
        serde_forms: false,
        ..settings.intermediate()
    };
    let mut writer = Writer::new(&settings, false, None, context(&settings, true), Purpose::Survey(Vec::new()));
    writer.sink().void();
    root(&mut writer).map_err(|error| diagnose(&mut writer, root, error))?;
    Ok(if let Purpose::Survey(addresses) = writer.into_purpose() {
        HashSet::from_iter(addresses)
    } else {
        HashSet::default()
    })
}

fn context(settings: &Settings, is_cautious: bool) -> Context {
    Context::new(settings.layout == Some(Layout::BreadthFirst), is_cautious)
}

/// Gives `None`, and has written nothing, if the view or the order cannot be applied on the way.
pub(crate) fn document(Order { settings, pretty, output, view }: Order<'_>, root: Root<'_>) -> Result<Option<String>> {
    settings.check_layout()?;
    let writer = &mut Writer::new(settings, pretty, output, context(settings, false), Purpose::Document);
    view.inspect(|view| writer.look_through(view));
    let mut outcome = attempt(writer, root);
    if writer.halt() == Some(Halt::NeedsProof) {
        prove(settings, root)?;
        (*writer.choices(), *writer.context()) = (Choices::Proven, context(settings, false));
        writer.restart(false);
        outcome = attempt(writer, root);
    }
    for _ in 0..RETRIES {
        if writer.halt() == Some(Halt::NeedsWholeGraph) && !writer.sink().has_sent() {
            return Ok(None);
        }
        if !outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::Changed) || writer.sink().has_sent() {
            break;
        }
        *writer.context() = context(settings, true);
        writer.restart(false);
        outcome = attempt(writer, root);
    }
    outcome.map_err(|error| diagnose(writer, root, error))?;
    writer.sink().finish().map(Some)
}

/// Refuses any untagged value that would be read as another variant or type.
#[cold]
fn prove(settings: &Settings, root: Root<'_>) -> Result<()> {
    // Text for a `Document`, and Falcor's, is read as native text.
    let is_falcor = settings.rules.references.style == ReferenceStyle::Path;
    let is_staged = settings.capture.is_some() || is_falcor;
    let mut settings = if is_staged { settings.intermediate() } else { settings.clone() };
    if is_falcor {
        settings.rules = &falcor::AS_READ;
    }
    (settings.layout, settings.limits.pointer_depth, settings.canonical) =
        (Some(Layout::DepthFirst), usize::MAX, false);
    let writer = &mut Writer::new(&settings, false, None, context(&settings, false), Purpose::Document);
    *writer.choices() = Choices::Noting(Vec::new());
    attempt(writer, root).map_err(|error| diagnose(writer, root, error))?;
    let (text, Choices::Noting(choices)) = (writer.sink().finish()?, std::mem::take(writer.choices())) else {
        return Ok(());
    };
    check_choices(&text, &settings, marks(&text).map(|(at, number)| (at, choices[number]))).map_err(|error| {
        let at = Cursor::new(&text).moved_to(error.offset().unwrap_or(0)).token_start();
        let is_data = |segment: &Segment| !matches!(segment, Segment::Key(key) if key.is_empty() || settings.markers.classify(key).is_some());
        error.with_path(segments_to(Cursor::new(&text), at).into_iter().filter(is_data).collect())
    })
}

fn attempt(writer: &mut Writer<'_>, root: Root<'_>) -> Result<()> {
    let mut verdict = pass(writer, root);
    // Each of these comes at most once.
    while let Some(halt @ (Halt::NeedsTable | Halt::NeedsLineage)) = writer.halt() {
        if halt == Halt::NeedsTable {
            writer.context().guess_with_table();
        } else {
            writer.context().guess_again();
            writer.keep_lineage();
        }
        writer.restart(false);
        verdict = pass(writer, root);
    }
    let mut verdict = verdict?;
    if verdict == Verdict::Wrong || verdict == Verdict::Right && writer.sink().is_void() {
        writer.context().make_final();
        writer.restart(true);
        verdict = pass(writer, root)?;
    }
    if verdict == Verdict::Right { Ok(()) } else { Err(changed()) }
}

fn pass(writer: &mut Writer<'_>, root: Root<'_>) -> Result<Verdict> {
    if writer.settings().layout == Some(Layout::BreadthFirst) {
        let id = writer.context().begin_root();
        if id.is_some() {
            writer.sink().open_array();
            writer.sink().element();
        }
        *writer.next() = Position::new(id.unwrap_or(0), Position::ROOT | Position::ROOT_POINTER);
    }
    root(writer)?;
    if writer.context().has_table() {
        while let Some((object, id)) = writer.context().next_entry() {
            writer.spill_if_full()?;
            writer.sink().element();
            writer.table_entry(object, id)?;
        }
        writer.sink().close_array();
    }
    Ok(if writer.halt().is_some() { Verdict::Changed } else { writer.context().verdict() })
}

/// An object that was written from a gap or a table does not know how it was reached, so this meets
/// its error again by recursion.
#[cold]
fn diagnose(writer: &mut Writer<'_>, root: Root<'_>, error: Error) -> Error {
    if matches!(error.kind(), ErrorKind::Changed | ErrorKind::Io) || !writer.context().has_objects() {
        return error;
    }
    *writer.context() = Context::for_diagnosis();
    writer.restart(false);
    writer.sink().void();
    root(writer).err().filter(|again| again.message() == error.message()).unwrap_or(error)
}
