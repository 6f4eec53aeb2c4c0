//! Builds syntax errors, with advice for common mistakes such as comments and trailing commas.

use super::cursor::Cursor;
use crate::error::{Error, ErrorKind};

impl Cursor<'_> {
    /// The error for finding something other than `expected` at the cursor.
    #[cold]
    pub(crate) fn syntax_error(&self, expected: &str) -> Error {
        let (before, rest) = self.text.split_at_checked(self.at).unwrap_or((self.text, ""));
        let cut_short = rest.is_empty()
            || (expected == "a value" && ["true", "false", "null"].iter().any(|word| word.starts_with(rest)));
        let Some(found) = rest.chars().next().filter(|_| !cut_short) else {
            let message = if self.text.trim().is_empty() {
                "the input is empty; expected a JSON document".to_owned()
            } else {
                format!("the input ends where {expected} should be; it may have been cut short")
            };
            return Error::at(ErrorKind::UnexpectedEnd, self.text.len(), message);
        };
        let advice = match found {
            '/' | '#' => "JSON has no comments, so remove the comment",
            '\'' => "JSON has no single quotes, so use double quotes",
            '“' | '”' | '„' | '‘' | '’' => "replace typographic quotes with plain double quotes",
            ']' | '}' if before.trim_end().ends_with(',') => "JSON has no trailing commas, so remove the comma",
            '\u{feff}' => "a byte-order mark may stand only at the start",
            _ if found.is_whitespace() => "JSON's white space is space, tab and line breaks, so replace it",
            _ if expected == "a key" && (found.is_alphanumeric() || "_$@".contains(found)) => {
                "put the key in double quotes"
            }
            _ if rest.starts_with("NaN") || rest.starts_with("Infinity") => {
                r#"JSON has no NaN or Infinity, so write {"$InfNaN":0}, with 1 or -1 for the infinities"#
            }
            _ => "",
        };
        let error = Error::at(ErrorKind::Syntax, self.at, format_args!("expected {expected}, found {found:?}"));
        if advice.is_empty() { error } else { error.with_advice(advice) }
    }
}
