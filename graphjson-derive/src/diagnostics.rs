//! Gathers mistakes, so that one compile shows them all.

use std::fmt::Display;

use proc_macro2::TokenStream;
use quote::ToTokens;

#[derive(Default)]
pub struct Diagnostics(Vec<syn::Error>);

impl Diagnostics {
    /// Reports `message`, underlining `tokens`.
    pub fn at(&mut self, tokens: impl ToTokens, message: impl Display) {
        self.0.push(syn::Error::new_spanned(tokens, message));
    }

    /// Like [`Result::ok`], but reports the error.
    pub fn keep<T>(&mut self, result: syn::Result<T>) -> Option<T> {
        match result {
            Ok(value) => Some(value),
            Err(error) => {
                self.0.push(error);
                None
            }
        }
    }

    /// The compile errors, or `None` if there are none. Repeats are dropped, because some attributes are parsed twice.
    pub fn into_tokens(mut self) -> Option<TokenStream> {
        let mut seen = std::collections::HashSet::new();
        self.0.retain(|error| seen.insert(format!("{error} {:?}", error.span())));
        (!self.0.is_empty()).then(|| self.0.into_iter().map(syn::Error::into_compile_error).collect())
    }
}

/// A clause to end a message with: the likely intent behind `word`, or else all the choices.
pub fn suggestion<'a>(word: &str, choices: impl Iterator<Item = &'a str> + Clone) -> String {
    let distances = choices.clone().map(|choice| (strsim::damerau_levenshtein(word, choice), choice));
    match distances.min().filter(|(distance, _)| *distance <= word.len().div_ceil(3)) {
        Some((_, nearest)) => format!("did you mean `{nearest}`?"),
        None => {
            format!("expected one of {}", choices.map(|choice| format!("`{choice}`")).collect::<Vec<_>>().join(", "))
        }
    }
}
