//! Helpers for the text of error messages.

use std::fmt::{self, Display};

const LONGEST_QUOTE: usize = 100;
const MOST_SUGGESTIONS: usize = 5;

/// The first [`LONGEST_QUOTE`] characters of `text`.
pub(crate) fn shortened(text: &str) -> &str {
    text.char_indices().nth(LONGEST_QUOTE).map_or(text, |(end, _)| &text[..end])
}

/// Text from a document, made safe for a terminal and cut to a readable length.
pub(crate) fn quoted(text: &str) -> impl Display {
    fmt::from_fn(move |f| {
        let shown = shortened(text);
        write!(f, "{shown:?}{}", if shown.len() < text.len() { "…" } else { "" })
    })
}

/// Lists the few names in `known` that are most like `name`, quoted and best first, or says "none".
pub(crate) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let name = shortened(name);
    let mut ranked: Vec<_> = known.into_iter().map(|known| (strsim::levenshtein(name, known), known)).collect();
    ranked.sort_unstable();
    ranked.dedup();
    if ranked.is_empty() {
        return "none".to_owned();
    }
    let best = ranked.iter().take(MOST_SUGGESTIONS);
    best.map(|(_, known)| quoted(known).to_string()).collect::<Vec<_>>().join(", ")
}

/// `Rc<Node>` for `alloc::rc::Rc<app::Node>`.
pub(crate) fn short_type_name(full: &str) -> String {
    full.split_inclusive(|c: char| !c.is_alphanumeric() && !matches!(c, '_' | ':'))
        .filter_map(|piece| piece.rsplit("::").next())
        .collect()
}
