//! Turns the text of `as = "…"` into an adapter type.
//!
//! The text mirrors the field's type, with adapters in place of some parts. The two types are walked side by side, and
//! each part that is `_` or that repeats the field's type becomes `Own`. For a field of type `BTreeMap<Url, Rc<Page>>`,
//! the text `BTreeMap<Text, Rc<_>>` becomes `BTreeMap<Text, Own>`.

use quote::ToTokens;
use syn::{GenericArgument, PathArguments, Type, parse_quote};

use crate::syntax::{is_named, names_pointer, outer_name};

/// `Box<_>` and the like mean the same as `_`. They are reduced to `Own`, which also accepts unsized content.
const HOLDERS: &[&str] = &["Box", "Rc", "Arc", "Weak", "RefCell", "Mutex", "RwLock"];

pub struct Mirror {
    pub adapter: Type,
    /// The field has a pointer inside a part that serde or `Display` writes as a whole.
    pub hides_pointer: bool,
}

impl Mirror {
    pub fn new(mut adapter: Type, mirrored: &Type) -> Self {
        let hides_pointer = resolve(&mut adapter, Some(mirrored));
        Self { adapter, hides_pointer }
    }
}

/// The adapter that uses a type's own impls.
pub fn own() -> Type {
    parse_quote!(__private::Own)
}

fn same(a: &Type, b: &Type) -> bool {
    a.to_token_stream().to_string() == b.to_token_stream().to_string()
}

/// Rewrites `mirror` into an adapter. `mirrored` is the matching part of the field's type, if the two types line up.
/// Returns the value for [`Mirror::hides_pointer`].
fn resolve(mirror: &mut Type, mirrored: Option<&Type>) -> bool {
    if matches!(mirror, Type::Infer(_)) || mirrored.is_some_and(|mirrored| same(mirror, mirrored)) {
        *mirror = own();
        return false;
    }
    // `External` adapts a whole pointer. `Rc<External>` is accepted too, since it can mean nothing else.
    let is_weak = is_named(mirror, &["Weak"]) || mirrored.is_some_and(|mirrored| is_named(mirrored, &["Weak"]));
    let inner =
        if is_named(mirror, &["Rc", "Arc", "Weak"]) { parts(mirror).pop().cloned() } else { Some(mirror.clone()) };
    if let Some(external) = inner.filter(|inner| is_named(inner, &["External"])) {
        *mirror = if is_weak { parse_quote!(__private::Downgraded<#external>) } else { external };
        return false;
    }
    if is_named(mirror, &["Serde", "Text"]) {
        return mirrored.is_some_and(names_pointer);
    }
    let is_holder = is_named(mirror, HOLDERS);
    let is_cell = is_named(mirror, &["InCell"]);
    let mut counterparts = mirrored.filter(|mirrored| outer_name(mirrored) == outer_name(mirror)).cloned();
    let mut counterparts = counterparts.iter_mut().flat_map(parts);
    let mut hides_pointer = false;
    let mut are_all_own = true;
    // The first argument of `InCell` is not an adapter.
    for part in parts(mirror).into_iter().skip(usize::from(is_cell)) {
        hides_pointer |= resolve(part, counterparts.next().as_deref());
        are_all_own &= same(part, &own());
    }
    if is_holder && are_all_own {
        *mirror = own();
    }
    hides_pointer
}

/// The types directly inside `ty`.
fn parts(ty: &mut Type) -> Vec<&mut Type> {
    match ty {
        Type::Path(path) => match path.path.segments.last_mut().map(|last| &mut last.arguments) {
            Some(PathArguments::AngleBracketed(list)) => (list.args.iter_mut())
                .filter_map(|argument| if let GenericArgument::Type(ty) = argument { Some(ty) } else { None })
                .collect(),
            _ => Vec::new(),
        },
        Type::Tuple(tuple) => tuple.elems.iter_mut().collect(),
        Type::Array(array) => vec![&mut array.elem],
        Type::Slice(slice) => vec![&mut slice.elem],
        Type::Paren(inner) => parts(&mut inner.elem),
        Type::Group(inner) => parts(&mut inner.elem),
        _ => Vec::new(),
    }
}
