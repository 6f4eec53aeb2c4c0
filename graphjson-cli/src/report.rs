//! Messages as they read on a terminal.

use crate::arguments::DIALECTS;

/// How many characters an excerpt shows on each side of its place.
const REACH: usize = 40;

/// The library's advice names its options. These are the flags for them.
const FLAGS: [(&str, &str); 8] = [
    ("Options::allow_copies", "--allow-copies"),
    ("Options::allow_rounding", "--allow-rounding"),
    ("Options::exclude", "--exclude"),
    ("Options::root_key", "--root-key"),
    ("Options::reference_keys", "--reference-keys"),
    ("Layout::DepthFirst", "--layout depth-first"),
    ("Layout::BreadthFirst", "--layout breadth-first"),
    ("use Dialect::JsonIo", "use --to json-io"),
];

pub fn message(error: &anyhow::Error) -> String {
    // The library's own message already has its cause in it.
    let ours =
        error.chain().position(|cause| cause.is::<graphjson::Error>()).map_or(usize::MAX, |position| position + 1);
    let whole = error.chain().take(ours).map(ToString::to_string).collect::<Vec<_>>().join(": ");
    let (advice, excerpt) = whole.split_at(whole.find('\n').unwrap_or(whole.len()));
    let advice = FLAGS.iter().fold(advice.to_owned(), |advice, (option, flag)| advice.replace(option, flag));
    DIALECTS
        .iter()
        .fold(advice, |advice, name| advice.replace(&format!("Dialect::{:?}", name.0), &format!("--from {}", name.1)))
        + excerpt
}

/// `text` with whatever a terminal might act on spelled out.
pub fn printable(text: &str) -> String {
    let spell = |character: char| match character {
        '"' | '\'' | '\\' => character.to_string(),
        _ => character.escape_debug().to_string(),
    };
    text.chars().map(spell).collect()
}

/// Shows places in a text. They have to come in order, which keeps the work linear.
pub struct Excerpts<'a> {
    name: &'a str,
    text: &'a str,
    offset: usize,
    position: (usize, usize),
}

impl<'a> Excerpts<'a> {
    pub fn new(name: &'a str, text: &'a str) -> Self {
        Self { name, text, offset: 0, position: (1, 1) }
    }

    pub fn at(&mut self, line: usize, column: usize) -> String {
        while self.position < (line, column)
            && let Some(character) = self.text[self.offset..].chars().next()
        {
            self.offset += character.len_utf8();
            self.position = match character {
                '\r' if self.text[self.offset..].starts_with('\n') => self.position,
                '\r' | '\n' => (self.position.0 + 1, 1),
                _ => (self.position.0, self.position.1 + 1),
            };
        }
        let (before, after) = self.text.split_at(self.offset);
        let before = printable(&within_line(before.chars().rev()).chars().rev().collect::<String>());
        let after = printable(&within_line(after.chars()));
        let indent = " ".repeat(before.chars().count());
        format!("  --> {}:{line}:{column}\n   | {before}{after}\n   | {indent}^", printable(self.name))
    }
}

fn within_line(characters: impl Iterator<Item = char>) -> String {
    let mut line = characters
        .take_while(|character| !matches!(character, '\r' | '\n'))
        .map(|character| if character == '\t' { ' ' } else { character });
    let mut shown: String = line.by_ref().take(REACH).collect();
    shown.extend(line.next().map(|_| '…'));
    shown
}
