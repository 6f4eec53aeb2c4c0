//! Implements `Generate` and `Describe` for a type of the model, field by field.
//!
//! A field or a variant that is missing from the list is a compile error.

/// `model_struct!(Mutable { number, secret, bag })`
macro_rules! model_struct {
    ($name:ident { $($field:tt),* }) => {
        impl crate::generator::Generate for $name {
            fn generate(generator: &mut crate::generator::Generator) -> Self {
                Self { $($field: crate::generator::Generate::generate(generator)),* }
            }

            fn mutate(&self, generator: &mut crate::generator::Generator) {
                $(self.$field.mutate(generator);)*
            }
        }

        impl crate::oracle::Describe for $name {
            fn describe(&self, description: &mut crate::oracle::Description<'_>) {
                description.word(concat!(stringify!($name), "{"));
                $(self.$field.describe(description);)*
                description.word("}");
            }
        }
    };
}

/// `model_enum!(Small { Fields { small_bag }, Target(node), Empty })`
///
/// Each variant is written as a pattern. The first is the one that the generator falls back on.
macro_rules! model_enum {
    ($name:ident { $($variant:ident $({ $($field:ident),* })? $(($item:ident))?),* $(,)? }) => {
        impl crate::generator::Generate for $name {
            fn generate(generator: &mut crate::generator::Generator) -> Self {
                // The underscore is for unit variants, which draw nothing.
                let constructors: &[fn(&mut crate::generator::Generator) -> Self] = &[$(|_generator| {
                    $($(let $field = crate::generator::Generate::generate(_generator);)*)?
                    $(let $item = crate::generator::Generate::generate(_generator);)?
                    Self::$variant $({ $($field),* })? $(($item))?
                }),*];
                let index = generator.variant(constructors.len());
                constructors[index](generator)
            }

            fn mutate(&self, generator: &mut crate::generator::Generator) {
                match self {
                    $(Self::$variant $({ $($field),* })? $(($item))? => {
                        $($($field.mutate(generator);)*)?
                        $($item.mutate(generator);)?
                    })*
                }
            }
        }

        impl crate::oracle::Describe for $name {
            fn describe(&self, description: &mut crate::oracle::Description<'_>) {
                match self {
                    $(Self::$variant $({ $($field),* })? $(($item))? => {
                        description.word(concat!(stringify!($name), "::", stringify!($variant), "{"));
                        $($($field.describe(description);)*)?
                        $($item.describe(description);)?
                    })*
                }
                description.word("}");
            }
        }
    };
}

pub(super) use {model_enum, model_struct};
