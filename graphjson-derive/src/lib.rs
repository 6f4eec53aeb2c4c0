//! The macros of GraphJson. Use them through the `graphjson` library, which documents them.
//!
//! A derive goes from syntax to a `model`, whose `attributes` are parsed on the way, through
//! `check`, to `expand`. Mistakes are gathered in `diagnostics` and reported together.

#![forbid(unsafe_code)]

mod attributes;
mod bounds;
mod case;
mod check;
mod codec;
mod diagnostics;
mod direction;
mod expand;
mod mirror;
mod model;
mod polymorphic;
mod serde_attributes;
mod syntax;
mod tagging;

use direction::{Direction, Directions};
use proc_macro::TokenStream;

/// Implements `Marshal` and `Unmarshal`.
#[proc_macro_derive(GraphJson, attributes(graphjson, serde))]
pub fn derive_both(input: TokenStream) -> TokenStream {
    derive(input, Directions { write: true, read: true })
}

/// Implements `Marshal` alone, for a type that is only written, such as one that borrows.
#[proc_macro_derive(Marshal, attributes(graphjson, serde))]
pub fn derive_marshal(input: TokenStream) -> TokenStream {
    derive(input, Directions { write: true, read: false })
}

/// Implements `Unmarshal` alone, for a type that is only read.
#[proc_macro_derive(Unmarshal, attributes(graphjson, serde))]
pub fn derive_unmarshal(input: TokenStream) -> TokenStream {
    derive(input, Directions { write: false, read: true })
}

fn derive(input: TokenStream, directions: Directions) -> TokenStream {
    let input = syn::parse_macro_input!(input as syn::DeriveInput);
    let mut diagnostics = diagnostics::Diagnostics::default();
    let mut model = |direction| {
        let container = model::Container::new(&input, direction, &mut diagnostics);
        check::container(&container, &mut diagnostics);
        container
    };
    let first = model(if directions.write { Direction::Write } else { Direction::Read });
    // serde's attributes can say one thing for writing and another for reading.
    let second = (directions.write && directions.read && first.attributes.has("serde_attributes"))
        .then(|| model(Direction::Read));
    match (diagnostics.into_tokens(), second) {
        (Some(errors), _) => expand::stub(&first, directions, errors),
        (None, None) => expand::implement(&first, directions, directions),
        (None, Some(second)) => {
            let mut tokens = expand::implement(&first, Directions { read: false, ..directions }, directions);
            tokens.extend(expand::implement(&second, Directions { write: false, ..directions }, directions));
            tokens
        }
    }
    .into()
}

/// Lets a trait's objects be written and read. It goes on the trait and on each of its impls.
#[proc_macro_attribute]
pub fn polymorphic(arguments: TokenStream, item: TokenStream) -> TokenStream {
    polymorphic::expand(arguments.into(), syn::parse_macro_input!(item as syn::Item)).into()
}
