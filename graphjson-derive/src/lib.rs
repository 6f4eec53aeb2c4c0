//! The macros of GraphJson. Use them through the `graphjson` library, which documents them.
//!
//! # The pipeline
//!
//! 1. **Attributes.** `attributes` parses `#[graphjson(…)]` against a table of options for each kind of item.
//!    `serde_attributes` translates `#[serde(…)]` into the same options.
//! 2. **Model.** `model` turns the syntax and the options into a `Container` with its variants and fields.
//! 3. **Checks.** `check` applies the rules that the tables cannot express.
//! 4. **Expansion.** `expand` generates the impls, and `bounds` infers their `where` clauses.
//!
//! The first three steps report mistakes to `diagnostics` and carry on, so one compile shows all the mistakes.
//! `polymorphic` is a separate macro, which shares the attribute parser.
//!
//! # What is generated
//!
//! The generated code describes the type and lends its fields to the runtime, which has the loops and the logic.
//! `#[derive(GraphJson)] struct Point { x: u8 }` becomes roughly:
//!
//! ```text
//! static __SHAPE: Shape = Shape::new(tag!("app.Point"), &["Point"], Style::Record, &[Field::new("x", "\"x\":")]);
//!
//! impl Marshal for Point {
//!     const WRITTEN_AS: &Description = /* a struct of __SHAPE, with a link to the description of u8 */;
//!     fn marshal(&self, writer: &mut Writer) -> Result<()> {
//!         writer.record(&__SHAPE, [field::<u8>(&self.x)])
//!     }
//! }
//!
//! impl Unmarshal for Point {
//!     const READ_AS: &Description = /* the same, for reading */;
//!     fn unmarshal(reader: &mut Reader) -> Result<Self> {
//!         let mut x = Slot::EMPTY;
//!         reader.record(&__SHAPE, [slot::<u8>(&mut x)])?;
//!         Ok(Self { x: filled(x.0) })
//!     }
//!     // Also `placeholder`, and methods that visit the fields which may hold pointers.
//! }
//! ```
//!
//! To add an attribute, follow the steps in `docs/architecture.md`.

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
    implement(&input, directions).into()
}

fn implement(input: &syn::DeriveInput, directions: Directions) -> proc_macro2::TokenStream {
    let mut diagnostics = diagnostics::Diagnostics::default();
    let mut checked_model = |direction| {
        let container = model::Container::new(input, direction, &mut diagnostics);
        check::container(&container, &mut diagnostics);
        container
    };
    let container = checked_model(if directions.write { Direction::Write } else { Direction::Read });
    // serde's attributes can say one thing for writing and another for reading, so each direction gets its own model.
    let needs_two_models = directions.write && directions.read && container.attributes.has("serde_attributes");
    let for_reading = if needs_two_models { Some(checked_model(Direction::Read)) } else { None };

    if let Some(errors) = diagnostics.into_tokens() {
        return expand::stub(&container, directions, errors);
    }
    let Some(for_reading) = for_reading else {
        return expand::implement(&container, directions, directions);
    };
    let mut tokens = expand::implement(&container, Directions { write: true, read: false }, directions);
    tokens.extend(expand::implement(&for_reading, Directions { write: false, read: true }, directions));
    tokens
}

/// Lets a trait's objects be written and read. It goes on the trait and on each of its impls.
#[proc_macro_attribute]
pub fn polymorphic(arguments: TokenStream, item: TokenStream) -> TokenStream {
    polymorphic::expand(arguments.into(), syn::parse_macro_input!(item as syn::Item)).into()
}
