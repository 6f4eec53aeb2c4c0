//! The `Options` type and its setters.

use std::sync::Arc;
use std::time::Duration;

use crate::Unmarshal;
use crate::describe::Docs;
use crate::impls::trait_object::{Upcast, register};
use crate::marshal::View;
use crate::wire::Purpose;
use crate::wire::dialect::{Dialect, Marker, Markers, TypeNames, TypeStyle};
use crate::wire::{Layout, Settings};

/// How to write and read. One value serves both directions, and any number of calls and threads.
///
/// ```
/// use graphjson::{Layout, Options};
/// use std::rc::Rc;
///
/// let options = Options::new().layout(Layout::BreadthFirst).prefix("#");
/// let name: Rc<str> = "Ann".into();
/// let text = options.to_string(&[name.clone(), name])?;
/// assert_eq!(text, r##"[{"#ref":1},{"#ref":1},{"#id":1,"#value":"Ann"}]"##);
///
/// let [first, second]: [Rc<str>; 2] = options.from_str(&text)?;
/// assert!(Rc::ptr_eq(&first, &second));
/// # Ok::<(), graphjson::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(super) settings: Settings,
    pub(super) dialect: Dialect,
    pub(super) type_names: Option<TypeNames>,
    pub(super) prefix: Option<String>,
    pub(super) suffix: String,
    pub(super) type_key: Option<String>,
    pub(super) id_key: Option<String>,
    pub(super) pretty: bool,
    pub(super) owned_only: bool,
    pub(super) view: View,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

/// The format.
impl Options {
    /// The native format, compact, depth-first and with every type named.
    pub const fn new() -> Self {
        Self {
            settings: Settings::new(),
            dialect: Dialect::Native,
            type_names: None,
            prefix: None,
            suffix: String::new(),
            type_key: None,
            id_key: None,
            pretty: false,
            owned_only: false,
            view: View::new(),
        }
    }

    /// The options with which `same_graph` writes the two texts that it compares.
    pub(crate) fn for_comparing() -> Self {
        let mut options = Self::new().canonical(true).max_pointer_depth(usize::MAX);
        // A text for comparing wraps some values in annotations, which add levels of nesting.
        options.settings.limits.nesting *= 2;
        options.settings.purpose = Purpose::Comparison;
        options
    }

    /// Where objects stand. Unset, writing is depth-first and reading takes either layout.
    pub fn layout(mut self, layout: Layout) -> Self {
        self.settings.layout = Some(layout);
        self
    }

    /// Whose format to write and read.
    pub fn dialect(mut self, dialect: Dialect) -> Self {
        self.dialect = dialect;
        self.apply_dialect()
    }

    /// Which objects get a `@type`. Unset, it is [`TypeNames::Always`], or
    /// [`TypeNames::WhenNeeded`] for the .NET dialects and EJSON, which refuse names they do not expect.
    pub fn type_names(mut self, type_names: TypeNames) -> Self {
        self.type_names = Some(type_names);
        self.apply_dialect()
    }

    /// What comes before `type`, `id`, `ref`, `items`, `keys` and `value` in the native dialect.
    /// The default is `@`.
    pub fn prefix(mut self, prefix: impl Into<String>) -> Self {
        self.prefix = Some(prefix.into());
        self.apply_dialect()
    }

    /// What comes after the markers in the native dialect. The default is nothing.
    pub fn suffix(mut self, suffix: impl Into<String>) -> Self {
        self.suffix = suffix.into();
        self.apply_dialect()
    }

    /// The key that names an object's type, such as Jackson's `@class`.
    pub fn type_key(mut self, key: impl Into<String>) -> Self {
        self.type_key = Some(key.into());
        self.apply_dialect()
    }

    /// The key for ids, in place of the dialect's own. A dialect without ids ignores it.
    ///
    /// ```
    /// let shared = std::rc::Rc::new([1, -1]);
    /// let text = graphjson::Options::new().id_key("uid").to_string(&[&shared, &shared])?;
    /// assert_eq!(text, r#"[{"uid":1,"@items":[1,-1]},{"@ref":1}]"#);
    /// # Ok::<(), graphjson::Error>(())
    /// ```
    pub fn id_key(mut self, key: impl Into<String>) -> Self {
        self.id_key = Some(key.into());
        self.apply_dialect()
    }

    /// Writes ids as UUIDs, for a peer that takes no others. They count up, so equal graphs still give
    /// equal text, and they are unique only within one document. Reading takes UUIDs in any case.
    ///
    /// ```
    /// let shared = std::rc::Rc::new(7);
    /// let text = graphjson::Options::new().uuid_ids(true).to_string(&[&shared, &shared])?;
    /// assert!(text.ends_with(r#"{"@ref":"67726170-686a-8000-8000-000000000001"}]"#));
    /// # Ok::<(), graphjson::Error>(())
    /// ```
    pub fn uuid_ids(mut self, uuid_ids: bool) -> Self {
        self.settings.uuid_ids = uuid_ids;
        self
    }

