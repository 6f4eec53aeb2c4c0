//! What the reader and the writer need to know of the options.

use std::borrow::Cow;
use std::sync::Arc;
use std::time::Duration;

use super::dialect::{Builtin, Leniency, Markers, NATIVE, Rules, TypeNames, TypeStyle, falcor, split_assembly};
use super::externals::ExternalNames;
use super::id::Id;
use crate::depth::{DEFAULT_NESTING, DEFAULT_STACK, Depth};
use crate::describe::{Registry, Shape, without_arguments};
use crate::error::{Error, ErrorKind, Result};
use crate::hash::HashSet;

/// Where a document puts the objects that pointers lead to.
///
/// ```
/// use graphjson::{Layout, Options};
/// use std::rc::Rc;
///
/// let list = Rc::new(vec![7]);
/// let pair = [list.clone(), list];
/// assert_eq!(graphjson::to_string(&pair)?, r#"[{"@id":1,"@items":[7]},{"@ref":1}]"#);
/// let flat = Options::new().layout(Layout::BreadthFirst).to_string(&pair)?;
/// assert_eq!(flat, r#"[{"@ref":1},{"@ref":1},{"@id":1,"@items":[7]}]"#);
/// # Ok::<(), graphjson::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Layout {
    /// Each object stands where it is first met.
    DepthFirst,
    /// One array holds the root and then every object, so long chains do not nest.
    BreadthFirst,
}

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub(crate) layout: Option<Layout>,
    pub(crate) rules: &'static Rules,
    /// The dialect that the graph ends up in, which decides what can be shared. It differs from `rules` only in text
    /// that is captured for a `Document`.
    pub(crate) target: &'static Rules,
    /// The leniency of the user's dialect. It stays in force when a `Document` is read by way of native text.
    pub(crate) lenient: &'static Leniency,
    /// Structs and enums take the forms that serde gives them. This too stays in force in intermediate native text.
    pub(crate) serde_forms: bool,
    pub(crate) markers: Markers,
    pub(crate) type_names: TypeNames,
    pub(crate) renames: Renames,
    pub(crate) limits: Limits,

    /// Maps and sets are sorted.
    pub(crate) canonical: bool,
    pub(crate) uuid_ids: bool,
    /// `None` stands for the types registered at link time.
    pub(crate) registry: Option<Arc<Registry>>,
    pub(crate) externals: Option<Arc<ExternalNames>>,
    /// For `owned_only`: the addresses of the objects that the root owns. A `Weak` to any other object is written as
    /// `null`.
    pub(crate) owned: Option<Arc<HashSet<usize>>>,

    pub(crate) peer: PeerSettings,
    pub(crate) purpose: Purpose,
}

/// The options that matter only to some dialects.
#[derive(Clone, Debug)]
pub(crate) struct PeerSettings {
    pub(crate) allow_copies: bool,
    pub(crate) allow_rounding: bool,
    pub(crate) assembly: Option<String>,
    pub(crate) root_key: Cow<'static, str>,
    pub(crate) envelope: bool,
    pub(crate) reference_keys: Option<Vec<String>>,
}

impl PeerSettings {
    const fn new() -> Self {
        Self {
            allow_copies: false,
            allow_rounding: false,
            assembly: None,
            root_key: Cow::Borrowed(falcor::DEFAULT_ROOT),
            envelope: false,
            reference_keys: None,
        }
    }
}

/// What a text is written for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Purpose {
    /// The user gets the text, or something made from it.
    Output,
    /// `same_graph` compares the text with another, so it spells out all that a reader would take from the Rust types.
    Comparison,
    /// The text is parsed into a `Document` at once. It carries [`Hints`](super::Hints) for what JSON would lose.
    Capture {
        /// The final dialect can name the type of a tuple struct.
        names_tuples: bool,
        /// The `Document` is then written for [`Purpose::Comparison`].
        is_for_comparison: bool,
    },
    /// The text is discarded. The pass finds the objects that the root reaches, and the paths to them.
    Survey,
    /// The pass lists the pointers in one value, without following them.
    ListPointers,
}

impl Purpose {
    /// Whether a document comes of the text, so that its ids and variants have to be right.
    #[inline]
    pub(crate) fn makes_document(self) -> bool {
        !matches!(self, Self::Survey | Self::ListPointers)
    }

    #[inline]
    pub(crate) fn is_capture(self) -> bool {
        matches!(self, Self::Capture { .. })
    }

    #[inline]
    pub(crate) fn is_comparison(self) -> bool {
        matches!(self, Self::Comparison | Self::Capture { is_for_comparison: true, .. })
    }
}

