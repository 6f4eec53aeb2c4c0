//! Checks a model against the rules that the tables in `attributes` cannot express.
//!
//! These are the rules that depend on an item's form, or that involve several fields or variants.

use std::collections::HashSet;

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::LitStr;

use crate::attributes::{Attributes, NEED_A_KEY};
use crate::diagnostics::Diagnostics;
use crate::model::{Body, Container, Field, Fields, Style, Variant};
use crate::syntax::is_named;
use crate::tagging::Tagging;

const MARKERS: [&str; 6] = ["@type", "@id", "@ref", "@items", "@keys", "@value"];
const MAPS: &[&str] = &["HashMap", "BTreeMap", "IndexMap"];

pub fn container(container: &Container<'_>, diagnostics: &mut Diagnostics) {
    let attributes = &container.attributes;
    type_paths_are_well_formed(attributes, diagnostics);
    if !attributes.has("as") && !attributes.has("serde") {
        attributes.refuse(
            &["placeholder", "allow_copies"],
            "belongs on a field, or on a type with `as` or `serde`",
            diagnostics,
        );
    }
    if container.remote.is_none() || matches!(container.body, Body::Enum(_)) {
        for field in container.fields() {
            field.attributes.refuse(&["getter"], "needs a struct with `remote`", diagnostics);
        }
    }
    match &container.body {
        Body::Struct(own) => {
            if matches!(own.style, Style::Tuple) {
                attributes.refuse(
                    &["default", "rename_all", "deny_unknown_fields"],
                    "needs a struct with named fields",
                    diagnostics,
                );
            }
            attributes.refuse(
                &["content", "untagged", "externally_tagged", "rename_all_fields"],
                "needs an enum",
                diagnostics,
            );
            if own.style != Style::Record {
                attributes.refuse(&["tag"], "needs an enum, or a struct with named fields", diagnostics);
            }
            fields(own, attributes, diagnostics);
            keys_are_free(container, own, container.tagging.as_ref(), diagnostics);
        }
        Body::Enum(variants) => {
            attributes.refuse(&["default"], "needs a struct; put it on the fields of a variant", diagnostics);
            attributes.refuse(&["transparent"], "needs a struct; put it on the variants", diagnostics);
            let variants = &variants[..container.stored_shapes().len()];
            for each in variants {
                variant(each, diagnostics);
                suits_tagging(each, attributes, diagnostics);
                keys_are_free(container, &each.fields, each.tagging.as_ref(), diagnostics);
            }
            variants_are_distinct(variants, diagnostics);
            all_or_none_have_ids(variants, diagnostics);
        }
    }
    if attributes.has("deny_unknown_fields") {
        for field in container.fields().filter(|field| field.flattens() && is_named(field.ty(), MAPS)) {
            field.attributes.refuse(
                &["flatten"],
                "on a map takes every unknown field, which `deny_unknown_fields` forbids",
                diagnostics,
            );
        }
    }
}

fn type_paths_are_well_formed(attributes: &Attributes, diagnostics: &mut Diagnostics) {
    for name in ["package", "rename", "path", "alias", "ejson"] {
        // serde allows any text as the name of a type.
        if attributes.is_from_serde(name) {
            continue;
        }
        for text in attributes.texts(name) {
            let means_no_package = name == "package" && text.value().is_empty();
            if !means_no_package {
                path_is_well_formed(text, diagnostics);
            }
        }
    }
}

pub fn path_is_well_formed(literal: &LitStr, diagnostics: &mut Diagnostics) {
    let path = literal.value().replace("::", ".");
    let fault = match path.chars().find(|&c| needs_escape(c) || c.is_whitespace() || c == ':') {
        Some(character) => format!("it holds {character:?}"),
        None if path.split('.').any(str::is_empty) => "a segment is empty".to_owned(),
        None => return,
    };
    diagnostics
        .at(literal, format!("malformed type path: {fault}; write names joined by dots, as in \"shop.model.Order\""));
}