    /// Recomputes the settings that depend on the dialect and on the spelling of markers. Every setter of those calls
    /// this, so the order of the setters does not matter.
    fn apply_dialect(mut self) -> Self {
        let rules = self.dialect.rules();
        let markers = if rules.native {
            Markers::affixed(self.prefix.as_deref().unwrap_or("@"), &self.suffix)
        } else {
            Markers::of(rules)
        };
        let markers = match &self.id_key {
            Some(key) if !markers.key(Marker::Id).is_empty() => markers.with(Marker::Id, key),
            _ => markers,
        };
        self.settings.markers = match &self.type_key {
            Some(key) if !rules.markers.is_empty() => markers.with(Marker::Type, key),
            _ => markers,
        };
        self.settings.rules = rules;
        self.settings.target = rules;
        self.settings.lenient = &rules.lenient;
        self.settings.serde_forms = rules.types.style == TypeStyle::Serde;
        self.settings.type_names = self.type_names.unwrap_or(rules.types.by_default);
        self
    }

    /// Indents all output by two spaces a level, as [`Self::to_string_pretty`] does. Levels beyond
    /// the 64th stay compact.
    pub fn pretty(mut self, pretty: bool) -> Self {
        self.pretty = pretty;
        self
    }

    /// Sorts maps and sets, so that equal graphs give equal bytes whatever their hash order.
    ///
    /// ```
    /// use std::collections::HashSet;
    ///
    /// let options = graphjson::Options::new().canonical(true);
    /// assert_eq!(options.to_string(&HashSet::from([10, 9, 8]))?, "[8,9,10]");
    /// # Ok::<(), graphjson::Error>(())
    /// ```
    pub fn canonical(mut self, canonical: bool) -> Self {
        self.settings.canonical = canonical;
        self
    }
}

/// Type names.
impl Options {
    /// Writes `theirs` for the type or package `ours`, and reads it back as `ours`. The longest
    /// match wins.
    ///
    /// ```
    /// #[derive(graphjson::GraphJson)]
    /// #[graphjson(package = "shop")]
    /// struct Order;
    ///
    /// let options = graphjson::Options::new().rename("shop", "com.example.shop");
    /// assert_eq!(options.to_string(&Order)?, r#"{"@type":"com.example.shop.Order"}"#);
    /// # Ok::<(), graphjson::Error>(())
    /// ```
    pub fn rename(mut self, ours: &str, theirs: &str) -> Self {
        self.settings.renames.prefixes.push((ours.replace("::", "."), theirs.replace("::", ".")));
        self
    }

    /// Writes `shop::Order` for `shop.Order`. Both are always read.
    pub fn double_colons(mut self, double_colons: bool) -> Self {
        self.settings.renames.double_colons = double_colons;
        self
    }

    /// Registers `C` for the trait object type `D`, under its own path. This is for targets on
    /// which `#[polymorphic]` cannot register it at link time.
    ///
    /// ```
    /// # #[graphjson::polymorphic] trait Shape {}
    /// # #[derive(graphjson::GraphJson)] #[graphjson(package = "draw")] struct Circle;
    /// # #[graphjson::polymorphic] impl Shape for Circle {}
    /// let options = graphjson::Options::new().register::<dyn Shape, Circle>();
    /// let shape: Box<dyn Shape> = options.from_str(r#"{"@type":"draw.Circle"}"#)?;
    /// # Ok::<(), graphjson::Error>(())
    /// ```
    pub fn register<D: Upcast<C> + ?Sized, C: Unmarshal>(self) -> Self {
        self.add_implementor::<D, C>(None)
    }

    /// Like [`Self::register`], under `name`. Each instantiation of a generic type needs its own.
    pub fn register_as<D: Upcast<C> + ?Sized, C: Unmarshal>(self, name: &'static str) -> Self {
        self.add_implementor::<D, C>(Some(name))
    }

    fn add_implementor<D: Upcast<C> + ?Sized, C: Unmarshal>(mut self, name: Option<&'static str>) -> Self {
        let registry =
            self.settings.registry.get_or_insert_with(|| Arc::new(crate::describe::Registry::linked().clone()));
        register::<D, C>(Arc::make_mut(registry), name, false, (C::READ_AS, Docs::NONE));
        self
    }
}

/// Views: leaving parts of a graph out.
impl Options {
    /// Writes the members at `path`, and those on the way to it.
    ///
    /// A path is keys joined by dots, without list positions; `*` stands for any number of keys.
    /// Includes and excludes form one list, in which the first match decides. A member of a shared
    /// object is written if any path to it is included.
    ///
    /// ```
    /// # #[derive(graphjson::GraphJson)] struct Book { title: String, isbn: String }
    /// let options = graphjson::Options::new().type_names(graphjson::TypeNames::Never);
    /// let books = [Book { title: "Emma".into(), isbn: "0141439580".into() }];
    /// assert_eq!(options.include("title").exclude("*").to_string(&books)?, r#"[{"title":"Emma"}]"#);
    /// # Ok::<(), graphjson::Error>(())
    /// ```
    pub fn include(mut self, path: &str) -> Self {
        self.view.add(true, path);
        self
    }

