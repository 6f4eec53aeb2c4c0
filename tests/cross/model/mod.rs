//! The types of which the random graphs are made.
//!
//! Nearly every type holds a [`Bag`], and a `Bag` can hold every type, so any feature can turn up inside any other.
//!
//! The stored documents depend on this model. Add new types and new fields of `Bag` freely, but do not rename or change
//! what is here. Names also matter in these ways:
//!
//! - Some tags, fields and variants are also in the generator's `CONFUSING_STRINGS`, so that they clash with map keys.
//! - Most types start with a number field whose name is theirs alone, so that untagged values can be told apart.
//! - Every `parent` field has `up` in its name, and no other name does. See [`may_have_parents`].

mod adapters;
mod documents;
mod enums;
mod externals;
mod ids;
mod macros;
mod nodes;
mod parents;
mod secret;
mod traits;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::{Rc, Weak};

use graphjson::{Document, GraphJson};

use self::adapters::*;
pub use self::documents::DOCUMENT_MARK;
use self::documents::Extensible;
pub use self::enums::EnumInternal;
use self::enums::*;
pub use self::externals::ExternalObjects;
use self::externals::Styled;
use self::ids::*;
use self::nodes::*;
pub use self::nodes::{Chain, Immutable, Mutable};
pub use self::parents::may_have_parents;
use self::parents::*;
pub use self::secret::{SECRET_MARK, live_secrets};
pub use self::traits::TraitAdjacent;
use self::traits::*;
use crate::generator::{Generate, Generator};
use crate::oracle::{Describe, Description};

pub type Shared<T> = Rc<RefCell<T>>;
pub type WeakShared<T> = Weak<RefCell<T>>;

/// Declares [`Bag`] and [`FEATURES`]. Each line `name: Type` becomes a field `name: Vec<Type>`.
macro_rules! bag {
    ($($feature:ident: $item:ty $(as $adapter:literal)?,)*) => {
        /// A list for each feature. A graph fills only a few of them, and the empty ones are not written.
        #[derive(Default, GraphJson)]
        #[graphjson(package = "")]
        pub struct Bag {
            $(
                #[graphjson(default, skip_if = "Vec::is_empty" $(, as = $adapter)?)]
                $feature: Vec<$item>,
            )*
        }

        /// The names of the fields of [`Bag`].
        pub const FEATURES: &[&str] = &[$(stringify!($feature)),*];

        impl Generate for Bag {
            fn generate(generator: &mut Generator) -> Self {
                let mut bag = Self::default();
                $(
                    if generator.has_feature(stringify!($feature)) {
                        bag.$feature = Vec::generate(generator);
                    }
                )*
                bag
            }

            fn mutate(&self, generator: &mut Generator) {
                $(self.$feature.mutate(generator);)*
            }
        }

        impl Describe for Bag {
            // Empty fields are left out, so a new field does not change the description of a stored document.
            fn describe(&self, description: &mut Description<'_>) {
                $(
                    if !self.$feature.is_empty() {
                        description.prefix(concat!(stringify!($feature), ":"));
                        self.$feature.describe(description);
                    }
                )*
            }
        }
    };
}