fn needs_escape(character: char) -> bool {
    character.is_control() || matches!(character, '"' | '\\')
}

fn variant(variant: &Variant<'_>, diagnostics: &mut Diagnostics) {
    let attributes = &variant.attributes;
    if let Some(path) = attributes.text("path") {
        path_is_well_formed(path, diagnostics);
    }
    for name in variant.names.iter().filter(|name| name.text.contains(needs_escape)) {
        diagnostics.at(
            &name.source,
            "a variant's name is part of a type path, so it cannot hold a quote, a backslash or a control character",
        );
    }
    if !matches!(variant.fields.style, Style::Unit | Style::Transparent) && !variant.fields.is_newtype {
        attributes.refuse(
            &["other"],
            "needs a variant without fields, or with one that can hold anything, such as a Document",
            diagnostics,
        );
    }
    if variant.fields.all.len() != 1 {
        attributes.refuse(
            &["with", "serde_with"],
            "needs a variant with one field; put the fields in a tuple or a struct",
            diagnostics,
        );
    }
    if matches!(variant.fields.style, Style::Unit | Style::Tuple) {
        attributes.refuse(&["rename_all", "default"], "needs a variant with named fields", diagnostics);
    }
    fields(&variant.fields, attributes, diagnostics);
}

fn suits_tagging(variant: &Variant<'_>, owner: &Attributes, diagnostics: &mut Diagnostics) {
    let Some(tagging) = &variant.tagging else { return };
    variant.attributes.refuse(
        &["transparent"],
        "has no place in an enum with a tagging; use `untagged` on the variant",
        diagnostics,
    );
    if !matches!(tagging, Tagging::Internal(_)) {
        variant.attributes.refuse(&["default"], "needs an enum with a `@type`, or with a `tag` alone", diagnostics);
    } else if variant.fields.style == Style::Tuple && !variant.fields.is_newtype {
        diagnostics.at(
            &variant.syntax.ident,
            "a tuple has no room for a tag; name its fields, or add `content = \"…\"` beside `tag`",
        );
    }
    if owner.has("untagged") {
        variant.attributes.refuse(&["other"], "has no use in an untagged enum; put the variant last", diagnostics);
    }
}

/// No field may have the key of the tag or of a marker.
fn keys_are_free(
    container: &Container<'_>,
    fields: &Fields<'_>,
    tagging: Option<&Tagging>,
    diagnostics: &mut Diagnostics,
) {
    if fields.style != Style::Record {
        return;
    }
    let keyed = fields.stored().filter(|field| !field.flattens());
    for name in keyed.flat_map(|field| &field.names) {
        if matches!(tagging, Some(Tagging::Internal(tag)) if tag.value() == name.text) {
            diagnostics.at(&name.source, format!("`{}` is the tag, so no field can have that name", name.text));
        }
        // A serde model may describe JSON-LD, which has keys such as `@id`. They are plain data in serde's dialect.
        if is_marker(&name.text) && !container.attributes.has("serde_attributes") {
            diagnostics.at(&name.source, format!("`{}` is a marker, so no field can have that name", name.text));
        }
    }
}

pub fn is_marker(key: &str) -> bool {
    MARKERS.contains(&key)
}