impl Settings {
    pub(crate) const fn new() -> Self {
        Self {
            layout: None,
            rules: &NATIVE,
            target: &NATIVE,
            lenient: &NATIVE.lenient,
            serde_forms: false,
            markers: Markers::standard(),
            type_names: TypeNames::Always,
            renames: Renames::new(),
            limits: Limits::new(),

            canonical: false,
            uuid_ids: false,
            registry: None,
            owned: None,

            externals: None,
            peer: PeerSettings::new(),
            purpose: Purpose::Output,
        }
    }

    /// The settings for native text that only passes between two stages of one call. They keep the limits and
    /// registrations.
    pub(crate) fn intermediate(&self) -> Self {
        // Only the text that the user sees is bound by how deep its pointers nest.
        let limits = Limits { pointer_depth: usize::MAX, ..self.limits };
        Self {
            layout: Some(Layout::DepthFirst),
            limits,
            registry: self.registry.clone(),
            owned: self.owned.clone(),
            externals: self.externals.clone(),

            serde_forms: self.serde_forms,
            peer: PeerSettings {
                allow_copies: self.peer.allow_copies,
                allow_rounding: self.peer.allow_rounding,
                ..PeerSettings::new()
            },
            ..Self::new()
        }
    }

    /// For a pass that only looks at the graph, and keeps no text.
    pub(crate) fn for_survey(&self) -> Self {
        // No key is to be refused for looking like a marker.
        Self {
            markers: Markers::affixed("\0", ""),
            type_names: self.type_names,
            purpose: Purpose::Survey,
            ..self.intermediate()
        }
    }

    pub(crate) fn registry(&self) -> &Registry {
        self.registry.as_deref().unwrap_or_else(|| Registry::linked())
    }

    /// The number of the external that `id` names.
    pub(crate) fn external(&self, id: &Id<'_>) -> Option<usize> {
        let Id::Text(name) = id else { return None };
        self.externals.as_ref()?.named(name)
    }

    /// The name that a type goes by in the text. `assembly` is the one that it came with.
    pub(crate) fn outgoing<'a>(&self, path: &'a str, assembly: Option<&str>) -> Cow<'a, str> {
        let name = self.renames.outgoing(path);
        let is_wanted = self.rules.types.style == TypeStyle::AssemblyQualified && split_assembly(&name).is_none();
        match self.peer.assembly.as_deref().or(assembly).filter(|_| is_wanted) {
            Some(assembly) => format!("{name}, {assembly}").into(),
            None => name,
        }
    }

    /// The path that a name in the text stands for, and the assembly that it came with.
    pub(crate) fn incoming<'a>(&self, name: Cow<'a, str>) -> (Cow<'a, str>, Option<Cow<'a, str>>) {
        let is_qualified = self.rules.types.style == TypeStyle::AssemblyQualified
            && !self.renames.prefixes.iter().any(|(_, theirs)| *theirs == name);
        let (name, assembly) = match name {
            Cow::Borrowed(whole) if is_qualified && let Some((name, assembly)) = split_assembly(whole) => {
                (name.into(), Some(assembly.into()))
            }
            Cow::Owned(ref whole) if is_qualified && let Some((name, assembly)) = split_assembly(whole) => {
                (name.to_owned().into(), Some(assembly.to_owned().into()))
            }
            name => (name, None),
        };
        (self.renames.incoming(name), assembly)
    }

    /// Whether the type name `name` means the struct or variant `shape`, by a path, an alias or a registered name.
    pub(crate) fn is_name_of(&self, shape: &Shape, name: &str) -> bool {
        if shape.paths().any(|path| path == name || without_arguments(name) == Some(path)) {
            return true;
        }
        let registered = self.registry().registered_as(name);
        registered.is_some_and(|implementor| !implementor.wrapped && implementor.own_paths.contains(&shape.tag.path()))
    }

    /// Whether `name` was registered for a type that is written inside a wrapper of that name.
    pub(crate) fn is_wrapper_name(&self, name: &str) -> bool {
        self.registry().registered_as(name).is_some_and(|implementor| implementor.wrapped)
    }

    /// What the peer's own class `name` holds, if the peer has such a class.
    pub(crate) fn class_of(&self, name: &str) -> Option<Builtin> {
        self.rules.types.builtin.and_then(|classify| classify(name))
    }

    /// Refuses a layout that the dialect cannot write.
    pub(crate) fn check_layout(&self) -> Result<()> {
        if self.layout == Some(Layout::BreadthFirst) && !self.rules.references.forward {
            let peer = self.rules.peer;
            let message =
                format_args!("{peer} cannot follow a reference that comes before its object; use Layout::DepthFirst");
            return Err(Error::new(ErrorKind::Inexpressible, message));
        }
        Ok(())
    }

    /// Whether markers and type names have their default spelling, which the fast paths match and write as literals.
    pub(crate) fn is_standard(&self) -> bool {
        self.markers.standard && self.renames.is_empty()
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub(crate) nesting: usize,
    pub(crate) pointer_depth: usize,
    pub(crate) stack_bytes: usize,
    pub(crate) input_bytes: u64,
    pub(crate) copied_bytes: usize,
    pub(crate) lock_timeout: Duration,
}

