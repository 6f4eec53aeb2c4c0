//! Translates `#[serde(…)]` into our options, for a type with `serde_attributes`.
//!
//! The result depends on the direction: `skip_serializing` means `skip` for writing, and nothing for reading.

use quote::ToTokens;
use syn::punctuated::Punctuated;
use syn::{Attribute, LitStr, Meta, Token};

use crate::attributes::{Attributes, ItemKind, SERDE_ADVICE, string_literal};
use crate::diagnostics::Diagnostics;
use crate::direction::Direction;

/// The options that have the same name and meaning in serde and here.
const SAME: &[&str] = &[
    "rename",
    "rename_all",
    "rename_all_fields",
    "alias",
    "default",
    "deny_unknown_fields",
    "tag",
    "content",
    "untagged",
    "remote",
    "getter",
    "transparent",
    "from",
    "try_from",
    "into",
    "skip",
    "other",
    "flatten",
];

/// The options that concern only serde's own impls.
const IGNORED: &[&str] = &["bound", "crate", "expecting", "borrow"];

/// Adds to `ours` what the `#[serde(…)]` attributes among `all` say for `direction`.
pub fn add(
    all: &[Attribute],
    direction: Direction,
    kind: &ItemKind,
    ours: &mut Attributes,
    diagnostics: &mut Diagnostics,
) {
    for attribute in all.iter().filter(|attribute| attribute.path().is_ident("serde")) {
        for meta in diagnostics.keep(list(&attribute.meta)).into_iter().flatten() {
            if let Some((name, text)) = diagnostics.keep(translate(&meta, direction)).flatten() {
                ours.add_from_serde(name, meta.path(), text, kind);
            }
        }
    }
}

/// Whether serde's `with` or `deserialize_with` is among a field's attributes. The writer needs this too, to know which
/// members a flattened field will take when it is read.
pub fn has_deserializer(all: &[Attribute]) -> bool {
    let of_serde = all.iter().filter(|attribute| attribute.path().is_ident("serde"));
    let mut options = of_serde.filter_map(|attribute| list(&attribute.meta).ok()).flatten();
    options.any(|option| option.path().is_ident("deserialize_with") || option.path().is_ident("with"))
}

fn list(meta: &Meta) -> syn::Result<Punctuated<Meta, Token![,]>> {
    meta.require_list()?.parse_args_with(Punctuated::parse_terminated)
}

/// Our name and text for one of serde's options, or `None` if the option has no effect in `direction`.
fn translate(meta: &Meta, direction: Direction) -> syn::Result<Option<(&'static str, Option<LitStr>)>> {
    let word = meta.path().to_token_stream().to_string();
    let verb = if direction == Direction::Write { "serialize" } else { "deserialize" };
    let text = match meta {
        _ if IGNORED.contains(&&*word) => return Ok(None),
        Meta::Path(_) => None,
        Meta::NameValue(_) => Some(text_of(meta)?),
        Meta::List(_) => match list(meta)?.iter().find(|side| side.path().is_ident(verb)) {
            Some(side) => Some(text_of(side)?),
            None => return Ok(None),
        },
    };
    Ok(match (&*word, direction) {
        _ if let Some(name) = SAME.iter().find(|name| **name == word) => Some((name, text)),
        ("skip_serializing", Direction::Write) | ("skip_deserializing", Direction::Read) => Some(("skip", None)),
        ("skip_serializing_if", _) => Some(("skip_if", text)),
        ("serialize_with", Direction::Write) | ("deserialize_with", Direction::Read) => Some(("serde_with", text)),
        ("with", _) => {
            Some(("serde_with", text.map(|module| LitStr::new(&format!("{}::{verb}", module.value()), module.span()))))
        }
        ("skip_serializing" | "skip_deserializing" | "serialize_with" | "deserialize_with", _) => None,
        _ => {
            return Err(syn::Error::new_spanned(
                meta.path(),
                format!("GraphJson cannot honour serde's `{word}`; {SERDE_ADVICE}"),
            ));
        }
    })
}

fn text_of(meta: &Meta) -> syn::Result<LitStr> {
    let text = string_literal(&meta.require_name_value()?.value).cloned();
    text.ok_or_else(|| syn::Error::new_spanned(meta, format!("GraphJson takes only a string here; {SERDE_ADVICE}")))
}