fn variants_are_distinct(variants: &[Variant<'_>], diagnostics: &mut Diagnostics) {
    for name in ["other", "default"] {
        for second in variants.iter().filter_map(|variant| variant.attributes.key(name)).skip(1) {
            diagnostics.at(second, format!("only one variant can be `{name}`"));
        }
    }
    let (transparent, named): (Vec<_>, Vec<_>) =
        variants.iter().partition(|variant| variant.fields.style == Style::Transparent);
    let names = named.iter().flat_map(|variant| &variant.names).map(|name| (name.text.clone(), &name.source));
    if all_differ(names, "two variants have the name", diagnostics) {
        let mut paths = Vec::new();
        for variant in &named {
            // One variant may have the same path twice.
            let mut seen = HashSet::new();
            for path in &variant.paths {
                if seen.insert((path.in_module, &path.text)) {
                    let module = if path.in_module { "…." } else { "" };
                    paths.push((format!("{module}{}", path.text.replace("::", ".")), &path.source));
                }
            }
        }
        all_differ(paths.into_iter(), "two variants have the path", diagnostics);
    }
    let contents: Vec<_> = transparent
        .iter()
        .flat_map(|variant| variant.fields.stored())
        .map(|field| field.ty().to_token_stream())
        .collect();
    all_differ(
        contents.iter().map(|ty| (ty.to_string(), ty)),
        "two transparent variants could not be told apart: both hold",
        diagnostics,
    );
}

fn all_or_none_have_ids(variants: &[Variant<'_>], diagnostics: &mut Diagnostics) {
    let (with, without): (Vec<_>, Vec<_>) =
        variants.iter().partition(|variant| variant.fields.stored().any(|field| field.attributes.has("id")));
    if with.is_empty() {
        return;
    }
    for variant in without {
        diagnostics.at(&variant.syntax.ident, "another variant has an `id` field, so this one needs one too");
    }
}

/// Reports each name that repeats an earlier one, as `fault` followed by the name. Returns true if none does.
fn all_differ<'a>(
    names: impl Iterator<Item = (String, &'a TokenStream)>,
    fault: &str,
    diagnostics: &mut Diagnostics,
) -> bool {
    let mut seen = HashSet::new();
    let mut differ = true;
    for (name, source) in names {
        if !seen.insert(name.clone()) {
            diagnostics.at(source, format!("{fault} `{name}`"));
            differ = false;
        }
    }
    differ
}

fn fields(fields: &Fields<'_>, owner: &Attributes, diagnostics: &mut Diagnostics) {
    if fields.style == Style::Transparent && fields.stored().count() != 1 {
        owner.refuse(&["transparent"], "needs exactly one field that is not skipped", diagnostics);
    }
    for field in fields.all.iter().filter(|field| fields.is_newtype && field.attributes.is_from_serde("skip")) {
        field.attributes.refuse(&["skip"], "would leave nothing of this tuple", diagnostics);
    }
    if fields.style != Style::Record {
        for field in fields.stored() {
            field_needs_no_key(field, diagnostics);
        }
        return;
    }
    let names = || fields.stored().flat_map(|field| &field.names);
    all_differ(names().map(|name| (name.text.clone(), &name.source)), "two fields have the name", diagnostics);
    flattening_is_possible(fields, diagnostics);
    for second in fields.stored().filter_map(|field| field.attributes.key("id")).skip(1) {
        diagnostics.at(second, "only one field can be the `id`");
    }
}

fn field_needs_no_key(field: &Field<'_>, diagnostics: &mut Diagnostics) {
    field.attributes.refuse(
        NEED_A_KEY,
        "needs a field that is written under a key, which a tuple's or a transparent one is not",
        diagnostics,
    );
}

fn flattening_is_possible(fields: &Fields<'_>, diagnostics: &mut Diagnostics) {
    let flattened = || fields.stored().filter(|field| field.flattens() && field.uses_traits());
    for field in flattened().filter(|field| is_named(field.ty(), &["Rc", "Arc", "Weak"])) {
        field.attributes.refuse(&["flatten"], "would lose this pointer's identity", diagnostics);
    }
    for field in flattened().filter(|field| is_named(field.ty(), &["String"])) {
        field.attributes.refuse(&["flatten"], "needs a struct, an enum or a map", diagnostics);
    }
    for field in flattened().filter(|field| is_named(field.ty(), MAPS)).skip(1) {
        field.attributes.refuse(
            &["flatten"],
            "can be on only one map, since the first takes every unknown field",
            diagnostics,
        );
    }
}