impl Limits {
    const fn new() -> Self {
        Self {
            nesting: DEFAULT_NESTING,
            pointer_depth: 2_000_000,
            stack_bytes: DEFAULT_STACK,
            input_bytes: 1 << 30,
            copied_bytes: 16 << 20,
            lock_timeout: Duration::from_secs(10),
        }
    }

    /// Fails if `depth` is past the nesting limit or the stack limit.
    pub(crate) fn check(&self, depth: Depth) -> Result<()> {
        if depth.is_too_deep() {
            return Err(self.nesting_error());
        }
        if depth.stack_used() <= self.stack_bytes {
            return Ok(());
        }
        let message = format_args!(
            "values that cannot wait nest too deep for {} bytes of stack; give their types a placeholder, nest them less, or raise Options::max_stack_bytes",
            self.stack_bytes
        );
        Err(Error::new(ErrorKind::Limit, message))
    }

    /// Goes one level down, if that is within the limits and needs no new stack segment. On false, `depth` is
    /// unchanged.
    #[inline]
    pub(crate) fn try_enter(&self, depth: &mut Depth) -> bool {
        depth.enter() || self.stay_if_room(depth)
    }

    #[inline(never)]
    fn stay_if_room(&self, depth: &mut Depth) -> bool {
        let has_room = self.check(*depth).is_ok() && depth.has_room();
        if !has_room {
            depth.leave();
        }
        has_room
    }

    #[cold]
    pub(crate) fn nesting_error(&self) -> Error {
        let message = format_args!(
            "owned values nest more than {} levels deep; raise Options::max_nesting, or link the levels with Rc or Arc",
            self.nesting
        );
        Error::new(ErrorKind::Limit, message)
    }

    #[cold]
    pub(crate) fn pointer_depth_error(&self) -> Error {
        let message = format_args!(
            "more than {} pointers nest inside one another; use Layout::BreadthFirst, or raise Options::max_pointer_depth",
            self.pointer_depth
        );
        Error::new(ErrorKind::Limit, message)
    }

    #[cold]
    pub(crate) fn copies_error(&self) -> Error {
        let message = format_args!(
            "copies of shared values add more than {} bytes; share them through Rc or Arc, or raise Options::max_copied_bytes",
            self.copied_bytes
        );
        Error::new(ErrorKind::Limit, message)
    }
}

/// The type names of one call, where they differ from the declared ones.
#[derive(Clone, Debug)]
pub(crate) struct Renames {
    /// Pairs of our prefix and the peer's. A prefix consists of whole segments of a path.
    pub(crate) prefixes: Vec<(String, String)>,
    pub(crate) double_colons: bool,
}

impl Renames {
    const fn new() -> Self {
        Self { prefixes: Vec::new(), double_colons: false }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.prefixes.is_empty() && !self.double_colons
    }

    pub(crate) fn outgoing<'a>(&self, path: &'a str) -> Cow<'a, str> {
        let path = replace_prefix(path.into(), self.prefixes.iter().map(|(ours, theirs)| (ours, theirs)));
        if self.double_colons { path.replace('.', "::").into() } else { path }
    }

    pub(crate) fn incoming<'a>(&self, name: Cow<'a, str>) -> Cow<'a, str> {
        let name = if name.as_bytes().contains(&b':') { name.replace("::", ".").into() } else { name };
        if self.prefixes.is_empty() {
            return name;
        }
        replace_prefix(name, self.prefixes.iter().map(|(ours, theirs)| (theirs, ours)))
    }
}

/// Applies the longest matching pair, so that a rule for a type wins over one for its package.
fn replace_prefix<'a, 'p>(path: Cow<'a, str>, pairs: impl Iterator<Item = (&'p String, &'p String)>) -> Cow<'a, str> {
    let matches =
        |from: &str| path.strip_prefix(from).is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '`']));
    match pairs.filter(|(from, _)| matches(from)).max_by_key(|(from, _)| from.len()) {
        Some((from, to)) => format!("{to}{}", &path[from.len()..]).into(),
        None => path,
    }
}