// In these names, `_cell` stands for `Rc<RefCell<T>>`, and `_rc` for `Rc<T>`.
bag! {
    mutable: Shared<Mutable>,
    weak_mutable: WeakShared<Mutable>,
    immutable: Rc<Immutable>,
    weak_immutable: Weak<Immutable>,
    owned: Mutable,
    pointer_to_pointer: Rc<Shared<Mutable>>,
    pointer_to_list: Shared<Vec<Shared<Mutable>>>,
    pointer_to_map: Shared<BTreeMap<String, Shared<Mutable>>>,
    pointer_to_option: Shared<Option<Shared<Mutable>>>,

    enum_native: EnumNative,
    enum_native_cell: Shared<EnumNative>,
    enum_native_rc: Rc<EnumNative>,
    enum_native_key: BTreeMap<KeyNative, Shared<Mutable>>,
    enum_native_flat: Rc<FlatNative>,
    enum_native_optional: Shared<OptionalNative>,

    enum_internal: EnumInternal,
    enum_internal_cell: Shared<EnumInternal>,
    enum_internal_rc: Rc<EnumInternal>,
    enum_internal_key: BTreeMap<KeyInternal, Shared<Mutable>>,
    enum_internal_flat: Rc<FlatInternal>,
    enum_internal_optional: Shared<OptionalInternal>,

    enum_adjacent: EnumAdjacent,
    enum_adjacent_cell: Shared<EnumAdjacent>,
    enum_adjacent_rc: Rc<EnumAdjacent>,
    enum_adjacent_key: BTreeMap<KeyAdjacent, Shared<Mutable>>,
    enum_adjacent_flat: Rc<FlatAdjacent>,
    enum_adjacent_optional: Shared<OptionalAdjacent>,

    enum_external: EnumExternal,
    enum_external_cell: Shared<EnumExternal>,
    enum_external_rc: Rc<EnumExternal>,
    enum_external_key: BTreeMap<KeyExternal, Shared<Mutable>>,
    enum_external_flat: Rc<FlatExternal>,
    enum_external_optional: Shared<OptionalExternal>,

    enum_untagged: EnumUntagged,
    enum_untagged_cell: Shared<EnumUntagged>,
    enum_untagged_rc: Rc<EnumUntagged>,
    enum_untagged_key: BTreeMap<KeyUntagged, Shared<Mutable>>,
    enum_untagged_flat: Rc<FlatUntagged>,
    enum_untagged_optional: Shared<OptionalUntagged>,

    small: Shared<Small>,
    transparent: Transparent,
    transparent_cell: Shared<Transparent>,
    tagged_struct: Shared<TaggedStruct>,
    flattened: Rc<Flattened>,
    flat_cell: Rc<FlatCell>,

    id: Shared<Keyed>,
    id_string: Rc<KeyedByString>,
    id_enum: Shared<KeyedEnum>,
    id_flat: Shared<KeyedFlat>,
    id_owned: Keyed,

    child: Child,
    child_cell: Shared<Child>,
    child_of_immutable: Rc<ChildOfImmutable>,
    child_strong: Rc<StrongChild>,
    child_of_dyn: ChildOfDyn,
    child_of_enum: Rc<ChildOfEnum>,
    child_flat: Rc<FlatChild>,
    tree: Rc<Tree>,
    tree_internal: Shared<TreeInternal>,
    tree_adjacent: Shared<TreeAdjacent>,
    tree_untagged: Shared<TreeUntagged>,

    trait_native: Rc<dyn TraitNative>,
    trait_native_cell: Shared<dyn TraitNative>,
    trait_native_box: Box<dyn TraitNative>,
    trait_native_weak: Weak<dyn TraitNative>,
    trait_internal: Rc<dyn TraitInternal>,
    trait_internal_cell: Shared<dyn TraitInternal>,
    trait_internal_box: Box<dyn TraitInternal>,
    trait_internal_weak: Weak<dyn TraitInternal>,
    trait_adjacent: Rc<dyn TraitAdjacent>,
    trait_adjacent_cell: Shared<dyn TraitAdjacent>,
    trait_adjacent_box: Box<dyn TraitAdjacent>,
    trait_external: Rc<dyn TraitExternal>,
    trait_external_cell: Shared<dyn TraitExternal>,
    trait_untagged: Rc<dyn TraitUntagged>,
    trait_untagged_cell: Shared<dyn TraitUntagged>,
    trait_untagged_box: Box<dyn TraitUntagged>,

    remote: Shared<Foreign> as "Vec<Rc<RefCell<ForeignForm>>>",
    getter: Rc<Private> as "Vec<Rc<PrivateForm>>",
    remote_enum: Rc<ForeignEnum> as "Vec<Rc<ForeignEnumForm>>",
    shield: Rc<Shield<Mutable>>,
    adapted: Rc<Adapted>,
    converted: Rc<Converted>,
    with: Rc<WithModule>,
    custom: Shared<EjsonCustom>,
    externals: Styled,
    other: Extensible,
    other_cell: Shared<Extensible>,
    document: Document,
}
