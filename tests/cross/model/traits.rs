//! A trait for each way of tagging trait objects, all with the same implementors.

use std::rc::{Rc, Weak};

use super::Shared;
use super::enums::{EnumNative, Small};
use super::ids::Keyed;
use super::nodes::{Flattened, Immutable, Mutable, Newtype};
use super::parents::Tree;
use crate::generator::{Generate, Generator};
use crate::oracle::Describe;

/// Declares a trait. Its pointers share their targets with the pointers to the concrete types.
///
/// An untagged trait object is read as the first implementor that fits, in the order of their names.
macro_rules! model_trait {
    ($name:ident, [$($tagging:tt)*]) => {
        #[graphjson::polymorphic($($tagging)*)]
        pub trait $name: Describe {}

        #[graphjson::polymorphic]
        impl $name for Mutable {}
        #[graphjson::polymorphic]
        impl $name for Immutable {}
        #[graphjson::polymorphic]
        impl $name for Newtype {}
        #[graphjson::polymorphic]
        impl $name for Small {}
        #[graphjson::polymorphic]
        impl $name for Tree {}
        #[graphjson::polymorphic]
        impl $name for Keyed {}
        #[graphjson::polymorphic]
        impl $name for EnumNative {}
        #[graphjson::polymorphic]
        impl $name for Flattened {}

        impl Generate for Rc<dyn $name> {
            fn generate(generator: &mut Generator) -> Self {
                match generator.alternative(7) {
                    0 => Rc::<Immutable>::generate(generator),
                    1 => Rc::<Newtype>::generate(generator),
                    2 => Rc::<Small>::generate(generator),
                    3 => Rc::<Tree>::generate(generator),
                    4 => Rc::<Keyed>::generate(generator),
                    5 => Rc::<EnumNative>::generate(generator),
                    _ => Rc::<Flattened>::generate(generator),
                }
            }
        }

        impl Generate for Weak<dyn $name> {
            fn generate(generator: &mut Generator) -> Self {
                match generator.alternative(3) {
                    0 => Weak::<Immutable>::generate(generator),
                    1 => Weak::<Tree>::generate(generator),
                    _ => Weak::<EnumNative>::generate(generator),
                }
            }
        }

        impl Generate for Shared<dyn $name> {
            fn generate(generator: &mut Generator) -> Self {
                match generator.alternative(4) {
                    0 => Shared::<Mutable>::generate(generator),
                    1 => Shared::<Small>::generate(generator),
                    2 => Shared::<Keyed>::generate(generator),
                    _ => Shared::<EnumNative>::generate(generator),
                }
            }
        }

        impl Generate for Box<dyn $name> {
            fn generate(generator: &mut Generator) -> Self {
                match generator.alternative(4) {
                    0 => Box::<Mutable>::generate(generator),
                    1 => Box::<Small>::generate(generator),
                    2 => Box::<Newtype>::generate(generator),
                    _ => Box::<EnumNative>::generate(generator),
                }
            }
        }
    };
}

// The keys differ from those of the enums, so that one JSON object can hold both tags.
model_trait!(TraitNative, []);
model_trait!(TraitInternal, [tag = "type_tag"]);
model_trait!(TraitAdjacent, [tag = "trait_tag", content = "trait_content"]);
model_trait!(TraitExternal, [externally_tagged]);
model_trait!(TraitUntagged, [untagged]);
