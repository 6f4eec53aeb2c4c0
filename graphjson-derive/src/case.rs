//! The letter cases of `rename_all`. They give serde's results, so a model can move over without changing its keys.

use crate::attributes::Attributes;
use crate::diagnostics::{Diagnostics, suggestion};

#[derive(Clone, Copy)]
pub struct Case {
    name: &'static str,
    separator: &'static str,
    first_word: fn(&str) -> String,
    later_words: fn(&str) -> String,
}

const fn case(
    name: &'static str,
    separator: &'static str,
    first_word: fn(&str) -> String,
    later_words: fn(&str) -> String,
) -> Case {
    Case { name, separator, first_word, later_words }
}

const CASES: [Case; 8] = [
    case("lowercase", "", str::to_ascii_lowercase, str::to_ascii_lowercase),
    case("UPPERCASE", "", str::to_ascii_uppercase, str::to_ascii_uppercase),
    case("PascalCase", "", capitalized, capitalized),
    case("camelCase", "", uncapitalized, capitalized),
    case("snake_case", "_", str::to_ascii_lowercase, str::to_ascii_lowercase),
    case("SCREAMING_SNAKE_CASE", "_", str::to_ascii_uppercase, str::to_ascii_uppercase),
    case("kebab-case", "-", str::to_ascii_lowercase, str::to_ascii_lowercase),
    case("SCREAMING-KEBAB-CASE", "-", str::to_ascii_uppercase, str::to_ascii_uppercase),
];

fn with_initial(word: &str, change: fn(&char) -> char) -> String {
    let mut letters = word.chars();
    letters.next().iter().map(change).chain(letters).collect()
}

fn capitalized(word: &str) -> String {
    with_initial(word, char::to_ascii_uppercase)
}

fn uncapitalized(word: &str) -> String {
    with_initial(word, char::to_ascii_lowercase)
}

impl Case {
    /// The case that the option `name` asks for, if the option is given and valid.
    pub fn of(attributes: &Attributes, name: &str, diagnostics: &mut Diagnostics) -> Option<Self> {
        let text = attributes.text(name)?;
        let found = CASES.into_iter().find(|case| case.name == text.value());
        if found.is_none() {
            let advice = suggestion(&text.value(), CASES.iter().map(|case| case.name));
            diagnostics.at(text, format!("unknown case `{}`; {advice}", text.value()));
        }
        found
    }

    fn join<'a>(self, separator: &str, words: impl Iterator<Item = &'a str>) -> String {
        let spell = |(position, word)| if position == 0 { (self.first_word)(word) } else { (self.later_words)(word) };
        words.enumerate().map(spell).collect::<Vec<_>>().join(separator)
    }

    /// Renames a field, whose words are separated by underscores.
    pub fn field(self, name: &str) -> String {
        // The two cases that only change letters keep a field's underscores.
        let separator = if matches!(self.name, "lowercase" | "UPPERCASE") { "_" } else { self.separator };
        self.join(separator, name.split('_').filter(|word| !word.is_empty() || !separator.is_empty()))
    }

    /// Renames a variant, each of whose words begins with a capital.
    pub fn variant(self, name: &str) -> String {
        let starts: Vec<_> =
            name.char_indices().filter(|&(at, letter)| at == 0 || letter.is_uppercase()).map(|(at, _)| at).collect();
        let ends = starts.iter().skip(1).copied().chain([name.len()]);
        self.join(self.separator, starts.iter().zip(ends).map(|(&start, end)| &name[start..end]))
    }
}