    /// Leaves out the members at `path`, and never adds any. See [`Self::include`].
    pub fn exclude(mut self, path: &str) -> Self {
        self.view.add(false, path);
        self
    }

    /// Writes `null` for a `Weak` to an object that the root does not own, so that saving a subtree does not drag
    /// in its parent. That takes one more pass over the graph.
    ///
    /// ```
    /// use std::rc::Rc;
    ///
    /// let (mine, theirs) = (Rc::new(1), Rc::new(2));
    /// let root = (Rc::downgrade(&mine), Rc::downgrade(&theirs), mine);
    /// let text = graphjson::Options::new().owned_only(true).to_string(&root)?;
    /// assert_eq!(text, r#"[{"@id":1,"@value":1},null,{"@ref":1}]"#);
    /// # Ok::<(), graphjson::Error>(())
    /// ```
    pub fn owned_only(mut self, owned_only: bool) -> Self {
        self.owned_only = owned_only;
        self
    }

    /// Leaves out the fields that hold lists, sets, maps or bytes, unless they are included.
    pub fn shallow(mut self, shallow: bool) -> Self {
        self.view.shallow = shallow;
        self
    }
}

/// Peers.
impl Options {
    /// Writes a shared value once for each place, where the dialect cannot keep it shared.
    pub fn allow_copies(mut self, allow: bool) -> Self {
        self.settings.peer.allow_copies = allow;
        self
    }

    /// Writes values that the peer cannot keep exactly: integers beyond 2⁵³ and fine times, which
    /// get rounded, NaN, the infinities and `Some(None)`, which become `null`, and an untagged
    /// variant that reads back as an earlier one.
    pub fn allow_rounding(mut self, allow: bool) -> Self {
        self.settings.peer.allow_rounding = allow;
        self
    }

    /// The assembly to write after each type name, which Json.NET needs to find the class.
    pub fn assembly(mut self, assembly: impl Into<String>) -> Self {
        self.settings.peer.assembly = Some(assembly.into());
        self
    }

    /// The key under which a Falcor graph has its root. The default is `root`. For reading, an
    /// empty key makes the whole graph the root.
    pub fn root_key(mut self, key: impl Into<String>) -> Self {
        self.settings.peer.root_key = key.into().into();
        self
    }

    /// Writes a Falcor graph inside `{"jsonGraph":…,"paths":…}`. An envelope is always read.
    pub fn envelope(mut self, envelope: bool) -> Self {
        self.settings.peer.envelope = envelope;
        self
    }

    /// The keys under which Jackson's bare ids stand, for reading a [`Document`](crate::Document),
    /// which has no Rust types to tell them from data. An empty key means the root array.
    pub fn reference_keys(mut self, keys: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.settings.peer.reference_keys = Some(keys.into_iter().map(Into::into).collect());
        self
    }
}

/// Limits.
impl Options {
    /// How deep owned values may nest between two pointers. The default is 4,096. Rust drops such
    /// values by recursion, so a higher limit needs a stack to match.
    pub fn max_nesting(mut self, levels: usize) -> Self {
        self.settings.limits.nesting = levels;
        self
    }

    /// How many pointers may nest inside one another in the text. The default is 2,000,000.
    pub fn max_pointer_depth(mut self, pointers: usize) -> Self {
        self.settings.limits.pointer_depth = pointers;
        self
    }

    /// How much stack one call may take. The default is 1 GiB, or 512 KiB on WebAssembly, where the
    /// stack cannot grow. Only owned nesting, pointers to types without a placeholder, and immutable
    /// objects that a `Weak` inside them points back to take more than a few megabytes.
    pub fn max_stack_bytes(mut self, bytes: usize) -> Self {
        self.settings.limits.stack_bytes = bytes;
        self
    }

    /// How much [`Self::from_reader`] reads, and how long one document of a [`Self::stream`] may be.
    /// The default is 1 GiB.
    pub fn max_input_bytes(mut self, bytes: u64) -> Self {
        self.settings.limits.input_bytes = bytes;
        self
    }

    /// How much text copies may add, beyond the size of the document: those that a `@ref` gives an
    /// owned value, and those of [`Self::allow_copies`]. The default is 16 MiB.
    pub fn max_copied_bytes(mut self, bytes: usize) -> Self {
        self.settings.limits.copied_bytes = bytes;
        self
    }

    /// How long writing waits for any one lock. The default is ten seconds.
    pub fn lock_timeout(mut self, timeout: Duration) -> Self {
        self.settings.limits.lock_timeout = timeout;
        self
    }
}
